//! Reachability in machines and pushdown systems.

use std::borrow::Cow;

use anyhow::{Result, ensure};
use cflreach::Budget;
use cflreach::formats::PushdownFile;
use cflreach::summarize::Context;
use cflreach_frontend::choices::ALGORITHMS;
use cflreach_frontend::pushdown::{Answer, Lines, Question};
use pyo3::prelude::*;

use crate::choice::choose;
use crate::files::{self, File};
use crate::job::Job;
use crate::pairs::Pairs;

/// What a name costs beside its text, here and in Python together.
const BYTES_PER_NAME: usize = 100;

/// The verdict if there is a target, the least weight, and the list or the run.
type Reply = (Option<bool>, Option<u128>, Option<Vec<Vec<String>>>);

/// The source, the target, and whether no call may be pending there.
type Ends = (Option<String>, Option<String>, bool);

fn context(is_same: bool) -> Context {
    if is_same { Context::Same } else { Context::Any }
}

fn collect(lines: Lines<'_, '_>, budget: &Budget) -> Result<Vec<Vec<String>>> {
    let mut held = 0;
    let owned = lines.map(|line| {
        held += line.iter().map(|name| BYTES_PER_NAME + 2 * name.len()).sum::<usize>();
        budget.check(held)?;
        Ok(line.into_iter().map(Cow::into_owned).collect())
    });
    owned.collect()
}

#[pyfunction]
pub(crate) fn pushdown(
    py: Python<'_>,
    job: &Job,
    file: File,
    encoding: Option<&str>,
    ends: Ends,
    max_steps: Option<u128>,
    algorithm: &str,
) -> PyResult<Reply> {
    let (encoding, algorithm) =
        (files::encoding(encoding)?, choose("algorithm", algorithm, ALGORITHMS)?);
    let question = Question { from: ends.0, to: ends.1, max_steps, algorithm };
    job.run(py, "solving", move |work| {
        let file =
            PushdownFile::read_warning(&files::text(work, &file, encoding)?, &work.budget, |it| {
                cflreach_frontend::Listener::warn(work, &it)
            })?;
        let has_target = question.to.is_some() || matches!(file, PushdownFile::Instance { .. });
        ensure!(has_target || max_steps.is_none(), "a trace needs a target");
        question.ask_in(file, context(ends.2), work, |answer| match answer {
            Answer::Reached(_, lines) => Ok((None, None, Some(collect(lines, &work.budget)?))),
            Answer::Verdict { is_reachable, weight, run } => Ok((
                Some(is_reachable),
                weight,
                run.map(|it| collect(it, &work.budget)).transpose()?,
            )),
        })
    })
}

/// The pairs of a machine, and the names of its vertices.
#[pyfunction]
pub(crate) fn pushdown_pairs(
    py: Python<'_>,
    job: &Job,
    file: File,
    encoding: Option<&str>,
    ends: Ends,
    algorithm: &str,
) -> PyResult<(Pairs, Vec<String>)> {
    let (encoding, algorithm) =
        (files::encoding(encoding)?, choose("algorithm", algorithm, ALGORITHMS)?);
    let question = Question { from: ends.0, to: ends.1, max_steps: None, algorithm };
    job.run(py, "solving", move |work| {
        let file =
            PushdownFile::read_warning(&files::text(work, &file, encoding)?, &work.budget, |it| {
                cflreach_frontend::Listener::warn(work, &it)
            })?;
        let (closure, names) = question.pairs(file, context(ends.2), work)?;
        let pairs = Pairs::of_closure(closure.pairs(false)?, work)?;
        Ok((pairs, names.iter().map(String::from).collect()))
    })
}
