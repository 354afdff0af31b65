#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]
// It has no stable API, so a name that says all needs no comment.
#![allow(missing_docs, missing_debug_implementations)]

pub mod choices;
pub mod circuit;
pub mod closure;
pub mod counts;
pub mod datalog;
mod ends;
pub mod explain;
mod grammars;
pub mod inspect;
pub mod intersect;
mod limit;
mod listener;
pub mod memory;
pub mod no_path;
pub mod path;
pub mod paths;
pub mod pushdown;
pub mod query;
pub mod sarif;
pub mod saved;
mod shown;
pub mod slice;
pub mod solve;
pub mod updates;
pub mod vertices;
pub mod write;

pub use cflreach::formats::advice::{Advice, Keyword, Setting};
pub use ends::{Ends, vertex};
pub use grammars::{fitted, parse_grammar, starting_at};
pub use intersect::all_terminals;
pub use limit::LimitReached;
pub use listener::{Listener, timed};

/// The quoting of [`write`](mod@write)'s drawings, under its former name.
pub mod graphviz {
    pub use crate::write::dot::{id, label_statement, quote};
}
