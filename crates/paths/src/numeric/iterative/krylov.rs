//! One round of BiCGSTAB (van der Vorst, 1992), on a system that is preconditioned and scaled.

use super::precision::{Precise, Precision};
use super::preconditioner::Preconditioner;
use super::system::System;
use crate::{Budget, Exhausted};

/// The settings of a round.
#[derive(Clone, Copy)]
pub(super) struct Krylov<'a> {
    pub(super) system: &'a System,
    pub(super) preconditioner: &'a Preconditioner,
    /// Whether the system is too stiff to be applied in ordinary floats.
    pub(super) is_stiff: bool,
    pub(super) most_iterations: usize,
    pub(super) budget: &'a Budget,
}

/// What a round found.
pub(super) struct Correction {
    /// What to add to each value, in units of its scale.
    pub(super) steps: Vec<f64>,
    /// The share of the preconditioned residual that is left. It is NaN if the method broke down.
    pub(super) left: f64,
}

impl Krylov<'_> {
    /// Tries to leave no more than the share `tolerance` of `residual`. Each vertex's error is
    /// measured against its `scale`, so that small values are found as accurately as large ones.
    pub(super) fn correction(
        &self,
        residual: &[Precise],
        scale: &[f64],
        tolerance: f64,
    ) -> Result<Correction, Exhausted> {
        let count = self.system.len();
        let mut target = vec![0.0; count];
        self.preconditioner.solve(&mut residual.to_vec(), &mut target);
        target.iter_mut().zip(scale).for_each(|(target, scale)| *target /= scale);
        let is_finite = target.iter().all(|entry| entry.is_finite());
        let size = target.iter().fold(0.0, |size, entry| entry.abs().max(size));
        if size == 0.0 || !is_finite {
            let left = if is_finite { 0.0 } else { f64::NAN };
            return Ok(Correction { steps: vec![0.0; count], left });
        }
        target.iter_mut().for_each(|target| *target /= size);
        let mut correction = if self.is_stiff {
            self.run::<Precise>(&target, scale, tolerance)
        } else {
            self.run::<f64>(&target, scale, tolerance)
        }?;
        correction.steps.iter_mut().for_each(|step| *step *= size);
        Ok(correction)
    }

    fn run<T: Precision>(
        &self,
        target: &[f64],
        scale: &[f64],
        tolerance: f64,
    ) -> Result<Correction, Exhausted> {
        let count = self.system.len();
        let scratch = [(); 2].map(|()| vec![T::of(0.0); count]);
        let mut operator = Operator { krylov: *self, scale, scratch, applications: 0 };
        let [mut steps, mut image, mut residual_image] = [(); 3].map(|()| vec![0.0; count]);
        let (mut residual, mut direction) = (target.to_vec(), target.to_vec());
        let goal = tolerance * norm(target);
        // After a breakdown the norm is NaN, and more iterations would not help.
        let needs_more = |residual: &[f64]| norm(residual) >= goal;

        for _ in 0..self.most_iterations {
            // Along the direction, until the residual is at right angles to the target.
            operator.apply(&direction, &mut image)?;
            let slope = dot(target, &image);
            let alpha = dot(target, &residual) / slope;
            add_multiple(&mut steps, alpha, &direction);
            add_multiple(&mut residual, -alpha, &image);
            if !needs_more(&residual) {
                break;
            }
            // Along the residual, until it is shortest.
            operator.apply(&residual, &mut residual_image)?;
            let omega = dot(&residual_image, &residual) / dot(&residual_image, &residual_image);
            add_multiple(&mut steps, omega, &residual);
            add_multiple(&mut residual, -omega, &residual_image);
            if !needs_more(&residual) {
                break;
            }
            // This form of the factor does not divide by omega, which may be nearly 0.
            let beta = -dot(target, &residual_image) / slope;
            for ((direction, residual), image) in direction.iter_mut().zip(&residual).zip(&image) {
                *direction = residual + beta * (*direction - omega * image);
            }
        }

        // The running residual drifts, so the verdict rests on the true one.
        operator.apply(&steps, &mut image)?;
        add_multiple(&mut image, -1.0, target);
        Ok(Correction { steps, left: norm(&image) / norm(target) })
    }
}

/// The system followed by the preconditioner, on vectors in units of `scale`.
struct Operator<'a, T> {
    krylov: Krylov<'a>,
    scale: &'a [f64],
    scratch: [Vec<T>; 2],
    applications: u64,
}

impl<T: Precision> Operator<'_, T> {
    fn apply(&mut self, input: &[f64], out: &mut [f64]) -> Result<(), Exhausted> {
        let Krylov { system, preconditioner, budget, .. } = self.krylov;
        self.applications += 1;
        budget.report("iterating", self.applications);
        budget.check(system.working_bytes() + preconditioner.bytes())?;
        let [x, image] = &mut self.scratch;
        for ((x, input), scale) in x.iter_mut().zip(input).zip(self.scale) {
            *x = T::of(input * scale);
        }
        system.apply(x, image);
        preconditioner.solve(image, out);
        out.iter_mut().zip(self.scale).for_each(|(out, scale)| *out /= scale);
        Ok(())
    }
}

/// Keeps several sums, which the compiler can then put in one vector register.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    const LANES: usize = 8;
    let ((a, rest_of_a), (b, rest_of_b)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    rest_of_a.iter().zip(rest_of_b).map(|(a, b)| a * b).chain(sums).sum()
}

fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

fn add_multiple(sum: &mut [f64], factor: f64, vector: &[f64]) {
    sum.iter_mut().zip(vector).for_each(|(sum, entry)| *sum += factor * entry);
}
