#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod datalog;
mod dot;
mod edges;
mod encoding;
mod error;
mod folder;
mod format;
mod grammar;
mod labelled;
mod matrix_market;
mod names;
mod number;
mod pushdown;
#[cfg_attr(not(feature = "rdf"), path = "rdf/absent.rs")]
mod rdf;
mod reader;
mod record;
mod scanner;
mod storm;
mod table;
mod text;
mod word;

pub use cflreach_cfl as cfl;
pub use cflreach_fastset::{Budget, Exhausted, Limit, Progress};
pub use cflreach_summarize as summarize;
pub use edges::{EdgeList, Weights};
pub use encoding::Encoding;
pub use error::Error;
pub use format::Format;
pub use grammar::read_grammar;
pub use labelled::LabelledGraph;
pub use names::Names;
pub use number::DecimalMark;
pub use pushdown::PushdownFile;
pub use reader::{Columns, GraphReader};
pub use record::quote;
pub use text::Text;
