//! Searches that go on after their first witness.

use cflreach_fastset::{Budget, Exhausted};
use rustc_hash::FxHashMap;

use super::{OPENING, Parser, Part, Search};
use crate::EdgeWalk;
use crate::witness::Witness;
use crate::witness::estimate::Estimate;
use crate::witness::forest::{Forest, ForestBuilder};

/// What a search notes if all paths up to some length are wanted.
pub(super) struct Record {
    longest: u64,
    /// The least length that a path may have which was passed over.
    pub(super) least_passed: Option<u64>,
    /// Each item, with an item before it and what it adds to that.
    pub(super) ways: Vec<(u32, u32, Part)>,
}

impl Record {
    /// Whether a path of at least this `length` is too long.
    pub(super) fn passes_over(&mut self, length: u64) -> bool {
        if length > self.longest {
            self.least_passed = Some(self.least_passed.map_or(length, |least| least.min(length)));
        }
        length > self.longest
    }
}

impl Parser {
    /// A shortest witness for each of `pairs`, from one search in which they share all calls. It gives up after
    /// `most_steps`, and the pairs that it has not reached by then have none.
    pub(crate) fn shortest_of_each(
        &self,
        pairs: &[(u32, u32)],
        most_steps: u64,
        budget: &Budget,
    ) -> Result<Vec<Option<Witness>>, Exhausted> {
        let targets = pairs.iter().map(|pair| pair.1);
        let estimate = Estimate::towards(targets, &self.rules, &self.walks, budget)?;
        let (mut search, mut wanted) = (Search::new(self, estimate, budget), FxHashMap::default());
        for (at, &(from, to)) in pairs.iter().enumerate() {
            wanted.extend(search.open(0, from, 0).map(|root| ((root, to), at)));
        }
        let mut witnesses = vec![None; pairs.len()];
        while !wanted.is_empty()
            && search.meter.steps() < most_steps
            && let Some((fact, place)) = search.next_fact()?
        {
            if let Some(at) = wanted.remove(&(place.goal, place.vertex)) {
                witnesses[at] = Some(search.witness(fact));
            }
        }
        Ok(witnesses)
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
        let mut search = Search::new(self, estimate, budget);
        search.record = Some(Record { longest, least_passed: None, ways: Vec::new() });
        let (root, mut whole) = (search.open(0, from, 0), Vec::new());
        while let Some((fact, place)) = search.next_fact()? {
            whole.extend((Some(place.goal) == root && place.vertex == to).then_some(fact));
        }
        let Record { least_passed, ways, .. } = search.record.take().expect("it was set above");
        let own_length = |item: &super::Item| match item.place.goal {
            OPENING => 0,
            goal => item.cost - search.items[goal as usize].cost,
        };
        let mut forest = ForestBuilder::new(search.items.iter().map(own_length).collect());
        for (item, before, part) in ways {
            let last = match part {
                _ if before == OPENING => continue,
                Part::Nothing => None,
                Part::Fact(fact) => Some(fact),
                Part::Walk(position) => {
                    let (walk, _) = self.walks.describe(position);
                    Some(forest.leaf(EdgeWalk { edge: walk.edge, backwards: walk.backwards }))
                }
            };
            forest.add_way(item, before, last);
        }
        Ok((forest.build(&whole), least_passed))
    }
}
