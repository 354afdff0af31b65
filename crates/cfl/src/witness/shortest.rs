//! The searches for the fewest edges.

use cflreach_fastset::{Budget, Exhausted};
use cflreach_summarize::chart::{ItemId, Way};
use cflreach_support::Id;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Witness;
use super::estimate::Estimate;
use super::forest::{Forest, ForestBuilder};
use super::search::{Measure, Parser, Part, Place, Search, split};
use crate::EdgeWalk;

/// Each edge costs 1, and the estimate steers the search as in A*.
struct EdgeCount {
    estimate: Estimate,
    /// Longer paths are passed over.
    longest: u64,
    record: Option<Record>,
}

/// What a search notes if all paths up to some length are wanted.
#[derive(Default)]
struct Record {
    /// The least length that a path may have which was passed over.
    least_passed: Option<u64>,
    /// Each item, with an item before it and what it adds to that.
    ways: Vec<(ItemId, (ItemId, Option<Part>))>,
}

impl Measure for EdgeCount {
    type Cost = u64;

    const NEWEST_FIRST: bool = true;

    #[inline]
    fn cost(&self, _: usize) -> u64 {
        1
    }

    #[inline]
    fn priority(&mut self, place: Place, total: u64) -> Option<u64> {
        let length =
            total.saturating_add(self.estimate.remaining(place.state, place.vertex)?.into());
        if length <= self.longest {
            return Some(length);
        }
        let record = self.record.as_mut()?;
        record.least_passed = Some(record.least_passed.map_or(length, |least| least.min(length)));
        None
    }

    #[inline]
    fn note(&mut self, item: ItemId, way: &Way<u32>) {
        if let Some(record) = &mut self.record {
            record.ways.extend(split(way).map(|way| (item, way)));
        }
    }

    /// The forest that is made of the ways takes twice as much again.
    fn bytes(&self) -> usize {
        self.estimate.heap_bytes()
            + self.record.as_ref().map_or(0, |it| 3 * size_of_val(&it.ways[..]))
    }
}

impl Parser {
    pub(crate) fn shortest(
        &self,
        from: u32,
        to: u32,
        budget: &Budget,
    ) -> Result<Option<Witness>, Exhausted> {
        Ok(self.shortest_of_each(&[(from, to)], u64::MAX, budget)?.pop().flatten())
    }

    /// As [`shortest`](Self::shortest), for a pair that is known to have a path of `longest` edges.
    pub(crate) fn shortest_up_to(
        &self,
        pair: (u32, u32),
        longest: u64,
        budget: &Budget,
    ) -> Result<Option<Witness>, Exhausted> {
        Ok(self.search_for_each(&[pair], longest, u64::MAX, budget)?.pop().flatten())
    }

    /// A shortest witness for each of `pairs`, from one search in which they share all calls. It gives up after
    /// `most_steps`, and the pairs that it has not reached by then have none.
    pub(crate) fn shortest_of_each(
        &self,
        pairs: &[(u32, u32)],
        most_steps: u64,
        budget: &Budget,
    ) -> Result<Vec<Option<Witness>>, Exhausted> {
        self.search_for_each(pairs, u64::MAX, most_steps, budget)
    }

    fn search_for_each(
        &self,
        pairs: &[(u32, u32)],
        longest: u64,
        most_steps: u64,
        budget: &Budget,
    ) -> Result<Vec<Option<Witness>>, Exhausted> {
        let targets = pairs.iter().map(|pair| pair.1);
        let estimate = Estimate::towards(targets, &self.rules, &self.walks, budget)?;
        let mut search = Search::new(self, EdgeCount { estimate, longest, record: None }, budget);
        let mut wanted = FxHashMap::default();
        for (at, &(from, to)) in pairs.iter().enumerate() {
            wanted.extend(search.open(0, from).map(|root| ((root, to), at)));
        }
        let mut witnesses = vec![None; pairs.len()];
        while !wanted.is_empty()
            && search.chart.work() < most_steps
            && let Some((fact, frame, place)) = search.next_fact()?
        {
            if let Some(at) = wanted.remove(&(frame, place.vertex)) {
                witnesses[at] = search.witness(fact);
            }
        }
        Ok(witnesses)
    }

    pub(crate) fn longest_shortest(&self, budget: &Budget) -> Result<Option<Witness>, Exhausted> {
        let unsteered =
            EdgeCount { estimate: Estimate::default(), longest: u64::MAX, record: None };
        let mut search = Search::new(self, unsteered, budget);
        for vertex in 0..self.walks.vertex_count() as u32 {
            for nonterminal in 0..self.rules.nonterminals.len() as u32 {
                search.open(nonterminal, vertex);
            }
            search.chart.check_budget()?;
        }
        // Facts come in order of length. An indexed nonterminal may join one pair many times.
        let (mut last, mut joined) = (None, FxHashSet::default());
        while let Some((fact, frame, place)) = search.next_fact()? {
            let exit = &self.rules.states[place.state as usize];
            if exit
                .exit_of
                .is_some_and(|head| self.rules.nonterminals[head as usize].is_last_operand)
            {
                continue;
            }
            if !exit.keeps_index || joined.insert((frame, place.vertex)) {
                last = Some(fact);
            }
        }
        Ok(last.and_then(|fact| search.witness(fact)))
    }

    /// A forest with all paths of the pair that have at most `longest` edges, and perhaps others. With it comes
    /// a length below which none is missing, unless none is missing at all.
    pub(crate) fn forest(
        &self,
        (from, to): (u32, u32),
        longest: u64,
        budget: &Budget,
    ) -> Result<(Forest, Option<u64>), Exhausted> {
        let estimate = Estimate::towards([to], &self.rules, &self.walks, budget)?;
        let record = Some(Record::default());
        let mut search = Search::new(self, EdgeCount { estimate, longest, record }, budget);
        let (root, mut whole) = (search.open(0, from), Vec::new());
        while let Some((fact, frame, place)) = search.next_fact()? {
            whole.extend((Some(frame) == root && place.vertex == to).then_some(fact.to_u32()));
        }
        let record = search.chart.space.measure.record.take().expect("it was set above");
        let mut forest = ForestBuilder::new(
            search.chart.items().values().iter().map(|item| item.cost).collect(),
        );
        for (item, (before, part)) in record.ways {
            let last = part.map(|part| match part {
                Part::Fact(fact) => fact.to_u32(),
                Part::Walk(position) => {
                    let (walk, _) = self.walks.describe(position);
                    forest.leaf(EdgeWalk { edge: walk.edge, backwards: walk.backwards })
                }
            });
            forest.add_way(item.to_u32(), before.to_u32(), last);
        }
        Ok((forest.build(&whole), record.least_passed))
    }
}
