//! Many resumes of a continuation without marks, as one product of matrices.
//!
//! Alone, such a resume takes a step for each column of its source. Where many sources are dense,
//! they are the left operand of a product whose right operand is the members' rows.

use std::ops::Range;

use cflreach_bmm::{BitMatrix, SparseMatrix, TiledMatrix};
use cflreach_fastset::{PreparedRow, Row, RowBuilder, RowId, RowStore};
use cflreach_support::{Id, id_type, threads};

use super::equations::Continuation;
use super::jobs::{MEMBER_TIME, Workshop};
use crate::numbering::Numbering;

/// Setting a product up takes about as long as this many resumes alone.
const FEWEST_ROWS: usize = 4;
/// A source is dense if it has this many columns for each stored word.
const DENSE_FROM: usize = 4;
/// Rows with fewer columns than this for each word of their span are multiplied as lists of ones.
/// A one then costs as much for 64 sources as a word of a dense row costs for 16.
const LIST_BELOW: u64 = 1;
/// What it takes to list, sort and tile a one, in nanoseconds.
const ONE_TIME: u64 = 30;
const BYTES_PER_ONE: u64 = 20;
const SMALL_OPERAND: u64 = 16 << 20;

id_type! {
    /// A distinct row among those of the members.
    struct Distinct;
}

/// The rows of the members that some sources need.
struct Members {
    rows: Numbering<Distinct, RowId>,
    /// The column of each member, with the number of its row.
    numbers: Vec<(u32, u32)>,
    /// The places of all words of those rows.
    places: Range<u32>,
}

/// Whether `source` is dense enough for a place in a product.
pub(super) fn suits(source: Row<'_>) -> bool {
    source.len() >= (DENSE_FROM * source.stored_words()).max(64)
}

impl Workshop<'_> {
    /// For each of `sources`, the union of the members at its columns, and about how many nanoseconds that took.
    /// `None` if a product would not pay, or would be too large.
    pub(super) fn resume_together(
        self,
        sources: &[RowId],
        continuation: Continuation,
    ) -> Option<(Vec<PreparedRow>, u64)> {
        if sources.len() < FEWEST_ROWS {
            return None;
        }
        let sources: Vec<Row<'_>> = sources.iter().map(|&source| self.store.row(source)).collect();
        let members = self.members(&sources, continuation);
        let row_of = |number: u32| self.store.row(members.rows[Distinct::from_u32(number)]);
        let ones: u64 =
            members.numbers.iter().map(|&(_, number)| row_of(number).len() as u64).sum();
        let dense_words = members.rows.len() as u64 * members.places.len() as u64;
        let is_list = ones < (LIST_BELOW * dense_words).min(u32::MAX.into());
        // The budget does not see the operand, so it must stay small beside what the budget sees.
        let bytes = if is_list { BYTES_PER_ONE * ones } else { 8 * dense_words };
        if bytes > self.store.heap_bytes() as u64 + SMALL_OPERAND {
            return None;
        }
        let count = members.numbers.len() as u64;
        let making = if is_list { ONE_TIME * ones } else { ONE_TIME * count + dense_words };
        let time = MEMBER_TIME * count + making;
        let words: usize = members.numbers.iter().map(|it| row_of(it.1).stored_words()).sum();
        let taken_alone: usize = sources.iter().map(|source| source.len()).sum();
        if time > taken_alone as u64 * (MEMBER_TIME + words as u64 / count.max(1)) {
            return None;
        }
        if is_list {
            let pairs = members
                .numbers
                .iter()
                .flat_map(|&(at, number)| row_of(number).iter().map(move |one| (at, one)));
            let right = SparseMatrix::from_pairs(pairs.collect());
            return Some((
                self.times_sparse(&sources, &right, |row| self.store.prepare(row)),
                time,
            ));
        }

        // Equal rows are taken once, so the left operand first becomes the numbers of its rows.
        let inner = members.rows.len().div_ceil(64);
        let numbers = SparseMatrix::from_pairs(members.numbers);
        let mut renumbered = RowStore::new();
        let left = self.times_sparse(&sources, &numbers, |row| renumbered.prepare(row));
        let left: Vec<RowId> = left.into_iter().map(|row| renumbered.commit(row)).collect();
        let left: Vec<Row<'_>> = left.into_iter().map(|row| renumbered.row(row)).collect();
        let left = BitMatrix::from_rows(&left, 0..inner as u32);
        let mut right: Vec<Row<'_>> =
            members.rows.values().map(|&row| self.store.row(row)).collect();
        right.resize(64 * inner, Row::EMPTY);
        let product = left.multiply(&BitMatrix::from_rows(&right, members.places.clone()));
        let product = product.expect("the shapes fit");
        let (rows, work) =
            ((0..sources.len()).collect(), (sources.len() * members.places.len()) as u64);
        let rows = threads::map_with(
            work,
            rows,
            || self.scratch.builders.lend(),
            |builder, row| {
                builder.insert_words(members.places.start, product.row_words(row));
                builder.finish_with(|row| self.store.prepare(row))
            },
        );
        Some((rows, time + work))
    }

    fn members(self, sources: &[Row<'_>], continuation: Continuation) -> Members {
        let mut all = self.scratch.builders.lend();
        sources.iter().for_each(|&source| all.insert_row(source));
        let (mut rows, mut numbers) = (Numbering::<Distinct, RowId>::default(), Vec::new());
        all.finish_with(|all| {
            for column in all.iter().take_while(|&column| column < self.columns.lane_start(1)) {
                let vertex = self.columns.vertices()[column as usize];
                let row = self.rows[self.equations.member(continuation, vertex)];
                numbers.extend((row != RowId::EMPTY).then(|| (column, rows.number(&row).to_u32())));
            }
        });
        let spans = rows.values().map(|&row| self.store.row(row).places());
        let places =
            spans.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default();
        Members { rows, numbers, places }
    }

    /// What `keep` makes of each row of the product of `left` and `right`.
    fn times_sparse<T: Send>(
        self,
        left: &[Row<'_>],
        right: &SparseMatrix,
        keep: impl Fn(Row<'_>) -> T + Sync,
    ) -> Vec<T> {
        let lend = || (self.scratch.tiles.lend(), self.scratch.builders.lend());
        let batches = left.chunks(TiledMatrix::ROWS).collect();
        let kept = threads::map_with(u64::MAX, batches, lend, |(product, builder), batch| {
            product.set_product(batch, right);
            let mut row = |at| {
                product.add_row_to(at, builder);
                RowBuilder::finish_with(builder, &keep)
            };
            Vec::from_iter((0..batch.len()).map(&mut row))
        });
        kept.into_iter().flatten().collect()
    }
}
