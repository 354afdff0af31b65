//! The closure engine: the product of graph and machine, as a graph with calls for
//! [`cflreach_summarize::nested`]. That module's guide explains the method.

use std::ops::ControlFlow;

use cflreach_fastset::{DenseSet, Exhausted, Limit, Relation};
use cflreach_summarize::nested::{self, Method, Solver};
use cflreach_support::Id;
use cflreach_tc::Condensation;

use super::report::{GaveUp, Statistics};
use super::strategy::{Patience, Stop, Strategy, Task};
use crate::product::Product;
use crate::request::Want;
use crate::rows::Rows;
use crate::walking::Walking;
use crate::{Edge, Engine};

/// Up to this many starts are searched from one by one, which costs about what one closure does.
const SEARCH_UP_TO: usize = 4;
/// A *sweep* carries a bit for each start through the condensation, and so needs no rows on the way. It
/// moves the bits of this many starts in the time in which closure makes and stores a byte of a row.
/// Measured on grids and meshes.
const STARTS_PER_BYTE: usize = 64;
/// A row that shares nothing still takes this many bytes in its store.
const BYTES_OF_SHORT_ROW: usize = 64;
/// Rows are left for a sweep only if at most one in this many is wanted in the end.
const ROWS_PER_START: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Closure {
    pub(crate) method: Method,
    /// It gives up at this many summary edges for each vertex and edge of the graph,
    pub(crate) summaries_per_size: Option<u64>,
    /// or else when its summaries have taken this long.
    pub(crate) patience: Option<Patience>,
}

/// Each start with the number of its node.
type Roots = Vec<(u32, u32)>;

/// The pairs, or else a condensation from which a sweep reads them for less than their rows would cost.
enum Closed {
    Searched(Relation),
    Rows(Box<nested::Rows>),
    Condensed(Condensation),
}

impl Closure {
    /// It never gives up.
    pub(crate) const fn sure(method: Method) -> Self {
        Self { method, summaries_per_size: None, patience: None }
    }

    pub(crate) fn solver<'graph>(
        &self,
        product: Product<'graph>,
        task: &Task<'_, '_>,
    ) -> Solver<Product<'graph>> {
        let Task { tuning, budget, .. } = *task;
        let size = task.graph().size() * tuning.summaries_scale;
        let limit = |per_size: u64| tuning.free_summaries + per_size * size;
        Solver::new(product, self.method, budget.clone())
            .with_tuning(tuning.closure.clone())
            .with_summary_limit(self.summaries_per_size.map(limit))
            .with_work_limit(self.patience.map(|it| task.time_of(it)))
    }

    /// A solver for the ends of `task`, and each start with its node.
    fn solver_and_roots<'graph>(
        &self,
        task: &Task<'graph, '_>,
    ) -> Result<(Solver<Product<'graph>>, Roots), Exhausted> {
        self.solver_and_roots_in(task.product(), task)
    }

    fn solver_and_roots_in<'graph>(
        &self,
        product: Product<'graph>,
        task: &Task<'graph, '_>,
    ) -> Result<(Solver<Product<'graph>>, Roots), Exhausted> {
        let mut product = product.with_targets(task.ends.cloned());
        task.budget.check(4 * product.dense_node_count() + 8 * task.start_count())?;
        let roots = product.roots_of(task.starts);
        Ok((self.solver(product, task), roots))
    }

    fn close(
        &self,
        task: &Task<'_, '_>,
        needs_rows: bool,
        done: &mut Statistics,
    ) -> Result<Closed, Stop> {
        let is_worklist = self.method == Method::Worklist;
        done.add_engine(if is_worklist { Engine::FastSet } else { Engine::Closure });
        let mut product = task.product();
        if task.machine().has_calls() && task.is_large() && task.needs_most() {
            product.simplify_inert(task.budget)?;
        }
        let (mut solver, roots) = self.solver_and_roots_in(product, task)?;
        let (starts, free_bytes) = (roots.len(), task.tuning.free_row_bytes);
        let may_hold = |rows: usize, bytes: usize| {
            bytes <= free_bytes + rows * (BYTES_OF_SHORT_ROW + starts / STARTS_PER_BYTE)
                || needs_rows && rows < ROWS_PER_START * starts
        };
        let closed = if starts <= SEARCH_UP_TO {
            search_each(&mut solver, &roots, task).map(Closed::Searched)
        } else {
            solver.rows_unless_long(roots, may_hold).and_then(|rows| match rows {
                Some(rows) => Ok(Closed::Rows(rows.into())),
                None => {
                    let roots = solver.graph_mut().roots_of(task.starts);
                    solver.condensation(roots).map(Closed::Condensed)
                }
            })
        };
        done.add_closure(solver.statistics());
        if solver.statistics().used_worklist && !is_worklist {
            done.add_engine(Engine::FastSet);
            done.add_handover(GaveUp::WavesFindLittle);
        }
        closed.map_err(stop)
    }
}

impl Strategy for Closure {
    fn can(&self, _: Want, _: &Task<'_, '_>) -> bool {
        true
    }

    fn prefers_parts(&self) -> bool {
        true
    }

    fn pairs(&self, task: &Task<'_, '_>, done: &mut Statistics) -> Result<Relation, Stop> {
        match self.close(task, true, done)? {
            Closed::Searched(pairs) => Ok(pairs),
            Closed::Rows(rows) => Ok(rows.into_relation()),
            Closed::Condensed(pairs) => Ok(all_blocks(&pairs, task)?),
        }
    }

    fn count(&self, task: &Task<'_, '_>, done: &mut Statistics) -> Result<u64, Stop> {
        match self.close(task, false, done)? {
            Closed::Searched(pairs) => Ok(task.count_of(pairs)),
            Closed::Rows(rows) if task.is_distinct => Ok(task.count_of(rows.into_relation())),
            Closed::Rows(rows) => Ok(rows.count()),
            Closed::Condensed(pairs) if task.is_distinct => {
                Ok(pairs.distinct().count(task.budget)?)
            }
            Closed::Condensed(pairs) => Ok(pairs.count(task.budget)?),
        }
    }

    /// Only without calls are the rows all the cost, and in the order of a condensation.
    fn can_condense(&self, task: &Task<'_, '_>) -> bool {
        !task.machine().has_calls() && task.start_count() > SEARCH_UP_TO
    }

    fn condensation(&self, task: &Task<'_, '_>) -> Result<Condensation, Stop> {
        condensation(task)
    }

    fn slice(&self, task: &Task<'_, '_>) -> Result<Vec<Edge>, Stop> {
        let (mut solver, roots) = self.solver_and_roots(task)?;
        let slice = solver.slice(roots.into_iter().map(|(_, root)| root)).map_err(stop)?;
        Ok(solver.graph_mut().edges_of(&slice))
    }

    fn trace(
        &self,
        task: &Task<'_, '_>,
        [_, to]: [u32; 2],
    ) -> Result<Option<Vec<(u32, u32)>>, Stop> {
        let (mut solver, roots) = self.solver_and_roots(task)?;
        let steps = solver.trace(roots[0].1, to).map_err(stop)?.map(|trace| trace.steps());
        let vertex = |node| solver.graph().position(Id::from_u32(node)).vertex;
        Ok(steps.map(|steps| steps.iter().map(|&(a, b)| (vertex(a), vertex(b))).collect()))
    }

    fn trace_each(
        &self,
        task: &Task<'_, '_>,
        pairs: &[(u32, u32)],
    ) -> Result<Vec<(u32, u32)>, Stop> {
        let (mut solver, roots) = self.solver_and_roots(task)?;
        let root = |from| roots[roots.partition_point(|root| root.0 < from)].1;
        let steps = solver
            .trace_each(&Vec::from_iter(pairs.iter().map(|&(from, to)| (root(from), to))))
            .map_err(stop)?;
        let vertex = |node| solver.graph().position(Id::from_u32(node)).vertex;
        Ok(steps.into_iter().map(|(a, b)| (vertex(a), vertex(b))).collect())
    }

    fn resumable<'graph>(&self, task: &Task<'graph, '_>) -> Option<Solver<Product<'graph>>> {
        Some(self.solver(task.product(), task))
    }
}

/// The pairs of a machine without calls, without their rows.
pub(super) fn condensation(task: &Task<'_, '_>) -> Result<Condensation, Stop> {
    let (mut solver, roots) = Closure::sure(Method::Adaptive).solver_and_roots(task)?;
    solver.condensation(roots).map_err(stop)
}

/// The solver's only limits on work are those that [`Closure`] sets.
fn stop(exhausted: Exhausted) -> Stop {
    match exhausted.limit() {
        Limit::Work => Stop::GaveUp(GaveUp::RowsDoNotRepeat),
        _ => Stop::Exhausted(exhausted),
    }
}

/// A search from one start stops when it has all ends.
fn search_each(
    solver: &mut Solver<Product<'_>>,
    roots: &[(u32, u32)],
    task: &Task<'_, '_>,
) -> Result<Relation, Exhausted> {
    let (wanted, mut rows) = (task.ends.map_or(usize::MAX, DenseSet::len), Rows::default());
    for &(start, _) in roots.iter().filter(|_| wanted > 0) {
        let mut count = 0;
        let found = reached_by(solver, start, |_| {
            count += 1;
            count == wanted
        })?;
        rows.set(start, found.iter());
        task.budget.check(rows.heap_bytes())?;
    }
    Ok(rows.build())
}

/// The ends of the paths from `start`, of those met until `is_last` says so.
pub(crate) fn reached_by(
    solver: &mut Solver<Product<'_>>,
    start: u32,
    mut is_last: impl FnMut(u32) -> bool,
) -> Result<DenseSet, Exhausted> {
    let (root, mut found) = (solver.graph_mut().root(start), DenseSet::new());
    let _ = solver.search([root.to_u32()], |end| {
        if found.insert(end) && is_last(end) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    })?;
    Ok(found)
}

fn all_blocks(pairs: &Condensation, task: &Task<'_, '_>) -> Result<Relation, Exhausted> {
    let mut blocks = pairs.blocks(task.budget);
    let mut all = blocks.next().transpose()?.unwrap_or_default();
    let same_vertices = Vec::from_iter(task.graph().vertices());
    for block in blocks {
        all.append(block?, &same_vertices);
        task.budget.check(pairs.heap_bytes() + all.heap_bytes())?;
    }
    Ok(all)
}
