//! The path that a pair rests on, found again from the log.
//!
//! Each summary edge follows from edges that were logged before it. So a search among those alone
//! explains it, and explanations never go round in a circle.

use cflreach_fastset::Exhausted;
use cflreach_fastset::internal::Meter;
use cflreach_support::{Id, IdVec};
use cflreach_tc::Groups;
use rustc_hash::{FxHashMap, FxHashSet};

use super::explored::Explored;
use super::graph::NodeCall;
use super::ids::{Node, Occupant, Slot};
use super::log::{Log, Moment};
use super::summaries::Summaries;
use super::{Call, NestedGraph};

/// A move of a [`Trace`] between two nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hop {
    /// An edge from the first node to the second.
    Local(u32, u32),
    /// The node makes the call.
    Enter(u32, Call),
    /// From the exit at the first node, the call goes on at the second.
    Return(u32, Call, u32),
}

/// A call, with the node at which it goes on.
type Passage = (NodeCall, Node);

/// A step of a path that passes over its calls.
#[derive(Clone, Copy, Debug)]
enum Leg {
    Local(Node, Node),
    /// It may be explained only by edges before this moment.
    Call(Node, Passage, Moment),
}

#[derive(Clone, Debug)]
struct Explanation {
    /// From the entry to `exit`.
    legs: Vec<Leg>,
    exit: Node,
    /// It uses only edges before this moment.
    before: Moment,
}

/// A path, with each distinct call on it explained once. [`ordered_trace`](super::ordered_trace) finds one.
#[derive(Clone, Debug)]
pub struct Trace {
    outermost: Vec<Leg>,
    calls: FxHashMap<Passage, Explanation>,
}

impl Trace {
    /// The ends of all hops, in no order, in time linear in the trace.
    pub fn steps(&self) -> Vec<(u32, u32)> {
        let legs = self.calls.values().flat_map(|inside| &inside.legs).chain(&self.outermost);
        let starts = legs.map(|&leg| match leg {
            Leg::Local(from, to) => (from, to),
            Leg::Call(from, (call, _), _) => (from, call.entry),
        });
        let returns = self.calls.iter().map(|(&(_, resumed), inside)| (inside.exit, resumed));
        starts.chain(returns).map(|(from, to)| (from.to_u32(), to.to_u32())).collect()
    }

    /// The hops in their order. They can be exponentially many.
    pub fn hops(&self) -> impl Iterator<Item = Hop> + '_ {
        let mut open = vec![(self.outermost.iter(), None)];
        std::iter::from_fn(move || match open.last_mut()?.0.next() {
            None => open.pop()?.1,
            Some(&Leg::Local(from, to)) => Some(Hop::Local(from.to_u32(), to.to_u32())),
            Some(&Leg::Call(from, passage @ (call, resumed), _)) => {
                let inside = &self.calls[&passage];
                let back = Hop::Return(inside.exit.to_u32(), call.into(), resumed.to_u32());
                open.push((inside.legs.iter(), Some(back)));
                Some(Hop::Enter(from.to_u32(), call.into()))
            }
        })
    }
}

/// A path from `root` to a node with `output`, which the log must hold.
pub(super) fn find<G: NestedGraph>(
    summaries: &mut Summaries<G>,
    root: Node,
    output: u32,
) -> Result<Trace, Exhausted> {
    find_each(summaries, &[(root, output)])
}

/// The same for several pairs, in which equal roots stand together. Their paths follow each other in the trace.
pub(super) fn find_each<G: NestedGraph>(
    summaries: &mut Summaries<G>,
    pairs: &[(Node, u32)],
) -> Result<Trace, Exhausted> {
    let (bytes, mut meter) = (summaries.heap_bytes(), Meter::new(summaries.budget(), "tracing"));
    let explored = summaries.explored_mut();
    let log = explored.set_log(None).unwrap_or_default();
    let (mut tracer, mut outermost) = (Tracer::new(&log, explored), Vec::new());
    for of_root in pairs.chunk_by(|one, other| one.0 == other.0) {
        let (mut wanted, mut goals) =
            (FxHashSet::from_iter(of_root.iter().map(|pair| pair.1)), Vec::new());
        tracer.search(of_root[0].0, log.now(), |explored, node| {
            goals.extend(
                explored.graph().output(node).is_some_and(|it| wanted.remove(&it)).then_some(node),
            );
            wanted.is_empty()
        });
        outermost.extend(goals.into_iter().flat_map(|goal| tracer.legs_to(goal)));
        meter.spend(tracer.queue.len() as u64, || bytes + size_of_val(&outermost[..]))?;
    }
    let (mut unexplained, mut calls) = (outermost.clone(), FxHashMap::<_, Explanation>::default());
    while let Some(leg) = unexplained.pop() {
        let Leg::Call(_, passage, before) = leg else { continue };
        // An explanation that used later edges may rest on this very call.
        if calls.get(&passage).is_some_and(|known| known.before <= before) {
            continue;
        }
        let inside =
            tracer.explain(passage.0.entry, before, |explored, node| ends(passage, node, explored));
        unexplained.extend(&inside.legs);
        calls.insert(passage, inside);
        meter.spend(tracer.queue.len() as u64, || bytes + calls.len() * 256)?;
    }
    Ok(Trace { outermost, calls })
}

/// Whether the call of a passage, having come to `node`, can go on where the passage does.
fn ends<G: NestedGraph>((call, resumed): Passage, node: Node, explored: &mut Explored<G>) -> bool {
    let Some(column) = explored.column_at(node) else { return false };
    let targets = explored.exits().targets(column, call.bracket);
    targets
        .into_iter()
        .any(|target| explored.graph_mut().resume(target, call.resume).any(|node| node == resumed))
}

/// How a search came to a slot.
#[derive(Clone, Copy, Default)]
struct Visit {
    /// The number of the last search that did.
    search: u32,
    /// The edge, unless the search began here.
    by: Option<Moment>,
}

struct Tracer<'a, G> {
    log: &'a Log,
    explored: &'a mut Explored<G>,
    /// For each slot, the moments of the edges that leave it, in ascending order.
    leaving: Groups<Moment>,
    visits: IdVec<Slot, Visit>,
    searches: u32,
    queue: Vec<Slot>,
}

impl<'a, G: NestedGraph> Tracer<'a, G> {
    fn new(log: &'a Log, explored: &'a mut Explored<G>) -> Self {
        let by_start = log.edges().iter().map(|(moment, edge)| (edge.from.to_u32(), moment));
        let slot_count = by_start.clone().map(|(slot, _)| slot as usize + 1).max().unwrap_or(0);
        let leaving = Groups::from_pairs(slot_count, by_start);
        Self { log, explored, leaving, visits: IdVec::default(), searches: 0, queue: Vec::new() }
    }

    /// A shortest path from `start` to a goal by edges `before` a moment, which must exist.
    fn explain(
        &mut self,
        start: Node,
        before: Moment,
        is_goal: impl Fn(&mut Explored<G>, Node) -> bool,
    ) -> Explanation {
        let exit = self.search(start, before, is_goal);
        Explanation { legs: self.legs_to(exit), exit, before }
    }

    /// The first goal that a breadth-first search meets.
    fn search(
        &mut self,
        start: Node,
        before: Moment,
        mut is_goal: impl FnMut(&mut Explored<G>, Node) -> bool,
    ) -> Node {
        let slots = self.explored.slots();
        self.searches += 1;
        self.queue.clear();
        self.queue.push(slots.of_node(start));
        *self.visits.grown(slots.of_node(start)) = Visit { search: self.searches, by: None };
        let mut next = 0;
        loop {
            let slot = *self.queue.get(next).expect("the log explains each summary edge");
            next += 1;
            if let Occupant::Node(exit) = slots.occupant(slot)
                && is_goal(self.explored, exit)
            {
                return exit;
            }
            let leaving = self.leaving.get(slot.to_u32()).unwrap_or_default();
            for &moment in leaving.iter().take_while(|&&moment| moment < before) {
                let to = self.log.edges()[moment].to;
                let visit = self.visits.grown(to);
                if visit.search != self.searches {
                    *visit = Visit { search: self.searches, by: Some(moment) };
                    self.queue.push(to);
                }
            }
        }
    }

    /// The way by which the last search came to `node`.
    fn legs_to(&self, mut node: Node) -> Vec<Leg> {
        let (slots, mut legs) = (self.explored.slots(), Vec::new());
        // Between two nodes there may be hubs. Their edges follow from those before this moment.
        let (mut slot, mut before) = (slots.of_node(node), Moment::default());
        while let Some(moment) = self.visits[slot].by {
            let edge = self.log.edges()[moment];
            (slot, before) = (edge.from, before.max(edge.follows_from));
            let Occupant::Node(from) = slots.occupant(slot) else { continue };
            legs.push(match self.log.call_at(moment) {
                Some(call) => Leg::Call(from, (call, node), before),
                None => Leg::Local(from, node),
            });
            (node, before) = (from, Moment::default());
        }
        legs.reverse();
        legs
    }
}
