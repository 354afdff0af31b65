//! Upper bounds that may be astronomical.

use std::fmt;

/// A bound on a number of edges: exact while it fits in 64 bits, and then a power of two. It
/// prints as `8192` or `2^300`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Length {
    /// It saturates.
    value: u64,
    /// The bound is at most 2 to this power.
    bits: u64,
}

impl Length {
    pub(crate) fn new(value: u64) -> Self {
        Self { value, bits: (u64::BITS - value.saturating_sub(1).leading_zeros()).into() }
    }

    pub(crate) fn power_of_two(exponent: u64) -> Self {
        Self::either(if exponent < 64 { 1 << exponent } else { u64::MAX }, exponent)
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        let carry = u64::from(self.value.min(other.value) > 0);
        let bits = self.bits.max(other.bits).saturating_add(carry);
        Self::either(self.value.saturating_add(other.value), bits)
    }

    pub(crate) fn times(self, other: Self) -> Self {
        Self::either(self.value.saturating_mul(other.value), self.bits.saturating_add(other.bits))
    }

    fn either(value: u64, bits: u64) -> Self {
        if value < u64::MAX { Self::new(value) } else { Self { value, bits } }
    }

    /// The bound, if it is below 2⁶⁴ − 1.
    pub fn to_u64(self) -> Option<u64> {
        (self.value < u64::MAX).then_some(self.value)
    }

    /// 2⌈log₂ L⌉: after so many rounds, the circuit has found every witness of this length.
    pub fn rounds(self) -> u64 {
        self.bits.saturating_mul(2)
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_u64() {
            Some(value) => write!(f, "{value}"),
            None if self.bits == u64::MAX => f.write_str("unbounded"),
            None => write!(f, "2^{}", self.bits),
        }
    }
}
