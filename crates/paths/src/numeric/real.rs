//! The numbers that elimination works in.

use cflreach_semiring::StarSemiring;

/// A difference this small, beside the numbers subtracted, is taken for a zero that rounding has
/// disturbed. The star of `f64` draws the same line.
pub(super) const CANCELLED: f64 = 1e-12;

/// `f64`, or a type like it.
pub(super) trait Real: StarSemiring + Copy {
    fn from_float(number: f64) -> Self;
    fn to_float(self) -> f64;
    /// `None` if it is out of range.
    fn reciprocal(self) -> Option<Self>;
    fn magnitude(self) -> Self;
}

impl Real for f64 {
    fn from_float(number: f64) -> Self {
        number
    }

    fn to_float(self) -> f64 {
        self
    }

    fn reciprocal(self) -> Option<Self> {
        Some(self.recip()).filter(|reciprocal| reciprocal.is_finite())
    }

    fn magnitude(self) -> Self {
        self.abs()
    }
}
