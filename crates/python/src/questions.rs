//! The questions about labelled graphs.

use std::sync::Arc;

use cflreach::cfl::Engine;
use cflreach_frontend::choices::{EFFORTS, ENGINES};
use cflreach_frontend::closure::Question as Closure;
use cflreach_frontend::intersect;
use cflreach_frontend::path::Path;
use cflreach_frontend::query::Question;
use pyo3::prelude::*;

use crate::arrays::Ids;
use crate::choice::choose;
use crate::edges::Edges;
use crate::errors::exception;
use crate::grammar::Grammar;
use crate::graph::Graph;
use crate::job::{Job, Work};
use crate::pairs::Pairs;

/// Which pairs are asked for. `None` is all vertices.
#[derive(Clone, Default, FromPyObject)]
pub(crate) struct Ends {
    pub(crate) sources: Option<Vec<u32>>,
    pub(crate) targets: Option<Vec<u32>>,
    pub(crate) distinct: bool,
}

impl From<Ends> for cflreach_frontend::Ends {
    fn from(Ends { sources, targets, distinct }: Ends) -> Self {
        Self { sources, targets, is_distinct: distinct }
    }
}

/// The sources and the targets without the `avoided` ones, which ascend.
#[pyfunction]
pub(crate) fn avoiding(
    ends: Ends,
    avoided: Vec<u32>,
    vertex_count: usize,
) -> [Option<Vec<u32>>; 2] {
    let ends = cflreach_frontend::Ends::from(ends).avoiding(&avoided, vertex_count);
    [ends.sources, ends.targets]
}

pub(crate) fn engine_named(name: &str) -> PyResult<Engine> {
    choose("engine", name, ENGINES)
}

#[pyfunction]
pub(crate) fn query(
    py: Python<'_>,
    job: &Job,
    graph: &Graph,
    grammar: &Grammar,
    ends: Ends,
    engine: &str,
) -> PyResult<Pairs> {
    let (graph, grammar, engine) = (graph.clone(), grammar.shared(), engine_named(engine)?);
    job.run(py, "solving", move |work| {
        let question = Question::new(graph.get(), &grammar, &ends.into(), work);
        Ok(Pairs::of_stream(question.with_engine(engine).pairs()?)?)
    })
}

#[pyfunction]
pub(crate) fn slice(
    py: Python<'_>,
    job: &Job,
    graph: &Graph,
    grammar: &Grammar,
    ends: Ends,
) -> PyResult<Edges> {
    let (graph, grammar) = (graph.clone(), grammar.shared());
    job.run(py, "solving", move |work| {
        let edges = Question::new(graph.get(), &grammar, &ends.into(), work).slice()?.0;
        Ok(Edges::chosen(graph, Path::Listed(edges.into_iter().map(|it| (it, false)).collect())))
    })
}

#[pyfunction]
pub(crate) fn path(
    py: Python<'_>,
    job: &Job,
    graph: &Graph,
    grammar: &Grammar,
    pair: [u32; 2],
    shortest: bool,
) -> PyResult<Option<Edges>> {
    let (graph, grammar) = (graph.clone(), grammar.shared());
    job.run(py, "solving", move |work| {
        let question = Question::new(graph.get(), &grammar, &Ends::default().into(), work);
        Ok(question.path(pair, shortest)?.map(|path| Edges::chosen(graph.clone(), path)))
    })
}

fn closure_of<'a>(graph: &Graph, ends: Ends, is_strict: bool, listener: &'a Work) -> Closure<'a> {
    let edges = graph.get().edges().map(|edge| (edge.from, edge.to)).collect();
    Closure {
        vertex_count: graph.get().vertex_count(),
        edges,
        ends: ends.into(),
        is_strict,
        listener,
    }
}

#[pyfunction]
pub(crate) fn closure(
    py: Python<'_>,
    job: &Job,
    graph: &Graph,
    ends: Ends,
    strict: bool,
) -> PyResult<Pairs> {
    let graph = graph.clone();
    job.run(py, "solving", move |work| {
        Pairs::of_closure(closure_of(&graph, ends, strict, work).pairs(false)?, work)
    })
}

#[pyfunction]
pub(crate) fn reduction(py: Python<'_>, job: &Job, graph: &Graph) -> PyResult<(Ids, Ids)> {
    let graph = graph.clone();
    job.run(py, "solving", move |work| {
        Ok(closure_of(&graph, Ends::default(), false, work).reduction()?.into_iter().unzip())
    })
}

#[pyfunction]
pub(crate) fn components(py: Python<'_>, job: &Job, graph: &Graph) -> PyResult<Vec<u32>> {
    let graph = graph.clone();
    job.run(py, "solving", move |work| {
        closure_of(&graph, Ends::default(), false, work).components()
    })
}

/// The languages that one path must be in.
#[pyclass(frozen, module = "cflreach._native")]
pub(crate) struct Languages(Arc<intersect::Languages>);

#[pymethods]
impl Languages {
    #[new]
    fn new(grammars: Vec<PyRef<'_, Grammar>>, brackets: Vec<(String, String)>) -> PyResult<Self> {
        let grammars = grammars.iter().map(|grammar| (*grammar.0).clone()).collect();
        Ok(Self(intersect::Languages::new(grammars, &brackets).map_err(exception)?.into()))
    }

    fn terminals(&self) -> Grammar {
        Grammar(self.0.terminals.clone().into())
    }

    fn fitted(&self, py: Python<'_>, job: &Job, graph: &Graph) -> PyResult<Self> {
        let (languages, graph) = ((*self.0).clone(), graph.clone());
        job.run(py, "matching labels", move |work| {
            Ok(Self(languages.fitted(graph.get(), graph.vocabulary(), work)?.into()))
        })
    }

    /// The certain pairs, and the possible ones.
    fn solve(
        &self,
        py: Python<'_>,
        job: &Job,
        graph: &Graph,
        ends: Ends,
        effort: &str,
    ) -> PyResult<[Pairs; 2]> {
        let (languages, graph) = (Arc::clone(&self.0), graph.clone());
        let effort = choose("effort", effort, EFFORTS)?;
        job.run(py, "solving", move |work| {
            let bounds = languages.bounds(graph.get(), &ends.into(), effort, work)?;
            Ok([bounds.certain(), bounds.possible()].map(|rows| Pairs::of_rows(rows.clone())))
        })
    }

    fn path(
        &self,
        py: Python<'_>,
        job: &Job,
        graph: &Graph,
        pair: [u32; 2],
    ) -> PyResult<Option<Edges>> {
        let (languages, graph) = (Arc::clone(&self.0), graph.clone());
        job.run(py, "solving", move |work| {
            Ok(languages.path(graph.get(), pair, false, work)?.map(|it| Edges::chosen(graph, it)))
        })
    }
}
