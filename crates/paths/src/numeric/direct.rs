//! Elimination in a block of numbers, with pivots that do not cancel.
//!
//! The star of a pivot's cycles is 1 / (1 − cycles). If the cycles weigh nearly 1, the subtraction
//! leaves nothing but rounding errors. But 1 − cycles is also the weight of the pivot's other
//! edges plus its leak, and elimination can keep the leaks up to date by sums and products alone.
//! That is the method of Grassmann, Taksar and Heyman (1985).

use std::marker::PhantomData;

use cflreach_semiring::{Singular, Star};

use super::real::{CANCELLED, Real};
use super::wide::Wide;
use super::{Approximation, Block, Leak, Sum};
use crate::sequence::{Direct, FillLimit, Pivots, Sequencer, Step};
use crate::{Error, Factorization, Method};

/// Pivots found by subtraction lose about a factor of the longest stay in accuracy. Up to here,
/// 13 digits are left.
const LONGEST_STAY_WITH_SUBTRACTION: f64 = 1e3;

/// A number that underflows may later be multiplied by up to the longest stay. Up to here, that
/// affects no value above 10⁻²⁴⁰.
const LONGEST_STAY_IN_FLOATS: f64 = 1e50;

/// 1 / (1 − `cycles`) at a vertex whose other edges within the block weigh `leaving` in all.
/// Of the two ways to find the pivot, it takes the one that subtracts less.
pub(super) fn star<T: Real>(
    cycles: T,
    leaving: T,
    leak: Option<Leak<T>>,
    sum: Sum,
) -> Result<T, Singular> {
    let star = match leak {
        Some(Leak { lost, gained }) if gained.to_float() <= cycles.to_float() => {
            let pivot = leaving + lost + T::from_float(-1.0) * gained;
            let has_cancelled = |star: &T| (gained * *star).to_float().abs() * CANCELLED >= 1.0;
            pivot.reciprocal().filter(|star| !has_cancelled(star)).ok_or(Singular::new())?
        }
        _ => Star::star(&cycles)?,
    };
    let diverges = sum == Sum::Series && star.to_float() < 0.0;
    if diverges { Err(Singular::new()) } else { Ok(star) }
}

/// The leak of each vertex that is not yet eliminated, among those that are not.
struct Leaks<T> {
    leaks: Vec<Option<Leak<T>>>,
    sum: Sum,
}

impl<T: Real> Pivots<Direct<T>> for Leaks<T> {
    fn star<'l>(
        &mut self,
        _: &mut Direct<T>,
        pivot: u32,
        cycles: &T,
        leaving: impl Iterator<Item = &'l T>,
    ) -> Result<T, Singular>
    where
        T: 'l,
    {
        let leaving = leaving.fold(T::zero(), |sum, &weight| sum + weight);
        star(*cycles, leaving, self.leaks[pivot as usize], self.sum)
    }

    fn bypass(&mut self, tail: u32, pivot: u32, &label: &T) {
        let both = self.leaks[tail as usize].zip(self.leaks[pivot as usize]);
        self.leaks[tail as usize] =
            both.filter(|_| label.to_float() >= 0.0).map(|(own, onward)| Leak {
                lost: own.lost + label * onward.lost,
                gained: own.gained + label * onward.gained,
            });
    }
}

impl Block<'_> {
    /// Solves the block by `method`, or in a safer way where that would lose accuracy.
    ///
    /// # Errors
    /// A pivot is singular, which in a series means that it diverges. Or a limit is reached.
    pub(super) fn solve_directly(
        &self,
        method: Method,
        fill_limit: Option<FillLimit>,
    ) -> Result<Approximation, Error> {
        let mut less_accurate = None;
        if matches!(method, Method::Auto | Method::Dominators) {
            // This method never learns how likely a subtree is to be left, so it has to subtract.
            // With negative weights, so does every other.
            match self.by_dominators(fill_limit) {
                Ok(factors)
                    if self.leaks.contains(&None) && self.sum == Sum::Equations
                        || self.stays_at_most(LONGEST_STAY_WITH_SUBTRACTION, &factors) =>
                {
                    return Ok(self.substitute(factors));
                }
                Ok(factors) if self.sum == Sum::Equations && !self.is_chain() => {
                    less_accurate = Some(factors);
                }
                Err(error) if error.singular_vertex().is_none() => return Err(error),
                _ => {}
            }
        }
        let factors = self.eliminate::<f64>(fill_limit);
        let is_out_of_range = self.is_chain()
            && match &factors {
                Ok(factors) => !self.stays_at_most(LONGEST_STAY_IN_FLOATS, factors),
                Err(error) => error.singular_vertex().is_some(),
            };
        if is_out_of_range {
            drop(factors);
            return Ok(self.substitute(self.eliminate::<Wide>(fill_limit)?));
        }
        // Outside a chain, one order may meet a singular pivot that another avoids.
        let factors = factors.or_else(|error| match error.singular_vertex() {
            Some(_) => less_accurate.ok_or(error),
            None => Err(error),
        });
        Ok(self.substitute(factors?))
    }

    fn by_dominators(&self, fill_limit: Option<FillLimit>) -> Result<Factorization<f64>, Error> {
        let mut sequencer = Sequencer::new(Direct(PhantomData), self.budget);
        sequencer.fill_limit = fill_limit;
        sequencer.by_dominators(self.graph.clone())?;
        Ok(Factorization { vertex_count: self.graph.vertex_count(), steps: sequencer.steps })
    }

    pub(super) fn eliminate<T: Real>(
        &self,
        fill_limit: Option<FillLimit>,
    ) -> Result<Factorization<T>, Error> {
        let convert = |Leak { lost, gained }| Leak {
            lost: T::from_float(lost),
            gained: T::from_float(gained),
        };
        let leaks = self.leaks.iter().map(|leak| leak.map(convert)).collect();
        let mut sequencer = Sequencer::new(Direct(PhantomData), self.budget);
        sequencer.fill_limit = fill_limit;
        let graph = self.graph.map(|&weight| T::from_float(weight));
        sequencer.eliminate_with(&graph, &mut Leaks { leaks, sum: self.sum })?;
        Ok(Factorization { vertex_count: graph.vertex_count(), steps: sequencer.steps })
    }

    /// A vertex's *stay* is the sum of all paths from it within the block: in a Markov chain, the
    /// expected number of steps until the block is left. A series diverges if one is negative.
    fn stays_at_most(&self, longest: f64, factors: &Factorization<f64>) -> bool {
        let stays = factors.solve_backward(self.graph.vertices().map(|vertex| (vertex, 1.0)));
        let least = if self.sum == Sum::Series || self.is_chain() { 0.0 } else { -longest };
        stays.iter().all(|stay| (least..=longest).contains(stay))
    }

    /// Carries the inflow through the steps, and its errors through their magnitudes.
    fn substitute<T: Real>(&self, mut factors: Factorization<T>) -> Approximation {
        let carry = |factors: &Factorization<T>, inflow: &[f64]| {
            let entries = (0..).zip(inflow.iter().map(|&number| T::from_float(number)));
            factors.solve::<T>(entries).into_iter().map(T::to_float).collect()
        };
        let mut found = Approximation::exact(carry(&factors, &self.inflow.values));
        if self.inflow.errors.iter().any(|&error| error != 0.0) {
            factors.steps.iter_mut().for_each(|Step { label, .. }| *label = label.magnitude());
            found.errors = carry(&factors, &self.inflow.errors);
        }
        found
    }
}
