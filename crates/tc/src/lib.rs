#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod builder;
mod closure;
mod condensation;
mod construct;
mod error;
#[cfg(feature = "petgraph")]
mod graph;
mod groups;
mod search;
mod update;

pub use builder::ClosureBuilder;
#[doc(hidden)]
pub use cflreach_fastset::internal::UnionCache;
pub use cflreach_fastset::{Backend, Budget, Exhausted, InstructionSet, Limit, Progress, Relation};
pub use closure::Closure;
pub use condensation::Condensation;
#[doc(hidden)]
pub use condensation::CondensationBuilder;
pub use error::Error;
#[cfg(feature = "petgraph")]
pub use graph::GraphClosure;
pub use groups::Groups;
pub use search::{ComponentSearch, Visitor};
