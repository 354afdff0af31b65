//! The facts of a Datalog program, from any file or folder that holds a graph.
//!
//! The language and its evaluation are in `cflreach-datalog`, which reads files only as Soufflé does.

mod evaluation;
mod facts;
mod folder;
mod program;

#[allow(deprecated)]
pub use self::evaluation::Evaluation;
pub use self::evaluation::Output;
pub use self::facts::Facts;
pub(crate) use self::program::read_chains;
pub use self::program::{Program, RelationId, Request};
