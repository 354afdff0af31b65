#![doc = include_str!("guide.md")]

mod answer;
mod columns;
mod dense;
mod depth_first;
mod equations;
mod evaluate;
mod explore;
mod invariants;
mod jobs;
mod queue;
mod schedule;
mod shape;
mod slice;
mod system;
mod trace;

use cflreach_fastset::Relation;

use self::evaluate::Evaluation;
use self::shape::Shape;
use self::system::with_system;
use super::report::Statistics;
use super::selection::Selection;
use super::strategy::{Patience, Stop, Strategy, Task};
use crate::request::Want;
use crate::{Edge, Engine};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tiles {
    /// Whether to stop if the sweeps find too little for their work.
    pub(crate) may_give_up: bool,
    /// How long the sweeps may take, whatever they find.
    pub(crate) patience: Option<Patience>,
}

impl Tiles {
    /// They never give up.
    pub(crate) const SURE: Self = Self { may_give_up: false, patience: None };

    /// Whether only a tail follows each call of the machine, so that no equation is a resume.
    pub(crate) fn is_linear(task: &Task<'_, '_>) -> bool {
        Shape::of(task.machine(), 1).is_linear(task.machine())
    }

    /// Whether the edges that the machine walks have no cycle, so that each equation is computed about
    /// once.
    pub(crate) fn is_acyclic(task: &Task<'_, '_>) -> bool {
        Selection::of_machine(task.graph(), task.problem.alphabet(), task.machine()).is_acyclic()
    }
}

impl Strategy for Tiles {
    fn can(&self, want: Want, task: &Task<'_, '_>) -> bool {
        want != Want::Slice || Self::is_linear(task)
    }

    fn pairs(&self, task: &Task<'_, '_>, done: &mut Statistics) -> Result<Relation, Stop> {
        done.add_engine(Engine::Tiles);
        with_system(task, *self, false, |setting, system| {
            let mut evaluation = Evaluation::new(system, setting, None);
            let outcome = evaluation.run();
            done.equations += system.equations.len();
            done.sweeps += evaluation.sweeps();
            outcome?;
            let values = evaluation.into_values();
            Ok(answer::relation(&system.equations, &system.columns, values, task.ends))
        })
    }

    fn slice(&self, task: &Task<'_, '_>) -> Result<Vec<Edge>, Stop> {
        with_system(task, *self, true, |setting, system| setting.sliced_edges(system, task.ends))
    }

    fn trace(
        &self,
        task: &Task<'_, '_>,
        [_, to]: [u32; 2],
    ) -> Result<Option<Vec<(u32, u32)>>, Stop> {
        with_system(task, *self, false, |setting, system| {
            let goal = system.columns.of(to);
            let mut evaluation = Evaluation::new(system, setting, Some(goal));
            evaluation.run()?;
            let values = evaluation.into_values();
            Ok(trace::steps(&system.equations, &system.columns, &values, goal, task.budget)?)
        })
    }
}
