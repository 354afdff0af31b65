//! What an engine is given, and what it can be asked.

use std::borrow::Cow;
use std::fmt::Debug;

use cflreach_fastset::{Budget, DenseSet, Exhausted, Relation};
use cflreach_summarize::nested;
use cflreach_tc::Condensation;

use super::report::{GaveUp, Statistics};
use crate::machine::Machine;
use crate::problem::Problem;
use crate::product::Product;
use crate::request::{Request, Want};
use crate::tuning::Tuning;
use crate::{Edge, Graph};

/// Any [`Patience`] counts this many more nodes, so that the smallest questions are not handed on.
const FREE_NODES: u64 = 1 << 12;

/// How long an engine may work before it gives up: so many nanoseconds for each state of the machine and each vertex and
/// edge of the graph. All engines take time in about that product, so one figure suits any size, and any part of a graph.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Patience(pub(crate) u64);

/// A request as an engine sees it. Paths run from the *starts* to the *ends*. Those are the sources and
/// the targets, or the other way round if it goes backwards.
#[derive(Clone, Copy)]
pub(crate) struct Task<'graph, 'a> {
    pub(crate) problem: &'a Problem<'graph>,
    pub(crate) is_backwards: bool,
    /// `None` is all vertices.
    pub(crate) starts: Option<&'a DenseSet>,
    pub(crate) ends: Option<&'a DenseSet>,
    /// Only a count need heed this. Pairs (v, v) are hidden afterwards.
    pub(crate) is_distinct: bool,
    pub(crate) budget: &'a Budget,
    pub(crate) tuning: &'a Tuning,
}

impl<'graph, 'a> Task<'graph, 'a> {
    pub(crate) fn new(
        problem: &'a Problem<'graph>,
        request: &'a Request,
        is_backwards: bool,
    ) -> Self {
        let Request { sources, targets, is_distinct, budget, tuning, .. } = request;
        let (starts, ends) = if is_backwards { (targets, sources) } else { (sources, targets) };
        let (starts, ends) = (starts.as_ref(), ends.as_ref());
        Self { problem, is_backwards, starts, ends, is_distinct: *is_distinct, budget, tuning }
    }

    pub(crate) fn graph(&self) -> &'graph Graph {
        self.problem.graph
    }

    /// It is compiled when an engine first asks for it.
    pub(crate) fn machine(&self) -> &'a Machine {
        self.problem.fitted.machine(self.is_backwards)
    }

    pub(crate) fn product(&self) -> Product<'graph> {
        self.problem.fitted.product(Cow::Borrowed(self.graph()), self.is_backwards)
    }

    pub(crate) fn start_count(&self) -> usize {
        self.starts.map_or(self.graph().vertex_count(), DenseSet::len)
    }

    pub(crate) fn is_large(&self) -> bool {
        self.graph().size() >= self.tuning.large_from
    }

    /// Whether the starts are so many that it pays to read the whole graph before solving.
    pub(crate) fn needs_most(&self) -> bool {
        self.start_count() >= self.graph().vertex_count() / 4
    }

    /// What `patience` comes to here, in nanoseconds.
    pub(crate) fn time_of(&self, patience: Patience) -> u64 {
        let nodes = FREE_NODES + self.machine().states.len() as u64 * self.graph().size();
        nodes.saturating_mul(patience.0 * self.tuning.search_scale)
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.starts.is_none() && self.ends.is_none()
    }

    pub(crate) fn count_of(&self, pairs: Relation) -> u64 {
        if self.is_distinct { pairs.distinct().count() } else { pairs.count() }
    }
}

/// Why an engine has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Exhausted(Exhausted),
    /// The next engine should try.
    GaveUp(GaveUp),
}

impl From<Exhausted> for Stop {
    fn from(exhausted: Exhausted) -> Self {
        Self::Exhausted(exhausted)
    }
}

/// An engine, with the limits at which it gives up.
///
/// Whether it gives up depends on counted work only, and never on the budget or the threads. So
/// neither changes the engine that answers, or the order of the answer.
pub(crate) trait Strategy: Debug + Send + Sync {
    /// Whether it has a method for `want`. It may still give up.
    fn can(&self, want: Want, _: &Task<'_, '_>) -> bool {
        want == Want::Pairs
    }

    /// Whether a large graph should be cut into [parts](crate::parts) for it.
    fn prefers_parts(&self) -> bool {
        false
    }

    /// The pairs of a start and an end.
    fn pairs(&self, task: &Task<'_, '_>, done: &mut Statistics) -> Result<Relation, Stop>;

    fn count(&self, task: &Task<'_, '_>, done: &mut Statistics) -> Result<u64, Stop> {
        Ok(task.count_of(self.pairs(task, done)?))
    }

    /// Whether it has a [`condensation`](Self::condensation) for this task.
    fn can_condense(&self, _: &Task<'_, '_>) -> bool {
        false
    }

    /// The [`pairs`](Self::pairs), in their order, but without their rows. It gives up if those would.
    fn condensation(&self, _: &Task<'_, '_>) -> Result<Condensation, Stop> {
        Err(Stop::GaveUp(GaveUp::Unable))
    }

    /// The edges on the paths from a start to an end, each once, in ascending order.
    fn slice(&self, _: &Task<'_, '_>) -> Result<Vec<Edge>, Stop> {
        Err(Stop::GaveUp(GaveUp::Unable))
    }

    /// Pairs of vertices whose edges, in either direction, hold a path from `from` to `to`, if there is
    /// one. The task has the one start `from`.
    fn trace(&self, _: &Task<'_, '_>, _from_to: [u32; 2]) -> Result<Option<Vec<(u32, u32)>>, Stop> {
        Err(Stop::GaveUp(GaveUp::Unable))
    }

    /// The same for all of `pairs` from one solve. They ascend, each has a path, and the task has their starts.
    fn trace_each(&self, _: &Task<'_, '_>, _pairs: &[(u32, u32)]) -> Result<Vec<(u32, u32)>, Stop> {
        Err(Stop::GaveUp(GaveUp::Unable))
    }

    /// A solver that keeps what it finds for one start for the next, if this engine has one.
    fn resumable<'graph>(&self, _: &Task<'graph, '_>) -> Option<nested::Solver<Product<'graph>>> {
        None
    }
}
