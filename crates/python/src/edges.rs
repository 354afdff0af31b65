//! Edges that are read as a stream: all of a graph, a slice, or a path.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use arrow_array::StringArray;
use arrow_schema::DataType;
use cflreach_frontend::path::Path;
use cflreach_frontend::write::Walk;
use cflreach_frontend::write::dot::Drawing;
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyList};

use crate::arrow::{self, ROWS_AT_ONCE};
use crate::errors::exception;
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

    /// A drawing, with the `vertices` as `str` gives them.
    fn dot(
        &self,
        vertices: &Bound<'_, PyList>,
        ends: [Vec<u32>; 2],
        is_path: bool,
    ) -> PyResult<String> {
        let walks =
            lock(&self.cursor(true).rest).with_dependent_mut(|_, walks| walks.collect::<Vec<_>>());
        let mut names = HashMap::new();
        for vertex in walks
            .iter()
            .flat_map(|(edge, _)| [edge.from, edge.to])
            .chain(ends.iter().flatten().copied())
        {
            names.insert(
                vertex,
                vertices.get_item(vertex as usize)?.str()?.to_string_lossy().into_owned(),
            );
        }
        let (title, ends) =
            (if is_path { "witness" } else { "slice" }, ends.each_ref().map(Vec::as_slice));
        let drawing = Drawing { title, graph: self.graph.get(), ends, is_numbered: is_path };
        drawing
            .by_numbers(|vertex| names[&vertex].clone(), || walks.iter().copied())
            .map_err(exception)
    }

    /// The columns `source`, `target`, `label` and `index`, without a path's repeats.
    fn arrow_stream<'py>(
        &self,
        py: Python<'py>,
        vertices: &Bound<'py, PyList>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        let (vertices, cursor) = (arrow::column(vertices)?, self.cursor(true));
        let kinds = [vertices.data_type(), vertices.data_type(), &DataType::Utf8, &DataType::Utf8]
            .map(Clone::clone);
        arrow::stream(
            py,
            ["source", "target", "label", "index"].map(String::from).into_iter().zip(kinds),
            move || {
                let edges: Vec<_> = lock(&cursor.rest).with_dependent_mut(|_, walks| {
                    walks.take(ROWS_AT_ONCE).map(|walk| walk.0).collect()
                });
                let (sources, targets): (Vec<_>, Vec<_>) =
                    edges.iter().map(|edge| (edge.from, edge.to)).unzip();
                let labels = edges.iter().map(|edge| cursor.graph.get().label(edge.label));
                let names = StringArray::from_iter(
                    labels.clone().map(|(name, _)| Some(name).filter(|name| !name.is_empty())),
                );
                let indexes = StringArray::from_iter(labels.map(|(_, index)| index));
                vec![
                    arrow::gather(&vertices, &sources),
                    arrow::gather(&vertices, &targets),
                    Arc::new(names),
                    Arc::new(indexes),
                ]
            },
        )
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
