//! The standard algebras.

mod boolean;
mod count;
mod dataflow;
mod distance;
mod field;
#[cfg(feature = "ndarray")]
mod matrix;
mod monotone;
mod product;
mod regex;
mod set;
mod weights;

pub use boolean::Boolean;
pub use count::Count;
pub use dataflow::{DominatorSet, Facts, GenKill};
pub use distance::Distance;
#[cfg(feature = "ndarray")]
pub use matrix::Matrix;
pub use monotone::Monotone;
pub use product::Product;
pub use regex::Regex;
pub use set::Set;
pub use weights::{InvalidWeight, Longest, NonNegative, Reliable, Shortest, Widest};

/// Declares a Kleene algebra in which no cycle improves a path, so that every star is 1.
macro_rules! cycles_add_nothing {
    (impl[$($generics:tt)*] $algebra:ty) => {
        impl<$($generics)*> $crate::Idempotent for $algebra {}
        impl<$($generics)*> $crate::Semiring for $algebra {}

        impl<$($generics)*> $crate::Bounded for $algebra {
            const BOUND: u32 = 0;
        }

        impl<$($generics)*> $crate::Star for $algebra {
            #[inline]
            fn star(&self) -> Result<Self, $crate::Singular> {
                Ok($crate::One::one())
            }
        }
    };
}
use cycles_add_nothing;
