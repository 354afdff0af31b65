//! The type of each variable of a rule, and with it the value of each constant.

use cflreach_support::{Id, IdVec};

use super::flatten::Hint;
use crate::checked::Checked;
use crate::error::Error;
use crate::numbers::{Dialect, spell_constant};
use crate::operations::{Comparison, Fold, Functor};
use crate::rules::{Computation, ConstantId, Literal, Role, Rule, Var, Variable, for_each_literal};
use crate::types::Type;

pub(super) fn infer(
    program: &mut Checked,
    rule: &mut Rule,
    hints: &[(Var, Hint)],
) -> Result<(), Error> {
    let mut literals = Vec::new();
    for_each_literal(&rule.body, |literal, _| literals.push(literal));
    let mut inference =
        Inference { program, variables: &mut rule.variables, hints, has_learned: false };
    for atom in literals.iter().filter_map(|it| it.atom()).chain([&rule.head]) {
        let columns = &inference.program.relations[atom.relation].columns;
        atom.arguments.iter().zip(columns).try_for_each(|(&it, &of)| inference.set(it, of))?;
    }
    for &(variable, ref hint) in hints {
        match hint {
            Hint::Symbol(_) | Hint::BranchName(_) => inference.set(variable, Type::Symbol)?,
            Hint::Number(text) if text.ends_with('u') => inference.set(variable, Type::Unsigned)?,
            Hint::Number(text) if text.matches('.').count() == 1 => {
                inference.set(variable, Type::Float)?
            }
            Hint::Cast(of) => inference.set(variable, *of)?,
            Hint::Number(_) | Hint::Nil => {}
        }
    }
    inference.spread(&literals)?;
    // What nothing else decides: a cast changes nothing but a negative number, and a whole number is a `number`.
    for literal in &literals {
        if let Literal::Compute(Computation { functor: Functor::Cast, result, arguments, .. }) =
            literal
            && !hints.iter().any(|it| {
                it.0 == arguments[0] && matches!(&it.1, Hint::Number(text) if text.starts_with('-'))
            })
        {
            inference.suggest(arguments[0], inference.variables[*result].of, &literals)?;
        }
    }
    for (variable, _) in hints.iter().filter(|it| matches!(it.1, Hint::Number(_))) {
        inference.suggest(*variable, Type::Number, &literals)?;
    }
    literals.iter().try_for_each(|literal| inference.check_operands(literal))?;
    let constants = hints.iter().map(|(variable, hint)| inference.spell(*variable, hint));
    for ((variable, _), text) in hints.iter().zip(constants.collect::<Result<Vec<_>, _>>()?) {
        if let Some(text) = text {
            rule.variables[*variable].role =
                Role::Constant(ConstantId::from_u32(program.constants.intern(&text)));
        }
    }
    for variable in rule.variables.values_mut() {
        if variable.role == Role::Bits && !variable.of.is_numeric() {
            variable.role = Role::Value;
        }
    }
    drop_idle_casts(&mut rule.body, &rule.variables);
    Ok(())
}

/// A cast within one type is an equation, so that it may bind either side.
fn drop_idle_casts(body: &mut [Literal], variables: &IdVec<Var, Variable>) {
    for literal in body {
        match literal {
            Literal::Aggregate(aggregate) => drop_idle_casts(&mut aggregate.body, variables),
            Literal::Compute(Computation { functor: Functor::Cast, result, arguments, .. })
                if variables[*result].of == variables[arguments[0]].of =>
            {
                *literal = Literal::Compare(Comparison::Equal, [*result, arguments[0]]);
            }
            _ => {}
        }
    }
}

struct Inference<'a> {
    program: &'a Checked,
    variables: &'a mut IdVec<Var, Variable>,
    hints: &'a [(Var, Hint)],
    has_learned: bool,
}

impl Inference<'_> {
    fn error(&self, variable: Var, fault: &str) -> Error {
        let Variable { name, place, .. } = &self.variables[variable];
        let subject = if name.is_empty() { "this".to_owned() } else { format!("`{name}`") };
        self.program.sources.error(*place, format_args!("{subject} {fault}"))
    }

    fn set(&mut self, variable: Var, of: Type) -> Result<(), Error> {
        let known = self.variables[variable].of;
        if known == Type::Unknown && of != known {
            (self.variables[variable].of, self.has_learned) = (of, true);
        } else if of != known && of != Type::Unknown && self.program.dialect == Dialect::Strict {
            let [one, other] = [known, of].map(|it| self.program.types.name(it));
            return Err(
                self.error(variable, &format!("must have both the types `{one}` and `{other}`"))
            );
        }
        Ok(())
    }

    fn set_all(&mut self, variables: &[Var], of: Type) -> Result<(), Error> {
        variables.iter().try_for_each(|&variable| self.set(variable, of))
    }

    fn equate(&mut self, first: Var, others: &[Var]) -> Result<(), Error> {
        self.set_all(others, self.variables[first].of)?;
        others.iter().try_for_each(|&other| self.set(first, self.variables[other].of))
    }

    fn suggest(&mut self, variable: Var, of: Type, literals: &[&Literal]) -> Result<(), Error> {
        if self.variables[variable].of != Type::Unknown {
            return Ok(());
        }
        self.set(variable, of)?;
        self.spread(literals)
    }

    fn spread(&mut self, literals: &[&Literal]) -> Result<(), Error> {
        loop {
            literals.iter().try_for_each(|literal| self.learn(literal))?;
            if !std::mem::take(&mut self.has_learned) {
                return Ok(());
            }
        }
    }

    fn learn(&mut self, literal: &Literal) -> Result<(), Error> {
        match literal {
            Literal::Atom(_) => Ok(()),
            Literal::Compare(Comparison::Matches(_) | Comparison::Contains(_), sides) => {
                self.set_all(sides, Type::Symbol)
            }
            Literal::Compare(_, [left, right]) => self.equate(*left, &[*right]),
            Literal::Aggregate(aggregate) => match (aggregate.fold, aggregate.target) {
                (Fold::Mean, _) => self.set(aggregate.result, Type::Float),
                (_, Some(target)) => self.equate(aggregate.result, &[target]),
                (_, None) => self.set(aggregate.result, Type::Number),
            },
            Literal::Compute(Computation { result, functor, arguments, .. }) => {
                let (taken, made): (&[Type], _) = match functor {
                    Functor::Cast => return Ok(()),
                    Functor::Cat => {
                        return self
                            .set_all(arguments, Type::Symbol)
                            .and(self.set(*result, Type::Symbol));
                    }
                    Functor::Length => (&[Type::Symbol], Type::Number),
                    Functor::Substring => {
                        (&[Type::Symbol, Type::Number, Type::Number], Type::Symbol)
                    }
                    Functor::Ord | Functor::ToNumber => (&[], Type::Number),
                    Functor::ToUnsigned => (&[], Type::Unsigned),
                    Functor::ToFloat => (&[], Type::Float),
                    Functor::ToString => (&[], Type::Symbol),
                    _ => return self.equate(*result, arguments),
                };
                arguments.iter().zip(taken).try_for_each(|(&it, &of)| self.set(it, of))?;
                self.set(*result, made)
            }
            Literal::Record { record, fields, is_branch } => {
                let types = &self.program.types;
                let hint = self.hints.iter().find(|it| *is_branch && it.0 == fields[0]);
                let (fields, declared) = match (hint, self.variables[*record].of) {
                    (Some((_, Hint::BranchName(name))), _) => {
                        self.set(*record, Type::Sum(types.branches[name].0))?;
                        (&fields[1..], &types.branches[name].1)
                    }
                    (_, Type::Record(of)) => (&fields[..], &types.records[of].1),
                    (_, Type::Unknown) => return Ok(()),
                    (_, of) => {
                        return Err(self
                            .error(*record, &format!("is a record, and no `{}`", types.name(of))));
                    }
                };
                if fields.len() != declared.len() {
                    return Err(
                        self.error(*record, &format!("must have {} fields", declared.len()))
                    );
                }
                fields.iter().zip(declared).try_for_each(|(&it, &of)| self.set(it, of))
            }
        }
    }

    /// Refuses an operation on a type that lacks it.
    fn check_operands(&self, literal: &Literal) -> Result<(), Error> {
        use Functor::*;
        let of = |variable: Var| self.variables[variable].of;
        let is_number = |it: Var| of(it).is_numeric() || of(it) == Type::Unknown;
        let (operand, is_fit) = match literal {
            Literal::Compare(Comparison::Equal | Comparison::Unequal, _) => return Ok(()),
            Literal::Compare(_, [left, _]) => (*left, !of(*left).is_compound()),
            Literal::Aggregate(aggregate) => match aggregate.target {
                Some(target) => (target, is_number(target)),
                None => return Ok(()),
            },
            Literal::Compute(Computation { result, functor, arguments, .. }) => {
                let first = arguments[0];
                let is_fit = match functor {
                    Ord | Cat | Length | Substring => true,
                    Cast => of(first) == of(*result) || is_number(first) && is_number(*result),
                    Add | Min | Max | ToNumber | ToUnsigned | ToFloat | ToString => {
                        !of(first).is_compound()
                    }
                    Subtract | Multiply | Divide | Power | Negate | Range => is_number(first),
                    _ => is_number(first) && of(first) != Type::Float,
                };
                (first, is_fit)
            }
            Literal::Atom(_) | Literal::Record { .. } => return Ok(()),
        };
        let name = self.program.types.name(of(operand));
        let fault = || format!("has the type `{name}`, for which this operation is not supported");
        if is_fit { Ok(()) } else { Err(self.error(operand, &fault())) }
    }

    /// The text of a constant.
    fn spell(&self, variable: Var, hint: &Hint) -> Result<Option<String>, Error> {
        let (of, dialect) = (self.variables[variable].of, self.program.dialect);
        let is_forgiven = dialect == Dialect::Forgiving;
        let text = match hint {
            Hint::Cast(_) => return Ok(None),
            Hint::Symbol(text) if of.is_numeric() => {
                crate::numbers::spell(text, of, dialect).or(Some(text.clone()))
            }
            Hint::Symbol(text) | Hint::BranchName(text) => Some(text.clone()),
            Hint::Number(text) => {
                spell_constant(text, of, dialect).filter(|_| of.is_numeric() || is_forgiven)
            }
            Hint::Nil => matches!(of, Type::Record(_) | Type::Unknown).then(|| "nil".to_owned()),
        };
        let fault = || format!("is no value of the type `{}`", self.program.types.name(of));
        text.map(Some).ok_or_else(|| self.error(variable, &fault()))
    }
}
