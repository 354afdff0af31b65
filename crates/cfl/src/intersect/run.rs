//! One run of the summary solver, for one language and a guard.

use cflreach_fastset::{Budget, DenseSet, Exhausted, Limit, Relation};
use cflreach_summarize::nested::Solver;

use super::guard::Guard;
use super::guarded::Guarded;
use super::language::Language;
use super::stacks::Precision;
use crate::walking::Walking;
use crate::{Edge, EdgeWalk, Graph, plan};

/// For each node that a run may have, its guard may work out this many configurations, and its
/// solver may store this many summary edges. Runs on the taint graphs of the corpus need up to 7.
const WORK_PER_NODE: usize = 8;

/// A way to look at the languages together.
#[derive(Clone, Debug)]
pub(super) struct View<'a> {
    /// It keeps its whole stack.
    pub(super) main: &'a Language,
    /// A guard stands in for them.
    pub(super) others: Vec<&'a Language>,
}

impl View<'_> {
    /// The view of its main language only.
    pub(super) fn alone(&self) -> Self {
        Self { main: self.main, others: Vec::new() }
    }
}

#[derive(Debug)]
pub(super) struct Run<'a> {
    solver: Solver<Guarded<'a>>,
    /// Shares of the budget: for the solver, and for the graph that it explores.
    shares: [Budget; 2],
}

impl<'a> Run<'a> {
    /// A run to `targets`, or to all vertices. If `view` has a guard, it leaves out all paths beyond
    /// its first `most_nodes` nodes.
    pub(super) fn new(
        (view, precision): (&View<'a>, Precision),
        (graph, targets): (&'a Graph, Option<DenseSet>),
        most_nodes: usize,
        budget: &Budget,
    ) -> Self {
        let most_nodes = if view.others.is_empty() { usize::MAX } else { most_nodes };
        let most_work = most_nodes.saturating_mul(WORK_PER_NODE);
        let guard = Guard::new(&view.others, precision, most_work);
        let guarded = Guarded::new(view.main.on(graph).with_targets(targets), guard, most_nodes);
        let shares = [(); 2].map(|()| budget.shares().next().expect("endless"));
        let solver = plan::solver_for_any_graph(guarded, &shares[0]);
        // A guard without frames multiplies the cost of a query only by a constant.
        let is_limited = precision.keeps_frames() && !view.others.is_empty();
        Self { solver: solver.with_summary_limit(is_limited.then_some(most_work as u64)), shares }
    }

    /// The pairs from `sources`, unless the summaries grow too many.
    pub(super) fn pairs(
        &mut self,
        sources: impl Iterator<Item = u32>,
    ) -> Result<Option<Relation>, Exhausted> {
        let roots = self.solver.graph_mut().roots_of(sources);
        let pairs = unless_too_much_work(self.solver.relation(roots))?;
        self.shares[1].check(self.solver.graph().heap_bytes())?;
        Ok(pairs)
    }

    /// The edges on the paths from `sources`, if it has left out no path.
    pub(super) fn slice(
        &mut self,
        sources: impl Iterator<Item = u32>,
    ) -> Result<Option<Vec<Edge>>, Exhausted> {
        let roots = self.solver.graph_mut().roots_of(sources).into_iter().map(|(_, root)| root);
        let slice = unless_too_much_work(self.solver.slice(roots))?;
        let edges = slice.map(|slice| self.solver.graph_mut().edges_of(&slice));
        Ok(edges.filter(|_| !self.is_cut_short()))
    }

    /// The path of one of the pairs that it has found.
    pub(super) fn path(&mut self, (from, to): (u32, u32)) -> Result<Vec<EdgeWalk>, Exhausted> {
        // Only a new solver keeps a log. It meets no node that the first one did not.
        let (graph, budget) = (self.solver.graph_mut(), &self.shares[0]);
        let root = graph.roots_of([from].into_iter())[0].1;
        let trace = plan::solver_for_any_graph(&mut *graph, budget).trace(root, to)?;
        graph.path_of(&trace.expect("the pair was found"), budget)
    }

    /// Whether it has left out some paths to keep within its size.
    pub(super) fn is_cut_short(&self) -> bool {
        self.solver.graph().is_cut_short()
    }

    /// Whether a guard with deeper stacks would have seen the same.
    pub(super) fn is_deep_enough(&self) -> bool {
        !self.is_cut_short() && !self.solver.graph().has_overflowed()
    }

    pub(super) fn node_count(&self) -> usize {
        self.solver.graph().len()
    }

    /// What it has cost, in nodes and summary edges.
    pub(super) fn work(&self) -> u64 {
        self.node_count() as u64 + self.solver.statistics().summary_edges
    }
}

/// Gives its memory back to the budget.
impl Drop for Run<'_> {
    fn drop(&mut self) {
        self.shares.iter().for_each(|share| _ = share.check(0));
    }
}

fn unless_too_much_work<T>(result: Result<T, Exhausted>) -> Result<Option<T>, Exhausted> {
    match result {
        Err(exhausted) if exhausted.limit() == Limit::Work => Ok(None),
        result => result.map(Some),
    }
}
