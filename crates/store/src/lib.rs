#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]
#![expect(missing_docs, missing_debug_implementations, reason = "it has no stable API")]

pub mod columns;
pub mod compressed;
mod error;
mod packed;
pub mod saved;
mod stored;

pub use error::Error;
pub use packed::PackedEdges;
pub use stored::Stored;
