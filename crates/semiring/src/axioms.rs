//! The traits of algebras, each of which adds axioms to its supertraits. Axioms are numbered as in
//! Tarjan, "Solving Path Problems on Directed Graphs" (1975), sections 3 and 7.

use num_traits::{One, Zero};

use crate::Singular;

/// Labels of paths: `a + b` is the choice between two paths, and `a * b` is `a` followed by `b`.
///
/// | Axioms | |
/// |---|---|
/// | A1, A2, A4 | `+` is associative and commutative, with identity 0 |
/// | A5, A6, A7 | `*` is associative, with identity 1, and 0 annihilates |
/// | A8 | `x * (y + z) = x * y + x * z` |
///
/// [`operations!`](crate::operations) implements this trait and its supertraits at once.
/// The items after `times` are optional declarations that let a solver take a shorter way.
pub trait Algebra: Clone + PartialEq + Zero + One {
    /// `self + other`, by reference.
    #[must_use]
    fn plus(&self, other: &Self) -> Self {
        self.clone() + other.clone()
    }

    /// `self * other`, by reference.
    #[must_use]
    fn times(&self, other: &Self) -> Self {
        self.clone() * other.clone()
    }

    /// Declares a [`KleeneAlgebra`] in which sums stop growing after a few rounds and `==` is
    /// cheap, so that plain iteration is worth trying before elimination.
    const ITERABLE: bool = false;

    /// Declares Dijkstra's order, by giving every element a rank of its own.
    ///
    /// The algebra must be a [`KleeneAlgebra`] whose sum picks the operand of lower rank.
    /// Dijkstra's algorithm is then valid wherever no label ranks below the element 1. Without it,
    /// a large strong component may take cubic time.
    fn rank(&self) -> Option<u64> {
        None
    }

    /// Declares that `self` swallows everything: `self + x = self` for every `x`, and
    /// `self * x = x * self = self` for every `x` but 0. One cycle with such a star settles
    /// its whole strong component.
    fn is_unbounded(&self) -> bool {
        false
    }

    /// Declares a [`Semiring`] in which `x * y = y * x` and sums only grow. Newton's method then
    /// finds the sum over a recursion, also where plain iteration would never get there.
    const COMMUTATIVE: bool = false;

    /// Whether the two differ by no more than rounding. Newton's method stops by it.
    fn is_close_to(&self, other: &Self) -> bool {
        self == other
    }
}

/// An algebra whose sum is a least upper bound.
///
/// | Axioms | |
/// |---|---|
/// | A3 | `x + x = x` |
/// | A9 | `x ≤ y` implies `x * z ≤ y * z` |
pub trait Idempotent: Algebra {
    /// The paper's `self ≤ other`: `other` already accounts for the paths of `self`.
    fn is_covered_by(&self, other: &Self) -> bool {
        self.plus(other) == *other
    }
}

/// An algebra that also distributes on the right, A9D: `(x + y) * z = x * z + y * z`.
pub trait Semiring: Algebra {}

/// An algebra that can sum up a cycle taken any number of times: all that a solver needs.
///
/// The type must also be [`Idempotent`] or a [`Semiring`], or both. [`TarjanAlgebra`] and
/// [`StarSemiring`] give the laws of the star in each case.
pub trait Star: Algebra {
    /// `1 + self + self * self + …`
    ///
    /// # Errors
    /// The star does not exist, as that of 1 does not in a field.
    fn star(&self) -> Result<Self, Singular>;
}

/// The paper's own system, A1 to A11. It is implemented for every type that qualifies.
///
/// | Axioms | |
/// |---|---|
/// | A10 | `xⁱ ≤ x*` for all `i ≥ 0` |
/// | A11 | `z * x + y ≤ z` implies `y * x* ≤ z` |
///
/// Without A9D, a solver's answer lies between the sum over all paths and the least fixed point.
pub trait TarjanAlgebra: Idempotent + Star {}

impl<A: Idempotent + Star> TarjanAlgebra for A {}

/// A semiring with A10D, `x* = 1 + x* * x = 1 + x * x*`, wherever the star exists. Its sum need
/// not be idempotent, so it can count. It is implemented for every type that qualifies.
pub trait StarSemiring: Semiring + Star {}

impl<A: Semiring + Star> StarSemiring for A {}

/// Salomaa's axioms for regular expressions, in the paper's form: A1 to A8, A9D, A10D and
/// A11D (`z * x + y = z` implies `y * x* ≤ z`). It is implemented for every type that qualifies.
pub trait KleeneAlgebra: TarjanAlgebra + StarSemiring {}

impl<A: TarjanAlgebra + StarSemiring> KleeneAlgebra for A {}

/// Axiom AB: `xᵏ⁺¹ ≤ 1 + x + … + xᵏ`. [`star_by_squaring`](crate::star_by_squaring) then
/// gives the star. Without A9D, the powers of `1 + x` must also stop growing by the `k`th.
pub trait Bounded: Idempotent {
    /// The `k` of the axiom.
    const BOUND: u32;
}

/// A semiring with both inverses. [`star_by_inverse`](crate::star_by_inverse) gives its star.
pub trait DivisionRing: Semiring {
    /// A3I: `self + self.negated() = 0`.
    #[must_use]
    fn negated(&self) -> Self;

    /// A10I: `self * inverse = inverse * self = 1`. Only 0 has none.
    fn inverse(&self) -> Option<Self>;
}

/// What flows along paths whose labels are in `A`: facts under transfer functions, say.
///
/// `join` is associative and commutative with identity `unreached`, and `apply` respects the
/// algebra: `v.apply(a * b)` is `v.apply(a).apply(b)`, and `v.apply(a + b)` joins `v.apply(a)`
/// with `v.apply(b)`. Every algebra is a value for itself.
pub trait Value<A: Algebra>: Clone + PartialEq {
    /// The value of a vertex that no path reaches.
    fn unreached() -> Self;

    /// Whether this is [`unreached`](Self::unreached).
    fn is_unreached(&self) -> bool {
        *self == Self::unreached()
    }

    /// The value where two paths meet.
    #[must_use]
    fn join(&self, other: &Self) -> Self;

    /// The value after a path with this label.
    #[must_use]
    fn apply(&self, label: &A) -> Self;

    /// As [`Algebra::rank`]: if given, `join` picks the operand of lower rank.
    fn value_rank(&self) -> Option<u64> {
        None
    }
}

impl<A: Algebra> Value<A> for A {
    fn unreached() -> Self {
        Self::zero()
    }

    fn is_unreached(&self) -> bool {
        self.is_zero()
    }

    fn join(&self, other: &Self) -> Self {
        self.plus(other)
    }

    fn apply(&self, label: &A) -> Self {
        self.times(label)
    }

    fn value_rank(&self) -> Option<u64> {
        self.rank()
    }
}
