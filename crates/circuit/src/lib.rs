#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod bounds;
mod chomsky;
mod gates;
mod letters;
mod memory;
mod saturate;
mod triples;
mod two_cycles;
mod words;

pub use bounds::{Bounds, Class, Length};
pub use cflreach_cfl as cfl;
pub use cflreach_fastset::{Budget, Exhausted, Limit, Progress};
pub use gates::{Circuit, Design, Forecast, Input, Misfit};
pub use memory::DEFAULT_MEMORY;
pub use saturate::{Saturation, saturate};
pub use two_cycles::two_cycles;
pub use words::shortest_words;
