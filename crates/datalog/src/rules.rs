//! Rules as they are evaluated. Every term is a variable, so a body is a flat list of conditions.

use cflreach_support::{IdVec, id_type};

use crate::operations::{Comparison, Fold, Functor};
use crate::sources::Place;
use crate::types::Type;

id_type! {
    /// A relation of one [`Program`](crate::Program).
    pub struct RelationId;
    pub(crate) struct RuleId;
    /// A variable of one rule.
    pub(crate) struct Var;
    /// A position among the constants of a program.
    pub(crate) struct ConstantId;
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Variable {
    /// Empty unless the program names it.
    pub(crate) name: String,
    pub(crate) place: Place,
    pub(crate) of: Type,
    pub(crate) role: Role,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Role {
    #[default]
    Value,
    Constant(ConstantId),
    /// `_`
    Wildcard,
    /// A `_` in an aggregate that counts each of its values.
    Counted,
    /// A number on its way from one operation to the next. It is held as its bits, and gets no id.
    Bits,
}

#[derive(Clone, Debug)]
pub(crate) struct Atom {
    pub(crate) relation: RelationId,
    pub(crate) arguments: Vec<Var>,
    pub(crate) is_negated: bool,
    pub(crate) place: Place,
}

#[derive(Clone, Debug)]
pub(crate) enum Literal {
    Atom(Atom),
    Compare(Comparison, [Var; 2]),
    Compute(Computation),
    /// It packs the fields or unpacks the record, whichever is known first.
    Record {
        record: Var,
        fields: Vec<Var>,
        is_branch: bool,
    },
    Aggregate(Aggregate),
}

#[derive(Clone, Debug)]
pub(crate) struct Computation {
    pub(crate) result: Var,
    pub(crate) functor: Functor,
    pub(crate) arguments: Vec<Var>,
    pub(crate) place: Place,
}

#[derive(Clone, Debug)]
pub(crate) struct Aggregate {
    pub(crate) result: Var,
    pub(crate) fold: Fold,
    pub(crate) target: Option<Var>,
    /// The variables that it takes from the body around it.
    pub(crate) inputs: Vec<Var>,
    pub(crate) body: Vec<Literal>,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) head: Atom,
    pub(crate) body: Vec<Literal>,
    pub(crate) variables: IdVec<Var, Variable>,
}

impl Literal {
    pub(crate) fn atom(&self) -> Option<&Atom> {
        if let Self::Atom(atom) = self { Some(atom) } else { None }
    }

    pub(crate) fn positive_atom(&self) -> Option<&Atom> {
        self.atom().filter(|atom| !atom.is_negated)
    }

    /// Without those that only the inside of an aggregate has.
    pub(crate) fn variables(&self) -> impl Iterator<Item = Var> {
        let (first, rest) = match self {
            Self::Atom(atom) => (None, &atom.arguments[..]),
            Self::Compare(_, sides) => (None, &sides[..]),
            Self::Compute(it) => (Some(it.result), &it.arguments[..]),
            Self::Record { record, fields, .. } => (Some(*record), &fields[..]),
            Self::Aggregate(it) => (Some(it.result), &it.inputs[..]),
        };
        first.into_iter().chain(rest.iter().copied())
    }

    /// Whether it can give all of its variables their values, where `is_known` says which have one.
    pub(crate) fn can_bind(&self, is_known: impl Fn(Var) -> bool) -> bool {
        let all = |variables: &[Var]| variables.iter().all(|&it| is_known(it));
        match self {
            Self::Atom(atom) => !atom.is_negated,
            Self::Compare(Comparison::Equal, sides) => sides.iter().any(|&it| is_known(it)),
            Self::Compare(_, sides) => all(sides),
            Self::Compute(computation) => all(&computation.arguments),
            Self::Record { record, fields, .. } => is_known(*record) || all(fields),
            Self::Aggregate(aggregate) => all(&aggregate.inputs),
        }
    }
}

/// Calls `visit` with each literal of `body`, and whether it is inside an aggregate.
pub(crate) fn for_each_literal<'a>(body: &'a [Literal], mut visit: impl FnMut(&'a Literal, bool)) {
    let mut bodies = vec![(body, false)];
    while let Some((body, is_inside)) = bodies.pop() {
        for literal in body {
            visit(literal, is_inside);
            if let Literal::Aggregate(aggregate) = literal {
                bodies.push((&aggregate.body, true));
            }
        }
    }
}

impl Rule {
    /// The atoms of the body, those of aggregates too.
    pub(crate) fn all_atoms(&self) -> Vec<&Atom> {
        let mut atoms = Vec::new();
        for_each_literal(&self.body, |literal, _| atoms.extend(literal.atom()));
        atoms
    }

    pub(crate) fn is_constant(&self, variable: Var) -> bool {
        matches!(self.variables[variable].role, Role::Constant(_))
    }

    /// How often each variable stands in the rule.
    pub(crate) fn uses(&self) -> IdVec<Var, usize> {
        let mut uses = IdVec::filled(self.variables.len(), 0);
        self.head.arguments.iter().for_each(|&it| uses[it] += 1);
        for_each_literal(&self.body, |literal, _| literal.variables().for_each(|it| uses[it] += 1));
        uses
    }
}
