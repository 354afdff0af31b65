#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod check;
mod checked;
mod derivation;
mod directive;
mod engine;
mod error;
mod evaluation;
mod facts;
mod files;
mod model;
mod numbers;
mod operations;
mod paths;
mod program;
mod rows;
mod rules;
mod schedule;
mod sources;
mod syntax;
#[cfg(test)]
mod tests;
mod tuples;
mod types;
mod values;

pub use cflreach_cfl as cfl;
pub use cflreach_fastset::{Budget, Exhausted, Limit, Progress};
pub use derivation::{Derivation, DerivationStep};
pub use directive::Directive;
pub use error::Error;
pub use evaluation::Evaluation;
pub use facts::Facts;
pub use files::Sheet;
pub use model::{Model, RuleStatistics};
pub use numbers::Dialect;
pub use program::{Program, ProgramReader};
pub use rules::RelationId;
pub use values::Values;
