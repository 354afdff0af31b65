//! One block of the equations, and the cases that need no solving.

use cflreach_fastset::internal::Meter;

use super::estimate::relative_residual;
use super::shaken::Shaken;
use super::{Approximation, Leak, Sum};
use crate::{Budget, Error, Graph, Method, pivoting};

/// An answer that misses its equations by more has met a small pivot. Good pivots leave under 10⁻¹⁴.
const SOUND_RESIDUAL: f64 = 1e-12;

/// The equations x = xA + inflow of one block, with its vertices numbered from 0.
pub(super) struct Block<'a> {
    pub(super) graph: Graph<f64>,
    pub(super) leaks: Vec<Option<Leak>>,
    pub(super) inflow: Approximation,
    pub(super) sum: Sum,
    pub(super) budget: &'a Budget,
}

impl Block<'_> {
    /// The values, and whether iteration found them.
    pub(super) fn solve(&self, method: Method) -> Result<(Approximation, bool), Error> {
        let everywhere = |value| (Approximation::exact(vec![value; self.leaks.len()]), false);
        if self.sum == Sum::Equations {
            return self.solve_equations(method);
        }
        if self.inflow.values.iter().chain(&self.inflow.errors).all(|&number| number == 0.0) {
            return Ok(everywhere(0.0));
        }
        if self.inflow.values.iter().chain(self.graph.labels()).any(|number| number.is_infinite()) {
            return Ok(everywhere(f64::INFINITY));
        }
        match self.solve_if_regular(method) {
            // Every vertex of the block reaches every other, by way of the cycles that diverge.
            Err(error) if error.singular_vertex().is_some() => Ok(everywhere(f64::INFINITY)),
            Err(error) => Err(error),
            Ok((mut found, is_iterated)) => {
                // Overflow times underflow is NaN.
                found.values.iter_mut().for_each(|value| *value = value.min(f64::INFINITY));
                Ok((found, is_iterated))
            }
        }
    }

    /// Exchanges equations where the usual pivots are singular or small. In a chain they are sound.
    fn solve_equations(&self, method: Method) -> Result<(Approximation, bool), Error> {
        let usual = self.solve_if_regular(method);
        let is_settled = self.is_chain()
            || match &usual {
                Ok((found, is_iterated)) => {
                    let inflow = Vec::from_iter((0..).zip(self.inflow.values.iter().copied()));
                    *is_iterated
                        || relative_residual(&self.graph, &inflow, &found.values) <= SOUND_RESIDUAL
                }
                Err(error) => error.singular_vertex().is_none(),
            };
        if is_settled {
            return usual;
        }
        let inflow = self.inflow.values.iter().copied().map(Shaken::new).collect();
        let (graph, mut meter) = (
            self.graph.map(|&weight| Shaken::new(weight)),
            Meter::new(self.budget, pivoting::PHASE),
        );
        let values = pivoting::solve(&graph, inflow, &mut meter)?;
        let mut found = Approximation::exact(values.iter().map(|number| number.value).collect());
        if self.inflow.errors.iter().any(|&error| error != 0.0) {
            found.errors.fill(f64::INFINITY);
        }
        Ok((found, false))
    }

    /// Whether this is part of a Markov chain: no weight is negative, and no vertex's weights add
    /// up to more than 1.
    pub(super) fn is_chain(&self) -> bool {
        self.leaks.iter().all(|leak| leak.is_some_and(|leak| leak.gained == 0.0))
    }

    /// A series that diverges is reported as a singular pivot.
    fn solve_if_regular(&self, method: Method) -> Result<(Approximation, bool), Error> {
        let keeps_all = |leak: Leak| match self.sum {
            Sum::Series => leak.lost <= leak.gained,
            Sum::Equations => leak.lost == 0.0 && leak.gained == 0.0,
        };
        if !self.leaks.is_empty() && self.leaks.iter().all(|leak| leak.is_some_and(keeps_all)) {
            return Err(Error::singular(0));
        }
        #[cfg(feature = "iterative")]
        if method == Method::Auto {
            return self.solve_either_way();
        }
        Ok((self.solve_directly(method, None)?, false))
    }
}
