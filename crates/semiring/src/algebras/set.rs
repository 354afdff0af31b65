//! The sets that the dataflow algebras are built on.

use alloc::collections::BTreeSet;

/// A finite set: the bits of an unsigned integer, an array of such sets, or a `BTreeSet`.
///
/// ```
/// use cflreach_semiring::Set;
///
/// assert_eq!([0b011_u64, 1].without(&[0b110, 0]), [0b001, 1]);
/// ```
pub trait Set: Clone + PartialEq {
    /// The set with no members.
    fn empty() -> Self;

    /// The union.
    #[must_use]
    fn or(&self, other: &Self) -> Self;

    /// The intersection.
    #[must_use]
    fn and(&self, other: &Self) -> Self;

    /// The difference.
    #[must_use]
    fn without(&self, other: &Self) -> Self;
}

macro_rules! set {
    (impl[$($generics:tt)*] $set:ty: $empty:expr, $or:expr, $and:expr, $without:expr) => {
        impl<$($generics)*> Set for $set {
            #[inline]
            fn empty() -> Self {
                $empty
            }

            #[inline]
            fn or(&self, other: &Self) -> Self {
                $or(self, other)
            }

            #[inline]
            fn and(&self, other: &Self) -> Self {
                $and(self, other)
            }

            #[inline]
            fn without(&self, other: &Self) -> Self {
                $without(self, other)
            }
        }
    };
    (bits of $($word:ty),*) => {
        $(set!(impl[] $word: 0, |a, b| a | b, |a, b| a & b, |a, b: &Self| a & !b);)*
    };
}

set!(bits of u8, u16, u32, u64, u128);
set!(impl[T: Ord + Clone] BTreeSet<T>: Self::new(), |a, b| a | b, |a, b| a & b, |a, b| a - b);
set!(
    impl[S: Set, const N: usize] [S; N]:
    core::array::from_fn(|_| S::empty()), zip(S::or), zip(S::and), zip(S::without)
);

fn zip<S, const N: usize>(each: impl Fn(&S, &S) -> S) -> impl Fn(&[S; N], &[S; N]) -> [S; N] {
    move |a, b| core::array::from_fn(|i| each(&a[i], &b[i]))
}
