#![doc = include_str!("../README.md")]

mod adaptive;
mod backend;
mod bits;
mod budget;
mod builder;
mod dense;
#[doc(hidden)]
pub mod internal;
mod kernel;
mod pairs;
mod partition;
mod relation;
mod row;
mod set_traits;
mod sparse;
mod store;

pub use adaptive::FastSet;
pub use backend::{Backend, InstructionSet};
pub use bits::elements_of_word;
pub use budget::{Budget, Exhausted, Limit, Progress};
pub use builder::RowBuilder;
pub use dense::DenseSet;
pub use fixedbitset;
pub use pairs::Pairs;
pub use partition::Partition;
pub use relation::{Relation, RelationBuilder};
pub use row::Row;
pub use set_traits::Elements;
pub use sparse::SparseSet;
pub use store::{PreparedRow, RowId, RowStore};
