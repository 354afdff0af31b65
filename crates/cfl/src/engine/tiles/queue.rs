//! The jobs that wait, and the results of those that are done.

use std::collections::BTreeMap;

use cflreach_bmm::TiledMatrix;
use cflreach_fastset::{PreparedRow, RowBuilder, RowId, RowStore};
use cflreach_support::{IdVec, id_type, threads};
use indexmap::IndexMap;
use indexmap::map::Entry;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::columns::{Columns, Matrix};
use super::dense;
use super::jobs::{Job, ROW_TIME, Resumed, Walk, Workshop};

/// A union of fewer words than this, or a walk of fewer columns, is done at once. To queue it would
/// take longer, as on the road map of Luxembourg, whose rows have three columns.
const QUEUE_FROM: usize = 24;
/// How far a walk looks down the chain of its source's parts for one that was walked before.
const PARTS_TRIED: usize = 4;

id_type! {
    /// A job that was asked for.
    pub(super) struct Ticket;
}

/// What comes of asking for a row.
#[derive(Clone, Copy, Debug)]
pub(super) enum Reply {
    Row(RowId),
    /// The job may be done already, or may wait.
    Job(Ticket),
}

/// What is known of a stored row.
#[derive(Clone, Copy, Debug, Default)]
struct RowFacts {
    /// A long row that it has all of, or else the empty one.
    part: RowId,
    /// Its first walk. Most rows have no other.
    walk: Option<(Matrix, Ticket)>,
}

/// A job that has just run, on its way into the store.
pub(super) struct Finished {
    ticket: Ticket,
    row: PreparedRow,
    part: RowId,
    resumed: Option<Resumed>,
}

#[derive(Default)]
pub(super) struct Queue {
    /// `None` while the job waits.
    results: IdVec<Ticket, Option<RowId>>,
    /// The unions and resumes. Those from `jobs_done` on wait.
    jobs: IndexMap<Job, Ticket, FxBuildHasher>,
    jobs_done: usize,
    resumed: FxHashMap<Ticket, Resumed>,
    /// By the index of the row.
    rows: Vec<RowFacts>,
    later_walks: FxHashMap<(RowId, Matrix), Ticket>,
    waiting_walks: Vec<(Ticket, Walk)>,
    /// About how many nanoseconds the waiting jobs will take,
    waiting_time: u64,
    /// and how many all others have taken.
    time_spent: u64,
    listed_ids: usize,
    builder: RowBuilder,
}

impl Queue {
    /// Asks for the union of `rows`, of which the longest is first, and `columns`.
    #[inline]
    pub(super) fn union(
        &mut self,
        rows: &[RowId],
        columns: [Option<u32>; 2],
        store: &mut RowStore,
    ) -> Reply {
        let words = stored_words(rows, store);
        if words >= QUEUE_FROM {
            return Reply::Job(self.ask(Job::Union { rows: rows.into(), columns }, words));
        }
        rows.iter().for_each(|&row| self.builder.insert_row(store.row(row)));
        self.builder.extend(columns.into_iter().flatten());
        Reply::Row(self.finish_at_once(rows.first().copied().unwrap_or_default(), store))
    }

    /// Asks for a [`Job::Resume`].
    pub(super) fn resume(&mut self, job: Job, store: &RowStore) -> Reply {
        let words = match &job {
            Job::Resume { rows, source, .. } => {
                stored_words(rows, store) + 4 * store.row(*source).stored_words()
            }
            Job::Union { rows, .. } => stored_words(rows, store),
        };
        Reply::Job(self.ask(job, words))
    }

    /// Asks for the result of `walk`.
    #[inline]
    pub(super) fn walk(
        &mut self,
        mut walk: Walk,
        columns: &Columns,
        store: &mut RowStore,
    ) -> Reply {
        if let Some(ticket) = self.known_walk(walk.source, walk.matrix) {
            return Reply::Job(ticket);
        }
        let ticket = self.results.push(None);
        match &mut self.facts_of(walk.source).walk {
            first @ None => *first = Some((walk.matrix, ticket)),
            Some(_) => _ = self.later_walks.insert((walk.source, walk.matrix), ticket),
        }
        if let Some((part, result)) = self.walked_part(walk.source, walk.matrix)
            && store.row_len(part) > store.row_len(walk.known_source)
        {
            (walk.known_source, walk.known_result) = (part, result);
        }
        let [source, done, known] =
            [walk.source, walk.known_source, walk.known_result].map(|id| store.row(id));
        let words = source.stored_words() + known.stored_words();
        if words.max(source.len() - done.len()) < QUEUE_FROM {
            self.builder.insert_row(known);
            columns.matrix(walk.matrix).add_product(source, done, &mut self.builder);
            self.results[ticket] = Some(self.finish_at_once(walk.known_result, store));
        } else {
            self.waiting_time += ROW_TIME + 4 * words as u64;
            self.waiting_walks.push((ticket, walk));
        }
        Reply::Job(ticket)
    }

    /// The row that the job has made, unless it still waits.
    #[inline]
    pub(super) fn result(&self, ticket: Ticket) -> Option<RowId> {
        self.results[ticket]
    }

    /// What the job has read, if it is a resume that is done.
    pub(super) fn resumed(&self, ticket: Ticket) -> Option<&Resumed> {
        self.resumed.get(&ticket)
    }

    /// About how many nanoseconds the jobs that wait will take.
    #[inline]
    pub(super) fn waiting_time(&self) -> u64 {
        self.waiting_time
    }

    /// About how many nanoseconds the jobs have taken since the last call.
    #[inline]
    pub(super) fn take_time_spent(&mut self) -> u64 {
        std::mem::take(&mut self.time_spent)
    }

    /// Does the jobs that wait. [`commit`](Self::commit) must follow.
    pub(super) fn run(&mut self, workshop: Workshop<'_>) -> Vec<Finished> {
        let time = std::mem::take(&mut self.waiting_time);
        self.time_spent += time;
        let mut finished = self.run_unions_and_resumes(time, workshop);
        if !self.waiting_walks.is_empty() {
            // Rows that begin near each other share their tiles.
            let start = |walk: &Walk| workshop.store.row(walk.source).places().start;
            self.waiting_walks.sort_by_cached_key(|(_, walk)| (walk.matrix, start(walk)));
            let (tickets, walks): (Vec<_>, Vec<_>) = self.waiting_walks.drain(..).unzip();
            let by_matrix = walks.chunk_by(|a, b| a.matrix == b.matrix);
            let batches = by_matrix.flat_map(|same| same.chunks(TiledMatrix::ROWS)).collect();
            let rows = threads::map(time, batches, |batch| workshop.walk(batch));
            let walked =
                |(ticket, row)| Finished { ticket, row, part: RowId::EMPTY, resumed: None };
            finished.extend(tickets.into_iter().zip(rows.into_iter().flatten()).map(walked));
        }
        finished
    }

    /// Stores the rows that [`run`](Self::run) has made.
    pub(super) fn commit(&mut self, finished: Vec<Finished>, store: &mut RowStore) {
        for Finished { ticket, row, part, resumed } in finished {
            let row = store.commit(row);
            self.results[ticket] = Some(row);
            if part != row && part != RowId::EMPTY {
                self.facts_of(row).part = part;
            }
            if let Some(resumed) = resumed {
                self.time_spent += resumed.work;
                self.listed_ids += resumed.taken.len();
                self.resumed.insert(ticket, resumed);
            }
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.results.heap_bytes()
            + self.jobs.len() * (size_of::<Job>() + 32)
            + self.resumed.len() * size_of::<(Ticket, Resumed)>()
            + size_of_val(&*self.rows)
            + self.later_walks.len() * 16
            + self.listed_ids * size_of::<RowId>()
    }

    /// The ticket of `job`, which reads about this many `words`.
    fn ask(&mut self, job: Job, words: usize) -> Ticket {
        match self.jobs.entry(job) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                let (Job::Union { rows, .. } | Job::Resume { rows, .. }) = new.key();
                self.listed_ids += rows.len();
                self.waiting_time += ROW_TIME + words as u64;
                *new.insert(self.results.push(None))
            }
        }
    }

    fn run_unions_and_resumes(&mut self, time: u64, workshop: Workshop<'_>) -> Vec<Finished> {
        let waiting = &self.jobs[std::mem::replace(&mut self.jobs_done, self.jobs.len())..];
        if waiting.is_empty() {
            return Vec::new();
        }
        let (mut alone, mut dense) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
        for (job, &ticket) in waiting {
            match *job {
                Job::Resume { source, continuation, .. }
                    if workshop.equations.continuations[continuation].lane.is_none()
                        && dense::suits(workshop.store.row(source)) =>
                {
                    dense.entry(continuation).or_default().push(((job, ticket), source));
                }
                _ => alone.push((job, ticket)),
            }
        }
        let mut finished = Vec::new();
        for (continuation, group) in dense {
            let (jobs, sources): (Vec<_>, Vec<_>) = group.into_iter().unzip();
            let Some((rows, time)) = workshop.resume_together(&sources, continuation) else {
                alone.extend(jobs);
                continue;
            };
            self.time_spent += time;
            for (((_, ticket), source), row) in jobs.into_iter().zip(sources).zip(rows) {
                let resumed = Some(Resumed { source, ..Resumed::default() });
                finished.push(Finished { ticket, row, part: RowId::EMPTY, resumed });
            }
        }
        let lend = || workshop.scratch.builders.lend();
        finished.extend(threads::map_with(
            time,
            alone,
            lend,
            |builder, (job, ticket)| match *job {
                Job::Union { ref rows, columns } => {
                    let part = rows.first().copied().unwrap_or_default();
                    Finished {
                        ticket,
                        row: workshop.unite(rows, columns, builder),
                        part,
                        resumed: None,
                    }
                }
                Job::Resume { ref rows, source, done, continuation, .. } => {
                    let (row, resumed) =
                        workshop.resume(rows, [source, done], continuation, builder);
                    Finished { ticket, row, part: resumed.longest, resumed: Some(resumed) }
                }
            },
        ));
        finished
    }

    /// Stores the row in the builder, which has all of `part`.
    #[inline]
    fn finish_at_once(&mut self, part: RowId, store: &mut RowStore) -> RowId {
        self.builder.finish_with(|row| {
            self.time_spent += ROW_TIME + row.stored_words() as u64;
            if row.len() == store.row_len(part) { part } else { store.insert(row) }
        })
    }

    #[inline]
    fn facts_of(&mut self, row: RowId) -> &mut RowFacts {
        if row.index() >= self.rows.len() {
            self.rows.resize(row.index() + 1, RowFacts::default());
        }
        &mut self.rows[row.index()]
    }

    #[inline]
    fn known_walk(&self, source: RowId, matrix: Matrix) -> Option<Ticket> {
        let (first, ticket) = self.rows.get(source.index())?.walk?;
        if first == matrix {
            Some(ticket)
        } else {
            self.later_walks.get(&(source, matrix)).copied()
        }
    }

    /// A part of `row` that has been walked along `matrix`, with the result.
    #[inline]
    fn walked_part(&self, row: RowId, matrix: Matrix) -> Option<(RowId, RowId)> {
        let part_of = |row: &RowId| {
            Some(self.rows.get(row.index())?.part).filter(|&part| part != RowId::EMPTY)
        };
        let mut parts = std::iter::successors(part_of(&row), part_of).take(PARTS_TRIED);
        parts.find_map(|part| Some((part, self.result(self.known_walk(part, matrix)?)?)))
    }
}

#[inline]
fn stored_words(rows: &[RowId], store: &RowStore) -> usize {
    rows.iter().map(|&row| store.row(row).stored_words()).sum()
}
