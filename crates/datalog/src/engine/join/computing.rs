//! The steps that compare, compute and aggregate.

use std::cmp::Ordering;

use super::{Flow, Join, Stop};
use crate::engine::arithmetic::{self, Failure, Operand, Outcome};
use crate::engine::plan::{Slot, Step, slot_of};
use crate::operations::{Comparison, Fold, Functor};
use crate::rules::{Computation, Role, Var};
use crate::types::Type;
use crate::values::Value;

impl Join<'_, '_> {
    #[inline]
    fn type_of(&self, variable: Var) -> Type {
        self.setting.rule.variables[variable].of
    }

    #[inline]
    fn operand(&self, variable: Var) -> Operand {
        let held = self.slots[slot_of(variable)];
        if self.setting.rule.variables[variable].role == Role::Bits {
            Operand::Bits(held)
        } else {
            Operand::Id(held)
        }
    }

    #[inline]
    fn bits(&self, variable: Var) -> Result<u32, Stop> {
        arithmetic::bits(&self.values, self.operand(variable), self.type_of(variable))
            .map_err(|it| self.fail(variable, it))
    }

    #[cold]
    fn fail(&self, variable: Var, failure: Failure) -> Stop {
        Stop::Failed(
            self.setting.sources.error(self.setting.rule.variables[variable].place, failure),
        )
    }

    pub(super) fn compare(
        &mut self,
        comparison: Comparison,
        sides: [Var; 2],
    ) -> Result<bool, Stop> {
        let (operands, of) = (sides.map(|it| self.operand(it)), self.type_of(sides[0]));
        let holds = arithmetic::holds(&self.values, comparison, operands, of, &mut self.patterns);
        holds.map_err(|failure| self.fail(sides[0], failure))
    }

    /// Gives `variable` a value, or if it `is_known`, tells whether it has that.
    pub(super) fn set(
        &mut self,
        variable: Var,
        operand: Operand,
        is_known: bool,
    ) -> Result<bool, Stop> {
        let (slot, of) = (slot_of(variable), self.type_of(variable));
        let held = match (operand, self.operand(variable)) {
            (_, Operand::Bits(_)) => {
                arithmetic::bits(&self.values, operand, of).map_err(|it| self.fail(variable, it))?
            }
            (Operand::Id(id), _) => id,
            (Operand::Bits(bits), Operand::Id(id)) if is_known => {
                let known = arithmetic::bits(&self.values, Operand::Id(id), of);
                return Ok(known.is_ok_and(|known| {
                    arithmetic::compare_bits(known, bits, of) == Some(Ordering::Equal)
                }));
            }
            (Operand::Bits(bits), _) => {
                arithmetic::with_value(bits, of, |value| self.values.intern(value))
            }
        };
        if !is_known {
            self.slots[slot] = held;
        }
        Ok(self.slots[slot] == held)
    }

    pub(super) fn compute(
        &mut self,
        computation: &Computation,
        is_known: bool,
    ) -> Result<bool, Stop> {
        let &Computation { result, functor, ref arguments, place } = computation;
        let mut operands = std::mem::take(&mut self.operands);
        operands.clear();
        operands.extend(arguments.iter().map(|&it| self.operand(it)));
        let outcome = arithmetic::apply(
            &self.values,
            functor,
            &operands,
            [self.type_of(arguments[0]), self.type_of(result)],
        );
        self.operands = operands;
        match outcome.map_err(|failure| Stop::Failed(self.setting.sources.error(place, failure)))? {
            Outcome::Operand(operand) => self.set(result, operand, is_known),
            Outcome::Text(text) if is_known => {
                Ok(self.values.get(self.slots[slot_of(result)]) == Value::of_text(&text))
            }
            Outcome::Text(text) => {
                self.spend(text.len() / 8)?;
                self.slots[slot_of(result)] = self.values.intern(Value::of_text(&text));
                Ok(true)
            }
        }
    }

    pub(super) fn range(
        &mut self,
        Computation { result, arguments, .. }: &Computation,
        is_known: bool,
        rest: &[Step],
    ) -> Flow {
        let step = arguments.get(2).map(|&step| self.bits(step)).transpose()?;
        for bits in arithmetic::range(
            self.bits(arguments[0])?,
            self.bits(arguments[1])?,
            step,
            self.type_of(*result),
        ) {
            self.spend(1)?;
            if self.set(*result, Operand::Bits(bits), is_known)? {
                self.run(rest)?;
            }
        }
        Ok(())
    }

    /// The bits of the result. Only a count and a sum have one if nothing matches.
    pub(super) fn aggregate(
        &mut self,
        fold: Fold,
        steps: &[Step],
        inputs: &[Slot],
        name: Slot,
    ) -> Result<Option<u32>, Stop> {
        self.recall([0, name as u32], inputs, |join| {
            let outer = std::mem::take(&mut join.folded);
            join.run(steps)?;
            let (count, bits) = std::mem::replace(&mut join.folded, outer);
            Ok(match fold {
                Fold::Count => Some(count),
                Fold::Sum => Some(bits),
                Fold::Mean => (count > 0).then(|| (f32::from_bits(bits) / count as f32).to_bits()),
                Fold::Min | Fold::Max => (count > 0).then_some(bits),
            })
        })
    }

    pub(super) fn fold(&mut self, fold: Fold, target: Option<Var>) -> Flow {
        let (count, so_far) = self.folded;
        self.folded.0 = count.saturating_add(1);
        let Some(target) = target else { return Ok(()) };
        let (bits, of) = (self.bits(target)?, self.type_of(target));
        let sum =
            |bits, of| arithmetic::calculate(Functor::Add, so_far, bits, of).unwrap_or(so_far);
        let wanted = Some(if fold == Fold::Min { Ordering::Less } else { Ordering::Greater });
        self.folded.1 = match fold {
            Fold::Sum => sum(bits, of),
            Fold::Mean => sum(arithmetic::convert(bits, of, Type::Float), Type::Float),
            _ if count == 0 || arithmetic::compare_bits(bits, so_far, of) == wanted => bits,
            _ => so_far,
        };
        Ok(())
    }
}
