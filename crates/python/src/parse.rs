//! Text that is a grammar or a Datalog program.

use cflreach::formats::datalog;
use cflreach_frontend::parse_grammar;
use pyo3::prelude::*;

use crate::datalog::Program;
use crate::files::{self, File};
use crate::grammar::Grammar;
use crate::job::Job;

#[derive(IntoPyObject)]
pub(crate) enum Parsed {
    Grammar(Grammar),
    Program(Program),
}

/// The file holds a "path", the name of a "preset", or else rules of any kind.
#[pyfunction]
pub(crate) fn parse(
    py: Python<'_>,
    job: &Job,
    file: File,
    encoding: Option<&str>,
    kind: String,
    start: Option<String>,
) -> PyResult<Parsed> {
    let encoding = files::encoding(encoding)?;
    job.run(py, "reading", move |work| {
        let text = files::text(work, &file, encoding)?;
        if kind == "rules" && datalog::Program::is_recognised(&text) {
            return Ok(Parsed::Program(Program::read(text)?));
        }
        let grammar = parse_grammar(&kind, &text)?;
        Grammar::starting_at(grammar, start).map(Parsed::Grammar)
    })
}
