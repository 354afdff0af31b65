//! Pairs of elements from two algebras, which solve two problems in one pass.

use crate::{Algebra, Bounded, Idempotent, Semiring, Singular, Star, operations};

/// Two algebras side by side. It has the axioms that both have, but for inverses.
///
/// ```
/// use cflreach_semiring::{Count, Product, Shortest};
///
/// let path = |length| Product(Shortest::new(length), Count::Exactly(1_u64));
/// assert_eq!(path(3.0) + path(5.0), Product(Shortest::new(3.0), Count::Exactly(2)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Product<A, B>(pub A, pub B);

operations! {
    impl[A: Algebra, B: Algebra] Product<A, B>;
    zero = Self(A::zero(), B::zero());
    one = Self(A::one(), B::one());
    plus(a, b) = Self(a.0.plus(&b.0), a.1.plus(&b.1));
    times(a, b) = Self(a.0.times(&b.0), a.1.times(&b.1));

    const ITERABLE: bool = A::ITERABLE && B::ITERABLE;
    const COMMUTATIVE: bool = A::COMMUTATIVE && B::COMMUTATIVE;

    fn is_close_to(&self, other: &Self) -> bool {
        self.0.is_close_to(&other.0) && self.1.is_close_to(&other.1)
    }
}

impl<A: Idempotent, B: Idempotent> Idempotent for Product<A, B> {}
impl<A: Semiring, B: Semiring> Semiring for Product<A, B> {}

impl<A: Bounded, B: Bounded> Bounded for Product<A, B> {
    const BOUND: u32 = if A::BOUND > B::BOUND { A::BOUND } else { B::BOUND };
}

impl<A: Star, B: Star> Star for Product<A, B> {
    fn star(&self) -> Result<Self, Singular> {
        Ok(Self(self.0.star()?, self.1.star()?))
    }
}
