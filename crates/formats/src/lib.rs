#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod edges;
mod error;
mod grammar;
mod labelled;
mod matrix_market;
mod names;
mod pushdown;
mod record;
mod storm;
mod text;

pub use edges::{EdgeList, Weights};
pub use error::Error;
pub use grammar::read_grammar;
pub use labelled::{Columns, LabelledGraph};
pub use names::Names;
pub use pushdown::PushdownFile;
pub use record::quote;
pub use text::Text;
