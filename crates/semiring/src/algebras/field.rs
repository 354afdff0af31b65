//! The reals and the rationals, where a path problem is the linear system x = xA + c.

use crate::{Algebra, DivisionRing, Semiring, Singular, Star, star_by_inverse};

/// A pivot `1 − a` this small is taken for a zero that rounding has disturbed.
pub(super) const SINGULAR_PIVOT: f64 = 1e-12;

impl Algebra for f64 {}
impl Semiring for f64 {}

impl DivisionRing for f64 {
    #[inline]
    fn negated(&self) -> Self {
        -self
    }

    #[inline]
    fn inverse(&self) -> Option<Self> {
        (*self != 0.0).then(|| self.recip())
    }
}

/// `1 / (1 − a)`, which is singular if `a` is within 10⁻¹² of 1, or is not finite.
impl Star for f64 {
    #[inline]
    fn star(&self) -> Result<Self, Singular> {
        let regular = self.is_finite() && (1.0 - self).abs() > SINGULAR_PIVOT;
        if regular { star_by_inverse(self) } else { Err(Singular) }
    }
}

#[cfg(feature = "rational")]
mod rational {
    use num_rational::BigRational;

    use crate::{Algebra, DivisionRing, Semiring, Singular, Star, Zero, star_by_inverse};

    impl Algebra for BigRational {
        fn plus(&self, other: &Self) -> Self {
            self + other
        }

        fn times(&self, other: &Self) -> Self {
            self * other
        }
    }

    impl Semiring for BigRational {}

    impl DivisionRing for BigRational {
        fn negated(&self) -> Self {
            -self
        }

        fn inverse(&self) -> Option<Self> {
            (!self.is_zero()).then(|| self.recip())
        }
    }

    impl Star for BigRational {
        fn star(&self) -> Result<Self, Singular> {
            star_by_inverse(self)
        }
    }
}
