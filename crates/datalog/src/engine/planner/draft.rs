//! A plan while it grows: its steps so far, what they have bound, and what they cost.

use cflreach_support::IdVec;

use super::costs::KEPT;
use crate::checked::Checked;
use crate::engine::database::{Database, Part, View};
use crate::engine::plan::{Meet, Pattern, Slot, Step, slot_of};
use crate::rules::{Atom, Literal, Role, Rule, Var};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::engine) enum Purpose {
    /// The head's tuples, where the atom at this position of the body has only its gains.
    Tuples(Option<usize>),
    /// The edges along which the rows of the atom at this position flow to the head.
    Edges(usize),
    /// The values of all variables, where those of the head are given.
    Matches,
}

pub(super) struct Context<'a> {
    pub(super) program: &'a Checked,
    pub(super) database: &'a Database<'a>,
    pub(super) rule: &'a Rule,
    pub(super) purpose: Purpose,
    pub(super) patience: f64,
    pub(super) uses: IdVec<Var, usize>,
}

/// A literal that is not in the plan yet, and the part of its relation that it reads.
pub(super) type Open<'a> = (&'a Literal, Part);

/// A row that says which values a variable that is not bound yet may have, or may not.
#[derive(Clone, Copy)]
pub(super) struct Limit {
    pub(super) variable: Var,
    pub(super) row: Slot,
    pub(super) is_negated: bool,
    pub(super) members: f64,
}

pub(super) struct Draft<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) carried: Option<Var>,
    pub(super) open: Vec<Open<'a>>,
    pub(super) is_bound: IdVec<Var, bool>,
    pub(super) limits: Vec<Limit>,
    pub(super) steps: Vec<Step>,
    /// For each slot, the number of steps up to the one that sets it, or 0.
    pub(super) set_after: Vec<usize>,
    pub(super) views: Vec<View>,
    /// How many matches reach the next step.
    pub(super) matches: f64,
    pub(super) cost: f64,
    pub(super) makes_values: bool,
    /// Whether each match counts, so that none may be found twice.
    pub(super) is_counting: bool,
}

impl<'a> Draft<'a> {
    pub(super) fn new(context: &'a Context<'a>, carried: Option<Var>) -> Self {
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

    /// Whether the value of a variable matters to anything but the one atom that has it.
    pub(super) fn is_needed(&self, variable: Var, atom: &Atom) -> bool {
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

    pub(super) fn push(&mut self, step: Step, turns: f64) {
        self.steps.push(step);
        self.cost += self.matches * turns.max(1.0);
        self.matches = (self.matches * turns).max(f64::EPSILON);
    }

    /// A slot that the next step sets.
    pub(super) fn new_slot(&mut self) -> Slot {
        self.set_after.push(self.steps.len() + 1);
        self.set_after.len() - 1
    }

    /// Notes that the last step has bound `variables`, and checks them against the rows that limit them.
    pub(super) fn bind(&mut self, variables: impl IntoIterator<Item = Var>) {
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

    pub(super) fn take_limits(&mut self, variable: Var) -> Meet {
        let mut meet = Meet::default();
        for limit in self.limits.extract_if(.., |it| it.variable == variable) {
            if limit.is_negated { &mut meet.without } else { &mut meet.within }.push(limit.row);
        }
        meet
    }

    /// Binds the variables of a key or a record that are not bound, and checks the others.
    pub(super) fn pattern(&self, variables: impl Iterator<Item = (usize, Var)>) -> Pattern {
        let mut pattern = Pattern::default();
        for (at, variable) in variables {
            let is_known =
                self.is_bound[variable] || pattern.binds.iter().any(|it| it.1 == slot_of(variable));
            if is_known { &mut pattern.checks } else { &mut pattern.binds }
                .push((at, slot_of(variable)));
        }
        pattern
    }
}
