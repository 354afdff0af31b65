#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod algebras;
mod axioms;
mod laws;
mod operations;
mod singular;
mod star;

#[cfg(feature = "ndarray")]
pub use algebras::Matrix;
pub use algebras::{
    Boolean, Count, Distance, DominatorSet, Facts, GenKill, InvalidWeight, Longest, Monotone,
    NonNegative, Product, Regex, Reliable, Set, Shortest, Widest,
};
pub use axioms::{
    Algebra, Bounded, DivisionRing, Idempotent, KleeneAlgebra, Semiring, Star, StarSemiring,
    TarjanAlgebra, Value,
};
pub use laws::{Laws, Violation};
#[cfg(feature = "rational")]
pub use num_rational::BigRational;
pub use num_traits::{One, Zero};
pub use singular::Singular;
pub use star::{SingularPivot, star_by_inverse, star_by_squaring, star_of_matrix};
