#![doc = include_str!("../README.md")]

#[cfg(feature = "ndarray")]
mod array;
mod closure;
mod error;
mod kernel;
mod matrix;
mod multiplier;
mod sparse;
mod tiled;
mod transpose;

pub use cflreach_fastset::{
    Backend, Budget, Exhausted, InstructionSet, Limit, Progress, Row, RowBuilder, RowStore,
};
pub use error::Error;
pub use kernel::Kernel;
pub use matrix::BitMatrix;
pub use multiplier::Multiplier;
pub use sparse::SparseMatrix;
pub use tiled::TiledMatrix;
