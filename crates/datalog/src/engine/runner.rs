//! Running a plan on all threads, and adding what it finds to the head.

use std::borrow::Cow;
use std::ops::Range;
use std::time::{Duration, Instant};

use cflreach_fastset::internal::Meter;
use cflreach_support::{Id, IdVec, threads};

use super::database::{Database, TableId};
use super::join::{Found, Join, Setting, ValuesAccess};
use super::keys::Keys;
use super::plan::{Plan, Step, slot_of};
use super::planner::{Purpose, plan};
use crate::checked::Checked;
use crate::error::Error;
use crate::rows::{Operation, RowId, RowStore};
use crate::rules::{Role, RuleId};
use crate::values::Values;

/// A plan that takes about this many steps is cut into pieces for the threads. Their number does not
/// depend on the threads, so neither does the order of what is found.
const SHARED_FROM: f64 = if cfg!(test) { 8.0 } else { 20_000.0 };
const PIECES: usize = 16;
/// About how long a step takes, in nanoseconds.
const STEP_NANOS: f64 = 20.0;
/// A piece pauses when it has found this many ids, so that repeats do not pile up.
const MOST_FOUND: usize = if cfg!(test) { 2 } else { 1 << 16 };

/// What each piece has found, with the store of its new rows.
type Batch<'a> = [(&'a Found, &'a RowStore)];

/// What a rule has cost, and how many tuples it was the first to derive.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Effort {
    pub(crate) time: Duration,
    pub(crate) tuples: u64,
}

/// The state of one evaluation.
pub(crate) struct Runner<'a> {
    pub(crate) program: &'a Checked,
    pub(crate) database: Database<'a>,
    pub(crate) values: Cow<'a, Values>,
    /// The value of each of the program's constants.
    pub(crate) constants: &'a [u32],
    pub(crate) meter: Meter,
    pub(crate) efforts: IdVec<RuleId, Effort>,
    /// The bytes that are held outside the database.
    pub(crate) held: usize,
    /// Counts the batches of tuples that were added. A tuple follows from those of earlier ones.
    pub(crate) clock: u64,
}

impl Runner<'_> {
    pub(crate) fn heap_bytes(&self) -> usize {
        self.held + self.database.heap_bytes()
    }

    #[inline]
    pub(super) fn spend(&mut self, steps: u64, more_bytes: usize) -> Result<(), Error> {
        Ok(self.meter.spend(steps, || self.held + more_bytes + self.database.heap_bytes())?)
    }

    /// Adds to the head what `plan` derives. Returns the number of cells of its first scan.
    pub(super) fn derive(&mut self, rule: RuleId, plan: &mut Plan) -> Result<usize, Error> {
        let head = self
            .database
            .main_id(self.program.rules[rule].head.relation)
            .expect("a head has a table");
        let (began, before) = (Instant::now(), self.database.table(head).tuple_count());
        let scatters_at =
            if let Some(Step::Scatter { at, .. }) = plan.steps.last() { *at } else { 0 };
        let scanned =
            self.run(rule, plan, None, &[], |runner, batch| runner.add(head, batch, scatters_at))?;
        self.efforts[rule].time += began.elapsed();
        self.efforts[rule].tuples += self.database.table(head).tuple_count() - before;
        Ok(scanned)
    }

    fn add(&mut self, head: TableId, batch: &Batch<'_>, scatters_at: usize) -> Result<(), Error> {
        self.clock += 1;
        let (table, rows) = self.database.table_mut(head);
        table.history.iter_mut().for_each(|history| history.now = self.clock);
        let width = table.shape.key.len();
        let (mut groups, mut sums, mut key) = (Keys::new(width), Vec::new(), Vec::new());
        for (found, store) in batch {
            for entry in found.entries.chunks_exact(width + 1) {
                let row = rows.import(store, RowId(entry[width]));
                table.add(&entry[..width], row, rows);
            }
            for entry in found.scattered.chunks_exact(width + 1) {
                entry[..width].clone_into(&mut key);
                key[scatters_at] = rows.import(store, RowId(key[scatters_at])).0;
                let (group, row) =
                    (groups.intern(&key) as usize, rows.import(store, RowId(entry[width])));
                sums.resize(groups.len(), RowId::EMPTY);
                sums[group] = rows.apply(Operation::Union, sums[group], row);
            }
        }
        let mut members = Vec::new();
        for (group, row) in (0..).zip(sums) {
            groups.get(group).clone_into(&mut key);
            self.database
                .rows
                .words(RowId(key[scatters_at]))
                .for_each(|member| members.push(member));
            self.spend(members.len() as u64, 0)?;
            let (table, rows) = self.database.table_mut(head);
            for member in members.drain(..) {
                key[scatters_at] = member;
                table.add(&key, row, rows);
            }
        }
        let (table, rows) = self.database.table_mut(head);
        table.settle(rows);
        Ok(())
    }

    /// For each way in which `rule` derives `tuple`, the values of its variables.
    pub(crate) fn matches(&mut self, id: RuleId, tuple: &[u32]) -> Result<Vec<Vec<u32>>, Error> {
        let (rule, mut matches) = (&self.program.rules[id], Vec::new());
        let mut plan = plan(self.program, &mut self.database, rule, Purpose::Matches, 0.0);
        let given = Vec::from_iter(
            rule.head.arguments.iter().copied().map(slot_of).zip(tuple.iter().copied()),
        );
        self.run(id, &mut plan, None, &given, |_, batch| {
            let width = rule.variables.len() + 1;
            matches.extend(
                batch.iter().flat_map(|it| it.0.entries.chunks_exact(width)).map(<[_]>::to_vec),
            );
            Ok(())
        })?;
        matches.retain(|values| given.iter().all(|&(slot, value)| values[slot] == value));
        Ok(matches)
    }

    /// Runs `plan`, for `cells` of its first scan or for all, and gives `take` what it finds, a batch at
    /// a time. Some slots may be `given`.
    pub(super) fn run(
        &mut self,
        rule: RuleId,
        plan: &mut Plan,
        cells: Option<&[u32]>,
        given: &[(usize, u32)],
        mut take: impl FnMut(&mut Self, &Batch<'_>) -> Result<(), Error>,
    ) -> Result<usize, Error> {
        let mut slots = vec![0; plan.slot_count];
        given.iter().for_each(|&(slot, value)| slots[slot] = value);
        for (variable, about) in self.program.rules[rule].variables.iter() {
            if let Role::Constant(constant) = about.role {
                slots[slot_of(variable)] = self.constants[constant.to_u32() as usize];
            }
        }
        prepare(&mut plan.steps, &mut self.database);
        let count = match (&plan.steps[0], cells) {
            (_, Some(cells)) => Some(cells.len()),
            (Step::Scan(scan), _) if scan.known.0.is_empty() => {
                Some(self.database.table(scan.table).rows.len())
            }
            _ => None,
        };
        let (total, cost) =
            (count.unwrap_or(1), cells.map_or(plan.cost, |cells| 8.0 * cells.len() as f64));
        let pieces = if cost >= SHARED_FROM && !plan.makes_values { PIECES } else { 1 };
        let mut left =
            Vec::from_iter((0..pieces).map(|at| total * at / pieces..total * (at + 1) / pieces));
        let cell = |at: usize| count.map(|_| cells.map_or(at as u32, |cells| cells[at]));
        while left.iter().any(|piece| !piece.is_empty()) {
            let done = self.run_batch((rule, plan), &slots, &mut left, cost, &cell)?;
            let part =
                |at: usize| (&done[at % done.len()].0[at / done.len()], &done[at % done.len()].1);
            take(self, &Vec::from_iter((0..pieces).map(part)))?;
        }
        Ok(total)
    }

    /// Of n threads, each takes every n-th piece, and shortens it by what it has done.
    fn run_batch(
        &mut self,
        (rule, plan): (RuleId, &Plan),
        slots: &[u32],
        pieces: &mut [Range<usize>],
        cost: f64,
        cell: &(impl Fn(usize) -> Option<u32> + Sync),
    ) -> Result<Vec<(Vec<Found>, RowStore)>, Error> {
        let (rule, database, budget) =
            (&self.program.rules[rule], &self.database, self.meter.budget());
        let plain_head =
            database.main_table(rule.head.relation).filter(|table| table.shape.row.is_none());
        let setting = Setting {
            sources: &self.program.sources,
            rule,
            database,
            plain_head,
            held: self.heap_bytes(),
        };
        let most_found = MOST_FOUND * PIECES / pieces.len();
        let work = |values: ValuesAccess<'_>, pieces: Vec<&mut Range<usize>>| {
            let mut join =
                Join::new(setting, values, slots.to_vec(), Meter::new(budget, "joining"));
            let mut found = Vec::new();
            for piece in pieces {
                while join.found.entries.len() + join.found.scattered.len() < most_found
                    && let Some(at) = piece.next()
                {
                    join.start(&plan.steps, cell(at))?;
                }
                found.push(std::mem::take(&mut join.found));
            }
            Ok::<_, Error>((join.meter.steps(), (found, join.rows.store)))
        };
        let count = threads::count().min(pieces.len());
        let mut shares = Vec::from_iter((0..count).map(|_| Vec::new()));
        pieces.iter_mut().enumerate().for_each(|(at, piece)| shares[at % count].push(piece));
        let done = match (plan.makes_values, count) {
            (true, _) => vec![work(ValuesAccess::Own(self.values.to_mut()), shares.swap_remove(0))],
            (_, 1) => vec![work(ValuesAccess::Shared(&self.values), shares.swap_remove(0))],
            _ => threads::map((cost * STEP_NANOS) as u64, shares, |share| {
                work(ValuesAccess::Shared(&self.values), share)
            }),
        };
        let (steps, done): (Vec<u64>, Vec<_>) = done.into_iter().collect::<Result<_, _>>()?;
        self.spend(1 + steps.into_iter().sum::<u64>(), 0).map(|()| done)
    }
}

/// Makes the tables and indexes that `steps` read.
fn prepare(steps: &mut [Step], database: &mut Database<'_>) {
    for step in steps {
        match step {
            Step::Scan(scan) if scan.known.0.is_empty() => _ = database.make(scan.table),
            Step::Scan(scan) => scan.index = database.make(scan.table).index(&scan.known.0),
            Step::Lookup { table, .. } => database.make(*table).keys.map_all(),
            Step::Aggregate { steps, .. } => prepare(steps, database),
            _ => {}
        }
    }
}
