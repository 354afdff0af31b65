//! The work on whole rows, which any thread can do.

use cflreach_bmm::TiledMatrix;
use cflreach_fastset::{PreparedRow, Row, RowBuilder, RowId, RowStore};
use cflreach_support::{IdVec, Pool, threads};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::columns::{Columns, Matrix};
use super::equations::{Continuation, Equations, Variable};

/// About what it takes to make and store a row of no length, in nanoseconds. A word adds about one.
pub(super) const ROW_TIME: u64 = 100;
/// What a resume takes to find the row of a member, and to see whether it has had it.
pub(super) const MEMBER_TIME: u64 = 30;

/// Most unions have so few operands that they need no allocation.
type RowIds = SmallVec<[RowId; 4]>;

/// A row to be made from stored rows. Equal jobs give equal rows, so each is done once.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Job {
    /// `rows` has the longest first.
    Union { rows: RowIds, columns: [Option<u32>; 2] },
    /// The union of `rows` and of the rows that `continuation` has for the columns that `source`
    /// has and `done` lacks. `version` tells apart the times at which those rows differed.
    Resume { rows: RowIds, source: RowId, done: RowId, continuation: Continuation, version: u64 },
}

/// A walk whose result for a part of its source is known.
#[derive(Clone, Copy, Debug)]
pub(super) struct Walk {
    pub(super) matrix: Matrix,
    pub(super) source: RowId,
    pub(super) known_source: RowId,
    pub(super) known_result: RowId,
}

/// What a resume has read.
#[derive(Clone, Debug, Default)]
pub(super) struct Resumed {
    pub(super) source: RowId,
    /// Members of the continuation whose rows it has taken, and whose rows cover all others.
    pub(super) taken: Vec<Variable>,
    /// Whether it has passed over a member that has no row yet.
    pub(super) is_partial: bool,
    /// The longest row that it has taken.
    pub(super) longest: RowId,
    /// What it has taken, in nanoseconds.
    pub(super) work: u64,
}

#[derive(Default)]
pub(super) struct Scratch {
    pub(super) builders: Pool<RowBuilder>,
    pub(super) tiles: Pool<TiledMatrix>,
}

/// All that a job may read.
#[derive(Clone, Copy)]
pub(super) struct Workshop<'a> {
    pub(super) store: &'a RowStore,
    pub(super) rows: &'a IdVec<Variable, RowId>,
    pub(super) equations: &'a Equations,
    pub(super) columns: &'a Columns,
    pub(super) scratch: &'a Scratch,
}

impl Workshop<'_> {
    pub(super) fn unite(
        self,
        rows: &[RowId],
        columns: [Option<u32>; 2],
        builder: &mut RowBuilder,
    ) -> PreparedRow {
        rows.iter().for_each(|&row| builder.insert_row(self.store.row(row)));
        builder.extend(columns.into_iter().flatten());
        self.finish(builder, rows.first().copied().unwrap_or_default())
    }

    /// The results of up to 64 `walks` along one matrix.
    pub(super) fn walk(self, walks: &[Walk]) -> Vec<PreparedRow> {
        let (store, matrix) = (self.store, self.columns.matrix(walks[0].matrix));
        let sources: Vec<Row<'_>> = walks.iter().map(|walk| store.row(walk.source)).collect();
        let new = |walk: &Walk| store.row_len(walk.source) - store.row_len(walk.known_source);
        let new_columns = walks.iter().map(new).sum();
        let words = sources.iter().map(|row| ROW_TIME + 2 * row.stored_words() as u64).sum();
        let (jobs, lend) = (walks.iter().enumerate().collect(), || self.scratch.builders.lend());
        let mut product = self.scratch.tiles.lend();
        if product.set_product_if_faster(&sources, matrix, new_columns) {
            return threads::map_with(words, jobs, lend, |builder, (at, walk): (_, &Walk)| {
                product.add_row_to(at, builder);
                self.finish(builder, walk.known_result)
            });
        }
        drop(product);
        threads::map_with(words + new_columns as u64, jobs, lend, |builder, (at, walk)| {
            builder.insert_row(store.row(walk.known_result));
            matrix.add_product(sources[at], store.row(walk.known_source), builder);
            self.finish(builder, walk.known_result)
        })
    }

    /// Does a [`Job::Resume`].
    pub(super) fn resume(
        self,
        rows: &[RowId],
        [source, done]: [RowId; 2],
        continuation: Continuation,
        builder: &mut RowBuilder,
    ) -> (PreparedRow, Resumed) {
        let (store, mut resumed) = (self.store, Resumed { source, ..Resumed::default() });
        let mut seen = FxHashSet::default();
        let mut take = |row: RowId, builder: &mut RowBuilder, resumed: &mut Resumed| {
            resumed.work += MEMBER_TIME;
            if seen.insert(row) {
                builder.insert_row(store.row(row));
                resumed.work += store.row(row).stored_words() as u64;
                if store.row_len(row) > store.row_len(resumed.longest) {
                    resumed.longest = row;
                }
            }
        };
        rows.iter().for_each(|&row| take(row, builder, &mut resumed));
        let lane = self.equations.continuations[continuation].lane;
        let first_mark = lane.map(|lane| self.columns.lane_start(lane) / 64);
        let new = store.row(source).words_without(store.row(done));
        for (place, mut word) in new.take_while(|word| word.0 < self.columns.lane_start(1) / 64) {
            loop {
                // A row that has the mark of a member has all of that member's row, now and later.
                word &= !first_mark.map_or(0, |first| builder.word(first + place));
                resumed.work += 1;
                if word == 0 {
                    break;
                }
                let column = 64 * place + word.trailing_zeros();
                word &= word - 1;
                let vertex = self.columns.vertices()[column as usize];
                let member = self.equations.member(continuation, vertex);
                match self.rows[member] {
                    RowId::EMPTY => resumed.is_partial = true,
                    row => {
                        take(row, builder, &mut resumed);
                        resumed.taken.extend(lane.map(|_| member));
                    }
                }
            }
        }
        (self.finish(builder, resumed.longest), resumed)
    }

    /// The row in `builder`, which has all of `part`.
    #[inline]
    fn finish(self, builder: &mut RowBuilder, part: RowId) -> PreparedRow {
        builder.finish_with(|row| {
            if row.len() == self.store.row_len(part) {
                part.into()
            } else {
                self.store.prepare(row)
            }
        })
    }
}
