//! Solves the equations, stage by stage.

use cflreach_fastset::internal::Meter;
use cflreach_fastset::{DenseSet, Row, RowBuilder, RowId, RowStore};
use cflreach_support::{Id, IdVec};
use rustc_hash::FxHashMap;

use super::columns::{Columns, Matrix};
use super::equations::{Continuation, Equation, Equations, Variable};
use super::invariants;
use super::jobs::{Job, Scratch, Walk, Workshop};
use super::queue::{Queue, Reply, Ticket};
use super::schedule::{Schedule, Stage, Turn};
use super::system::{Setting, System};
use crate::engine::report::GaveUp;
use crate::engine::strategy::Stop;

/// The waiting jobs are run once they would take this many nanoseconds, even if their level has
/// more. That bounds the memory and the time between two looks at the budget.
const MOST_WAITING_TIME: u64 = 1 << 22;
/// About what it takes to look at a variable, and to run the jobs of a level, in nanoseconds.
const VARIABLE_TIME: u64 = 20;
const LEVEL_TIME: u64 = 300;

/// Counts the changes of all rows, so that it orders them. 0 is never.
pub(super) type Time = u64;

#[derive(Clone, Copy, Debug, Default)]
struct Progress {
    changed_at: Time,
    computed_at: Time,
    /// For a walk or a resume, the row of its source that its own row accounts for.
    source_done: RowId,
}

/// The rows of the variables.
#[derive(Default)]
pub(super) struct Values {
    pub(super) store: RowStore,
    pub(super) rows: IdVec<Variable, RowId>,
    /// Each change of a row, if they were asked for.
    pub(super) history: Vec<(Variable, RowId)>,
}

impl Values {
    pub(super) fn row(&self, variable: Variable) -> Row<'_> {
        self.store.row(self.rows[variable])
    }
}

pub(super) struct Evaluation<'a> {
    equations: &'a Equations,
    columns: &'a Columns,
    schedule: &'a Schedule,
    setting: &'a Setting<'a>,
    /// The first root must come to have this column. The rows then keep their history.
    goal: Option<u32>,
    values: Values,
    progress: IdVec<Variable, Progress>,
    /// For each resume of this stage whose continuation has marks, the members that it has taken.
    taken: FxHashMap<Variable, Vec<Variable>>,
    continuation_changed_at: IdVec<Continuation, Time>,
    now: Time,
    /// The turns that may have something new to do.
    due: DenseSet,
    queue: Queue,
    /// The variables that wait for a job.
    waiting: Vec<(Variable, Ticket)>,
    /// The rows that the current variable unites.
    operand_rows: Vec<RowId>,
    scratch: Scratch,
    /// Its steps are estimated nanoseconds, which do not depend on the threads.
    meter: Meter,
    /// How many pairs of a variable and a column have been found.
    facts: u64,
    fixed_bytes: usize,
    live_bytes: usize,
    sweeps: u64,
}

impl<'a> Evaluation<'a> {
    pub(super) fn new(
        System { equations, schedule, columns }: &'a System,
        setting: &'a Setting<'a>,
        goal: Option<u32>,
    ) -> Self {
        let count = equations.len();
        Self {
            equations,
            columns,
            schedule,
            setting,
            goal,
            values: Values { rows: IdVec::filled(count, RowId::EMPTY), ..Values::default() },
            progress: IdVec::filled(count, Progress::default()),
            taken: FxHashMap::default(),
            continuation_changed_at: IdVec::filled(equations.continuations.len(), 1),
            now: 1,
            due: DenseSet::new(),
            queue: Queue::default(),
            waiting: Vec::new(),
            operand_rows: Vec::new(),
            scratch: Scratch::default(),
            meter: Meter::new(setting.budget, "multiplying"),
            facts: 0,
            fixed_bytes: equations.heap_bytes()
                + columns.heap_bytes()
                + schedule.heap_bytes()
                + count * (size_of::<Progress>() + size_of::<RowId>()),
            live_bytes: 0,
            sweeps: 0,
        }
    }

    /// Gives `columns` to a variable that has no operands. `other_bytes` is what the caller holds.
    pub(super) fn preset(
        &mut self,
        variable: Variable,
        columns: impl Iterator<Item = u32>,
        other_bytes: usize,
    ) {
        let mut builder = RowBuilder::new();
        builder.extend(columns);
        self.values.rows[variable] = builder.finish(&mut self.values.store);
        self.fixed_bytes += other_bytes;
    }

    pub(super) fn run(&mut self) -> Result<(), Stop> {
        let checks = self.setting.tuning.checks_invariants;
        if checks || cfg!(debug_assertions) {
            invariants::check_order(self.equations, self.schedule);
        }
        for stage in &self.schedule.stages {
            self.due.extend(stage.turns.clone());
            let resumes = self.resumes_to_repeat(stage);
            while self.first_due(stage.turns.start, stage).is_some() {
                let began = self.now;
                self.sweep(stage)?;
                if self.has_reached_goal() {
                    return Ok(());
                }
                for &(turn, continuation) in &resumes {
                    if self.continuation_changed_at[continuation] > began {
                        self.due.insert(turn.to_u32());
                    }
                }
            }
            self.taken.clear();
            if checks && self.columns.vertices().len() <= invariants::MOST_VERTICES {
                let Values { store, rows, .. } = &self.values;
                let turns = stage.turns.clone().map(Turn::from_u32);
                let settled = turns.map(|turn| self.schedule.variable_and_level(turn).0);
                invariants::check_solved(settled, self.equations, self.columns, |it| {
                    store.row(rows[it])
                });
            }
        }
        Ok(())
    }

    /// How often it has passed over a cyclic stage.
    pub(super) fn sweeps(&self) -> u64 {
        self.sweeps
    }

    pub(super) fn into_values(self) -> Values {
        self.values
    }

    /// The resumes of a cyclic stage. They read rows that their equations do not name, so each is
    /// repeated after a sweep that has changed its continuation.
    fn resumes_to_repeat(&self, stage: &Stage) -> Vec<(Turn, Continuation)> {
        let turns = stage.turns.clone().map(Turn::from_u32).take_while(|_| stage.is_cyclic);
        let resume = |turn| match self.equations.of[self.schedule.variable_and_level(turn).0] {
            Equation::Resume { continuation, .. } => Some((turn, continuation)),
            _ => None,
        };
        turns.filter_map(resume).collect()
    }

    fn has_reached_goal(&self) -> bool {
        self.goal.is_some_and(|goal| self.values.row(self.equations.roots[0].1).contains(goal))
    }

    /// The first turn of `stage` that is due, from the number `from` on.
    #[inline]
    fn first_due(&self, from: u32, stage: &Stage) -> Option<Turn> {
        let (mut place, mut word) = (from / 64, self.due.word(from / 64) & u64::MAX << (from % 64));
        while word == 0 {
            place += 1;
            if 64 * place >= stage.turns.end {
                return None;
            }
            word = self.due.word(place);
        }
        Some(Turn::from_u32(64 * place + word.trailing_zeros()))
    }

    /// Takes each turn of `stage` that is due, or becomes due before the sweep has passed it.
    fn sweep(&mut self, stage: &Stage) -> Result<(), Stop> {
        self.sweeps += u64::from(stage.is_cyclic);
        let (mut next, mut current_level) = (stage.turns.start, 0);
        loop {
            let due = self
                .first_due(next, stage)
                .map(|turn| (turn, self.schedule.variable_and_level(turn)));
            let may_join =
                |level| level == current_level && self.queue.waiting_time() < MOST_WAITING_TIME;
            match due {
                Some((turn, (variable, level))) if self.waiting.is_empty() || may_join(level) => {
                    self.due.remove(turn.to_u32());
                    self.begin(variable, stage);
                    (next, current_level) = (turn.to_u32() + 1, level);
                    self.spend(VARIABLE_TIME)?;
                }
                None if self.waiting.is_empty() => {
                    self.spend(stage.turns.len() as u64 / 64)?;
                    return self.take_stock(stage);
                }
                _ => self.finish_waiting(stage)?,
            }
        }
    }

    /// Brings `variable` up to date, or has it wait for the job that will.
    #[inline]
    fn begin(&mut self, variable: Variable, stage: &Stage) {
        let since = std::mem::replace(&mut self.progress[variable].computed_at, self.now);
        let reply = match self.equations.of[variable] {
            Equation::Union { vertex, accepts, lane } => {
                let column = || self.columns.of(vertex);
                let mark = lane.map(|lane| self.columns.lane_start(lane) + column());
                self.ask_for_union(variable, [accepts.then(column), mark], since)
            }
            Equation::Walk { source, matrix } => self.ask_for_walk(variable, source, matrix),
            Equation::Resume { source, continuation } => {
                self.ask_for_resume(variable, source, continuation, since, stage)
            }
            Equation::Forecast { .. } => unreachable!("a forecast has no turn"),
        };
        match reply {
            Reply::Row(row) => self.set(variable, row, stage),
            Reply::Job(ticket) if self.queue.result(ticket).is_some() => {
                self.end(variable, ticket, stage)
            }
            Reply::Job(ticket) => self.waiting.push((variable, ticket)),
        }
    }

    #[inline]
    fn ask_for_union(&mut self, variable: Variable, own: [Option<u32>; 2], since: Time) -> Reply {
        let operands = self.equations.operands(variable);
        let longest = list_rows(
            &mut self.operand_rows,
            variable,
            operands,
            since,
            (&self.values, &self.progress),
        );
        let store = &mut self.values.store;
        let columns = own.map(|own| own.filter(|&own| !store.row(longest).contains(own)));
        if self.operand_rows.len() <= 1 && columns == [None; 2] {
            return Reply::Row(longest);
        }
        self.queue.union(&self.operand_rows, columns, store)
    }

    #[inline]
    fn ask_for_walk(&mut self, variable: Variable, source: Variable, matrix: Matrix) -> Reply {
        let (source, known_result) = (self.values.rows[source], self.values.rows[variable]);
        let known_source = std::mem::replace(&mut self.progress[variable].source_done, source);
        if source == known_source {
            return Reply::Row(known_result);
        }
        let walk = Walk { matrix, source, known_source, known_result };
        self.queue.walk(walk, self.columns, &mut self.values.store)
    }

    fn ask_for_resume(
        &mut self,
        variable: Variable,
        source: Variable,
        continuation: Continuation,
        since: Time,
        stage: &Stage,
    ) -> Reply {
        let (source, done) = (self.values.rows[source], self.progress[variable].source_done);
        // Outside a cycle, all members that it will read are final.
        let version = if stage.is_cyclic { self.continuation_changed_at[continuation] } else { 0 };
        let job = if self.equations.continuations[continuation].lane.is_some() {
            let taken = self.taken.get(&variable).map_or(&[][..], |taken| taken);
            let longest = list_rows(
                &mut self.operand_rows,
                variable,
                taken,
                since,
                (&self.values, &self.progress),
            );
            if source == done && self.operand_rows.len() <= 1 {
                return Reply::Row(longest);
            }
            Job::Resume { rows: self.operand_rows[..].into(), source, done, continuation, version }
        } else if source == RowId::EMPTY || source == done && version <= since {
            return Reply::Row(self.values.rows[variable]);
        } else {
            // To list the members would take memory for each pair, so all are read again.
            Job::Resume {
                rows: Default::default(),
                source,
                done: RowId::EMPTY,
                continuation,
                version,
            }
        };
        self.queue.resume(job, &self.values.store)
    }

    /// Gives `variable` the result of its job.
    #[inline]
    fn end(&mut self, variable: Variable, ticket: Ticket, stage: &Stage) {
        if stage.is_cyclic
            && let Some(resumed) = self.queue.resumed(ticket)
        {
            if !resumed.taken.is_empty() {
                self.taken.entry(variable).or_default().extend(&resumed.taken);
            }
            if !resumed.is_partial {
                self.progress[variable].source_done = resumed.source;
            }
        }
        self.set(variable, self.queue.result(ticket).expect("the job is done"), stage);
    }

    #[inline]
    fn set(&mut self, variable: Variable, row: RowId, stage: &Stage) {
        let old = std::mem::replace(&mut self.values.rows[variable], row);
        if old == row {
            return;
        }
        debug_assert!(
            self.values.store.row(old).is_subset(self.values.store.row(row)),
            "a row shrank"
        );
        self.facts += (self.values.store.row_len(row) - self.values.store.row_len(old)) as u64;
        self.now += 1;
        self.progress[variable].changed_at = self.now;
        if self.goal.is_some() {
            self.values.history.push((variable, row));
        }
        if stage.is_cyclic {
            self.due.extend(self.schedule.readers(variable).iter().map(|turn| turn.to_u32()));
            if let Some(continuation) = self.equations.member_of.get(variable) {
                self.continuation_changed_at[continuation] = self.now;
            }
        }
    }

    fn finish_waiting(&mut self, stage: &Stage) -> Result<(), Stop> {
        let finished = self.queue.run(Workshop {
            store: &self.values.store,
            rows: &self.values.rows,
            equations: self.equations,
            columns: self.columns,
            scratch: &self.scratch,
        });
        self.queue.commit(finished, &mut self.values.store);
        let mut waiting = std::mem::take(&mut self.waiting);
        waiting.drain(..).for_each(|(variable, ticket)| self.end(variable, ticket, stage));
        self.waiting = waiting;
        self.spend(LEVEL_TIME)?;
        self.take_stock(stage)
    }

    /// Frees rows, or gives up, if it is time to. No job may be waiting.
    fn take_stock(&mut self, stage: &Stage) -> Result<(), Stop> {
        self.collect_garbage(stage);
        let tuning = self.setting.tuning;
        let allowed = tuning.time_per_fact * self.facts
            + tuning.time_per_equation * self.equations.len() as u64;
        if self.setting.may_give_up && self.meter.steps() > allowed.min(self.setting.most_work) {
            return Err(Stop::GaveUp(GaveUp::SweepsFindLittle));
        }
        Ok(())
    }

    /// Counts `time`, and that of the jobs, against the budget.
    #[inline]
    fn spend(&mut self, time: u64) -> Result<(), Stop> {
        let time = time + self.queue.take_time_spent();
        let held = || {
            self.fixed_bytes
                + self.values.store.heap_bytes()
                + size_of_val(&*self.values.history)
                + self.queue.heap_bytes()
                + self.scratch.tiles.heap_bytes(cflreach_bmm::TiledMatrix::heap_bytes)
        };
        Ok(self.meter.spend(time, held)?)
    }

    /// Frees the rows that nothing will read again, once there may be many.
    fn collect_garbage(&mut self, stage: &Stage) {
        let bytes = self.values.store.heap_bytes() + self.queue.heap_bytes();
        let allowed = self.live_bytes
            + self.live_bytes / 4
            + self.setting.tuning.garbage_per_equation * self.equations.len();
        if bytes <= allowed || self.goal.is_some() {
            return;
        }
        for turn in (0..stage.turns.start).map(Turn::from_u32) {
            let variable = self.schedule.variable_and_level(turn).0;
            self.progress[variable].source_done = RowId::EMPTY;
            if !self.schedule.is_needed_from(stage, variable) {
                self.values.rows[variable] = RowId::EMPTY;
            }
        }
        let sources =
            self.progress.values_mut().iter_mut().map(|progress| &mut progress.source_done);
        self.values.store.retain(self.values.rows.values_mut().iter_mut().chain(sources));
        self.queue = Queue::default();
        self.live_bytes = self.values.store.heap_bytes();
    }
}

/// Fills `list` with the row of `variable`, and the rows of those `operands` that have changed
/// `since`. They are distinct and not empty. The longest comes first, and is returned.
#[inline]
fn list_rows(
    list: &mut Vec<RowId>,
    variable: Variable,
    operands: &[Variable],
    since: Time,
    (Values { store, rows, .. }, progress): (&Values, &IdVec<Variable, Progress>),
) -> RowId {
    let changed = operands.iter().filter(|&&at| since == 0 || progress[at].changed_at > since);
    list.clear();
    for row in std::iter::once(&variable).chain(changed).map(|&at| rows[at]) {
        if row != RowId::EMPTY && list.last() != Some(&row) {
            list.push(row);
        }
    }
    if list.len() > 1 {
        list.sort_unstable();
        list.dedup();
        let longest = (0..list.len()).max_by_key(|&at| store.row_len(list[at]));
        list.swap(0, longest.unwrap_or(0));
    }
    list.first().copied().unwrap_or_default()
}
