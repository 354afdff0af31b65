//! The tiles engine: the product as equations between rows of bits.
//!
//! The *row* of a node holds the vertices at which a run from that node can end. For
//! `S -> ^e S? e`, whose machine has the start state 0 and the callee's state 1, a vertex x with the
//! parents p and q gets these equations:
//!
//! ```text
//! row(x, 0) = walk(p) ∪ walk(q)
//! row(x, 1) = row(x, 0) ∪ {x}
//! walk(x)   = row(x, 1), with each vertex replaced by its children
//! ```
//!
//! Closure would store an edge for each vertex in `walk(x)`. Here that is a row of bits, and 64 such
//! rows move along the edges together, in [`cflreach_bmm::TiledMatrix`].
//!
//! | Word | Meaning |
//! |---|---|
//! | variable | A row that is not yet known. It has one [equation](equations::Equation) |
//! | walk | A row times the matrix of some edges |
//! | tail | The rest of a rule after a call, if that is only a few edges. It becomes walks |
//! | continuation | Any other state in which calls go on. Its *members* are its nodes' variables |
//! | resume | The union of the members at the vertices that a call returns to |
//! | mark | A column that a member puts into its own row. A row with the mark has all of that member's row, so a resume passes the member over |
//! | lane | A range with one column for each vertex. Lane 0 holds the ends of runs, the others marks |
//! | level, stage, sweep | The order of the work: see [`schedule`] |
//!
//! [`shape`] reads the machine, [`columns`] orders the vertices, [`explore`] writes the equations,
//! [`schedule`] orders them, and [`evaluate`] solves them with the [`jobs`] that wait in a [`queue`].

mod answer;
mod columns;
mod dense;
mod depth_first;
mod equations;
mod evaluate;
mod explore;
mod jobs;
mod queue;
mod schedule;
mod selection;
mod shape;
mod slice;
mod trace;

use cflreach_fastset::{Budget, DenseSet, Exhausted, Relation};
use cflreach_support::threads;

use self::columns::Columns;
use self::equations::Equations;
use self::evaluate::Evaluation;
use self::schedule::Schedule;
use self::selection::Selection;
use self::shape::Shape;
use crate::attempt::Stop;
use crate::machine::Machine;
use crate::product::Product;
use crate::tuning::Tuning;
use crate::{Edge, Statistics};

#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub(crate) product: &'a Product<'a>,
    pub(crate) machine: &'a Machine,
    /// Whether to stop if the sweeps find too little for their work.
    pub(crate) may_give_up: bool,
    pub(crate) tuning: &'a Tuning,
    pub(crate) budget: &'a Budget,
}

/// The equations of a question, ready to be solved.
struct System {
    equations: Equations,
    schedule: Schedule,
    columns: Columns,
}

impl Problem<'_> {
    /// The pairs from `sources` to `targets`, where `None` is all vertices.
    pub(crate) fn solve(
        self,
        sources: Option<&DenseSet>,
        targets: Option<&DenseSet>,
        statistics: &mut Statistics,
    ) -> Result<Relation, Stop> {
        self.with_system(sources, false, |problem, system, _| {
            let mut evaluation = Evaluation::new(system, problem, None);
            let outcome = evaluation.run();
            statistics.equations += system.equations.len();
            statistics.sweeps += evaluation.sweeps();
            outcome?;
            let values = evaluation.into_values();
            Ok(answer::relation(&system.equations, &system.columns, values, targets))
        })
    }

    /// Pairs of vertices whose edges, in either direction, hold a path from `from` to `to`, if
    /// there is one.
    pub(crate) fn trace(self, from: u32, to: u32) -> Result<Option<Vec<(u32, u32)>>, Stop> {
        self.with_system(Some(&DenseSet::from_iter([from])), false, |problem, system, _| {
            let goal = system.columns.of(to);
            let mut evaluation = Evaluation::new(system, problem, Some(goal));
            evaluation.run()?;
            let values = evaluation.into_values();
            Ok(trace::steps(&system.equations, &system.columns, &values, goal, self.budget)?)
        })
    }

    /// The edges on the paths from `sources` to `targets`. The machine must be [linear](is_linear).
    pub(crate) fn slice(
        self,
        sources: Option<&DenseSet>,
        targets: Option<&DenseSet>,
    ) -> Result<Vec<Edge>, Stop> {
        self.with_system(sources, true, |problem, system, shape| {
            problem.sliced_edges(system, shape, targets)
        })
    }

    /// Writes the equations for `sources`, and lets `solve` work on them.
    fn with_system<T: Send>(
        self,
        sources: Option<&DenseSet>,
        is_for_slice: bool,
        solve: impl FnOnce(&Problem<'_>, &System, &Shape) -> Result<T, Stop> + Send,
    ) -> Result<T, Stop> {
        let machine = &self.machine.clone().with_empty_brackets_absorbed();
        let product = &self.product.with_machine(machine);
        let lane_width = Columns::lane_width(product.graph().vertex_count());
        let shape = Shape::of(machine, u32::MAX as usize / lane_width);
        threads::inside_pool(|| {
            let order = Columns::order(product, &shape);
            // In this order, variables that are computed together lie together in memory.
            let is_source = |&vertex: &u32| sources.is_none_or(|sources| sources.contains(vertex));
            let sources: Vec<u32> = order.iter().copied().filter(is_source).collect();
            let scheduled = || {
                let equations = explore::explore(
                    product,
                    machine,
                    &shape,
                    &sources,
                    is_for_slice,
                    self.budget,
                )?;
                Ok::<_, Exhausted>((Schedule::new(&equations), equations))
            };
            let work = 50 * product.graph().size();
            let (scheduled, columns) =
                threads::join(work, scheduled, || Columns::new(product, &shape, order));
            let (schedule, equations) = scheduled?;
            solve(
                &Problem { product, machine, ..self },
                &System { equations, schedule, columns },
                &shape,
            )
        })
    }
}

/// Whether only a tail follows each call of `machine`, so that no equation is a resume.
pub(crate) fn is_linear(machine: &Machine) -> bool {
    Shape::of(machine, 1).is_linear(machine)
}

/// Whether the edges that `machine` walks have no cycle, so that each equation is computed about
/// once.
pub(crate) fn is_acyclic(product: &Product<'_>, machine: &Machine) -> bool {
    Selection::of_machine(product, machine).is_acyclic()
}
