//! Running the steps of a plan. It only reads the tables, so several threads can, and lists what it finds.

mod computing;

use std::ops::Deref;

use cflreach_fastset::internal::Meter;
use rustc_hash::FxHashMap;

use super::arithmetic::Operand;
use super::arithmetic::Patterns;
use super::database::{Database, TableId};
use super::plan::{Meet, Pattern, Scan, Slot, Step, Yield};
use super::table::{NO_CELL, Table};
use crate::error::Error;
use crate::operations::Functor;
use crate::rows::{Operation, RowId, Rows};
use crate::rules::Rule;
use crate::sources::Sources;
use crate::values::{Value, Values};

/// A loop over fewer members than this costs less than looking whether it has been run.
const FEW_MEMBERS: usize = if cfg!(test) { 2 } else { 8 };
/// Rows that are gathered for one key are united when there are this many, to bound their memory.
const MOST_PARTS: usize = if cfg!(test) { 3 } else { 1 << 16 };
/// The mask of an edge that keeps all members.
pub(super) const EVERYTHING: RowId = RowId(u32::MAX);

pub(super) enum ValuesAccess<'a> {
    Shared(&'a Values),
    Own(&'a mut Values),
}

impl ValuesAccess<'_> {
    #[inline]
    fn intern(&mut self, value: Value<'_>) -> u32 {
        match self {
            Self::Own(values) => values.intern(value),
            Self::Shared(_) => unreachable!("a plan that makes values runs alone"),
        }
    }
}

impl Deref for ValuesAccess<'_> {
    type Target = Values;

    #[inline]
    fn deref(&self) -> &Values {
        match self {
            Self::Shared(values) => values,
            Self::Own(values) => values,
        }
    }
}

/// What a plan has found, as entries of equal length one after the other.
#[derive(Debug, Default)]
pub(super) struct Found {
    /// A key and its row. For edges, a key, the source's cell and the two masks. For a report, the values
    /// and a zero, so that no entry is empty.
    pub(super) entries: Vec<u32>,
    /// A key with a row of members in place of one value, and the row for each of those keys.
    pub(super) scattered: Vec<u32>,
}

/// Why the loops end early.
enum Stop {
    /// The head has its tuple, and needs no other match.
    Found,
    Failed(Error),
}

type Flow = Result<(), Stop>;

/// What all threads share while a plan runs.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub(super) sources: &'a Sources,
    pub(super) rule: &'a Rule,
    pub(super) database: &'a Database<'a>,
    /// The head's table, if it has no rows. A tuple that it has needs no match.
    pub(super) plain_head: Option<&'a Table>,
    /// The bytes that are held outside the join.
    pub(super) held: usize,
}

pub(super) struct Join<'a, 'v> {
    setting: Setting<'a>,
    values: ValuesAccess<'v>,
    pub(super) rows: Rows<'a>,
    pub(super) meter: Meter,
    pub(super) found: Found,
    slots: Vec<u32>,
    /// The cell that the first step is at.
    source: u32,
    key: Vec<u32>,
    operands: Vec<Operand>,
    /// A stack of the members that loops have still to visit.
    members: Vec<u32>,
    /// A stack of the rows that are being gathered, and where those of the innermost loop begin.
    parts: Vec<RowId>,
    floor: usize,
    /// The results of loops and aggregates, by their slot and what they depend on.
    recalled: FxHashMap<Vec<u32>, Option<u32>>,
    /// How many matches the innermost aggregate has had, and the bits of what it has made of them.
    folded: (u32, u32),
    patterns: Patterns,
}

impl<'a, 'v> Join<'a, 'v> {
    pub(super) fn new(
        setting: Setting<'a>,
        values: ValuesAccess<'v>,
        slots: Vec<u32>,
        meter: Meter,
    ) -> Self {
        let (found, key, operands, members, parts, recalled, folded, patterns) = Default::default();
        let rows = Rows::on_top_of(&setting.database.rows.store);
        Self {
            setting,
            values,
            rows,
            meter,
            found,
            slots,
            source: 0,
            key,
            operands,
            members,
            parts,
            floor: 0,
            recalled,
            folded,
            patterns,
        }
    }

    /// Runs a plan whose first step is a scan for one `cell` of that, or any plan whole.
    #[inline]
    pub(super) fn start(&mut self, steps: &[Step], cell: Option<u32>) -> Result<(), Error> {
        self.source = cell.unwrap_or(0);
        let flow = match (steps, cell) {
            ([Step::Scan(scan), rest @ ..], Some(cell)) => {
                let (table, is_source) =
                    (self.table(scan.table), matches!(rest.last(), Some(Step::Edge { .. })));
                if is_source || !table.rows[cell as usize].is_empty() {
                    self.visit(scan, table, cell, rest)
                } else {
                    Ok(())
                }
            }
            _ => self.run(steps),
        };
        if let Err(Stop::Failed(error)) = flow { Err(error) } else { Ok(()) }
    }

    #[inline]
    fn table(&self, id: TableId) -> &'a Table {
        self.setting.database.table(id)
    }

    #[inline]
    fn spend(&mut self, steps: usize) -> Flow {
        let held = || {
            let words =
                self.found.entries.len() + self.found.scattered.len() + 16 * self.recalled.len();
            self.setting.held + self.values.heap_bytes() + self.rows.store.heap_bytes() + 4 * words
        };
        self.meter.spend(steps as u64, held).map_err(|exhausted| Stop::Failed(exhausted.into()))
    }

    #[inline]
    fn fill_key(&mut self, slots: &[Slot]) -> &[u32] {
        if let [only] = *slots {
            return &self.slots[only..=only];
        }
        self.copy_key(slots);
        &self.key
    }

    #[inline]
    fn copy_key(&mut self, slots: &[Slot]) {
        self.key.clear();
        slots.iter().for_each(|&slot| self.key.push(self.slots[slot]));
    }

    #[inline]
    fn row(&self, slot: Slot) -> RowId {
        RowId(self.slots[slot])
    }

    /// Conditions follow each other in a loop, and only a step with a loop of its own recurses.
    fn run(&mut self, mut steps: &[Step]) -> Flow {
        while let [step, rest @ ..] = steps {
            steps = rest;
            let goes_on = match step {
                Step::Scan(scan) => return self.scan(scan, rest),
                Step::Lookup { table, key, row, wanted } => {
                    let found = self.table(*table).row(self.fill_key(key));
                    self.slots[*row] = found.0;
                    *wanted != Some(found.is_empty())
                }
                Step::Contains { row, value, wanted } => {
                    self.rows.contains(self.row(*row), self.slots[*value]) == *wanted
                }
                Step::Members { value, meet, context } => {
                    let members = self.meet(meet);
                    match (members.as_single(), context) {
                        _ if members.is_empty() => return Ok(()),
                        (Some(only), _) => self.slots[*value] = only,
                        (_, Some(context)) if self.rows.member_count(members) >= FEW_MEMBERS => {
                            return self.gather_once(*value, members, context, rest);
                        }
                        _ => return self.each_member(*value, members, rest),
                    }
                    true
                }
                Step::Head(key) => return self.head(key, rest),
                Step::Yield(Yield::Present) => return Err(Stop::Found),
                Step::Yield(row) => {
                    let row = self.yielded(row);
                    self.add_part(row);
                    true
                }
                Step::Compute { computation, is_known }
                    if computation.functor == Functor::Range =>
                {
                    return self.range(computation, *is_known, rest);
                }
                _ => self.other_step(step)?,
            };
            if !goes_on {
                break;
            }
        }
        Ok(())
    }

    /// Tells whether the steps after it run.
    #[inline(never)]
    fn other_step(&mut self, step: &Step) -> Result<bool, Stop> {
        match step {
            Step::Single { value, row } => self.slots[*row] = RowId::single(self.slots[*value]).0,
            Step::Copy { from, to } => self.slots[*to] = self.slots[*from],
            Step::Compare(comparison, sides) => return self.compare(*comparison, *sides),
            Step::Compute { computation, is_known } => return self.compute(computation, *is_known),
            Step::Pack { fields, record, is_branch } => {
                self.copy_key(fields);
                let value =
                    if *is_branch { Value::Branch(&self.key) } else { Value::Record(&self.key) };
                self.slots[*record] = self.values.intern(value);
            }
            Step::Unpack { record, length, pattern } => {
                let (Value::Record(fields) | Value::Branch(fields)) =
                    self.values.get(self.slots[*record])
                else {
                    return Ok(false);
                };
                return Ok(fields.len() == *length && fits(&mut self.slots, pattern, fields));
            }
            Step::Aggregate { fold, steps, inputs, result, is_known, name } => {
                let Some(bits) = self.aggregate(*fold, steps, inputs, *name)? else {
                    return Ok(false);
                };
                return self.set(*result, Operand::Bits(bits), *is_known);
            }
            Step::Fold(fold, target) => self.fold(*fold, *target)?,
            Step::Scatter { meet, key, at, row } => {
                let (members, row) = (self.meet(meet), self.yielded(row));
                if !members.is_empty() && !row.is_empty() {
                    self.copy_key(key);
                    self.key[*at] = members.as_single().unwrap_or(members.0);
                    let list = if members.as_single().is_some() {
                        &mut self.found.entries
                    } else {
                        &mut self.found.scattered
                    };
                    list.extend(self.key.iter().chain([&row.0]));
                }
            }
            Step::Edge { key, mask } => {
                let dropped = mask.without.iter().fold(RowId::EMPTY, |sum, &it| {
                    self.rows.apply(Operation::Union, sum, RowId(self.slots[it]))
                });
                let kept = if mask.within.is_empty() {
                    EVERYTHING
                } else {
                    self.intersection(&mask.within)
                };
                if !kept.is_empty() {
                    self.found.entries.extend(key.iter().map(|&slot| self.slots[slot]));
                    self.found.entries.extend([self.source, kept.0, dropped.0]);
                }
            }
            _ => self
                .found
                .entries
                .extend(self.slots[..self.setting.rule.variables.len()].iter().chain([&0])),
        }
        Ok(true)
    }

    fn scan(&mut self, scan: &Scan, rest: &[Step]) -> Flow {
        let table = self.table(scan.table);
        let is_filled = |cell: &u32| !table.rows[*cell as usize].is_empty();
        if scan.known.0.is_empty() {
            return (0..table.rows.len() as u32)
                .filter(is_filled)
                .try_for_each(|cell| self.visit(scan, table, cell, rest));
        }
        let index = &table.indexes[scan.index];
        let mut cell = index.first(self.fill_key(&scan.known.1));
        while cell != NO_CELL {
            if is_filled(&cell) {
                self.visit(scan, table, cell, rest)?;
            }
            cell = index.next(cell);
        }
        Ok(())
    }

    #[inline]
    fn visit(&mut self, scan: &Scan, table: &Table, cell: u32, rest: &[Step]) -> Flow {
        self.spend(1)?;
        self.slots[scan.row] = table.rows[cell as usize].0;
        if fits(&mut self.slots, &scan.pattern, table.keys.get(cell)) {
            self.run(rest)
        } else {
            Ok(())
        }
    }

    #[inline]
    fn intersection(&mut self, rows: &[Slot]) -> RowId {
        let first = self.row(rows[0]);
        rows[1..].iter().fold(first, |sum, &it| {
            self.rows.apply(Operation::Intersection, sum, RowId(self.slots[it]))
        })
    }

    #[inline]
    fn meet(&mut self, meet: &Meet) -> RowId {
        let within = self.intersection(&meet.within);
        meet.without.iter().fold(within, |sum, &it| {
            self.rows.apply(Operation::Difference, sum, RowId(self.slots[it]))
        })
    }

    #[inline]
    fn yielded(&mut self, row: &Yield) -> RowId {
        match row {
            Yield::Present => RowId::PRESENT,
            Yield::Single(value) => RowId::single(self.slots[*value]),
            Yield::Carried(meet) => self.meet(meet),
        }
    }

    fn each_member(&mut self, value: Slot, row: RowId, rest: &[Step]) -> Flow {
        let start = self.members.len();
        self.rows.words(row).for_each(|member| self.members.push(member));
        let end = self.members.len();
        let flow = self.spend(end - start).and_then(|()| match rest {
            // The union of the members' rows is what most of the time goes into.
            [
                Step::Lookup { table, key, row, wanted: Some(true) },
                Step::Yield(Yield::Carried(meet)),
            ] if meet.within == [*row]
                && meet.without.is_empty()
                && key.iter().filter(|&&slot| slot == value).count() == 1 =>
            {
                self.copy_key(key);
                let position = key.iter().take_while(|&&slot| slot != value).count();
                self.table(*table).rows_of_each(
                    &mut self.key,
                    position,
                    &self.members[start..],
                    &mut self.parts,
                );
                self.bound_parts();
                Ok(())
            }
            _ => (start..end).try_for_each(|at| {
                self.slots[value] = self.members[at];
                self.run(rest)
            }),
        });
        self.members.truncate(start);
        flow
    }

    #[inline]
    fn add_part(&mut self, row: RowId) {
        if row.is_empty() || self.parts[self.floor..].last() == Some(&row) {
            return;
        }
        self.parts.push(row);
        self.bound_parts();
    }

    #[inline]
    fn bound_parts(&mut self) {
        if self.parts.len() - self.floor > MOST_PARTS {
            let united = self.rows.unite(&mut self.parts[self.floor..]);
            self.parts.truncate(self.floor);
            self.parts.push(united);
        }
    }

    /// The union of the rows that `run` yields.
    #[inline]
    fn gather(&mut self, run: impl FnOnce(&mut Self) -> Flow) -> Result<RowId, Stop> {
        let outer = std::mem::replace(&mut self.floor, self.parts.len());
        let flow = run(self);
        let united = self.rows.unite(&mut self.parts[self.floor..]);
        self.parts.truncate(std::mem::replace(&mut self.floor, outer));
        flow.map(|()| united)
    }

    /// What `find` gives, or gave for the same `case` and values of `context`.
    fn recall(
        &mut self,
        case: [u32; 2],
        context: &[Slot],
        find: impl FnOnce(&mut Self) -> Result<Option<u32>, Stop>,
    ) -> Result<Option<u32>, Stop> {
        self.copy_key(context);
        self.key.extend(case);
        if let Some(&known) = self.recalled.get(&self.key) {
            return Ok(known);
        }
        let (key, result) = (self.key.clone(), find(self)?);
        self.recalled.insert(key, result);
        Ok(result)
    }

    fn gather_once(
        &mut self,
        value: Slot,
        members: RowId,
        context: &[Slot],
        rest: &[Step],
    ) -> Flow {
        let gather = |join: &mut Self| {
            Ok(Some(join.gather(|join| join.each_member(value, members, rest))?.0))
        };
        let row = self.recall([members.0, value as u32], context, gather)?;
        self.add_part(row.map_or(RowId::EMPTY, RowId));
        Ok(())
    }

    fn head(&mut self, key: &[Slot], rest: &[Step]) -> Flow {
        let row = match (self.setting.plain_head, rest) {
            (_, [Step::Yield(row)]) => self.yielded(row),
            (Some(table), _) if !table.row(self.fill_key(key)).is_empty() => RowId::EMPTY,
            _ => match self.gather(|join| join.run(rest)) {
                Err(Stop::Found) => RowId::PRESENT,
                row => row?,
            },
        };
        if !row.is_empty() {
            key.iter().for_each(|&slot| self.found.entries.push(self.slots[slot]));
            self.found.entries.push(row.0);
        }
        Ok(())
    }
}

#[inline]
fn fits(slots: &mut [u32], pattern: &Pattern, values: &[u32]) -> bool {
    pattern.binds.iter().for_each(|&(at, slot)| slots[slot] = values[at]);
    pattern.checks.iter().all(|&(at, slot)| slots[slot] == values[at])
}
