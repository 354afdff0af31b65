//! The grammar as written on the edges of a graph, as a space for Knuth's search.
//!
//! A frame of the [chart](cflreach_summarize::chart) is then a nonterminal that is wanted at a vertex, and its
//! items are those of an Earley parser. An item at the nonterminal's exit is a *fact*.

use cflreach_fastset::{Budget, Exhausted};
use cflreach_summarize::chart::{Chart, Cost, FrameId, ItemId, Leg, LegOf, Space, Way};
use rustc_hash::FxHashMap;

use super::rules::{Action, Move, Rules};
use super::walks::Walks;
use super::{DerivationNode, Node, Witness};
use crate::Edge;
use crate::normal_form::{ANY_INDEX, unify};
use crate::problem::Problem;

/// A grammar and some edges of a graph, ready to be searched.
pub(crate) struct Parser {
    pub(super) rules: Rules,
    pub(super) walks: Walks,
}

impl Parser {
    /// Witnesses will use only `edges`, which are edges of the graph.
    pub(crate) fn new(problem: &Problem<'_>, edges: impl Iterator<Item = Edge>) -> Self {
        let rules = Rules::new(problem.grammar());
        Self { walks: Walks::new(problem, &rules, edges), rules }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub(super) state: u32,
    index: u32,
    pub(super) vertex: u32,
}

/// What an item adds to the one before it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    /// A position in [`Walks::all`].
    Walk(u32),
    Fact(ItemId),
}

/// The mark of a step: its position in [`Walks::all`], or this if it walks no edge.
const NO_WALK: u32 = u32::MAX;

/// The item before the end of `way`, and what the way adds to it. The empty path has neither.
pub(super) fn split(way: &Way<u32>) -> Option<(ItemId, Option<Part>)> {
    match *way {
        Way::Entry => None,
        Way::Step(before, walk) => Some((before, (walk != NO_WALK).then_some(Part::Walk(walk)))),
        Way::Call(before, _, fact, _) => Some((before, Some(Part::Fact(fact)))),
    }
}

/// What paths cost, and in which order they are followed. Its items are those of [`Space`].
pub(super) trait Measure {
    type Cost: Cost;

    const NEWEST_FIRST: bool;

    /// The cost of the walk at this position in [`Walks::all`].
    fn cost(&self, walk: usize) -> Self::Cost;

    /// For a path to `place` that costs `total` from the source of the whole search.
    fn priority(&mut self, place: Place, total: Self::Cost) -> Option<<Self::Cost as Cost>::Rank>;

    fn note(&mut self, _item: ItemId, _way: &Way<u32>) {}

    fn bytes(&self) -> usize;
}

pub(super) struct Parse<'a, M> {
    rules: &'a Rules,
    walks: &'a Walks,
    pub(super) measure: M,
}

impl<M: Measure> Parse<'_, M> {
    /// The step to `place`, unless nothing can follow it.
    #[inline]
    fn leg(&self, mut place: Place, walk: Option<usize>) -> Option<LegOf<Self>> {
        let state = &self.rules.states[place.state as usize];
        if !state.keeps_index {
            place.index = ANY_INDEX;
        } else if let [Move { action: Action::Walk(letter), .. }] = state.moves[..]
            && self.walks.leaving(place.vertex, letter, place.index).is_empty()
        {
            // Most ends of a call lack the closing bracket, and are not worth storing.
            return None;
        }
        let cost = walk.map_or_else(M::Cost::nothing, |walk| self.measure.cost(walk));
        Some(Leg { to: place, cost, mark: walk.map_or(NO_WALK, |walk| walk as u32) })
    }

    fn entry(&self, nonterminal: u32, vertex: u32) -> Place {
        Place {
            state: self.rules.nonterminals[nonterminal as usize].entry,
            index: ANY_INDEX,
            vertex,
        }
    }
}

impl<M: Measure> Space for Parse<'_, M> {
    type Node = Place;
    /// The state in which the caller goes on, and its index.
    type Call = (u32, u32);
    type Cost = M::Cost;
    type Mark = u32;
    type Error = Exhausted;

    const NEWEST_FIRST: bool = M::NEWEST_FIRST;

    #[inline]
    fn steps(
        &mut self,
        from: Place,
        steps: &mut Vec<(LegOf<Self>, Option<Self::Call>)>,
    ) -> Result<(), Exhausted> {
        for step in &self.rules.states[from.state as usize].moves {
            let index = if step.forgets { ANY_INDEX } else { from.index };
            let place = Place { state: step.to, index, vertex: from.vertex };
            match step.action {
                Action::Return => steps.extend(self.leg(place, None).map(|leg| (leg, None))),
                Action::Walk(letter) => {
                    for position in self.walks.leaving(from.vertex, letter, index) {
                        let walk = &self.walks.all[position];
                        let place =
                            Place { index: index.min(walk.index), vertex: walk.to, ..place };
                        steps.extend(self.leg(place, Some(position)).map(|leg| (leg, None)));
                    }
                }
                Action::Call(callee) => {
                    let leg = self.leg(self.entry(callee, from.vertex), None);
                    steps.extend(leg.map(|leg| (leg, Some((step.to, index)))));
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn is_exit(&self, place: Place) -> bool {
        self.rules.states[place.state as usize].exit_of.is_some()
    }

    #[inline]
    fn returns(
        &mut self,
        (state, index): Self::Call,
        fact: Place,
        returns: &mut Vec<LegOf<Self>>,
    ) -> Result<(), Exhausted> {
        let place =
            unify(index, fact.index).map(|index| Place { state, index, vertex: fact.vertex });
        returns.extend(place.and_then(|place| self.leg(place, None)));
        Ok(())
    }

    /// Counting from the source follows a nonterminal only as far as it can still matter.
    #[inline]
    fn priority(
        &mut self,
        place: Place,
        entered: &M::Cost,
        cost: &M::Cost,
    ) -> Option<<M::Cost as Cost>::Rank> {
        self.measure.priority(place, entered.then(cost))
    }

    #[inline]
    fn note(&mut self, item: ItemId, way: &Way<u32>) {
        self.measure.note(item, way);
    }

    fn bytes(&self) -> usize {
        self.measure.bytes() + size_of_val(&self.walks.all[..])
    }
}

pub(super) struct Search<'a, M: Measure> {
    pub(super) chart: Chart<Parse<'a, M>>,
}

impl<'a, M: Measure> Search<'a, M> {
    pub(super) fn new(Parser { rules, walks }: &'a Parser, measure: M, budget: &Budget) -> Self {
        Self { chart: Chart::new(Parse { rules, walks, measure }, budget, "seeking a witness") }
    }

    /// The frame of `nonterminal` at `vertex`, unless that is hopeless.
    pub(super) fn open(&mut self, nonterminal: u32, vertex: u32) -> Option<FrameId> {
        self.chart.open(self.chart.space.entry(nonterminal, vertex), M::Cost::nothing())
    }

    /// Follows items until one is a fact.
    pub(super) fn next_fact(&mut self) -> Result<Option<(ItemId, FrameId, Place)>, Exhausted> {
        while let Some(id) = self.chart.follow_next()? {
            let item = &self.chart.items()[id];
            if self.chart.space.is_exit(item.node) {
                return Ok(Some((id, item.frame, item.node)));
            }
        }
        Ok(None)
    }

    /// The parts that `fact` was made from, and theirs, each once. Only rounding can make an item rest on itself,
    /// and then there is no witness.
    pub(super) fn witness(&self, fact: ItemId) -> Option<Witness> {
        let (mut witness, items) =
            (Witness { nodes: Vec::new(), children: Vec::new() }, self.chart.items());
        let (mut parts, mut numbers) = (vec![Part::Fact(fact)], FxHashMap::default());
        while let Some(&part) = parts.get(witness.nodes.len()) {
            let first = witness.children.len();
            let last = if let Part::Fact(fact) = part { split(&items[fact].way) } else { None };
            let steps = std::iter::successors(last, |&(before, _)| split(&items[before].way));
            for (count, (_, part)) in steps.enumerate() {
                if count > items.len() {
                    return None;
                }
                witness.children.extend(part.map(|part| {
                    *numbers.entry(part).or_insert_with(|| {
                        parts.push(part);
                        parts.len() as u32 - 1
                    })
                }));
            }
            witness.children[first..].reverse();
            let children = first..witness.children.len();
            witness.nodes.push(Node { shown: self.describe(part), length: None, children });
        }
        witness.measured()
    }

    fn describe(&self, part: Part) -> DerivationNode {
        let Parse { rules, walks, .. } = self.chart.space;
        let (symbol, reversed, from, to, edge) = match part {
            Part::Walk(position) => {
                let (walk, reversed) = walks.describe(position);
                (walk.symbol, reversed, walk.from, walk.to, Some(walk))
            }
            Part::Fact(fact) => {
                let item = &self.chart.items()[fact];
                let head = rules.states[item.node.state as usize].exit_of.expect("an exit");
                let head = rules.nonterminals[head as usize];
                (
                    head.symbol,
                    head.reversed,
                    self.chart.entry(item.frame).vertex,
                    item.node.vertex,
                    None,
                )
            }
        };
        DerivationNode { depth: 0, symbol, reversed, from, to, edge }
    }
}
