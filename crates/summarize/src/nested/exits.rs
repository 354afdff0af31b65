//! The exits met so far, each with a column and its returns.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use cflreach_fastset::FastSet;
use cflreach_support::{Id, IdMap, IdVec};
use rustc_hash::FxHashMap;

use super::NestedGraph;
use super::graph::TypedGraph;
use super::ids::{Bracket, Column, Exit, Target};

/// Up to 64 neighbouring targets, as the word at `place` of a set.
#[derive(Clone, Copy, Debug)]
pub(super) struct Targets {
    pub(super) place: u32,
    pub(super) word: u64,
}

impl Targets {
    pub(super) fn only(target: Target) -> Self {
        Self { place: target.to_u32() / 64, word: 1 << (target.to_u32() % 64) }
    }

    #[inline]
    pub(super) fn iter(self) -> impl Iterator<Item = Target> {
        cflreach_fastset::elements_of_word(self.place, self.word).map(Target::from_u32)
    }
}

/// [`Targets`] with their bracket. The fields are not nested, so that it takes 16 bytes.
#[derive(Clone, Copy, Debug)]
struct Returns {
    bracket: Bracket,
    place: u32,
    word: u64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Exits {
    column_of: IdMap<Exit, Column>,
    /// For each column, its exit and its part of `returns`.
    columns: IdVec<Column, (Exit, Range<u32>)>,
    /// As they were read from the graph. Those of one column ascend by bracket.
    returns: Vec<Returns>,
    /// The returns that were added since, by column, bracket and place.
    added: BTreeMap<(Column, Bracket, u32), u64>,
    /// For each bracket, the columns that return with it, and maybe some that did once. A part of a
    /// large graph has few of its brackets.
    returning: FxHashMap<Bracket, FastSet>,
    buffer: Vec<(u32, u32)>,
}

impl Exits {
    pub(super) fn len(&self) -> usize {
        self.columns.len()
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = Column> + use<> {
        self.columns.ids()
    }

    pub(super) fn exit(&self, column: Column) -> Exit {
        self.columns[column].0
    }

    pub(super) fn known_column(&self, exit: Exit) -> Option<Column> {
        self.column_of.get(exit)
    }

    /// The column of `exit`: the next one, if it is new.
    #[inline]
    pub(super) fn column<G: NestedGraph>(&mut self, exit: Exit, graph: &TypedGraph<G>) -> Column {
        self.known_column(exit).unwrap_or_else(|| {
            let column = self.columns.push((exit, 0..0));
            self.column_of.insert(exit, column);
            self.read_returns(column, graph);
            column
        })
    }

    /// Asks the graph for the returns of `column`, in place of those that were known.
    pub(super) fn read_returns<G: NestedGraph>(&mut self, column: Column, graph: &TypedGraph<G>) {
        if !self.added.is_empty() {
            self.added.extract_if(added_keys(column), |_, _| true).for_each(drop);
        }
        let start = self.returns.len();
        for (bracket, target) in graph.returns(self.exit(column), &mut self.buffer) {
            let Targets { place, word } = Targets::only(target);
            match self.returns[start..].last_mut() {
                Some(last) if (last.bracket, last.place) == (bracket, place) => last.word |= word,
                _ => {
                    self.returns.push(Returns { bracket, place, word });
                    self.returning.entry(bracket).or_default().insert(column.to_u32());
                }
            }
        }
        self.columns[column].1 = start as u32..self.returns.len() as u32;
    }

    /// Gives `column` one more return, in O(log returns).
    pub(super) fn add_return(&mut self, column: Column, bracket: Bracket, target: Target) {
        let Targets { place, word } = Targets::only(target);
        *self.added.entry((column, bracket, place)).or_default() |= word;
        self.returning.entry(bracket).or_default().insert(column.to_u32());
    }

    /// Calls `visit` with the targets that `column` returns to with `bracket`.
    #[inline]
    pub(super) fn for_each_return(
        &self,
        column: Column,
        bracket: Bracket,
        mut visit: impl FnMut(Targets),
    ) {
        let returns = self.read(column);
        let matching = returns[returns.partition_point(|some| some.bracket < bracket)..].iter();
        for &Returns { place, word, .. } in matching.take_while(|some| some.bracket == bracket) {
            visit(Targets { place, word });
        }
        if !self.added.is_empty() {
            let added = self.added.range((column, bracket, 0)..=(column, bracket, u32::MAX));
            added.for_each(|(&(_, _, place), &word)| visit(Targets { place, word }));
        }
    }

    /// The targets that `column` returns to with `bracket`.
    pub(super) fn targets(&self, column: Column, bracket: Bracket) -> Vec<Target> {
        let mut targets = Vec::new();
        self.for_each_return(column, bracket, |some| targets.extend(some.iter()));
        targets
    }

    /// All returns of `column`, in ascending order.
    pub(super) fn returns(&self, column: Column) -> Vec<(Bracket, Target)> {
        let read = self.read(column).iter().map(|some| (some.bracket, some.place, some.word));
        let added = self.added.range(added_keys(column)).map(|(key, &word)| (key.1, key.2, word));
        let each =
            |(bracket, place, word)| Targets { place, word }.iter().map(move |to| (bracket, to));
        let mut returns: Vec<_> = read.chain(added).flat_map(each).collect();
        returns.sort_unstable();
        returns
    }

    /// The returns of `column` as they were read from the graph.
    #[inline]
    fn read(&self, column: Column) -> &[Returns] {
        let Range { start, end } = self.columns[column].1;
        &self.returns[start as usize..end as usize]
    }

    /// The columns that may return with `bracket`.
    #[inline]
    pub(super) fn returning_with(&self, bracket: Bracket) -> &FastSet {
        static EMPTY: FastSet = FastSet::new();
        self.returning.get(&bracket).unwrap_or(&EMPTY)
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.column_of.heap_bytes()
            + self.columns.heap_bytes()
            + 2 * size_of_val(&*self.returns)
            + 48 * self.added.len()
    }
}

/// The keys that the added returns of `column` can have.
fn added_keys(column: Column) -> RangeInclusive<(Column, Bracket, u32)> {
    (column, Bracket::from_u32(0), 0)..=(column, Bracket::from_u32(u32::MAX), u32::MAX)
}
