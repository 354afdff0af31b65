//! What the tasks share with the benchmarks.
#![forbid(unsafe_code)]
#![allow(missing_docs, reason = "it is not published")]

pub mod corpus;
pub mod workspace;
