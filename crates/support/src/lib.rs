#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

#[cfg(feature = "rayon")]
mod awake;
mod ids;
mod names;
pub mod pipeline;
mod pool;
pub mod threads;

pub use ids::{Id, IdMap, IdVec};
pub use names::{NameTable, spread};
pub use pool::{Loan, Pool};
