//! Choosing the literal that comes next.

use super::access::Access;
use super::costs::{KEPT, RANGE, SHARED, THIN};
use super::draft::{Context, Draft, Limit, Open, Purpose};
use crate::engine::database::Part;
use crate::engine::plan::{Step, slot_of};
use crate::operations::{Comparison, Functor};
use crate::rules::{Aggregate, Literal, Role, Var};

impl<'a> Draft<'a> {
    pub(super) fn add_open_literals(&mut self) {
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
}
