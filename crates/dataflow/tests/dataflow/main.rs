//! The solver against the exploded graph, on seeded random programs.

mod limits;
mod naive;
mod properties;
mod random;
