//! Paths for many pairs, why one has none, reports and saved files.

use std::io::BufWriter;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use cflreach::cfl::{self, PathChoice};
use cflreach::formats::{SavedGrammar, Text};
use cflreach_frontend::query::Question;
use cflreach_frontend::saved::Saving;
use cflreach_frontend::{no_path, paths::Found, sarif::Report};
use pyo3::prelude::*;

use crate::data::Data;
use crate::edges::Edges;
use crate::files::{self, File};
use crate::grammar::Grammar;
use crate::graph::Graph;
use crate::job::{Job, Work, lock};
use crate::questions::Ends;

/// How many of the shortest paths are wanted of each pair: any one for `None`, and for 0 all of the least length.
fn choice(first: Option<usize>) -> PathChoice {
    first.map_or(PathChoice::Any, |count| {
        if count == 0 { PathChoice::AllShortest } else { PathChoice::First(count) }
    })
}

type Paths<'a> = Box<dyn Iterator<Item = Found> + Send + 'a>;

self_cell::self_cell! {
    struct Rest {
        owner: (Graph, Arc<cfl::Grammar>, Work),
        #[not_covariant]
        dependent: Paths,
    }
}

#[pyclass(frozen, module = "cflreach._native")]
pub(crate) struct PathCursor(Arc<Mutex<Rest>>);

#[pymethods]
impl PathCursor {
    #[new]
    fn new(
        py: Python<'_>,
        job: &Job,
        graph: &Graph,
        grammar: &Grammar,
        ends: Ends,
        first: Option<usize>,
    ) -> PyResult<Self> {
        let (graph, grammar) = (graph.clone(), grammar.shared());
        job.run(py, "solving", move |work| {
            let rest = Rest::try_new((graph, grammar, work.clone()), |(graph, grammar, work)| {
                Question::new(graph.get(), grammar, &ends.into(), work)
                    .each_path(choice(first))
                    .map(|it| it.1)
            })?;
            Ok(Self(Arc::new(rest.into())))
        })
    }

    /// The next paths, each after its ends.
    fn take(&self, py: Python<'_>, job: &Job, most: usize) -> PyResult<Vec<((u32, u32), Edges)>> {
        let rest = Arc::clone(&self.0);
        job.run(py, "solving", move |_| {
            lock(&rest).with_dependent_mut(|(graph, ..), paths| {
                paths
                    .take(most)
                    .map(|found| {
                        found.map(|(ends, path)| (ends.into(), Edges::chosen(graph.clone(), path)))
                    })
                    .collect()
            })
        })
    }
}

/// A graph, with the names of its vertices unless a file gave it those.
type Named = (Graph, Option<Vec<String>>);

/// `avoided` has the vertices that `graph` has isolated, and the graph as it was.
#[pyfunction]
pub(crate) fn why_no_path(
    py: Python<'_>,
    job: &Job,
    graph: Named,
    grammar: &Grammar,
    pair: [u32; 2],
    avoided: Option<(Vec<u32>, Graph)>,
) -> PyResult<String> {
    let ((graph, names), grammar) = (graph, grammar.shared());
    job.run(py, "explaining", move |work| {
        let avoided = avoided.as_ref().map(|(vertices, whole)| (&vertices[..], whole.get()));
        Ok(no_path::reason(&graph.named(names), &grammar, pair, avoided, &work.budget)?)
    })
}

#[pyfunction]
pub(crate) fn sarif(
    py: Python<'_>,
    job: &Job,
    graph: Named,
    data: &Data,
    rule: (PyRef<'_, Grammar>, String),
    ends: Ends,
    first: Option<usize>,
) -> PyResult<String> {
    let ((graph, names), grammar, rule, data) =
        (graph, rule.0.shared(), rule.1, Arc::clone(&data.0));
    job.run(py, "solving", move |work| {
        let (file, mut out) = (graph.named(names), Vec::new());
        let paths =
            Question::new(&file.graph, &grammar, &ends.into(), work).paths(choice(first))?;
        Report { file: &file, data: &data, rule: &rule, listener: work }.write(paths, &mut out)?;
        Ok(String::from_utf8(out)?)
    })
}

/// A grammar as it reads for a graph, and then as it was written: its file, encoding, kind and start.
type Written<'py> = (PyRef<'py, Grammar>, File, Option<String>, String, Option<String>);

/// Writes into the file at `path`, which exists.
#[pyfunction]
pub(crate) fn save(
    py: Python<'_>,
    job: &Job,
    graph: Named,
    data: &Data,
    grammar: Option<Written<'_>>,
    path: PathBuf,
) -> PyResult<()> {
    let ((graph, names), data, out) =
        (graph, Arc::clone(&data.0), std::fs::File::options().write(true).open(path)?);
    let grammar = grammar.map(|(fitted, file, encoding, kind, start)| {
        files::encoding(encoding.as_deref())
            .map(|encoding| (fitted.shared(), file, encoding, kind, start))
    });
    let grammar = grammar.transpose()?;
    let written = job.run(py, "saving", move |work| {
        let (mut file, mut out) =
            (graph.named(names).into_owned(), BufWriter::with_capacity(1 << 16, out));
        file.data = (*data).clone();
        let mut answered = None;
        if let Some((fitted, source, encoding, kind, start)) = &grammar {
            let text: Text = files::text(work, source, *encoding)?;
            answered = Some((SavedGrammar::new(kind, &text, start.as_deref()), &**fitted));
        }
        let saving = Saving::new(&file, answered, work)?;
        Ok(saving.write(&mut out).and_then(|()| out.into_inner()?.sync_data()))
    })?;
    Ok(written?)
}
