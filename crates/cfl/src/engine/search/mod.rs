//! The search engine: a breadth-first search from each start, into plain lists.
//!
//! It is for machines without calls whose rows have nothing to share: short rows, and those of a bounded repetition
//! such as `e{1,20}`. A step takes a few nanoseconds, where closure takes some tens for each node of the product.

mod ranks;
mod searcher;
mod tables;

use std::sync::atomic::{AtomicUsize, Ordering};

use cflreach_fastset::internal::Meter;
use cflreach_fastset::{Relation, RelationBuilder, RowBuilder, RowId, RowStore};
use cflreach_support::{Pool, threads};
use cflreach_tc::Condensation;

use self::searcher::{Map, Searcher};
use self::tables::Moves;
use super::closure::condensation;
use super::report::{GaveUp, Statistics};
use super::strategy::{Stop, Strategy, Task};
use crate::Engine;
use crate::request::{Want, is_among};

/// It keeps up to this many marks and lists for each vertex and edge, or else up to this many in all.
const CELLS_PER_SIZE: u64 = 8;
const FREE_CELLS: u64 = 1 << 22;
/// This many starts, evenly spread, tell what all will cost.
const SAMPLE: usize = 64;
/// If the sample was wrong, it goes on until it has cost this many times what it may.
const LEEWAY: u64 = 3;
/// The starts of one job for a thread, and the jobs between two counts of the work.
const STARTS_PER_JOB: usize = 256;
const JOBS_PER_BATCH: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Search {
    /// It gives up if the searches would take more nanoseconds than this.
    pub(crate) most_work: u64,
}

impl Search {
    /// Whether states of the machine stand in for others, as those of a bounded repetition do. A search then visits
    /// far fewer nodes than the product has.
    pub(crate) fn skips_states(task: &Task<'_, '_>) -> bool {
        Moves::new(task).is_some_and(|moves| moves.ranks.highest_worth > 2)
    }

    /// Searches from each start. A job hands the ends of each to `add`, which returns the bytes that it has gained.
    /// What the jobs have made goes to `take`, in the order of the starts.
    fn run<T: Default + Send>(
        &self,
        task: &Task<'_, '_>,
        add: impl Fn(&mut T, u32, &[u32], &mut RowBuilder) -> usize + Sync,
        mut take: impl FnMut(T) + Send,
    ) -> Result<(), Stop> {
        let (moves, graph) = (&Moves::new(task).ok_or(Stop::GaveUp(GaveUp::Unable))?, task.graph());
        let vertex_count = graph.vertex_count();
        let fixed_bytes = (12 * moves.list_count() + 24) * vertex_count + 8 * graph.edge_count();
        let held = AtomicUsize::new(
            fixed_bytes + threads::count() * Searcher::first_bytes(moves, vertex_count),
        );
        task.budget.check(held.load(Ordering::Relaxed))?;
        let map = Map {
            moves,
            lists: moves.lists(task),
            vertex_count,
            accepts_start: task.machine().states[0].accepting,
        };
        let can_leave = |vertex: u32| {
            moves.of_state[0].iter().any(|step| !map.lists[step.terminals][vertex].is_empty())
        };
        let is_start = |&vertex: &u32| {
            (map.accepts_start || can_leave(vertex)) && is_among(task.starts, vertex)
        };
        let starts = Vec::from_iter(graph.vertices().filter(is_start));
        let (scratch, too_long) =
            (Pool::<(Searcher, RowBuilder)>::default(), Stop::GaveUp(GaveUp::RowsAreLong));

        if self.most_work < u64::MAX {
            let stride = starts.len().div_ceil(SAMPLE).max(1);
            let (mut left, searcher) = (self.most_work / stride as u64, &mut scratch.lend().0);
            for &start in starts.iter().skip(stride / 2).step_by(stride) {
                left = left.checked_sub(searcher.run(start, &map, left)).ok_or(too_long)?;
                task.budget.check(0)?;
            }
        }
        let (mut left, quiet) =
            (self.most_work.saturating_mul(LEEWAY), task.budget.clone().with_progress(|_| ()));
        threads::inside_pool(|| {
            for (number, batch) in starts.chunks(STARTS_PER_JOB * JOBS_PER_BATCH).enumerate() {
                task.budget.report("searching", (number * STARTS_PER_JOB * JOBS_PER_BATCH) as u64);
                let job = |starts: &[u32]| {
                    let (searcher, builder) = &mut *scratch.lend();
                    let (mut made, mut meter, mut bytes) =
                        (T::default(), Meter::new(&quiet, "searching"), 0);
                    for &start in starts {
                        let before = searcher.list_bytes();
                        let work = searcher.run(start, &map, left - meter.steps());
                        bytes += searcher.list_bytes() - before;
                        if let Some(ends) = task.ends {
                            searcher.retain_ends(|end| ends.contains(end));
                        }
                        bytes += add(&mut made, start, searcher.ends(), builder);
                        meter.spend(work, || {
                            held.fetch_add(std::mem::take(&mut bytes), Ordering::Relaxed)
                        })?;
                        // The jobs of a batch together have no more than this.
                        if meter.steps() > left {
                            return Err(too_long);
                        }
                    }
                    held.fetch_add(bytes, Ordering::Relaxed);
                    Ok((made, meter.steps()))
                };
                let guess = 16 * batch.len() as u64 * moves.of_state.key_count() as u64;
                for outcome in threads::map(guess, batch.chunks(STARTS_PER_JOB).collect(), job) {
                    let (made, work) = outcome?;
                    left = left.checked_sub(work).ok_or(too_long)?;
                    take(made);
                }
            }
            Ok(())
        })
    }
}

impl Strategy for Search {
    fn can(&self, want: Want, task: &Task<'_, '_>) -> bool {
        let cells = |moves: Moves| {
            ((moves.list_count() + moves.ranks.chain_count) * task.graph().vertex_count()) as u64
        };
        let room = FREE_CELLS.max(CELLS_PER_SIZE * task.graph().size());
        want == Want::Pairs && Moves::new(task).is_some_and(|moves| cells(moves) <= room)
    }

    /// The ends of a start ascend.
    fn pairs(&self, task: &Task<'_, '_>, done: &mut Statistics) -> Result<Relation, Stop> {
        done.add_engine(Engine::Search);
        type Rows = (RowStore, Vec<(u32, RowId)>);
        let add = |(store, rows): &mut Rows, start, ends: &[u32], builder: &mut RowBuilder| {
            let before = store.heap_bytes();
            if !ends.is_empty() {
                builder.extend(ends.iter().copied());
                rows.push((start, builder.finish_with(|row| store.insert_unshared(row))));
            }
            // The row is copied once more, into a store that grows by doubling.
            2 * (store.heap_bytes() - before)
        };
        let mut relation = RelationBuilder::new();
        self.run(task, add, |(store, rows): Rows| {
            for (start, row) in rows {
                let row = relation.store_mut().insert_unshared(store.row(row));
                relation.set_row(start, row);
            }
        })?;
        task.graph().vertices().for_each(|vertex| _ = relation.column(vertex));
        Ok(relation.build())
    }

    fn count(&self, task: &Task<'_, '_>, done: &mut Statistics) -> Result<u64, Stop> {
        done.add_engine(Engine::Search);
        let add = |count: &mut u64, start, ends: &[u32], _: &mut RowBuilder| {
            *count += ends.len() as u64 - u64::from(task.is_distinct && ends.contains(&start));
            0
        };
        let mut total = 0;
        self.run(task, add, |count| total += count).map(|()| total)
    }

    fn can_condense(&self, _: &Task<'_, '_>) -> bool {
        true
    }

    fn condensation(&self, task: &Task<'_, '_>) -> Result<Condensation, Stop> {
        self.count(task, &mut Statistics::default())?;
        Ok(condensation(task)?.with_targets(task.graph().vertices()))
    }
}
