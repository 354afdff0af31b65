//! The exits met so far, each with a column and its returns.

use std::ops::Range;

use cflreach_fastset::FastSet;

use super::{NestedGraph, grown};

/// Up to 64 targets that a column returns to with one bracket.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Returns {
    bracket: u32,
    place: u32,
    targets: u64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Exits {
    /// For each exit its column plus one, or 0.
    column_of: Vec<u32>,
    /// For each column, its exit and where its returns are.
    columns: Vec<(u32, Range<u32>)>,
    returns: Vec<Returns>,
    /// For each bracket, the columns that return with it.
    masks: Vec<FastSet>,
    pairs: Vec<(u32, u32)>,
}

impl Exits {
    pub(super) fn len(&self) -> usize {
        self.columns.len()
    }

    pub(super) fn exit(&self, column: u32) -> u32 {
        self.columns[column as usize].0
    }

    pub(super) fn known_column(&self, exit: u32) -> Option<u32> {
        self.column_of.get(exit as usize)?.checked_sub(1)
    }

    /// The column of `exit`: the next one, if it is new.
    #[inline]
    pub(super) fn column(&mut self, exit: u32, graph: &impl NestedGraph) -> u32 {
        self.known_column(exit).unwrap_or_else(|| {
            let column = self.columns.len() as u32;
            *grown(&mut self.column_of, exit) = column + 1;
            self.columns.push((exit, 0..0));
            self.read_returns(column, graph);
            column
        })
    }

    fn read_returns(&mut self, column: u32, graph: &impl NestedGraph) {
        self.pairs.clear();
        graph.returns(self.columns[column as usize].0, &mut self.pairs);
        self.pairs.sort_unstable();
        let start = self.returns.len() as u32;
        for word in self.pairs.chunk_by(|a, b| a.0 == b.0 && a.1 / 64 == b.1 / 64) {
            let (bracket, place) = (word[0].0, word[0].1 / 64);
            let targets = word.iter().fold(0, |bits, (_, target)| bits | 1 << (target % 64));
            self.returns.push(Returns { bracket, place, targets });
            grown(&mut self.masks, bracket).insert(column);
        }
        self.columns[column as usize].1 = start..self.returns.len() as u32;
    }

    /// Asks for the returns of `column` again, and gives the brackets that have gained some.
    pub(super) fn reread(&mut self, column: u32, graph: &impl NestedGraph) -> Vec<u32> {
        let old = self.returns_of(column).to_vec();
        self.read_returns(column, graph);
        let gained = self.returns_of(column).iter().filter(|word| old.binary_search(word).is_err());
        gained.map(|word| word.bracket).collect()
    }

    #[inline]
    fn returns_of(&self, column: u32) -> &[Returns] {
        let Range { start, end } = self.columns[column as usize].1;
        &self.returns[start as usize..end as usize]
    }

    /// Where the returns of `column` with `bracket` are, for [`Self::targets`].
    #[inline]
    pub(super) fn positions(&self, column: u32, bracket: u32) -> Range<usize> {
        let returns = self.returns_of(column);
        let before = returns.partition_point(|word| word.bracket < bracket);
        let count = returns[before..].iter().take_while(|word| word.bracket == bracket).count();
        let start = self.columns[column as usize].1.start as usize + before;
        start..start + count
    }

    /// A word of targets, with its place.
    #[inline]
    pub(super) fn targets(&self, position: usize) -> (u32, u64) {
        (self.returns[position].place, self.returns[position].targets)
    }

    /// The columns that return with `bracket`.
    #[inline]
    pub(super) fn mask(&self, bracket: u32) -> &FastSet {
        static EMPTY: FastSet = FastSet::new();
        self.masks.get(bracket as usize).unwrap_or(&EMPTY)
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.column_of)
            + size_of_val(&*self.columns)
            + 2 * size_of_val(&*self.returns)
    }
}
