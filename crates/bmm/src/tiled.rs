//! A band of 64 rows, cut into tiles of which only those with a one are touched.

use std::fmt;
use std::ops::Range;

use cflreach_fastset::{Backend, Row, RowBuilder};
use cflreach_support::threads;

use crate::SparseMatrix;
use crate::kernel::tiles::{
    self, Entry, Height, Link, ROWS, TILE_WORDS, Tile, TiledEntries, ZERO_TILE,
};

/// How many tiles are filled together. Each row is then read in pieces of 512 bytes, and the tiles
/// are still in the first-level cache when they are transposed.
const TILES_PER_CHUNK: usize = 8;
/// What filling and transposing a tile takes in nanoseconds, for each of its lines and besides,
const LINE_TIME: u64 = 5;
const TILE_TIME: u64 = 80;
/// and what a one of the sparse matrix takes, for all rows in tiles or for one row without. They were
/// measured on the networks of the corpus.
const TILED_ONE_TIME: f64 = 0.4;
const SINGLE_ONE_TIME: f64 = 2.5;
/// A product that takes less than this row by row is done before its tiles could be listed.
const TILES_FROM_TIME: f64 = 1600.0;

/// A Boolean matrix of 64 rows and any number of columns, as tiles of 512 columns. It holds the
/// product of dense rows and a [`SparseMatrix`], which it finds without visiting single entries of
/// those rows.
///
/// Keep one for many products, since it reuses its 16 bytes for each column. With the `rayon`
/// feature, the tiles of a large product are shared among threads.
///
/// ```
/// use cflreach_bmm::{RowBuilder, RowStore, SparseMatrix, TiledMatrix};
///
/// let (mut store, mut builder) = (RowStore::new(), RowBuilder::new());
/// let rows = [0..1000, 500..600].map(|columns| {
///     builder.insert_range(columns);
///     builder.finish(&mut store)
/// });
/// let halve = SparseMatrix::from_pairs((0..1000).map(|v| (v, v / 2)).collect());
///
/// let mut product = TiledMatrix::new();
/// product.set_product(&rows.map(|id| store.row(id)), &halve);
/// product.add_row_to(1, &mut builder);
/// assert!(builder.finish_with(|row| row.iter().eq(250..300)));
/// ```
#[derive(Clone, Default)]
pub struct TiledMatrix {
    backend: Backend,
    height: Height,
    /// Each tile, and whether it has a one. A tile that has none may hold anything. The flag also
    /// spaces them: at 4 KiB apart, the pieces of a row would compete for a few places in the cache.
    tiles: Vec<(Tile, bool)>,
    /// The numbers of the tiles that have a one.
    nonzero: Vec<u32>,
    /// The left operand of the last product, transposed, and which of its tiles are not zero.
    left: Vec<Tile>,
    left_is_used: Vec<bool>,
}

impl TiledMatrix {
    /// The number of rows.
    pub const ROWS: usize = ROWS;

    /// A matrix of zeros, on the best back end.
    pub fn new() -> Self {
        Self::default()
    }

    /// Forces a back end.
    #[must_use]
    pub fn with_backend(mut self, backend: Backend) -> Self {
        self.backend = backend;
        self
    }

    /// Does [`set_product`](Self::set_product) if that is likely to be faster than
    /// [`SparseMatrix::add_product`] for each row, which would have `new_columns` to move in all. Tells
    /// whether it did.
    ///
    /// # Panics
    /// It may, if there are more than [`ROWS`](Self::ROWS) rows.
    pub fn set_product_if_faster(
        &mut self,
        left: &[Row<'_>],
        right: &SparseMatrix,
        new_columns: usize,
    ) -> bool {
        let time_by_row = (new_columns as f64 * (1.0 + right.ones_per_row()))
            .min((left.len() * right.one_count()) as f64)
            * SINGLE_ONE_TIME;
        if time_by_row < TILES_FROM_TIME {
            return false;
        }
        let used = Used::by(left, right.tiled());
        let is_faster = (used.time() as f64) < time_by_row;
        if is_faster {
            self.multiply(left, &used);
        }
        is_faster
    }

    /// Becomes the product of the rows `left` and `right`. Further rows are zero.
    ///
    /// It takes a transposition for each tile of `left` or of the product that has a one, and a
    /// step for each one of `right` in the columns of those tiles of the product.
    ///
    /// # Panics
    /// If there are more than [`ROWS`](Self::ROWS) rows.
    pub fn set_product(&mut self, left: &[Row<'_>], right: &SparseMatrix) {
        self.multiply(left, &Used::by(left, right.tiled()));
    }

    /// Adds the columns of `row` to `sum`, in time linear in the tiles that have a one.
    ///
    /// # Panics
    /// If `row` is not below [`ROWS`](Self::ROWS).
    pub fn add_row_to(&self, row: usize, sum: &mut RowBuilder) {
        assert!(row < ROWS, "a tiled matrix has {ROWS} rows");
        if row >= self.height as usize {
            return;
        }
        // The builder takes a long stretch of words faster than many short ones.
        let mut stretch = [[0; TILE_WORDS as usize]; 64];
        let (mut first, mut len) = (0, 0);
        for &number in &self.nonzero {
            let words = self.tiles[number as usize].0[row].0;
            if words.iter().fold(0, |ones, word| ones | word) == 0 {
                continue;
            }
            if number != first + len as u32 || len == stretch.len() {
                sum.insert_words(first * TILE_WORDS, stretch[..len].as_flattened());
                (first, len) = (number, 0);
            }
            stretch[len] = words;
            len += 1;
        }
        sum.insert_words(first * TILE_WORDS, stretch[..len].as_flattened());
    }

    /// The bytes held on the heap.
    pub fn heap_bytes(&self) -> usize {
        size_of_val(&*self.tiles) + size_of_val(&*self.left)
    }

    fn multiply(&mut self, left: &[Row<'_>], used: &Used<'_>) {
        self.load_left(left, used);

        let (backend, count) = (self.backend, used.product.len());
        if self.tiles.len() < count {
            self.tiles.resize(count, (ZERO_TILE, false));
        }
        let (left, tiles) = ((&*self.left, self.height), &mut self.tiles[..count]);
        let time = |number: usize| used.product_time(number);
        threads::for_each_stretch(tiles, time, |first, stretch| {
            for (number, (tile, has_one)) in (first..).zip(stretch) {
                let entries = used.product[number];
                *has_one = !entries.is_empty() && tiles::multiply(backend, left, entries, tile);
            }
        });
        self.nonzero.clear();
        self.nonzero
            .extend((0..).zip(&*tiles).filter(|(_, tile)| tile.1).map(|(number, _)| number));
    }

    fn load_left(&mut self, rows: &[Row<'_>], used: &Used<'_>) {
        let (backend, count) = (self.backend, self.left.len().max(used.left.len()));
        self.left.resize(count, ZERO_TILE);
        let mut was_used = std::mem::replace(&mut self.left_is_used, used.left.clone());
        was_used.resize(count, false);
        self.left_is_used.resize(count, false);
        let old_height = std::mem::replace(&mut self.height, used.height);
        let is_used = &self.left_is_used;
        let time = |number: usize| used.left_time(number);
        threads::for_each_stretch(&mut self.left, time, |first, stretch| {
            let firsts = (first..).step_by(TILES_PER_CHUNK);
            for (first, chunk) in firsts.zip(stretch.chunks_mut(TILES_PER_CHUNK)) {
                for (tile, _) in chunk.iter_mut().zip(&was_used[first..]).filter(|(_, was)| **was) {
                    tile[..old_height as usize].fill(Default::default());
                }
                let wanted = &is_used[first..][..chunk.len()];
                if wanted.contains(&true) {
                    tiles::load(backend, rows, first, chunk, wanted);
                }
            }
        });
    }
}

impl fmt::Debug for TiledMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TiledMatrix").field("nonzero_tiles", &self.nonzero).finish_non_exhaustive()
    }
}

/// Which tiles a product has to touch.
struct Used<'a> {
    height: Height,
    left: Vec<bool>,
    /// For each tile of the product, the ones that may add to it.
    product: Vec<&'a [Entry]>,
}

impl<'a> Used<'a> {
    fn by(rows: &[Row<'_>], right: &'a TiledEntries) -> Self {
        assert!(rows.len() <= ROWS, "a tiled matrix has {ROWS} rows");
        let mut left = vec![false; right.links.len()];
        let places = 0..left.len() as u32 * TILE_WORDS;
        for row in rows {
            row.for_each_stretch(places.clone(), |place, words| {
                let last = place + words.len() as u32 - 1;
                left[(place / TILE_WORDS) as usize..=(last / TILE_WORDS) as usize].fill(true);
            });
        }
        // For each tile of the product, the ones from its first used link to its last.
        let mut spans: Vec<Range<u32>> = vec![0..0; right.product_tiles()];
        for (is_used, links) in left.iter_mut().zip(&right.links).filter(|(is_used, _)| **is_used) {
            *is_used = !links.is_empty();
            for Link { product_tile, entries } in links {
                let span = &mut spans[*product_tile as usize];
                *span = if span.end == 0 { entries.start } else { span.start }..entries.end;
            }
        }
        let product: Vec<_> =
            (0..).zip(spans).map(|(tile, span)| right.adding_to(tile, span)).collect();
        Self { height: Height::of(rows.len()), left, product }
    }

    /// About how many nanoseconds the product takes.
    fn time(&self) -> u64 {
        let left = (0..self.left.len()).map(|tile| self.left_time(tile));
        left.chain((0..self.product.len()).map(|tile| self.product_time(tile))).sum()
    }

    fn left_time(&self, tile: usize) -> u64 {
        if self.left.get(tile) == Some(&true) { self.tile_time() } else { 0 }
    }

    fn product_time(&self, tile: usize) -> u64 {
        match self.product[tile].len() {
            0 => 0,
            ones => self.tile_time() + (ones as f64 * TILED_ONE_TIME) as u64,
        }
    }

    fn tile_time(&self) -> u64 {
        TILE_TIME + LINE_TIME * self.height as u64
    }
}
