//! A macro that writes the operator traits of a new algebra from its four operations.

/// Implements `Add`, `Mul`, [`Zero`](crate::Zero), [`One`](crate::One) and
/// [`Algebra`](crate::Algebra) for a `Clone + PartialEq` type.
///
/// The operands are references. Generic parameters go in square brackets, as in
/// `impl[T: Clone] Wrapper<T>;`. Further items of `Algebra` may follow the four operations.
/// Two of them decide a solver's speed: [`rank`](crate::Algebra::rank) and
/// [`ITERABLE`](crate::Algebra::ITERABLE).
///
/// ```
/// use cflreach_semiring::operations;
///
/// #[derive(Clone, Debug, PartialEq)]
/// struct Parity(bool);
///
/// operations! {
///     impl[] Parity;
///     zero = Parity(false);
///     one = Parity(true);
///     plus(a, b) = Parity(a.0 ^ b.0);
///     times(a, b) = Parity(a.0 & b.0);
/// }
///
/// assert_eq!(Parity(true) + Parity(true), Parity(false));
/// ```
#[macro_export]
macro_rules! operations {
    (
        impl[$($generics:tt)*] $algebra:ty;
        zero = $zero:expr;
        one = $one:expr;
        plus($a:pat, $b:pat) = $plus:expr;
        times($c:pat, $d:pat) = $times:expr;
        $($declarations:tt)*
    ) => {
        impl<$($generics)*> $crate::Algebra for $algebra {
            #[inline]
            fn plus(&self, other: &Self) -> Self {
                let ($a, $b) = (self, other);
                $plus
            }

            #[inline]
            fn times(&self, other: &Self) -> Self {
                let ($c, $d) = (self, other);
                $times
            }

            $($declarations)*
        }

        impl<$($generics)*> ::core::ops::Add for $algebra {
            type Output = Self;

            #[inline]
            fn add(self, other: Self) -> Self {
                $crate::Algebra::plus(&self, &other)
            }
        }

        impl<$($generics)*> ::core::ops::Mul for $algebra {
            type Output = Self;

            #[inline]
            fn mul(self, other: Self) -> Self {
                $crate::Algebra::times(&self, &other)
            }
        }

        impl<$($generics)*> $crate::Zero for $algebra {
            #[inline]
            fn zero() -> Self {
                $zero
            }

            #[inline]
            fn is_zero(&self) -> bool {
                *self == <Self as $crate::Zero>::zero()
            }
        }

        impl<$($generics)*> $crate::One for $algebra {
            #[inline]
            fn one() -> Self {
                $one
            }
        }
    };
}
