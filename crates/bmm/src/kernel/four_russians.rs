//! The kernel for a dense left operand.
//!
//! The sum is computed in strips one vector wide. For each 64 rows of the right operand, eight
//! tables hold the unions of every subset of eight rows. A word of the left operand then costs
//! eight look-ups. The strip and the tables are contiguous, and stay in the second-level cache.

use cflreach_fastset::{Backend, Exhausted};

use super::Band;
use super::vector::{self, Line, Task, Vector, WORDS, padded};
use crate::BitMatrix;

/// Rows that one table combines. Smaller tables fit the first-level cache, yet measure no faster.
const GROUP: usize = 8;
const ENTRIES: usize = 1 << GROUP;
const TABLES: usize = 64usize.div_ceil(GROUP);
type Table = [Line; ENTRIES];

/// The unions that this kernel takes for one strip, tables included.
pub(super) fn unions(band: &Band) -> u64 {
    // Filling an entry takes a store, which costs about two look-ups.
    (band.rows() as u64 + 2 * ENTRIES as u64) * (band.left_stride() * TABLES) as u64
}

pub(super) fn buffer_bytes(band: &Band) -> usize {
    size_of::<[Table; TABLES]>() + band.rows() * (size_of::<Line>() + 4) + size_of_val(band.left)
}

pub(super) struct FourRussians<'a, 'b>(pub(super) &'a mut Band<'b>, pub(super) Backend);

impl Task for FourRussians<'_, '_> {
    type Output = Result<(), Exhausted>;

    #[inline(always)]
    fn run<V: Vector>(self) -> Self::Output {
        let Self(band, backend) = self;
        let (rows, stride) = (band.rows(), band.right.stride());
        let mut left = WordColumns::new(band.left, band.left_stride());
        let mut tables = vec![[Line::default(); ENTRIES]; TABLES];
        let tables: &mut [Table; TABLES] = tables.first_chunk_mut().expect("there are as many");
        let mut strip = Vec::with_capacity(rows);
        let mut unfinished: Vec<u32> = Vec::with_capacity(rows);

        for start in (0..stride).step_by(WORDS) {
            strip.clear();
            strip.extend(band.sum.chunks_exact(stride).map(|row| padded(&row[start..], u64::MAX)));
            unfinished.clear();
            unfinished.extend(0..rows as u32);
            for index in 0..band.left_stride() {
                if index % 64 == 0 {
                    band.budget.check(0)?;
                }
                let Some(names) = left.column(index) else { continue };
                fill_tables::<V>(tables, band.right, index * 64, start);
                let rows = &unfinished;
                vector::run(backend, LookUp { strip: &mut strip, rows, names, tables });
                // Looking costs a pass over the strip, so it gets rarer while it finds little.
                if band.early_exit && ((index + 1).is_power_of_two() || index % 16 == 15) {
                    drop_full_rows::<V>(&mut unfinished, &strip);
                    if unfinished.is_empty() {
                        break;
                    }
                }
            }
            let width = WORDS.min(stride - start);
            for (row, line) in band.sum.chunks_exact_mut(stride).zip(&strip) {
                row[start..][..width].copy_from_slice(&line.0[..width]);
            }
        }
        Ok(())
    }
}

/// The inner loop. As a task of its own it has all the registers to itself.
struct LookUp<'a> {
    strip: &'a mut [Line],
    rows: &'a [u32],
    names: &'a [u64],
    tables: &'a [Table; TABLES],
}

impl Task for LookUp<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        for &row in self.rows {
            let (sum, names) = (&mut self.strip[row as usize], self.names[row as usize]);
            let mut union = V::load(&sum.0);
            for (group, table) in self.tables.iter().enumerate() {
                let subset = (names >> (group * GROUP)) as usize % ENTRIES;
                union = union.or(V::load(&table[subset].0));
            }
            sum.0 = union.words();
        }
    }
}

/// Tabulates the 64 rows from `first_row` on. Entry 0 of a table is always empty. Entries that
/// name a row past the last keep stale values, but the left operand never asks for them.
#[inline(always)]
fn fill_tables<V: Vector>(
    tables: &mut [Table; TABLES],
    right: &BitMatrix,
    first_row: usize,
    start: usize,
) {
    for offset in 0..64.min(right.row_count() - first_row) {
        let row = V::load(&padded(&right.row_words(first_row + offset)[start..], 0).0);
        let (without, with) = tables[offset / GROUP].split_at_mut(1 << (offset % GROUP));
        for (entry, smaller) in with.iter_mut().zip(without) {
            entry.0 = V::load(&smaller.0).or(row).words();
        }
    }
}

#[inline(always)]
fn drop_full_rows<V: Vector>(unfinished: &mut Vec<u32>, strip: &[Line]) {
    let mut kept = 0;
    for index in 0..unfinished.len() {
        let row = unfinished[index];
        unfinished[kept] = row;
        kept += usize::from(!V::load(&strip[row as usize].0).is_full());
    }
    unfinished.truncate(kept);
}

/// The left operand by columns of words, copied a cache line's width at a time when first
/// asked for: after an early exit most never are.
struct WordColumns<'a> {
    words: &'a [u64],
    stride: usize,
    columns: Vec<Option<Vec<u64>>>,
}

impl<'a> WordColumns<'a> {
    fn new(words: &'a [u64], stride: usize) -> Self {
        Self { words, stride, columns: Vec::new() }
    }

    /// Word `index` of every row, unless all of them are zero.
    fn column(&mut self, index: usize) -> Option<&[u64]> {
        while self.columns.len() <= index {
            let start = self.columns.len();
            let rows = self.words.chunks_exact(self.stride);
            let mut group = vec![vec![0; rows.len()]; WORDS.min(self.stride - start)];
            for (row, words) in rows.enumerate() {
                for (column, &word) in group.iter_mut().zip(&words[start..]) {
                    column[row] = word;
                }
            }
            let unless_zero = |column: Vec<u64>| column.iter().any(|&w| w != 0).then_some(column);
            self.columns.extend(group.into_iter().map(unless_zero));
        }
        self.columns[index].as_deref()
    }
}
