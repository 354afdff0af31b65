#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod search;

pub use cflreach_fastset::{Backend, Budget, Exhausted, InstructionSet, Limit, Progress};
pub use search::{ComponentSearch, Visitor};
