//! The answer to a numeric problem, with what is known of its error.

use super::compensated::sum;
use super::{Approximation, Compensated};
use crate::Graph;

/// The values that [`Solver::visits`](crate::Solver::visits), [`linear`](crate::Solver::linear)
/// or [`stationary`](crate::Solver::stationary) found, and how far they can be trusted.
///
/// ```
/// use cflreach_paths::{Graph, Solver};
///
/// let graph = Graph::from_edges(2, [(0, 0, 0.75), (0, 1, 0.25)]);
/// let estimate = Solver::new().linear(&graph, [(0, 1.0)])?;
/// assert!((0..2).all(|vertex| estimate.is_accurate(vertex)));
/// assert_eq!((estimate.iterated_count(), estimate.error_bound(1)), (0, Some(0.0)));
/// assert_eq!(estimate.into_values(), [4.0, 1.0]);
/// # Ok::<(), cflreach_paths::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Estimate {
    values: Vec<f64>,
    errors: Vec<f64>,
    accuracy: Accuracy,
    iterated_count: usize,
    relative_residual: f64,
}

impl Estimate {
    pub(super) fn new(
        graph: &Graph<f64>,
        initial: &[(u32, f64)],
        Approximation { values, errors }: Approximation,
        iterated_count: usize,
    ) -> Self {
        let relative_residual = relative_residual(graph, initial, &values);
        let is_signed =
            graph.labels().iter().chain(initial.iter().map(|(_, c)| c)).any(|&x| x < 0.0);
        let accuracy = Accuracy::new(&values, is_signed);
        Self { values, errors, accuracy, iterated_count, relative_residual }
    }

    /// The sum of the values of `vertices`, and that of their errors.
    pub(super) fn total(&self, vertices: impl Iterator<Item = u32> + Clone) -> (f64, f64) {
        let of = |numbers: &[f64]| sum(vertices.clone().map(|vertex| numbers[vertex as usize]));
        (of(&self.values), of(&self.errors))
    }

    /// The value of each vertex, which is 0 if no path reaches it.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// Gives up the values.
    pub fn into_values(self) -> Vec<f64> {
        self.values
    }

    /// A proven bound on the absolute error that iteration has left in the value of `vertex`, be
    /// it in its own strong component or in an earlier one. It is 0 if only elimination was used,
    /// and `None` if no bound was found. The rounding of elimination is not counted.
    ///
    /// # Panics
    /// The vertex is out of range.
    pub fn error_bound(&self, vertex: u32) -> Option<f64> {
        Some(self.errors[vertex as usize]).filter(|error| error.is_finite())
    }

    /// Whether the [`error_bound`](Self::error_bound) of `vertex` is at most 10⁻⁹ of its value.
    /// Tell your user if it is not.
    ///
    /// Two kinds of error are too small to count: one below 10⁻²⁶⁰, and, if negative numbers can
    /// make a value cancel, one below 10⁻²⁰ of the largest value.
    ///
    /// # Panics
    /// The vertex is out of range.
    pub fn is_accurate(&self, vertex: u32) -> bool {
        self.accuracy.holds(self.values[vertex as usize], self.errors[vertex as usize])
    }

    /// How many vertices are in strong components that iteration solved.
    pub fn iterated_count(&self) -> usize {
        self.iterated_count
    }

    /// By how much the finite values miss x = xA + c at worst, as a share of the largest term in
    /// those equations. It is usually near 10⁻¹⁶.
    pub fn relative_residual(&self) -> f64 {
        self.relative_residual
    }
}

/// What counts as an accurate value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Accuracy {
    /// An error that does not matter, however small the value is.
    negligible: f64,
}

impl Accuracy {
    const TOLERANCE: f64 = 1e-9;
    const UNDERFLOW: f64 = 1e-260;
    /// Terms of both signs may cancel to 0, beside which no bound is small.
    const CANCELLATION: f64 = 1e-20;

    pub(super) fn new(values: &[f64], is_signed: bool) -> Self {
        let magnitudes = values.iter().map(|value| value.abs()).filter(|value| value.is_finite());
        let largest = if is_signed { magnitudes.fold(0.0, f64::max) } else { 0.0 };
        Self { negligible: Self::UNDERFLOW.max(Self::CANCELLATION * largest) }
    }

    pub(super) fn holds(self, value: f64, error: f64) -> bool {
        error.is_finite() && error <= Self::TOLERANCE * value.abs() + self.negligible
    }
}

pub(super) fn relative_residual(graph: &Graph<f64>, initial: &[(u32, f64)], x: &[f64]) -> f64 {
    let mut residuals = vec![Compensated::default(); x.len()];
    let mut largest = f64::MIN_POSITIVE;
    let carried = graph.edges().map(|(tail, head, weight)| (head, x[tail as usize] * weight));
    initial.iter().copied().chain(carried).for_each(|(vertex, term)| {
        residuals[vertex as usize].add(term);
        if term.is_finite() {
            largest = largest.max(term.abs());
        }
    });
    let misses = residuals.iter().zip(x).map(|(sum, value)| (sum.get() - value).abs());
    misses.filter(|miss| miss.is_finite()).fold(0.0, f64::max) / largest
}
