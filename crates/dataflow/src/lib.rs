#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod agenda;
mod analysis;
mod compiler;
mod error;
mod flow;

mod graph;
mod ide;
mod ids;
mod names;
mod program;
mod reader;
mod solution;
mod solver;
mod tables;
mod tabulation;
mod trace;
mod transfer;

pub use analysis::{Analysis, FlowResult};
pub use cflreach_fastset::{Budget, Exhausted, Limit, Progress};
pub use cflreach_semiring as semiring;
pub use error::Error;
pub use flow::Flow;
pub use ide::{Edge, Ide, Values, ValuesOf};
pub use program::{Direction, Program};
pub use solution::{Solution, Step, SummaryEdge};
pub use solver::{SolutionOf, Solver};
pub use trace::Move;
