//! The module `cflreach._native`, which the Python files of the package call.
//!
//! Vertices cross as dense ids, and arrays as `bytes` in the machine's byte order. The user's own
//! vertices, keywords and optional libraries are the business of the Python side.

mod adjacency;
mod arrays;
mod arrow;
mod choice;
mod data;
mod datalog;
mod datalog_run;
mod edges;
mod errors;
mod files;
mod findings;
mod grammar;
mod graph;
mod job;
mod pairs;
mod parse;
mod pools;
mod pushdown;
mod questions;
mod reader;
mod solution;
mod solve;
mod values;

use cflreach_frontend::memory;
use pyo3::prelude::*;

#[pyfunction]
fn available_memory() -> Option<usize> {
    memory::available()
}

#[pyfunction]
fn parse_size(text: &str) -> Option<usize> {
    memory::parse_size(text).ok()
}

/// What a column or an attribute of this name holds, if the name tells.
#[pyfunction]
fn column_role(name: &str) -> Option<String> {
    cflreach::formats::column_role(name).map(|role| role.to_string())
}

// `pools` counts on the GIL.
#[pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use super::{
        adjacency::adjacency,
        arrays::mirror,
        arrow::Table,
        available_memory, column_role,
        data::Data,
        datalog::{Facts, Program},
        datalog_run::DatalogRun,
        edges::{EdgeCursor, Edges},
        findings::{PathCursor, sarif, save, why_no_path},
        grammar::{Grammar, presets},
        graph::{EdgeList, Graph},
        job::Job,
        pairs::{PairCursor, Pairs},
        parse::parse,
        parse_size,
        pushdown::{pushdown, pushdown_pairs},
        questions::{Languages, avoiding, closure, components, path, query, reduction, slice},
        reader::{Reader, is_folder_member},
        solution::Solution,
        solve::{solve, values_needed},
        values::{accepted_values, all_values, best_path, values_stream},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
