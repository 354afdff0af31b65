//! The values of many pairs, and best paths.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::Result;
use arrow_array::{ArrayRef, Float64Array, UInt64Array};
use cflreach::cfl::EdgeId;
use cflreach_frontend::choices::SUMS;
use cflreach_frontend::query::Question;
use cflreach_frontend::solve::{Pairs, Sum};
use cflreach_frontend::write::Number;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyCapsule, PyList};
use rayon::prelude::*;

use crate::arrays::{floats, ids};
use crate::arrow::{self, ROWS_AT_ONCE};
use crate::choice::choose;
use crate::edges::Edges;
use crate::grammar::Grammar;
use crate::graph::{EdgeList, Graph};
use crate::job::{Job, Work};
use crate::questions::Ends;
use crate::solve::OwnedValue;

/// Each thread gets about this many stretches of sources, so that none waits long for another.
const STRETCHES_PER_THREAD: usize = 8;

/// A graph, with the names of its vertices where no file has given any.
type Named = (Graph, Option<Vec<String>>);

/// The sources, the targets, and the values as 8 bytes each. Counts come as a list instead.
type Columns<'py> =
    (Bound<'py, PyBytes>, Bound<'py, PyBytes>, Bound<'py, PyBytes>, Vec<OwnedValue>);

/// The pairs of some sources.
#[derive(Default)]
struct Part {
    columns: [Vec<u8>; 3],
    counts: Vec<OwnedValue>,
}

fn parts(pairs: &Pairs<'_>, sum: Sum, work: &Work) -> Result<Vec<Part>> {
    let stretch =
        pairs.sources().len().div_ceil(STRETCHES_PER_THREAD * rayon::current_num_threads());
    let (held, budget) = (AtomicUsize::new(0), &work.budget);
    let part_of = |sources: &[u32]| {
        let (mut read, mut part) = (pairs.reader(), Part::default());
        for &from in sources {
            let mut bytes = 0;
            read(from, &mut |to, value| {
                let [sources, targets, values] = &mut part.columns;
                sources.extend(from.to_ne_bytes());
                targets.extend(to.to_ne_bytes());
                bytes += 16;
                match (value, sum) {
                    (Number::Count(count), _) => {
                        bytes += size_of::<OwnedValue>() + count.bits() as usize / 8;
                        part.counts.push(OwnedValue::Integer(count.clone()));
                    }
                    (_, Sum::Count) => part.counts.push(OwnedValue::Real(value.to_f64())),
                    (Number::Whole(hops), Sum::Hops) => values.extend(hops.to_ne_bytes()),
                    _ => values.extend((value.to_f64() + 0.0).to_ne_bytes()),
                }
                Ok(())
            })?;
            // Python gets a copy.
            budget.check(2 * (bytes + held.fetch_add(bytes, Ordering::Relaxed)))?;
        }
        Ok(part)
    };
    let parts = pairs.sources().par_chunks(stretch.max(1)).map(part_of).collect::<Vec<Result<_>>>();
    pairs.warn(work);
    parts.into_iter().collect()
}

fn joined(py: Python<'_>, mut parts: Vec<Part>) -> PyResult<Columns<'_>> {
    let mut column = |at: usize| {
        PyBytes::new_with(py, parts.iter().map(|part| part.columns[at].len()).sum(), |mut rest| {
            for bytes in parts.iter_mut().map(|part| std::mem::take(&mut part.columns[at])) {
                rest.split_off_mut(..bytes.len())
                    .expect("it has room for all")
                    .copy_from_slice(&bytes);
            }
            Ok(())
        })
    };
    Ok((
        column(0)?,
        column(1)?,
        column(2)?,
        parts.into_iter().flat_map(|part| part.counts).collect(),
    ))
}

/// Over the paths that `grammar` accepts.
#[pyfunction]
pub(crate) fn accepted_values<'py>(
    py: Python<'py>,
    job: &Job,
    graph: Named,
    grammar: &Grammar,
    ends: Ends,
    algebra: &str,
) -> PyResult<Columns<'py>> {
    let (grammar, sum) = (grammar.shared(), choose("algebra", algebra, SUMS)?);
    let found = job.run(py, "solving", move |work| {
        let file = graph.0.named(graph.1);
        parts(
            &Question::new(&file.graph, &grammar, &ends.into(), work).values(sum, &file)?,
            sum,
            work,
        )
    });
    joined(py, found?)
}

/// Over all paths, unless the algebra must be solved a source at a time.
#[pyfunction]
pub(crate) fn all_values<'py>(
    py: Python<'py>,
    job: &Job,
    graph: &EdgeList,
    ends: Ends,
    algebra: &str,
) -> PyResult<Option<Columns<'py>>> {
    let (input, sum) = (graph.0.clone(), choose("algebra", algebra, SUMS)?);
    if !sum.takes_grammar() {
        return Ok(None);
    }
    let found = job.run(py, "solving", move |work| {
        Pairs::of_all_paths(&input, sum, &ends.into(), work, |pairs| parts(pairs, sum, work))
    });
    joined(py, found?).map(Some)
}

/// The path, its value, and of its edges that the graph has several times the position of the best.
#[pyfunction]
pub(crate) fn best_path(
    py: Python<'_>,
    job: &Job,
    graph: Named,
    grammar: &Grammar,
    pair: [u32; 2],
    algebra: &str,
) -> PyResult<Option<(Edges, f64, Vec<usize>)>> {
    let (grammar, sum) = (grammar.shared(), choose("algebra", algebra, SUMS)?);
    job.run(py, "solving", move |work| {
        let (graph, names) = graph;
        let file = graph.named(names);
        let question = Question::new(&file.graph, &grammar, &Ends::default().into(), work);
        let Some((path, value)) = question.best_path(pair, sum, &file)? else { return Ok(None) };
        let sign = if sum == Sum::Shortest { 1.0 } else { -1.0 };
        let cost = |id: &EdgeId| sign * file.weights.get(id.index()).unwrap_or(&0.0);
        let best = |(edge, _)| {
            file.graph.edge_ids(edge).min_by(|one, other| cost(one).total_cmp(&cost(other)))
        };
        let positions =
            path.walks(true).filter_map(best).map(|id| file.position(id.index())).collect();
        Ok(Some((Edges::chosen(graph.clone(), path), value, positions)))
    })
}

/// Pairs of `vertices` with their `values`, which are floats or else whole numbers.
#[pyfunction]
pub(crate) fn values_stream<'py>(
    py: Python<'py>,
    vertices: &Bound<'py, PyList>,
    ends: [Vec<u8>; 2],
    values: Vec<u8>,
    are_whole: bool,
) -> PyResult<Bound<'py, PyCapsule>> {
    let array = move |bytes: &[u8]| -> ArrayRef {
        match are_whole {
            true => Arc::new(UInt64Array::from_iter_values(floats(bytes).map(f64::to_bits))),
            false => Arc::new(Float64Array::from_iter_values(floats(bytes))),
        }
    };
    let (vertices, mut done) = (arrow::column(vertices)?, 0);
    let kinds = [
        vertices.data_type().clone(),
        vertices.data_type().clone(),
        array(&[]).data_type().clone(),
    ];
    arrow::stream(
        py,
        ["source", "target", "value"].map(String::from).into_iter().zip(kinds),
        move || {
            let rows = done..(done + ROWS_AT_ONCE).min(values.len() / 8);
            done = rows.end;
            let end = |all: &Vec<u8>| {
                arrow::gather(&vertices, &Vec::from_iter(ids(&all[4 * rows.start..4 * rows.end])))
            };
            vec![end(&ends[0]), end(&ends[1]), array(&values[8 * rows.start..8 * rows.end])]
        },
    )
}
