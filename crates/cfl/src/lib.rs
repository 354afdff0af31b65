#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod alphabet;
mod cycles;
mod engine;
mod grammar;
mod graph;
mod intersect;
#[cfg(feature = "petgraph")]
mod keyed;
mod machine;
mod normal_form;
mod numbering;
mod parts;
mod plan;
mod preset;
mod problem;
mod product;
mod query;
mod request;
mod rows;
mod solution;
mod solver;
mod tuning;
mod walking;
#[cfg(feature = "weights")]
mod weights;
mod witness;

pub use alphabet::{Alphabet, TerminalEdge};
pub use cflreach_fastset::{Budget, Exhausted, Limit, Progress, Relation};
pub use cflreach_summarize::nested::NewPairs;
pub use engine::Statistics;
pub use grammar::{Body, Grammar, GrammarBuilder, GrammarError, Notation, Symbol, UselessRule};
pub use graph::{Edge, EdgeId, EdgeWalk, Graph, GraphBuilder, Label};
pub use intersect::{Bounds, Brackets, Effort, Intersection};
#[cfg(feature = "petgraph")]
pub use keyed::{KeyedAnswer, KeyedGraph, KeyedQuery};
pub use normal_form::{NormalForm, NormalRule};
pub use plan::{Move, Plan, Step};
pub use preset::Preset;
pub use query::{Answer, Count, Obstacle, Path, PathChoice, Paths, Query, Stream};
#[allow(deprecated)]
pub use query::{find_witness, longest_shortest_witness, shortest_witness};
pub use request::Engine;
pub use solution::Solution;
pub use solver::Solver;
#[doc(hidden)]
pub use tuning::Tuning;
pub use witness::{DerivationNode, Witness};
#[cfg(feature = "weights")]
pub use {
    cflreach_summarize::weighted::semiring,
    weights::{SumError, SumRows, Sums},
};
