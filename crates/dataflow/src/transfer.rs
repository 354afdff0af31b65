//! A flow function on numbers, and what it makes of a whole row.

use cflreach_fastset::{Row, RowBuilder, RowId, RowStore};
use cflreach_support::Id;
use smallvec::SmallVec;

use crate::ids::FactId;

/// A fact, and another that it gives or else that it does not pass.
pub(crate) type Rule = (FactId, Target);

/// A fact, or [`Target::KILLED`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Target(u32);

impl Target {
    pub(crate) const KILLED: Self = Self(u32::MAX);

    pub(crate) fn of(fact: FactId) -> Self {
        Self(fact.to_u32())
    }

    fn fact(self) -> Option<FactId> {
        (self != Self::KILLED).then(|| FactId::from_u32(self.0))
    }
}

/// A flow as its exceptions from passing every fact, or from passing none. The zero fact always passes.
#[derive(Debug)]
pub(crate) struct Transfer {
    /// Whether a fact passes unless it is killed. Numbers differ between functions, so only an edge within one can.
    pub(crate) passes: bool,
    /// Sorted. For a flow by facts, those of the facts that have come so far.
    rules: SmallVec<[Rule; 2]>,
}

/// The store of all rows, and room to make one.
#[derive(Debug, Default)]
pub(crate) struct Rows {
    pub(crate) store: RowStore,
    builder: RowBuilder,
    killed: Vec<u32>,
    added: Vec<u32>,
    /// Words read since the meter last looked.
    pub(crate) work: u64,
}

impl Transfer {
    pub(crate) fn new(passes: bool) -> Self {
        Self { passes, rules: SmallVec::new() }
    }

    /// Takes all of `rules`.
    pub(crate) fn add_rules(&mut self, rules: &mut Vec<Rule>) {
        rules.sort_unstable();
        rules.dedup();
        let is_in_order = rules.is_empty() || self.rules.last() < rules.first();
        self.rules.extend_from_slice(rules);
        rules.clear();
        if !is_in_order {
            self.rules.sort();
        }
    }

    fn rules_of(&self, fact: FactId) -> impl Iterator<Item = Target> + Clone {
        let rules = &self.rules[self.rules.partition_point(|rule| rule.0 < fact)..];
        rules.iter().take_while(move |rule| rule.0 == fact).map(|rule| rule.1)
    }

    fn keeps(&self, fact: FactId) -> bool {
        fact == FactId::ZERO || self.passes && self.rules_of(fact).all(|to| to != Target::KILLED)
    }

    /// The facts that `fact` gives, each once.
    pub(crate) fn targets(&self, fact: FactId) -> impl Iterator<Item = FactId> {
        let kept = self.keeps(fact).then_some(fact);
        let mut last = None;
        let others = self.rules_of(fact).filter(move |&to| last.replace(to) != Some(to));
        kept.into_iter().chain(others.filter_map(Target::fact).filter(move |&to| Some(to) != kept))
    }

    /// The facts of `row` that give `fact`.
    pub(crate) fn sources(&self, fact: FactId, row: Row<'_>) -> impl Iterator<Item = FactId> {
        let others = self.rules.iter().filter(move |rule| rule.1 == Target::of(fact));
        let all = self.keeps(fact).then_some(fact).into_iter().chain(others.map(|rule| rule.0));
        all.filter(move |source| row.contains(source.to_u32()))
    }

    /// The facts that those of `id` give. If nothing changes it is the same row, found without reading all of it.
    #[inline]
    pub(crate) fn apply(&self, id: RowId, rows: &mut Rows) -> RowId {
        if self.passes && self.rules.is_empty() {
            return id;
        }
        let Rows { store, builder, killed, added, work } = rows;
        let row = store.row(id);
        killed.clear();
        added.clear();
        let mut fire = |from: FactId, to: Target| match to {
            Target::KILLED => killed.push(from.to_u32()),
            Target(to) => added.push(to),
        };
        *work += self.rules.len().min(row.len()) as u64;
        if self.rules.len() <= 4 * row.len() {
            let rules = self.rules.iter().filter(|rule| row.contains(rule.0.to_u32()));
            rules.for_each(|&(from, to)| fire(from, to));
        } else {
            for from in row.iter().map(FactId::from_u32) {
                self.rules_of(from).for_each(|to| fire(from, to));
            }
        }

        if self.passes {
            added.sort_unstable();
            killed.retain(|fact| added.binary_search(fact).is_err());
            if killed.is_empty() && added.iter().all(|&fact| row.contains(fact)) {
                return id;
            }
            *work += row.stored_words() as u64;
            insert_without(builder, row, killed);
        } else if row.contains(FactId::ZERO.to_u32()) {
            builder.insert(FactId::ZERO.to_u32());
        }
        builder.extend(added.iter().copied());
        builder.finish(store)
    }
}

/// Adds the columns of `row` but the ascending `killed`.
fn insert_without(builder: &mut RowBuilder, row: Row<'_>, killed: &[u32]) {
    if killed.is_empty() {
        return builder.insert_row(row);
    }
    let mut start = 0;
    for columns in killed.chunk_by(|a, b| a / 64 == b / 64) {
        let place = columns[0] / 64;
        row.for_each_stretch(start..place, |first, words| builder.insert_words(first, words));
        let word =
            columns.iter().fold(row.word(place), |word, column| word & !(1 << (column % 64)));
        builder.insert_words(place, &[word]);
        start = place + 1;
    }
    row.for_each_stretch(start..u32::MAX, |first, words| builder.insert_words(first, words));
}

impl Rows {
    pub(crate) fn of_one(&mut self, fact: FactId) -> RowId {
        self.builder.insert(fact.to_u32());
        self.builder.finish(&mut self.store)
    }

    /// The union, which is `old` itself unless `new` adds to it.
    #[inline]
    pub(crate) fn union(&mut self, old: RowId, new: RowId) -> RowId {
        if old == RowId::EMPTY || old == new {
            return new;
        }
        let rows = [old, new].map(|id| self.store.row(id));
        self.work += (rows[0].stored_words() + rows[1].stored_words()) as u64;
        if rows[1].is_subset(rows[0]) {
            return old;
        }
        if rows[0].is_subset(rows[1]) {
            return new;
        }
        rows.into_iter().for_each(|row| self.builder.insert_row(row));
        self.builder.finish(&mut self.store)
    }
}
