//! Counting paths.

use core::fmt;

use num_traits::{CheckedAdd, CheckedMul, Unsigned};

use crate::{One, Semiring, Singular, Star, Zero, operations};

/// How many paths there are: (+, ×) on the natural numbers with ∞.
///
/// `N` is any unsigned integer type. With num-bigint's `BigUint`, no count is too large.
///
/// ```
/// use cflreach_semiring::{Count, Star};
///
/// assert_eq!(Count::Exactly(20_u8) * Count::Exactly(10), Count::Exactly(200));
/// assert_eq!(Count::Exactly(20_u8) * Count::Exactly(20), Count::TooLarge);
/// assert_eq!(Count::Exactly(1_u8).star(), Ok(Count::Infinite));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Count<N = u64> {
    /// This many.
    Exactly(N),
    /// Finitely many, but more than `N` can hold.
    TooLarge,
    /// Infinitely many.
    Infinite,
}

impl<N> Count<N> {
    /// Applies an operation whose result is no less than either operand.
    fn grow(&self, other: &Self, checked: impl Fn(&N, &N) -> Option<N>) -> Self {
        match (self, other) {
            (Self::Exactly(a), Self::Exactly(b)) => {
                checked(a, b).map_or(Self::TooLarge, Self::Exactly)
            }
            (Self::Infinite, _) | (_, Self::Infinite) => Self::Infinite,
            _ => Self::TooLarge,
        }
    }
}

operations! {
    impl[N: Clone + Unsigned + CheckedAdd + CheckedMul] Count<N>;
    zero = Self::Exactly(N::zero());
    one = Self::Exactly(N::one());
    plus(a, b) = a.grow(b, N::checked_add);
    times(a, b) = if a.is_zero() || b.is_zero() { Self::zero() } else { a.grow(b, N::checked_mul) };

    const COMMUTATIVE: bool = true;

    fn is_unbounded(&self) -> bool {
        matches!(self, Self::Infinite)
    }
}

impl<N: Clone + Unsigned + CheckedAdd + CheckedMul> Semiring for Count<N> {}

impl<N: Clone + Unsigned + CheckedAdd + CheckedMul> Star for Count<N> {
    fn star(&self) -> Result<Self, Singular> {
        Ok(if self.is_zero() { Self::one() } else { Self::Infinite })
    }
}

impl<N: fmt::Display> fmt::Display for Count<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exactly(count) => count.fmt(f),
            Self::TooLarge => f.pad("overflow"),
            Self::Infinite => f.pad("inf"),
        }
    }
}
