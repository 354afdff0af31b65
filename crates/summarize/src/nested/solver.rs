//! The solver as its users see it.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use cflreach_fastset::internal::Meter;
use cflreach_fastset::{Budget, DenseSet, Exhausted, Relation};
use cflreach_support::Id;
use cflreach_tc::Condensation;

use super::answer::Rows;
use super::explored::Explored;
use super::ids::{Node, Occupant, Slot};
use super::summaries::Summaries;
use super::{Method, NestedGraph, Slice, Statistics, Trace, Tuning, answer};

/// Answers same-context questions about a [`NestedGraph`], and keeps its summaries between
/// them. [The module](super) has an example, and says what most users want instead.
///
/// Once its budget has run out, it answers every later question with that error.
#[derive(Clone, Debug)]
pub struct Solver<G> {
    summaries: Summaries<G>,
}

impl<G: NestedGraph> Solver<G> {
    /// A solver that has not yet looked at `graph`.
    pub fn new(graph: G, method: Method, budget: Budget) -> Self {
        Self { summaries: Summaries::new(Explored::new(graph, false), method, &budget) }
    }

    /// Fails with [`Limit::Work`](crate::Limit::Work) if the waves store more than this many
    /// summary edges. Where rows do not repeat they store one for each pair, and a caller that has
    /// another method can learn so early. `None` is no limit.
    #[must_use]
    pub fn with_summary_limit(mut self, edges: Option<u64>) -> Self {
        self.summaries.explored_mut().limit_summaries(edges.unwrap_or(u64::MAX));
        self
    }

    /// Fails with [`Limit::Work`](crate::Limit::Work) if the waves take more than about this many nanoseconds, by
    /// counted work. It replaces the limit on summary edges, and is no part of the stable API.
    #[doc(hidden)]
    #[must_use]
    pub fn with_work_limit(mut self, nanoseconds: Option<u64>) -> Self {
        self.summaries.limit_work(nanoseconds);
        self
    }

    /// Moves the thresholds between its rare and common paths. It is for tests, and no part of the
    /// stable API.
    #[doc(hidden)]
    #[must_use]
    pub fn with_tuning(mut self, tuning: Tuning) -> Self {
        self.summaries.tune(tuning);
        self
    }

    /// The graph.
    pub fn graph(&self) -> &G {
        &self.summaries.explored().graph().0
    }

    /// The graph. Its steps, exits and returns must stay as they are.
    pub fn graph_mut(&mut self) -> &mut G {
        &mut self.summaries.explored_mut().graph_mut().0
    }

    /// For each `(source, node)` of `roots`, pairs `source` with the outputs that `node`
    /// reaches by local and summary edges.
    ///
    /// Beside the summaries, this is one depth-first closure: O(m n / w) for the `n` nodes and
    /// `m` edges that it visits, and far less where rows repeat or cluster.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn relation(
        &mut self,
        roots: impl IntoIterator<Item = (u32, u32)>,
    ) -> Result<Relation, Exhausted> {
        Ok(self.rows_unless_long(roots, |_, _| true)?.map(Rows::into_relation).unwrap_or_default())
    }

    /// As [`relation`](Self::relation), but it stops once `may_hold` says no to the number of rows on the
    /// way and their bytes. The summaries are kept. It is no part of the stable API.
    #[doc(hidden)]
    pub fn rows_unless_long(
        &mut self,
        roots: impl IntoIterator<Item = (u32, u32)>,
        may_hold: impl Fn(usize, usize) -> bool + Send,
    ) -> Result<Option<Rows>, Exhausted> {
        let roots = roots.into_iter().map(|(source, node)| (source, Node::from_u32(node)));
        self.summaries.unless_failed(|summaries| answer::rows(summaries, roots, may_hold))
    }

    /// The pairs of [`relation`](Self::relation) without their rows, for sources that ascend. It is no
    /// part of the stable API: `Query::stream` in `cflreach-cfl` is.
    #[doc(hidden)]
    pub fn condensation(
        &mut self,
        roots: impl IntoIterator<Item = (u32, u32)>,
    ) -> Result<Condensation, Exhausted> {
        let roots = roots.into_iter().map(|(source, node)| (source, Node::from_u32(node)));
        self.summaries.unless_failed(|summaries| answer::condensation(summaries, roots))
    }

    /// Calls `visit` with the output of each node that `roots` reach by local and summary
    /// edges, until it breaks, and tells whether it did. Calls are summarised only when local
    /// edges lead no further. Beside the summaries, this takes linear time.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn search(
        &mut self,
        roots: impl IntoIterator<Item = u32>,
        visit: impl FnMut(u32) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Exhausted> {
        let roots = roots.into_iter().map(Node::from_u32);
        self.summaries.unless_failed(|summaries| search(summaries, roots, visit))
    }

    /// As [`trace`](fn@super::trace), for a solver that has not been asked anything yet. It is no
    /// part of the stable API.
    #[doc(hidden)]
    pub fn trace(&mut self, root: u32, output: u32) -> Result<Option<Trace>, Exhausted> {
        self.summaries.explored_mut().set_log(Some(Default::default()));
        let is_goal = |found| {
            if found == output { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        if self.search([root], is_goal)?.is_continue() {
            return Ok(None);
        }
        super::trace::find(&mut self.summaries, Node::from_u32(root), output).map(Some)
    }

    /// The [steps](Trace::steps) of a path for each of `pairs` of a root and an output that it reaches. Equal roots stand
    /// together, and the solver has not been asked anything yet. It is no part of the stable API.
    #[doc(hidden)]
    pub fn trace_each(&mut self, pairs: &[(u32, u32)]) -> Result<Vec<(u32, u32)>, Exhausted> {
        self.summaries.explored_mut().set_log(Some(Default::default()));
        let _ = self.search(pairs.iter().map(|pair| pair.0), |_| ControlFlow::Continue(()))?;
        let pairs =
            Vec::from_iter(pairs.iter().map(|&(root, output)| (Node::from_u32(root), output)));
        Ok(super::trace::find_each(&mut self.summaries, &pairs)?.steps())
    }

    /// The steps and returns that lie on some path from one of `roots` to an output. It is no part
    /// of the stable API: `Query::slice` in `cflreach-cfl` is.
    #[doc(hidden)]
    pub fn slice(&mut self, roots: impl IntoIterator<Item = u32>) -> Result<Slice, Exhausted> {
        let roots = roots.into_iter().map(Node::from_u32);
        self.summaries.unless_failed(|summaries| super::slice::slice(summaries, roots))
    }

    /// What the solver has done so far.
    pub fn statistics(&self) -> Statistics {
        self.summaries.statistics()
    }
}

/// The steps of one path from `root` to a node with `output`, and of the calls on it, or `None`
/// if there is no such path. Each is a pair of nodes: a local edge, a call and its entry, or an
/// exit and where it returns to. They come in no order, unlike those of [`ordered_trace`]. For a path in a graph with a grammar, use
/// `Query::witness` in `cflreach-cfl`.
///
/// It takes one [`Solver::search`], and one breadth-first search for each distinct call.
///
/// # Errors
/// The budget runs out.
pub fn trace<G: NestedGraph>(
    graph: G,
    root: u32,
    output: u32,
    budget: &Budget,
) -> Result<Option<Vec<(u32, u32)>>, Exhausted> {
    Ok(ordered_trace(graph, root, output, budget)?.map(|trace| trace.steps()))
}

/// The path of [`trace`], whose [`hops`](Trace::hops) come in order, with calls and returns marked.
/// [`Pending`](super::Pending) has an example.
///
/// # Errors
/// The budget runs out.
pub fn ordered_trace<G: NestedGraph>(
    graph: G,
    root: u32,
    output: u32,
    budget: &Budget,
) -> Result<Option<Trace>, Exhausted> {
    Solver::new(graph, Method::Adaptive, budget.clone()).trace(root, output)
}

/// The slots that a search has met but not yet left. They are taken in the order of their coming, so
/// the processor can fetch the edges of the next while it waits for those of this one.
#[derive(Default)]
struct Waiting {
    slots: VecDeque<Slot>,
    seen: DenseSet,
    /// The pushes, one for each edge, that the meter has not yet been told of.
    unmetered: u64,
}

impl Waiting {
    #[inline]
    fn push(&mut self, slot: Slot) {
        self.unmetered += 1;
        if self.seen.insert(slot.to_u32()) {
            self.slots.push_back(slot);
        }
    }
}

fn search<G: NestedGraph>(
    summaries: &mut Summaries<G>,
    roots: impl Iterator<Item = Node>,
    mut visit: impl FnMut(u32) -> ControlFlow<()>,
) -> Result<ControlFlow<()>, Exhausted> {
    let (slots, mut meter) =
        (summaries.explored().slots(), Meter::new(summaries.budget(), "searching"));
    let (mut waiting, mut hubs) = (Waiting::default(), Vec::new());
    roots.for_each(|node| waiting.push(slots.of_node(node)));
    while !waiting.slots.is_empty() {
        while let Some(slot) = waiting.slots.pop_front() {
            let work = std::mem::take(&mut waiting.unmetered);
            meter.spend(work, || summaries.heap_bytes() + waiting.seen.heap_bytes())?;
            let Occupant::Node(node) = slots.occupant(slot) else {
                hubs.push(slot);
                continue;
            };
            if summaries
                .explored()
                .graph()
                .output(node)
                .is_some_and(|output| visit(output).is_break())
            {
                return Ok(ControlFlow::Break(()));
            }
            summaries.explored_mut().for_each_successor(slot, |next| waiting.push(next));
        }
        summaries.settle()?;
        for hub in hubs.drain(..) {
            summaries.explored_mut().for_each_successor(hub, |next| waiting.push(next));
        }
    }
    Ok(ControlFlow::Continue(()))
}
