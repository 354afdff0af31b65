#![doc = include_str!("../README.md")]

mod backend;
mod budget;

pub use backend::{Backend, InstructionSet};
pub use budget::{Budget, Exhausted, Limit, Progress};
