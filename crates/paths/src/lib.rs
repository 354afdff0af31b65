#![doc = include_str!("../README.md")]

mod chain;
mod components;
mod dense;
mod dominators;
mod error;
mod expressions;
mod factorization;
mod graph;
#[cfg(feature = "petgraph")]
mod keyed;
mod method;
mod numeric;
mod pivoting;
mod radix_heap;
mod relax;
mod search;
mod sequence;
mod solver;

pub use cflreach_semiring as semiring;
pub use cflreach_tc::{Budget, Exhausted, Limit, Progress};
pub use dense::AllPairs;
pub use dominators::Dominators;
pub use error::Error;
pub use expressions::PathExpressions;
pub use factorization::Factorization;
pub use graph::Graph;
#[cfg(feature = "petgraph")]
pub use keyed::KeyedGraph;
pub use method::Method;
pub use numeric::Estimate;
pub use search::Search;
pub use solver::Solver;

/// Stands for no vertex, or no edge.
const NONE: u32 = u32::MAX;
