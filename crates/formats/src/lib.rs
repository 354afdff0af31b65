#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod edges;
mod error;
mod matrix_market;
mod names;
mod pushdown;
mod record;
mod storm;
mod text;

pub use edges::{EdgeList, Weights};
pub use error::Error;
pub use names::Names;
pub use pushdown::PushdownFile;
pub use record::quote;
pub use text::Text;
