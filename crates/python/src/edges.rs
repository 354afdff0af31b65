//! Edges that are read as a stream: all of a graph, a slice, or a path.

use std::sync::{Arc, Mutex};

use cflreach_frontend::path::Path;
use cflreach_frontend::write::Walk;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::graph::Graph;
use crate::job::lock;

type Walks<'a> = Box<dyn Iterator<Item = Walk> + Send + 'a>;

#[pyclass(frozen, module = "cflreach._native")]
pub(crate) struct Edges {
    graph: Graph,
    held: Arc<Held>,
}

enum Held {
    All(Graph),
    Chosen(Path),
}

impl Edges {
    pub(crate) fn chosen(graph: Graph, edges: Path) -> Self {
        Self { graph, held: Held::Chosen(edges).into() }
    }
}

#[pymethods]
impl Edges {
    #[new]
    fn all(graph: &Graph) -> Self {
        Self { held: Held::All(graph.clone()).into(), graph: graph.clone() }
    }

    #[getter]
    fn count(&self) -> Option<u64> {
        match &*self.held {
            Held::All(graph) => Some(graph.get().edge_count() as u64),
            Held::Chosen(edges) => edges.length().0,
        }
    }

    /// With `skips_repeats`, a path that is far longer than the graph is still read quickly.
    fn cursor(&self, skips_repeats: bool) -> EdgeCursor {
        let rest = Rest::new(Arc::clone(&self.held), |held| match &**held {
            Held::All(graph) => Box::new(graph.get().edges().map(|edge| (edge, false))),
            Held::Chosen(edges) => edges.walks(skips_repeats),
        });
        EdgeCursor { graph: self.graph.clone(), rest: rest.into() }
    }
}

self_cell::self_cell! {
    struct Rest {
        owner: Arc<Held>,
        #[not_covariant]
        dependent: Walks,
    }
}

#[pyclass(frozen, module = "cflreach._native")]
pub(crate) struct EdgeCursor {
    graph: Graph,
    rest: Mutex<Rest>,
}

#[pymethods]
impl EdgeCursor {
    /// The next edges, as `(source, target, label, index, backwards)`.
    fn take<'py>(&self, py: Python<'py>, most: usize) -> PyResult<Bound<'py, PyList>> {
        let walks: Vec<_> =
            lock(&self.rest).with_dependent_mut(|_, walks| walks.take(most).collect());
        let spelled = |(edge, backwards): Walk| {
            let (name, index) = self.graph.get().label(edge.label);
            (edge.from, edge.to, (!name.is_empty()).then_some(name), index, backwards)
        };
        PyList::new(py, walks.into_iter().map(spelled))
    }

    /// For each of the next edges, the positions among the given edges of those that it stands for.
    fn take_positions(&self, most: usize) -> Vec<Vec<usize>> {
        let graph = &self.graph;
        let positions = |(edge, _): Walk| {
            graph.get().edge_ids(edge).map(|id| graph.position(id.index())).collect()
        };
        lock(&self.rest).with_dependent_mut(|_, walks| walks.take(most).map(positions).collect())
    }
}
