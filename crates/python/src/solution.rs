//! A solved query that takes changes.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use cflreach::cfl;
use cflreach_frontend::updates::{Edge, Update};
use pyo3::prelude::*;

use crate::grammar::Grammar;
use crate::graph::Graph;
use crate::job::{Job, lock};
use crate::pairs::Pairs;

/// The Python side lets one thread at a time use it.
#[pyclass(frozen, module = "cflreach._native")]
pub(crate) struct Solution(Arc<Mutex<cfl::Solution>>);

#[pymethods]
impl Solution {
    #[new]
    fn new(py: Python<'_>, job: &Job, graph: &Graph, grammar: &Grammar) -> PyResult<Self> {
        let (graph, grammar) = (graph.clone(), grammar.shared());
        job.run(py, "solving", move |work| {
            let solved =
                cfl::Solution::new(graph.get().clone(), (*grammar).clone(), work.budget.clone())?;
            Ok(Self(Arc::new(solved.into())))
        })
    }

    fn contains(&self, source: u32, target: u32) -> bool {
        lock(&self.0).contains(source, target)
    }

    /// The numbers of vertices and of edges.
    fn size(&self) -> (usize, usize) {
        let solved = lock(&self.0);
        (solved.graph().vertex_count(), solved.graph().edge_count())
    }

    fn pairs(&self, py: Python<'_>) -> Pairs {
        py.detach(|| Pairs::of_rows(lock(&self.0).relation()))
    }

    fn graph(&self, py: Python<'_>) -> Graph {
        py.detach(|| Graph::of_graph(lock(&self.0).graph().clone()))
    }

    fn add_vertex(&self, py: Python<'_>, job: &Job, vertex: u32) -> PyResult<Pairs> {
        self.apply(py, job, Update::AddVertex(vertex))
    }

    fn add_edge(&self, py: Python<'_>, job: &Job, edge: Edge) -> PyResult<Pairs> {
        self.apply(py, job, Update::AddEdge(edge))
    }

    fn remove_edge(&self, py: Python<'_>, job: &Job, edge: Edge) -> PyResult<Pairs> {
        self.apply(py, job, Update::RemoveEdge(edge))
    }
}

impl Solution {
    /// A change that is stopped is waited for, until it has taken itself back.
    fn apply(&self, py: Python<'_>, job: &Job, update: Update) -> PyResult<Pairs> {
        let solved = Arc::clone(&self.0);
        job.run_with_grace(py, "updating", Duration::MAX, move |work| {
            Ok(Pairs::of_change(update.apply(&mut lock(&solved), work)?))
        })
    }
}
