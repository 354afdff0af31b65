#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod algorithm;
#[doc(hidden)]
#[allow(missing_debug_implementations)]
pub mod chart;
mod choice;
mod error;
mod ids;
pub mod nested;
mod pushdown;
mod rsm;
mod search;
mod solver;
#[cfg(feature = "weights")]
pub mod weighted;

pub use cflreach_fastset::{Budget, Exhausted, Limit, Progress};
pub use cflreach_tc::Closure;
pub use choice::{Algorithm, Choice, Class};
pub use error::Error;
pub use ids::{CallBox, Component, State, Symbol};
pub use pushdown::{
    Configurations, Heads, Pushdown, PushdownBuilder, PushdownRun, PushdownSteps,
    PushdownSummaries, Rule,
};
pub use rsm::{Context, Move, Rsm, RsmBuilder, Run, Step, Steps, Summaries, VertexKind};
pub use solver::Solver;
