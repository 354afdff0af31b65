//! Floats that know whether rounding alone keeps them from 0.

use super::real::CANCELLED;
use crate::pivoting::Coefficient;

/// A float, and how fast it moves when every input and every result before it is disturbed by a
/// random share of its size. A worst-case bound would grow exponentially along an elimination,
/// and take good pivots for 0.
#[derive(Clone, Copy)]
pub(super) struct Shaken {
    pub(super) value: f64,
    drift: f64,
}

impl Shaken {
    pub(super) fn new(value: f64) -> Self {
        Self { value, drift: disturbance(value) }
    }
}

/// Between −`number` and `number`, by a hash of its bits.
fn disturbance(number: f64) -> f64 {
    let mixed = number.to_bits().wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ mixed >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    number * (mixed as i64 as f64 / i64::MAX as f64)
}

impl Coefficient for Shaken {
    fn whole(number: bool) -> Self {
        Self { value: f64::from(number), drift: 0.0 }
    }

    fn minus_product(&self, a: &Self, b: &Self) -> Self {
        let product = a.value * b.value;
        let value = self.value - product;
        let drift = self.drift - a.drift * b.value - a.value * b.drift + disturbance(product);
        let has_cancelled = value.abs() < CANCELLED * product.abs().max(drift.abs());
        if has_cancelled { Self::whole(false) } else { Self { value, drift } }
    }

    fn divided(&self, divisor: &Self, _: bool) -> Self {
        let value = self.value / divisor.value;
        Self { value, drift: (self.drift - value * divisor.drift) / divisor.value }
    }

    fn size(&self) -> f64 {
        self.value.abs()
    }
}
