//! Ordering the body of a rule, by the sizes that its relations have now.
//!
//! A plan is grown greedily from each atom that could begin it, with the head's row carried and without,
//! and the cheapest is taken.

use cflreach_support::{Id, IdVec};

use super::database::{Database, Part, Size, TableId, View};
use super::layout::can_carry;
use super::plan::{Meet, Pattern, Plan, Scan, Slot, Step, Yield, slot_of};
use super::table::Shape;
use crate::checked::Checked;
use crate::operations::{Comparison, Functor};
use crate::rules::{Aggregate, Atom, Literal, Role, Rule, Var};

/// At most this many atoms are tried as the first.
const MOST_STARTS: usize = 8;
/// What putting a tuple into a table is taken to cost, in steps of a join.
const INSERTION: f64 = 4.0;
/// Rows with at most this many members in the mean may be taken apart at no cost.
const THIN: f64 = if cfg!(test) { 1.5 } else { 4.0 };
/// The share of a loop over members that is left when equal rows are visited once. It is a guess.
const SHARED: f64 = 0.25;
/// The share of matches that a condition is taken to keep, and the length that a range is taken to have.
const KEPT: f64 = 0.5;
const RANGE: f64 = 16.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Purpose {
    /// The head's tuples, where the atom at this position of the body has only its gains.
    Tuples(Option<usize>),
    /// The edges along which the rows of the atom at this position flow to the head.
    Edges(usize),
    /// The values of all variables, where those of the head are given.
    Matches,
}

/// `patience` is the work that the rule has wasted for lack of a table. It may spend as much on one.
pub(super) fn plan(
    program: &Checked,
    database: &mut Database<'_>,
    rule: &Rule,
    purpose: Purpose,
    patience: f64,
) -> Plan {
    let head_shape = database
        .main_table(rule.head.relation)
        .map(|table| table.shape.clone())
        .unwrap_or_default();
    let row_variable = head_shape.row.map(|column| rule.head.arguments[column]);
    let carried = row_variable.filter(|&it| can_carry(rule, it));
    let atoms = (0..rule.body.len()).filter(|&at| rule.body[at].positive_atom().is_some());
    let (starts, ways): (Vec<_>, Vec<_>) = match purpose {
        Purpose::Edges(source) => (vec![Some(source)], vec![carried]),
        Purpose::Matches => (vec![None], vec![None]),
        Purpose::Tuples(gains) => {
            let starts =
                gains.into_iter().chain(atoms.filter(|&at| Some(at) != gains)).take(MOST_STARTS);
            (
                starts.map(Some).chain([None]).collect(),
                carried.into_iter().map(Some).chain([None]).collect(),
            )
        }
    };
    let context = Context { program, database, rule, purpose, patience, uses: rule.uses() };
    let attempts =
        ways.iter().flat_map(|&carried| starts.iter().map(move |&start| (carried, start)));
    let drafts =
        attempts.map(|(carried, start)| Draft::new(&context, carried).finish(start, &head_shape));
    let draft =
        drafts.min_by(|one, other| one.cost.total_cmp(&other.cost)).expect("there is an attempt");
    let Draft { mut steps, set_after, views, cost, makes_values, .. } = draft;
    let tables = Vec::from_iter(views.into_iter().map(|view| database.id(view)));
    name_tables(&mut steps, &tables.iter().copied().collect());
    Plan { steps, slot_count: set_after.len(), tables, cost, makes_values }
}

/// A draft numbers its views itself. This gives its steps the ids of the database.
fn name_tables(steps: &mut [Step], ids: &IdVec<TableId, TableId>) {
    for step in steps {
        match step {
            Step::Scan(Scan { table, .. }) | Step::Lookup { table, .. } => *table = ids[*table],
            Step::Aggregate { steps, .. } => name_tables(steps, ids),
            _ => {}
        }
    }
}

struct Context<'a> {
    program: &'a Checked,
    database: &'a Database<'a>,
    rule: &'a Rule,
    purpose: Purpose,
    patience: f64,
    uses: IdVec<Var, usize>,
}

/// A literal that is not in the plan yet, and the part of its relation that it reads.
type Open<'a> = (&'a Literal, Part);

/// One way to read an atom.
struct Access {
    view: View,
    /// How many cells each match so far meets, and how many members a row has.
    cells: f64,
    members: f64,
    /// Of making the table.
    cost: f64,
}

/// A row that says which values a variable that is not bound yet may have, or may not.
#[derive(Clone, Copy)]
struct Limit {
    variable: Var,
    row: Slot,
    is_negated: bool,
    members: f64,
}

struct Draft<'a> {
    context: &'a Context<'a>,
    carried: Option<Var>,
    open: Vec<Open<'a>>,
    is_bound: IdVec<Var, bool>,
    limits: Vec<Limit>,
    steps: Vec<Step>,
    /// For each slot, the number of steps up to the one that sets it, or 0.
    set_after: Vec<usize>,
    views: Vec<View>,
    /// How many matches reach the next step.
    matches: f64,
    cost: f64,
    makes_values: bool,
    /// Whether each match counts, so that none may be found twice.
    is_counting: bool,
}

impl<'a> Draft<'a> {
    fn new(context: &'a Context<'a>, carried: Option<Var>) -> Self {
        let Context { rule, purpose, .. } = *context;
        let part = |at| if purpose == Purpose::Tuples(Some(at)) { Part::Gains } else { Part::All };
        let is_given = |it| {
            rule.is_constant(it) || purpose == Purpose::Matches && rule.head.arguments.contains(&it)
        };
        Self {
            context,
            carried,
            open: rule.body.iter().enumerate().map(|(at, literal)| (literal, part(at))).collect(),
            is_bound: rule.variables.ids().map(is_given).collect(),
            limits: Vec::new(),
            steps: Vec::new(),
            set_after: vec![0; rule.variables.len()],
            views: Vec::new(),
            matches: 1.0,
            cost: 0.0,
            makes_values: false,
            is_counting: false,
        }
    }

    fn finish(mut self, start: Option<usize>, head_shape: &Shape) -> Self {
        let Context { rule, purpose, database, .. } = *self.context;
        if let Some((Literal::Atom(atom), part)) = start.map(|at| self.open.remove(at)) {
            let mut access = self.access(atom, part);
            if let (Purpose::Edges(_), Some(source)) = (purpose, database.main_table(atom.relation))
            {
                (access.view.shape, access.cells) = (source.shape.clone(), access.cells.max(1.0));
            }
            self.read(atom, access, matches!(purpose, Purpose::Edges(_)));
        }
        self.add_open_literals();
        let key = Vec::from_iter(
            head_shape.key.iter().map(|&column| slot_of(rule.head.arguments[column])),
        );
        let row = match (self.carried, head_shape.row) {
            (Some(carried), _) => Yield::Carried(self.take_limits(carried)),
            (None, Some(column)) => Yield::Single(slot_of(rule.head.arguments[column])),
            (None, None) => Yield::Present,
        };
        self.cost += self.matches * if self.carried.is_some() { 1.0 } else { INSERTION };
        match (purpose, row) {
            (Purpose::Matches, _) => self.steps.push(Step::Report),
            (Purpose::Edges(_), Yield::Carried(mask)) => self.steps.push(Step::Edge { key, mask }),
            (_, row) => self.add_head(key, row),
        }
        self
    }

    /// Puts the head where its key is known, so that all later steps only gather its row.
    fn add_head(&mut self, key: Vec<Slot>, row: Yield) {
        let first_scan = usize::from(matches!(self.steps.first(), Some(Step::Scan(_))));
        let at = key.iter().map(|&slot| self.set_after[slot]).fold(first_scan, usize::max);
        let has_rows = !matches!(row, Yield::Present);
        if let [Step::Members { value, meet, .. }] = &self.steps[at.saturating_sub(1)..]
            && let [position] = Vec::from_iter((0..key.len()).filter(|&it| key[it] == *value))[..]
            && matches!(row, Yield::Carried(_))
        {
            self.steps[at - 1] = Step::Scatter { meet: meet.clone(), key, at: position, row };
            return;
        }
        self.steps.push(Step::Yield(row));
        for position in (at..self.steps.len()).filter(|_| has_rows) {
            if let [Step::Members { context, .. }, later @ ..] = &mut self.steps[position..] {
                let mut slots = Vec::from_iter(later.iter().flat_map(Step::reads));
                slots.retain(|&slot| (1..=position).contains(&self.set_after[slot]));
                slots.sort_unstable();
                slots.dedup();
                *context = Some(slots);
            }
        }
        self.steps.insert(at, Step::Head(key));
    }

    fn add_open_literals(&mut self) {
        loop {
            if let Some(at) =
                (0..self.open.len()).filter_map(|at| Some((self.urgency(at)?, at))).min()
            {
                self.add_ready(at.1);
            } else if !self.add_loop() {
                let is_ready = |open: &Open<'_>| open.0.can_bind(|it| self.is_bound[it]);
                let Some(at) = self.open.iter().position(is_ready) else { break };
                self.add_ready(at);
            }
        }
        debug_assert!(self.open.is_empty(), "every variable of a checked rule is bound");
    }

    /// Whether the value of a variable matters to anything but the one atom that has it.
    fn is_needed(&self, variable: Var, atom: &Atom) -> bool {
        let Context { rule, purpose, uses, .. } = self.context;
        match rule.variables[variable].role {
            Role::Wildcard | Role::Counted if atom.is_negated => false,
            Role::Wildcard if self.is_counting => false,
            _ => {
                self.is_counting
                    || self.is_bound[variable]
                    || uses[variable] > 1
                    || *purpose == Purpose::Matches
            }
        }
    }

    /// `None` unless the literal can run now without a loop, and should. Lower is sooner.
    fn urgency(&self, at: usize) -> Option<u8> {
        let (literal, part) = self.open[at];
        let is_bound = |it: Var| self.is_bound[it];
        let others = || self.open.iter().enumerate().filter(move |it| it.0 != at).map(|it| it.1.0);
        let feeds = |other: &Literal| {
            literal.variables().any(|it| !is_bound(it) && other.variables().any(|own| own == it))
        };
        match literal {
            Literal::Atom(atom) => {
                let is_waiting = |&&it: &&Var| {
                    !is_bound(it) && Some(it) != self.carried && self.is_needed(it, atom)
                };
                let is_known = |access: Access| {
                    access.view.shape.key.iter().all(|&at| is_bound(atom.arguments[at]))
                };
                match atom.arguments.iter().filter(is_waiting).count() {
                    0 => Some(1),
                    1 => is_known(self.access(atom, part)).then_some(2),
                    _ => None,
                }
            }
            Literal::Compare(Comparison::Unequal, sides) => {
                sides.iter().all(|&it| is_bound(it) || Some(it) == self.carried).then_some(0)
            }
            _ if !literal.can_bind(is_bound) => None,
            Literal::Compare(..) => Some(0),
            Literal::Record { record, .. } if is_bound(*record) => Some(0),
            Literal::Compute(it) if it.functor == Functor::Range && !is_bound(it.result) => None,
            // What may fail waits for all that may guard it, unless an atom needs its result.
            Literal::Compute(it) if self.may_fail(it.functor, &it.arguments) => {
                others().any(|other| other.positive_atom().is_some() && feeds(other)).then_some(4)
            }
            _ => (literal.variables().all(is_bound) || others().any(feeds)).then_some(3),
        }
    }

    fn may_fail(&self, functor: Functor, arguments: &[Var]) -> bool {
        match functor {
            Functor::Divide | Functor::Remainder => !self.context.rule.is_constant(arguments[1]),
            _ => matches!(functor, Functor::ToNumber | Functor::ToUnsigned | Functor::ToFloat),
        }
    }

    /// Adds the loop with the fewest turns. Tells whether there was one.
    fn add_loop(&mut self) -> bool {
        let turns = |(literal, part): &Open<'_>| match literal {
            Literal::Atom(atom) if !atom.is_negated => {
                let Access { cells, cost, .. } = self.access(atom, *part);
                let is_joined =
                    atom.arguments.iter().any(|&it| self.is_bound[it]) || self.steps.is_empty();
                Some(cells * if is_joined { 1.0 } else { RANGE } + cost / self.matches)
            }
            Literal::Compute(it) if it.functor == Functor::Range => {
                literal.can_bind(|it| self.is_bound[it]).then_some(RANGE)
            }
            _ => None,
        };
        let loops =
            self.open.iter().enumerate().filter_map(|(at, open)| Some((turns(open)?, Ok(at))));
        let rows =
            self.limits.iter().filter(|it| !it.is_negated && Some(it.variable) != self.carried);
        let loops = rows.map(|it| (it.members, Err(it.variable))).chain(loops);
        match loops.min_by(|one, other| one.0.total_cmp(&other.0)) {
            Some((_, Ok(at))) => self.add_ready(at),
            Some((members, Err(variable))) => self.add_members(variable, members),
            None => return false,
        }
        true
    }

    fn push(&mut self, step: Step, turns: f64) {
        self.steps.push(step);
        self.cost += self.matches * turns.max(1.0);
        self.matches = (self.matches * turns).max(f64::EPSILON);
    }

    /// A slot that the next step sets.
    fn new_slot(&mut self) -> Slot {
        self.set_after.push(self.steps.len() + 1);
        self.set_after.len() - 1
    }

    /// Notes that the last step has bound `variables`, and checks them against the rows that limit them.
    fn bind(&mut self, variables: impl IntoIterator<Item = Var>) {
        for variable in variables {
            if !std::mem::replace(&mut self.is_bound[variable], true) {
                self.set_after[slot_of(variable)] = self.steps.len();
            }
        }
        for limit in Vec::from_iter(self.limits.extract_if(.., |it| self.is_bound[it.variable])) {
            self.push(
                Step::Contains {
                    row: limit.row,
                    value: slot_of(limit.variable),
                    wanted: !limit.is_negated,
                },
                KEPT,
            );
        }
    }

    fn take_limits(&mut self, variable: Var) -> Meet {
        let mut meet = Meet::default();
        for limit in self.limits.extract_if(.., |it| it.variable == variable) {
            if limit.is_negated { &mut meet.without } else { &mut meet.within }.push(limit.row);
        }
        meet
    }

    /// Binds the variables of a key or a record that are not bound, and checks the others.
    fn pattern(&self, variables: impl Iterator<Item = (usize, Var)>) -> Pattern {
        let mut pattern = Pattern::default();
        for (at, variable) in variables {
            let is_known =
                self.is_bound[variable] || pattern.binds.iter().any(|it| it.1 == slot_of(variable));
            if is_known { &mut pattern.checks } else { &mut pattern.binds }
                .push((at, slot_of(variable)));
        }
        pattern
    }

    fn add_ready(&mut self, at: usize) {
        let (literal, part) = self.open.remove(at);
        let is_known = literal.variables().all(|it| self.is_bound[it]);
        let slots = |variables: &[Var]| variables.iter().copied().map(slot_of).collect();
        let mut turns = if is_known { KEPT } else { 1.0 };
        let step = match literal {
            Literal::Atom(atom) => return self.read(atom, self.access(atom, part), false),
            Literal::Compare(comparison, sides) if is_known => Step::Compare(*comparison, *sides),
            &Literal::Compare(comparison, [left, right]) => {
                let (from, to) = if self.is_bound[left] { (left, right) } else { (right, left) };
                if comparison == Comparison::Unequal {
                    let row = self.new_slot();
                    self.limits.push(Limit { variable: to, row, is_negated: true, members: 1.0 });
                    return self.push(Step::Single { value: slot_of(from), row }, 1.0);
                }
                Step::Copy { from: slot_of(from), to: slot_of(to) }
            }
            Literal::Compute(computation) => {
                self.makes_values |=
                    !is_known && self.context.rule.variables[computation.result].role != Role::Bits;
                turns *= if computation.functor == Functor::Range { RANGE } else { 1.0 };
                Step::Compute { computation: computation.clone(), is_known }
            }
            Literal::Record { record, fields, .. } if self.is_bound[*record] => {
                let pattern = self.pattern(fields.iter().copied().enumerate());
                Step::Unpack { record: slot_of(*record), length: fields.len(), pattern }
            }
            Literal::Record { record, fields, is_branch } => {
                self.makes_values = true;
                Step::Pack {
                    fields: slots(fields),
                    record: slot_of(*record),
                    is_branch: *is_branch,
                }
            }
            Literal::Aggregate(aggregate @ Aggregate { fold, result, inputs, .. }) => {
                let steps = self.inside(aggregate);
                Step::Aggregate {
                    fold: *fold,
                    steps,
                    inputs: slots(inputs),
                    result: *result,
                    is_known,
                    name: self.new_slot(),
                }
            }
        };
        self.push(step, turns);
        self.bind(literal.variables());
    }

    /// The steps of an aggregate's body.
    fn inside(&mut self, aggregate: &'a Aggregate) -> Vec<Step> {
        let mut uses = self.context.uses.clone();
        aggregate.target.into_iter().for_each(|target| uses[target] += 1);
        let context = Context { uses, purpose: Purpose::Tuples(None), ..*self.context };
        let mut inner = Draft::new(&context, None);
        inner.open = aggregate.body.iter().map(|literal| (literal, Part::All)).collect();
        aggregate.inputs.iter().for_each(|&input| inner.is_bound[input] = true);
        (inner.set_after, inner.views) =
            (vec![0; self.set_after.len()], std::mem::take(&mut self.views));
        inner.is_counting = !aggregate.fold.picks_one();
        inner.add_open_literals();
        inner.steps.push(Step::Fold(aggregate.fold, aggregate.target));
        self.set_after.resize(inner.set_after.len(), 0);
        (self.views, self.makes_values) = (inner.views, true);
        inner.steps
    }

    fn add_members(&mut self, variable: Var, mut members: f64) {
        if members > THIN {
            members = self.narrow(variable).into_iter().fold(members, f64::min);
        }
        let meet = self.take_limits(variable);
        let turns = if members > THIN && self.carried.is_some() {
            THIN.max(members * SHARED)
        } else {
            members
        };
        self.push(Step::Members { value: slot_of(variable), meet, context: None }, turns);
        self.bind([variable]);
    }

    /// Limits `variable` to the values that it has in the keys of the open atoms, so that the loop over
    /// a large row meets no member that leads nowhere. Returns about how many each allows.
    fn narrow(&mut self, variable: Var) -> Vec<f64> {
        let Context { program, database, rule, .. } = *self.context;
        let mut counts = Vec::new();
        for (literal, part) in self.open.clone() {
            let Some(atom) = literal.positive_atom() else { continue };
            let main = database.main_table(atom.relation).map(|table| &table.shape);
            let is_in_key = |at: &usize| main.is_none_or(|shape| shape.row != Some(*at));
            let columns = || (0..atom.arguments.len()).filter(is_in_key);
            let Some(column) = columns().find(|&at| atom.arguments[at] == variable) else {
                continue;
            };
            if part == Part::All && program.are_in_one_stratum(atom.relation, rule.head.relation) {
                continue;
            }
            let key = Vec::from_iter(columns().filter(|&at| self.is_bound[atom.arguments[at]]));
            let members =
                matching(database.size(atom.relation, part).cells, columns().count(), key.len());
            let view =
                View { relation: atom.relation, part, shape: Shape { key, row: Some(column) } };
            self.read(atom, Access { view, cells: 1.0, members, cost: 0.0 }, false);
            counts.push(members);
        }
        counts
    }

    /// The cheapest way to read `atom` now.
    fn access(&self, atom: &Atom, part: Part) -> Access {
        let is_needed = |at: &usize| self.is_needed(atom.arguments[*at], atom);
        let columns = Vec::from_iter((0..atom.arguments.len()).filter(is_needed));
        let with_row = |row: Option<usize>| {
            let key = columns.iter().copied().filter(|&at| Some(at) != row).collect();
            self.estimate(atom, View { relation: atom.relation, part, shape: Shape { key, row } })
        };
        let carried = columns.iter().copied().find(|&at| Some(atom.arguments[at]) == self.carried);
        let stored = self
            .context
            .database
            .main_table(atom.relation)
            .and_then(|table| table.shape.row)
            .filter(is_needed);
        let as_stored = with_row(carried.or(stored));
        if carried.is_some() || stored.is_none_or(|at| !self.is_bound[atom.arguments[at]]) {
            return as_stored;
        }
        // The value in the row column is known, so a key with it would find the cells sooner.
        let (flat, total) = (with_row(None), |it: &Access| self.matches * it.cells + it.cost);
        if !atom.is_negated && total(&flat) < KEPT * total(&as_stored) { flat } else { as_stored }
    }

    fn estimate(&self, atom: &Atom, view: View) -> Access {
        let Context { program, database, rule, patience, .. } = *self.context;
        let Size { tuples, cells: stored_cells } = database.size(atom.relation, view.part);
        let main = database.main_table(atom.relation).map(|table| &table.shape);
        let width = view.shape.key.len();
        let cells = match (main, view.shape.row) {
            (Some(main), _) if !view.shape.takes_apart(main) => stored_cells,
            (_, None) => tuples,
            // Rows are taken to be short, until they are known to be long.
            (_, Some(_)) => (tuples * KEPT).ceil(),
        };
        let cells = if width == 0 { cells.min(1.0) } else { cells };
        let is_growing = program.are_in_one_stratum(atom.relation, rule.head.relation);
        let cost = match main {
            Some(main) if view.shape.takes_apart(main) && (is_growing || !database.has(&view)) => {
                (INSERTION * (tuples - THIN * stored_cells) - patience).max(0.0)
            }
            _ => 0.0,
        };
        let known = view.shape.key.iter().filter(|&&at| self.is_bound[atom.arguments[at]]).count();
        Access {
            view,
            cells: matching(cells, width, known),
            members: tuples / cells.max(1.0),
            cost,
        }
    }

    /// Adds the step that finds the cells of `atom`. The row of the source of edges limits nothing.
    fn read(
        &mut self,
        atom: &Atom,
        Access { mut view, cells, members, cost }: Access,
        is_source: bool,
    ) {
        let Context { database, rule, purpose, .. } = *self.context;
        let key = Vec::from_iter(view.shape.key.iter().map(|&column| atom.arguments[column]));
        let known =
            Vec::from_iter((0..key.len()).filter(|&at| self.is_bound[key[at]] && !is_source));
        let (limited, row) = (view.shape.row.map(|column| atom.arguments[column]), self.new_slot());
        let is_lookup = known.len() == key.len() && !is_source;
        if self.steps.is_empty()
            && known.is_empty()
            && !is_lookup
            && !self.is_counting
            && purpose != Purpose::Matches
        {
            let is_plain = key.len() == atom.arguments.len() || rule.body.len() == 1;
            if is_plain && database.main_id(atom.relation).is_none() {
                view.part = Part::Listed;
            }
        }
        let table = TableId::from_u32(self.views.len() as u32);
        self.views.push(view);
        self.cost += cost;
        if is_lookup {
            let wanted = (!atom.is_negated || limited.is_none()).then_some(!atom.is_negated);
            let key = key.iter().copied().map(slot_of).collect();
            self.push(
                Step::Lookup { table, key, row, wanted },
                if limited.is_some() { 1.0 } else { KEPT },
            );
        } else {
            let pattern =
                self.pattern(key.iter().copied().enumerate().filter(|it| !known.contains(&it.0)));
            let slots = known.iter().map(|&at| slot_of(key[at])).collect();
            self.push(
                Step::Scan(Scan { table, known: (known, slots), index: 0, pattern, row }),
                cells,
            );
        }
        let limit = |variable| Limit { variable, row, is_negated: atom.is_negated, members };
        self.limits.extend(limited.filter(|_| !is_source).map(limit));
        self.bind(key);
    }
}

/// About how many of `cells` agree with given values in `known` of their `width` columns.
fn matching(cells: f64, width: usize, known: usize) -> f64 {
    if known == width { cells.min(1.0) } else { cells.powf((width - known) as f64 / width as f64) }
}
