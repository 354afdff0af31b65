//! The two Datalog questions: relations over any graph or folder, and a run as Soufflé makes it.

mod query;
mod run;
mod statistics;

pub use query::{Answer, Narrowing, Tuples, ask, is_given_as_pairs, read_program};
pub use run::{Run, Setup, Solved};
