//! From a task to equations that are ready to be solved.

use cflreach_fastset::internal::Holding;
use cflreach_fastset::{Budget, Exhausted};
use cflreach_support::threads;

use super::Tiles;
use super::columns::Columns;
use super::equations::Equations;
use super::explore::explore;
use super::schedule::Schedule;
use super::shape::Shape;
use crate::engine::strategy::{Stop, Task};
use crate::product::Product;
use crate::request::is_among;
use crate::tuning::Tuning;

/// What all systems of one task share.
pub(super) struct Setting<'a> {
    pub(super) product: &'a Product<'a>,
    pub(super) shape: &'a Shape,
    pub(super) may_give_up: bool,
    pub(super) most_work: u64,
    pub(super) tuning: &'a Tuning,
    pub(super) budget: &'a Budget,
}

pub(super) struct System {
    pub(super) equations: Equations,
    pub(super) schedule: Schedule,
    pub(super) columns: Columns,
}

/// Writes the equations for the starts of `task`, and lets `solve` work on them.
pub(super) fn with_system<T: Send>(
    task: &Task<'_, '_>,
    Tiles { may_give_up, patience }: Tiles,
    is_for_slice: bool,
    solve: impl FnOnce(&Setting<'_>, &System) -> Result<T, Stop> + Send,
) -> Result<T, Stop> {
    let Task { budget, tuning, .. } = *task;
    let (machine, original) =
        (&task.machine().clone().with_empty_brackets_absorbed(), task.product());
    let product = &original.with_machine(machine);
    let lane_width = Columns::lane_width(task.graph().vertex_count());
    let shape = &Shape::of(machine, u32::MAX as usize / lane_width);
    budget.check(0)?;
    let ordering = 48 * task.graph().vertex_count()
        + 32 * task.graph().edge_count()
        + 4 * product.dense_node_count();
    let for_columns = Holding::new(budget, ordering)?;
    threads::inside_pool(move || {
        let order = Columns::order(product, shape);
        // In this order, variables that are computed together lie together in memory.
        let starts = Vec::from_iter(order.iter().copied().filter(|&it| is_among(task.starts, it)));
        let scheduled = || {
            let equations =
                explore(product, machine, shape, &starts, is_for_slice, for_columns.rest())?;
            Ok::<_, Exhausted>((Schedule::new(&equations), equations))
        };
        let work = 50 * task.graph().size();
        let (scheduled, columns) =
            threads::join(work, scheduled, || Columns::new(product, shape, order));
        let (schedule, equations) = scheduled?;
        drop(for_columns);
        let most_work = patience.map_or(u64::MAX, |it| task.time_of(it));
        let setting = Setting { product, shape, may_give_up, most_work, tuning, budget };
        solve(&setting, &System { equations, schedule, columns })
    })
}
