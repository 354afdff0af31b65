//! Algebras whose elements are floats, each from a range of its own: lengths, widths, probabilities.

use core::fmt;

use super::cycles_add_nothing;
use super::field::SINGULAR_PIVOT;
use crate::{Idempotent, Semiring, Singular, Star, operations};

const INFINITY: f64 = f64::INFINITY;
/// What some dozens of roundings add up to. At a critical point, Newton's method must stop before it gets that near.
const ROUNDING: f64 = 1e-14;

/// The error of a number that is NaN or outside an algebra's range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InvalidWeight {
    expected: &'static str,
}

impl fmt::Display for InvalidWeight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the weight must be {}", self.expected)
    }
}

impl core::error::Error for InvalidWeight {}

macro_rules! weight {
    ($(#[$doc:meta])* $name:ident in $range:expr, $expected:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[repr(transparent)]
        pub struct $name(f64);

        impl $name {
            /// The element for `weight`. `try_from` is the form that returns an error.
            ///
            /// # Panics
            #[doc = concat!("The weight is not ", $expected, ".")]
            #[inline]
            #[track_caller]
            pub fn new(weight: f64) -> Self {
                Self::try_from(weight).expect("invalid weight")
            }

            /// The number, which is never NaN.
            #[inline]
            pub fn get(self) -> f64 {
                self.0
            }
        }

        impl TryFrom<f64> for $name {
            type Error = InvalidWeight;

            #[inline]
            fn try_from(weight: f64) -> Result<Self, InvalidWeight> {
                // Adding 0 turns −0 into 0, so that equal elements have equal ranks.
                let valid = $range.contains(&weight).then_some(Self(weight + 0.0));
                valid.ok_or(InvalidWeight { expected: $expected })
            }
        }

        impl From<$name> for f64 {
            #[inline]
            fn from(weight: $name) -> f64 {
                weight.0
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

weight! {
    /// The least total length: (min, +). ∞ is no path, and −∞ lies behind a negative cycle.
    ///
    /// ```
    /// use cflreach_semiring::{Shortest, Star};
    ///
    /// assert_eq!((Shortest::new(2.0) * Shortest::new(3.0) + Shortest::new(6.0)).get(), 5.0);
    /// assert_eq!(Shortest::new(-1.0).star().unwrap().get(), f64::NEG_INFINITY);
    /// ```
    Shortest in -INFINITY..=INFINITY, "a number"
}

operations! {
    impl[] Shortest;
    zero = Self(INFINITY);
    one = Self(0.0);
    plus(a, b) = Self(least(a.0, b.0));
    times(a, b) = Self(least(INFINITY, a.0 + b.0));

    const COMMUTATIVE: bool = true;

    #[inline]
    fn rank(&self) -> Option<u64> {
        Some(ascending(self.0))
    }

    #[inline]
    fn is_unbounded(&self) -> bool {
        self.0 == -INFINITY
    }
}

impl Idempotent for Shortest {}
impl Semiring for Shortest {}

impl Star for Shortest {
    #[inline]
    fn star(&self) -> Result<Self, Singular> {
        Ok(Self(if self.0 < 0.0 { -INFINITY } else { 0.0 }))
    }
}

weight! {
    /// The greatest total length: (max, +). −∞ is no path, and ∞ lies behind a positive cycle.
    ///
    /// ```
    /// use cflreach_semiring::Longest;
    ///
    /// assert_eq!((Longest::new(2.0) * Longest::new(3.0) + Longest::new(6.0)).get(), 6.0);
    /// ```
    Longest in -INFINITY..=INFINITY, "a number"
}

operations! {
    impl[] Longest;
    zero = Self(-INFINITY);
    one = Self(0.0);
    plus(a, b) = Self(greatest(a.0, b.0));
    times(a, b) = Self(greatest(-INFINITY, a.0 + b.0));

    const COMMUTATIVE: bool = true;

    #[inline]
    fn rank(&self) -> Option<u64> {
        Some(!ascending(self.0))
    }

    #[inline]
    fn is_unbounded(&self) -> bool {
        self.0 == INFINITY
    }
}

impl Idempotent for Longest {}
impl Semiring for Longest {}

impl Star for Longest {
    #[inline]
    fn star(&self) -> Result<Self, Singular> {
        Ok(Self(if self.0 > 0.0 { INFINITY } else { 0.0 }))
    }
}

weight! {
    /// The greatest bottleneck: (max, min). −∞ is no path, and the empty path has width ∞.
    ///
    /// ```
    /// use cflreach_semiring::Widest;
    ///
    /// assert_eq!((Widest::new(9.0) * Widest::new(3.0) + Widest::new(2.0)).get(), 3.0);
    /// ```
    Widest in -INFINITY..=INFINITY, "a number"
}

operations! {
    impl[] Widest;
    zero = Self(-INFINITY);
    one = Self(INFINITY);
    plus(a, b) = Self(greatest(a.0, b.0));
    times(a, b) = Self(least(a.0, b.0));

    const COMMUTATIVE: bool = true;

    #[inline]
    fn rank(&self) -> Option<u64> {
        Some(!ascending(self.0))
    }
}

cycles_add_nothing!(impl[] Widest);

weight! {
    /// The probability of the likeliest path: (max, ×) on the numbers from 0 to 1.
    ///
    /// ```
    /// use cflreach_semiring::Reliable;
    ///
    /// assert_eq!((Reliable::new(0.5) * Reliable::new(0.5) + Reliable::new(0.2)).get(), 0.25);
    /// assert!(Reliable::try_from(1.5).is_err());
    /// ```
    Reliable in 0.0..=1.0, "between 0 and 1"
}

operations! {
    impl[] Reliable;
    zero = Self(0.0);
    one = Self(1.0);
    plus(a, b) = Self(greatest(a.0, b.0));
    times(a, b) = Self(a.0 * b.0);

    const COMMUTATIVE: bool = true;

    #[inline]
    fn rank(&self) -> Option<u64> {
        Some(!ascending(self.0))
    }
}

cycles_add_nothing!(impl[] Reliable);

weight! {
    /// The sum over all paths of the product of their weights: (+, ×) on the numbers from 0
    /// to ∞. In a Markov chain, this is the expected number of visits.
    ///
    /// A divergent sum is ∞, and 0 × ∞ is 0. Probabilities rarely add up to exactly 1 after
    /// rounding, so a cycle whose weight is within 10⁻¹² of 1 diverges too. `Solver::visits` in
    /// `cflreach-paths` sees whole rows of probabilities, and has no such limit.
    ///
    /// ```
    /// use cflreach_semiring::{NonNegative, Star};
    ///
    /// assert_eq!(NonNegative::new(0.75).star().unwrap().get(), 4.0);
    /// assert_eq!(NonNegative::new(0.7 + 0.2 + 0.1).star().unwrap().get(), f64::INFINITY);
    /// ```
    NonNegative in 0.0..=INFINITY, "0 or more"
}

operations! {
    impl[] NonNegative;
    zero = Self(0.0);
    one = Self(1.0);
    plus(a, b) = Self(a.0 + b.0);
    times(a, b) = Self(greatest(0.0, a.0 * b.0));

    const COMMUTATIVE: bool = true;

    fn is_close_to(&self, other: &Self) -> bool {
        self == other || (self.0 - other.0).abs() <= ROUNDING * least(self.0, other.0)
    }

    #[inline]
    fn is_unbounded(&self) -> bool {
        self.0 == INFINITY
    }
}

impl Semiring for NonNegative {}

impl Star for NonNegative {
    #[inline]
    fn star(&self) -> Result<Self, Singular> {
        let pivot = 1.0 - self.0;
        Ok(Self(if pivot > SINGULAR_PIVOT { 1.0 / pivot } else { INFINITY }))
    }
}

/// The minimum, or `a` if `b` is NaN. That lets an algebra's zero win in ∞ − ∞.
#[inline]
fn least(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}

/// The maximum, or `a` if `b` is NaN.
#[inline]
fn greatest(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

/// An integer that sorts as the number does.
#[inline]
fn ascending(number: f64) -> u64 {
    let bits = number.to_bits();
    if number.is_sign_negative() { !bits } else { bits | 1 << 63 }
}
