//! Floats whose exponent cannot overflow.
//!
//! A long queue that drifts away from its exit is left with a probability such as 2⁻⁵⁰⁰⁰ for each
//! attempt. The pivots are then out of a float's range, although the exit is reached exactly once.

use cflreach_semiring::{Singular, Star, operations};

use super::real::Real;

/// 2 to the power 256. The product of two numbers within this factor of 1 is an ordinary float.
const STEP: f64 = f64::from_bits((1023 + 256) << 52);

/// `fraction * STEP.pow(steps)`. The fraction's magnitude is from 1 up to `STEP`, or else it is 0
/// or not finite and `steps` is 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Wide {
    fraction: f64,
    steps: i64,
}

impl Wide {
    fn new(mut fraction: f64, mut steps: i64) -> Self {
        if fraction == 0.0 || !fraction.is_finite() {
            return Self { fraction, steps: 0 };
        }
        while fraction.abs() >= STEP {
            (fraction, steps) = (fraction / STEP, steps + 1);
        }
        while fraction.abs() < 1.0 {
            (fraction, steps) = (fraction * STEP, steps - 1);
        }
        Self { fraction, steps }
    }

    /// The number in units of `STEP.pow(steps)`, which may round to 0 or ∞.
    fn in_units(self, steps: i64) -> f64 {
        let factor = if self.steps > steps { STEP } else { 1.0 / STEP };
        // Six steps take any fraction out of range.
        (0..self.steps.abs_diff(steps).min(6)).fold(self.fraction, |number, _| number * factor)
    }
}

operations! {
    impl[] Wide;
    zero = Self::from_float(0.0);
    one = Self::from_float(1.0);
    plus(a, b) = if a.fraction == 0.0 {
        *b
    } else if b.fraction == 0.0 {
        *a
    } else {
        let steps = a.steps.max(b.steps);
        Self::new(a.in_units(steps) + b.in_units(steps), steps)
    };
    times(a, b) = Self::new(a.fraction * b.fraction, a.steps + b.steps);
}

impl cflreach_semiring::Semiring for Wide {}

impl Star for Wide {
    fn star(&self) -> Result<Self, Singular> {
        self.to_float().star().map(Self::from_float)
    }
}

impl Real for Wide {
    fn from_float(number: f64) -> Self {
        Self::new(number, 0)
    }

    fn to_float(self) -> f64 {
        self.in_units(0)
    }

    fn reciprocal(self) -> Option<Self> {
        (self.fraction != 0.0).then(|| Self::new(self.fraction.recip(), -self.steps))
    }

    fn magnitude(self) -> Self {
        Self { fraction: self.fraction.abs(), ..self }
    }
}
