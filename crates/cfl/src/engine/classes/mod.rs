#![doc = include_str!("guide.md")]

mod block;
mod bracket;
mod layout;
mod network;
mod product;
mod program;
mod rounds;
mod sets;
mod slice;
mod trace;
mod values;

use cflreach_fastset::{Relation, RelationBuilder, RowId};
use cflreach_support::threads;

use self::block::Side;
use self::product::Factor;
use self::program::{Program, StepFactor, steps_of};
use self::rounds::Rounds;
use self::sets::{Account, Sets};
use self::trace::{History, Tracer};
use self::values::Values;
use super::report::{GaveUp, Statistics};
use super::strategy::{Patience, Stop, Strategy, Task};
use crate::machine::Equations;
use crate::request::{Want, is_among};
use crate::{Edge, Engine};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Classes {
    /// It gives up after this long, and this many more nanoseconds for each pair that it has found.
    pub(crate) patience: Option<Patience>,
    pub(crate) more_per_pair: u64,
    /// It has this many times the patience while it is settling: in early rounds that no longer double its pairs.
    pub(crate) grace: u64,
}

impl Classes {
    /// It never gives up.
    pub(crate) const SURE: Self = Self { patience: None, more_per_pair: 0, grace: 1 };

    fn with_room_for(self, times: u64) -> Self {
        Self { patience: self.patience.map(|it| Patience(it.0 * times)), ..self }
    }
}

impl Strategy for Classes {
    fn can(&self, _: Want, task: &Task<'_, '_>) -> bool {
        equations_of(task).is_ok()
    }

    fn pairs(&self, task: &Task<'_, '_>, done: &mut Statistics) -> Result<Relation, Stop> {
        done.add_engine(Engine::Classes);
        let equations = equations_of(task)?;
        let mut program = Program::new(equations);
        let root = program.factor(equations.root);
        let mut rounds = Rounds::new(Values::new(&program, task), *self);
        let outcome = threads::inside_pool(|| rounds.run(&steps_of(&root), |_| false));
        done.rounds += rounds.count;
        outcome.and_then(|()| relation(&root, &rounds.values))
    }

    fn slice(&self, task: &Task<'_, '_>) -> Result<Vec<Edge>, Stop> {
        threads::inside_pool(|| slice::slice(task, equations_of(task)?, *self))
    }

    fn trace(
        &self,
        task: &Task<'_, '_>,
        [from, to]: [u32; 2],
    ) -> Result<Option<Vec<(u32, u32)>>, Stop> {
        let equations = equations_of(task)?;
        let mut program = Program::new(equations);
        let root = program.factor(equations.root);
        let (mut rounds, mut history) =
            (Rounds::new(Values::new(&program, task), *self), History::default());
        let has_pair = |values: &mut Values<'_>| {
            history.record(values);
            let Factor::Blocks(step) = root else { return false };
            values.pair_count(step) > 0 && values.blocks(step)[0].contains(from, to)
        };
        threads::inside_pool(|| rounds.run(&steps_of(&root), has_pair))?;
        history.record(&mut rounds.values);
        let bytes = rounds.values.other_bytes;
        drop(rounds);
        Tracer::new(task, equations, history, bytes).trace(from, to)
    }
}

fn equations_of<'a>(task: &Task<'_, 'a>) -> Result<&'a Equations, Stop> {
    task.problem.fitted.equations(task.is_backwards).ok_or(Stop::GaveUp(GaveUp::Unable))
}

/// Each end has a set of its own column, and those move through `root` to the starts.
fn relation(root: &StepFactor, values: &Values<'_>) -> Result<Relation, Stop> {
    let (task, mut relation) = (values.task, RelationBuilder::new());
    let mut ends =
        Vec::from_iter(task.graph().vertices().filter(|&vertex| is_among(task.ends, vertex)));
    if let Factor::Blocks(step) = *root
        && values.pair_count(step) > 0
    {
        // A class is then a range of columns.
        let class_of = values.blocks(step)[0].class_of(Side::Columns);
        ends.sort_by_key(|&end| class_of[end as usize]);
    }
    let mut account = Account::new(task.budget, u64::MAX);
    let mut sets = Sets::new(&mut account, values.heap_bytes() + 48 * task.graph().vertex_count());
    sets.charge(ends.len(), 64 * ends.len())?;
    let mut at_ends = vec![RowId::EMPTY; task.graph().vertex_count()];
    ends.into_iter().for_each(|end| at_ends[end as usize] = sets.of([relation.column(end)]));
    let mut rows = values.factor(root).across(Side::Rows, &at_ends, &mut sets)?;
    (0..)
        .zip(&mut rows)
        .filter(|it| !is_among(task.starts, it.0))
        .for_each(|(_, row)| *row = RowId::EMPTY);
    sets.store.retain(&mut rows);
    *relation.store_mut() = sets.store;
    (0..)
        .zip(rows)
        .filter(|it| it.1 != RowId::EMPTY)
        .for_each(|(start, row)| relation.set_row(start, row));
    Ok(relation.build())
}
