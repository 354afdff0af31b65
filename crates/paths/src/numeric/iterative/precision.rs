//! The two precisions that iteration computes in.

/// One operation on [`Precise`] numbers errs by less than this share of its operands.
pub(super) const PRECISE_ROUNDING: f64 = 2.0 * f64::EPSILON * f64::EPSILON;

/// A float and what rounding has taken from it, which together have about 32 digits (Dekker,
/// "A floating-point technique for extending the available precision", 1971).
#[derive(Clone, Copy, Debug)]
pub(super) struct Precise(pub(super) f64, f64);

impl Precise {
    pub(super) const ZERO: Self = Self(0.0, 0.0);
    pub(super) const ONE: Self = Self(1.0, 0.0);

    /// `a + b`, exactly.
    #[inline]
    fn sum(a: f64, b: f64) -> Self {
        let rounded = a + b;
        let part_of_b = rounded - a;
        Self(rounded, (a - (rounded - part_of_b)) + (b - part_of_b))
    }

    /// `large + small`, exactly, in half the operations.
    #[inline]
    fn ordered_sum(large: f64, small: f64) -> Self {
        let rounded = large + small;
        Self(rounded, small - (rounded - large))
    }

    #[inline]
    fn negated(self) -> Self {
        Self(-self.0, -self.1)
    }

    /// The sum, with an error that is small beside the sum itself, even where the terms cancel.
    #[inline]
    pub(super) fn add_accurate(self, other: Self) -> Self {
        let (high, low) = (Self::sum(self.0, other.0), Self::sum(self.1, other.1));
        let sum = Self::ordered_sum(high.0, high.1 + low.0);
        Self::ordered_sum(sum.0, sum.1 + low.1)
    }

    #[inline]
    pub(super) fn sub_accurate(self, other: Self) -> Self {
        self.add_accurate(other.negated())
    }

    pub(super) fn abs(self) -> Self {
        if self.0 < 0.0 { self.negated() } else { self }
    }

    /// By long division, a float's worth of digits at a time.
    pub(super) fn recip(self) -> Self {
        let (mut quotient, mut remainder) = (Self::ZERO, Self::ONE);
        for _ in 0..3 {
            let digits = Self::of(remainder.0 / self.0);
            quotient = quotient.add_accurate(digits);
            remainder = remainder.sub_accurate(self.scaled(digits));
        }
        quotient
    }
}

/// `f64` or [`Precise`].
pub(super) trait Precision: Copy {
    fn of(number: f64) -> Self;
    fn rounded(self) -> f64;
    /// `self + factor * weight`
    fn add_product(self, factor: Self, weight: f64) -> Self;
    fn scaled(self, factor: Precise) -> Self;
}

impl Precision for f64 {
    #[inline]
    fn of(number: f64) -> Self {
        number
    }

    #[inline]
    fn rounded(self) -> f64 {
        self
    }

    #[inline]
    fn add_product(self, factor: Self, weight: f64) -> Self {
        self + factor * weight
    }

    #[inline]
    fn scaled(self, factor: Precise) -> Self {
        self * factor.0
    }
}

impl Precision for Precise {
    #[inline]
    fn of(number: f64) -> Self {
        Self(number, 0.0)
    }

    #[inline]
    fn rounded(self) -> f64 {
        self.0
    }

    #[inline]
    fn add_product(self, factor: Self, weight: f64) -> Self {
        let product = factor.scaled(Self::of(weight));
        let high = Self::sum(self.0, product.0);
        Self::ordered_sum(high.0, high.1 + (self.1 + product.1))
    }

    /// Only one operation is fused, since on most targets each such is a call of a function.
    #[inline]
    fn scaled(self, factor: Precise) -> Self {
        let high = self.0 * factor.0;
        let low = self.0.mul_add(factor.0, -high) + (self.0 * factor.1 + self.1 * factor.0);
        Self::ordered_sum(high, low)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whole numbers of up to 100 bits fit in both types.
    fn precise(number: i128) -> Precise {
        Precise(number as f64, (number - number as f64 as i128) as f64)
    }

    fn whole(number: Precise) -> i128 {
        number.0 as i128 + number.1 as i128
    }

    #[test]
    fn agrees_with_whole_numbers() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut of_bits = |bits: u32| random.i128(-(1 << bits)..1 << bits);
        for _ in 0..10_000 {
            let (a, b, near) = (of_bits(99), of_bits(99), of_bits(20));
            assert_eq!(whole(precise(a).add_accurate(precise(b))), a + b);
            assert_eq!(whole(precise(a + near).sub_accurate(precise(a))), near);
            assert_eq!(whole(precise(a).abs()), a.abs());
            let (factor, weight) = (of_bits(70), of_bits(29));
            let sum = precise(a).add_product(precise(factor), weight as f64);
            assert_eq!(whole(sum), a + factor * weight);
            let one = precise(a).recip().scaled(precise(a));
            assert!(one.sub_accurate(Precise::ONE).0.abs() < PRECISE_ROUNDING);
        }
    }
}
