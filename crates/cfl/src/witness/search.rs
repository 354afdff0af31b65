//! Knuth's generalisation of Dijkstra's algorithm, over the items of an Earley parser.
//!
//! A goal is a nonterminal that is wanted at a vertex. An item is a state of its body that a
//! path from there has reached. Its cost counts edges from the source of the whole search, by
//! the cheapest way into its goal, so a goal is only followed as far as it can still matter.

mod chart;

use std::collections::BTreeMap;

use cflreach_fastset::internal::Meter;
use cflreach_fastset::{Budget, Exhausted};
use rustc_hash::{FxHashMap, FxHashSet};

use super::estimate::Estimate;
use super::rules::{Action, Move, Rules};
use super::walks::Walks;
use super::{DerivationNode, Node, Witness};
use crate::Edge;
use crate::normal_form::{ANY_INDEX, unify};
use crate::problem::Problem;

/// About what an item costs in the list, the table and the queue, while they grow.
const BYTES_PER_ITEM: usize = 128;
/// The goal of the item that opens a goal. All others name their goal by that item.
const OPENING: u32 = u32::MAX;

/// A grammar and some edges of a graph, ready to be searched.
pub(crate) struct Parser {
    rules: Rules,
    walks: Walks,
}

impl Parser {
    /// Witnesses will use only `edges`, which are edges of the graph.
    pub(crate) fn new(problem: &Problem<'_>, edges: impl Iterator<Item = Edge>) -> Self {
        let rules = Rules::new(problem.grammar());
        Self { walks: Walks::new(problem, &rules, edges), rules }
    }

    pub(crate) fn shortest(
        &self,
        from: u32,
        to: u32,
        budget: &Budget,
    ) -> Result<Option<Witness>, Exhausted> {
        let estimate = Estimate::towards([to], &self.rules, &self.walks, budget)?;
        let mut search = Search::new(self, estimate, budget);
        let root = search.open(0, from, 0);
        while let Some((fact, place)) = search.next_fact()? {
            if Some(place.goal) == root && place.vertex == to {
                return Ok(Some(search.witness(fact)));
            }
        }
        Ok(None)
    }

    pub(crate) fn longest_shortest(&self, budget: &Budget) -> Result<Option<Witness>, Exhausted> {
        let mut search = Search::new(self, Estimate::default(), budget);
        for vertex in 0..self.walks.vertex_count() as u32 {
            for nonterminal in 0..self.rules.nonterminals.len() as u32 {
                search.open(nonterminal, vertex, 0);
            }
            search.check_budget()?;
        }
        // Facts come in order of length. An indexed nonterminal may join one pair many times.
        let (mut last, mut joined) = (None, FxHashSet::default());
        while let Some((fact, place)) = search.next_fact()? {
            let is_indexed = self.rules.states[place.state as usize].keeps_index;
            let head = self.rules.states[place.state as usize]
                .exit_of
                .map(|it| self.rules.nonterminals[it as usize]);
            if head.is_some_and(|head| head.is_last_operand) {
                continue;
            }
            if !is_indexed || joined.insert((place.goal, place.vertex)) {
                last = Some(fact);
            }
        }
        Ok(last.map(|fact| search.witness(fact)))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    goal: u32,
    state: u32,
    index: u32,
    vertex: u32,
}

/// What an item adds to the one before it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Nothing,
    /// A position in [`Walks::all`].
    Walk(u32),
    /// An item at the exit of a nonterminal.
    Fact(u32),
}

#[derive(Clone, Copy)]
struct Item {
    place: Place,
    /// It saturates.
    cost: u64,
    before: u32,
    part: Part,
    settled: bool,
}

/// A settled item, as much of it as a join needs.
#[derive(Clone, Copy)]
struct Half {
    item: u32,
    /// For a caller, the state is where it goes on after the call.
    place: Place,
    /// For a fact, its own length.
    cost: u64,
}

#[derive(Default)]
struct Goal {
    callers: Vec<Half>,
    facts: Vec<Half>,
}

struct Search<'a> {
    rules: &'a Rules,
    walks: &'a Walks,
    estimate: Estimate,
    meter: Meter,
    items: Vec<Item>,
    numbers: FxHashMap<Place, u32>,
    goals: FxHashMap<u32, Goal>,
    /// By cost plus estimate. Of equals the newest goes first, which heads for the target.
    queue: BTreeMap<u64, Vec<u32>>,
    /// The offers since the meter was last told of them.
    offers: u64,
    record: Option<chart::Record>,
}

impl<'a> Search<'a> {
    fn new(parser: &'a Parser, estimate: Estimate, budget: &Budget) -> Self {
        Self {
            rules: &parser.rules,
            walks: &parser.walks,
            estimate,
            meter: Meter::new(budget, "seeking a witness"),
            items: Vec::new(),
            numbers: FxHashMap::default(),
            goals: FxHashMap::default(),
            queue: BTreeMap::new(),
            offers: 0,
            record: None,
        }
    }

    /// The goal of `nonterminal` at `vertex`, unless that is hopeless.
    fn open(&mut self, nonterminal: u32, vertex: u32, cost: u64) -> Option<u32> {
        let state = self.rules.nonterminals[nonterminal as usize].entry;
        let place = Place { goal: OPENING, state, index: ANY_INDEX, vertex };
        self.offer(place, cost, OPENING, Part::Nothing)
    }

    /// Notes a way to `place`, and gives its item, unless that is hopeless.
    #[inline]
    fn offer(&mut self, mut place: Place, cost: u64, before: u32, part: Part) -> Option<u32> {
        self.offers += 1;
        let remaining = self.estimate.remaining(place.state, place.vertex)?;
        let state = &self.rules.states[place.state as usize];
        if !state.keeps_index {
            place.index = ANY_INDEX;
        } else if let [Move { action: Action::Walk(letter), .. }] = state.moves[..]
            && self.walks.leaving(place.vertex, letter, place.index).is_empty()
        {
            // Most ends of a call lack the closing bracket, and are not worth storing.
            return None;
        }
        if self
            .record
            .as_mut()
            .is_some_and(|it| it.passes_over(cost.saturating_add(remaining.into())))
        {
            return None;
        }
        let offered = Item { place, cost, before, part, settled: false };
        let number = *self.numbers.entry(place).or_insert(self.items.len() as u32);
        if let Some(record) = &mut self.record {
            record.ways.push((number, before, part));
        }
        match self.items.get_mut(number as usize) {
            Some(known) if known.cost <= cost => return Some(number),
            Some(known) => *known = offered,
            None => self.items.push(offered),
        }
        self.queue.entry(cost.saturating_add(remaining.into())).or_default().push(number);
        Some(number)
    }

    /// Settles items until one completes a nonterminal.
    fn next_fact(&mut self) -> Result<Option<(u32, Place)>, Exhausted> {
        while let Some(mut cheapest) = self.queue.first_entry() {
            let Some(number) = cheapest.get_mut().pop() else {
                cheapest.remove();
                continue;
            };
            let item = &mut self.items[number as usize];
            if std::mem::replace(&mut item.settled, true) {
                continue;
            }
            let mut settled = Half { item: number, place: item.place, cost: item.cost };
            self.check_budget()?;
            if settled.place.goal == OPENING {
                settled.place.goal = number;
            }
            let state = &self.rules.states[settled.place.state as usize];
            if state.exit_of.is_some() {
                self.complete(settled);
                return Ok(Some((number, settled.place)));
            }
            state.moves.iter().for_each(|step| self.advance(settled, step));
        }
        Ok(None)
    }

    fn advance(&mut self, Half { item, place, cost }: Half, step: &Move) {
        let index = if step.forgets { ANY_INDEX } else { place.index };
        let place = Place { state: step.to, index, ..place };
        match step.action {
            Action::Return => _ = self.offer(place, cost, item, Part::Nothing),
            Action::Walk(letter) => {
                for position in self.walks.leaving(place.vertex, letter, index) {
                    let walk = &self.walks.all[position];
                    let place = Place { index: index.min(walk.index), vertex: walk.to, ..place };
                    self.offer(place, cost.saturating_add(1), item, Part::Walk(position as u32));
                }
            }
            Action::Call(callee) => {
                let Some(number) = self.open(callee, place.vertex, cost) else { return };
                let (goal, caller) = (self.goal(number), Half { item, place, cost });
                goal.callers.push(caller);
                let facts = std::mem::take(&mut goal.facts);
                facts.iter().for_each(|fact| self.join(&caller, fact));
                self.goal(number).facts = facts;
            }
        }
    }

    fn complete(&mut self, mut fact: Half) {
        fact.cost -= self.items[fact.place.goal as usize].cost;
        let goal = self.goal(fact.place.goal);
        goal.facts.push(fact);
        let callers = std::mem::take(&mut goal.callers);
        callers.iter().for_each(|caller| self.join(caller, &fact));
        self.goal(fact.place.goal).callers = callers;
    }

    #[inline]
    fn join(&mut self, caller: &Half, fact: &Half) {
        if let Some(index) = unify(caller.place.index, fact.place.index) {
            let place = Place { index, vertex: fact.place.vertex, ..caller.place };
            let cost = caller.cost.saturating_add(fact.cost);
            self.offer(place, cost, caller.item, Part::Fact(fact.item));
        }
    }

    fn goal(&mut self, opening: u32) -> &mut Goal {
        self.goals.entry(opening).or_default()
    }

    fn check_budget(&mut self) -> Result<(), Exhausted> {
        let tables = self.estimate.heap_bytes() + size_of_val(&self.walks.all[..]);
        // The forest that is made of the ways takes twice as much again.
        let tables = tables + self.record.as_ref().map_or(0, |it| 3 * size_of_val(&it.ways[..]));
        let steps = 1 + std::mem::take(&mut self.offers);
        self.meter.spend(steps, || tables + self.items.len() * BYTES_PER_ITEM)
    }

    /// The parts that `fact` was made from, and theirs, each once.
    fn witness(&self, fact: u32) -> Witness {
        let mut witness = Witness { nodes: Vec::new(), children: Vec::new() };
        let (mut parts, mut numbers) = (vec![Part::Fact(fact)], FxHashMap::default());
        while let Some(&part) = parts.get(witness.nodes.len()) {
            let first = witness.children.len();
            let mut item = if let Part::Fact(fact) = part { fact } else { OPENING };
            while let Some(&Item { before, part, .. }) = self.items.get(item as usize) {
                if part != Part::Nothing {
                    witness.children.push(*numbers.entry(part).or_insert_with(|| {
                        parts.push(part);
                        parts.len() as u32 - 1
                    }));
                }
                item = before;
            }
            witness.children[first..].reverse();
            let (shown, length) = self.describe(part);
            witness.nodes.push(Node { shown, length, children: first..witness.children.len() });
        }
        witness
    }

    fn describe(&self, part: Part) -> (DerivationNode, Option<u64>) {
        let (symbol, reversed, from, to, edge, length) = match part {
            Part::Walk(position) => {
                let (walk, reversed) = self.walks.describe(position);
                (walk.symbol, reversed, walk.from, walk.to, Some(walk), Some(1))
            }
            Part::Fact(fact) => {
                let Item { place, cost, .. } = self.items[fact as usize];
                let opening = self.items[place.goal as usize];
                let head = self.rules.states[place.state as usize].exit_of.expect("an exit");
                let head = self.rules.nonterminals[head as usize];
                let length = (cost < u64::MAX).then(|| cost - opening.cost);
                (head.symbol, head.reversed, opening.place.vertex, place.vertex, None, length)
            }
            Part::Nothing => unreachable!("it is left out of witnesses"),
        };
        (DerivationNode { depth: 0, symbol, reversed, from, to, edge }, length)
    }
}
