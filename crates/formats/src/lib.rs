#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod account;
#[doc(hidden)]
pub mod advice;
mod bytes;
mod comments;
pub mod datalog;
mod detect;
mod dot;
mod edges;
mod entry;
mod error;
mod file;
mod file_name;
mod fit;
mod folder;
mod format;
mod grammar;
mod inspection;
mod json;
mod labelled;
mod labels;
mod lines;
mod name_list;
mod names;
mod number;
mod options;
mod page;
mod place;
mod predicates;
mod pushdown;
mod python;
mod raw;
#[cfg_attr(not(feature = "rdf"), path = "rdf/absent.rs")]
mod rdf;
mod reader;
mod reading;
mod record;
mod roles;
mod saved;
mod scanner;
mod slips;
mod source;
mod spelling;
mod table;
mod text;
mod typed;
mod value_list;
mod vertex_data;
mod vertex_labels;
mod vocabulary;
mod word;
mod xml;

pub use self::bytes::Encoding;
pub use account::{Account, Column, ColumnRole, Note};
pub use cflreach_cfl as cfl;
pub use cflreach_fastset::{Budget, Exhausted, Limit, Progress};
#[cfg(feature = "arrow")]
pub use cflreach_store::columns::arrow::arrow_array;
#[cfg(feature = "arrow")]
#[doc(hidden)]
pub use cflreach_store::columns::arrow::fault_being_decoded;
pub use cflreach_summarize as summarize;
pub use edges::EdgeList;
pub use error::Error;
pub use fit::fit_grammar;
pub use format::Format;
pub use grammar::{read_grammar, read_path};
pub use inspection::{Inspection, NamedEdge};
pub use labelled::LabelledGraph;
pub use names::Names;
pub use number::DecimalMark;
pub use options::{Columns, Direction, Quotes, VertexNames, WeightRange, Weights};
pub use pushdown::PushdownFile;
pub use reader::GraphReader;
#[doc(hidden)]
pub use record::is_like_formula;
pub use record::quote;
#[doc(hidden)]
pub use roles::column_role;
pub use saved::{Saved, SavedGrammar};
pub use slips::grammar_warnings;
#[doc(hidden)]
pub use slips::{grammar_advice, list};
pub use source::Source;
pub use text::Text;
pub use vertex_data::{DataColumn, VertexData};
pub use vocabulary::Vocabulary;
