//! A graph, in the two forms that questions need.

use std::borrow::Cow;
use std::sync::Arc;

use cflreach::cfl::{self, GraphBuilder};
use cflreach::formats::{self, ColumnRole, LabelledGraph, Names, Vocabulary};
use cflreach_frontend::closure::with_one_label;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyList;

use crate::arrays::{floats, ids};
use crate::job::Job;

/// A graph for questions about labels.
#[pyclass(frozen, from_py_object, module = "cflreach._native")]
#[derive(Clone)]
pub(crate) struct Graph {
    /// It has no names unless a file gave it.
    parts: Arc<LabelledGraph>,
    /// Whether it is a file's graph with its labels.
    is_whole_file: bool,
}

impl Graph {
    pub(crate) fn of_file(file: LabelledGraph) -> Self {
        Self { parts: file.into(), is_whole_file: true }
    }

    pub(crate) fn of_list(list: formats::EdgeList) -> Self {
        let graph = with_one_label(list.vertices.len(), list.edges, "");
        let mut parts = LabelledGraph::new(list.vertices, graph);
        (parts.data, parts.vocabulary, parts.account) = (list.data, list.vocabulary, list.account);
        Self { parts: parts.into(), is_whole_file: false }
    }

    pub(crate) fn of_graph(graph: cfl::Graph) -> Self {
        Self { parts: LabelledGraph::new(Names::new(), graph).into(), is_whole_file: false }
    }

    pub(crate) fn get(&self) -> &cfl::Graph {
        &self.parts.graph
    }

    pub(crate) fn parts(&self) -> &LabelledGraph {
        &self.parts
    }

    /// With these `names`, where no file has given any.
    pub(crate) fn named(&self, names: Option<Vec<String>>) -> Cow<'_, LabelledGraph> {
        let mut parts = Cow::Borrowed(self.parts());
        names.into_iter().for_each(|names| parts.to_mut().vertices = distinct_names(names));
        parts
    }

    pub(crate) fn vocabulary(&self) -> &Vocabulary {
        &self.parts.vocabulary
    }

    pub(crate) fn file(&self) -> Option<&LabelledGraph> {
        self.is_whole_file.then_some(&self.parts)
    }

    pub(crate) fn position(&self, id: usize) -> usize {
        self.parts.position(id)
    }

    fn vertices(&self) -> &Names {
        &self.parts.vertices
    }
}

#[pymethods]
impl Graph {
    /// `columns` are the sources, the targets, and the places in `labels`.
    #[new]
    fn new(
        py: Python<'_>,
        job: &Job,
        vertex_count: usize,
        columns: [PyBackedBytes; 3],
        labels: Vec<(String, Option<String>)>,
    ) -> PyResult<Self> {
        job.run(py, "building", move |_| {
            let mut builder = GraphBuilder::new();
            vertex_count
                .checked_sub(1)
                .into_iter()
                .for_each(|last| _ = builder.add_vertex(last as u32));
            let label =
                |(name, index): &(String, Option<String>)| builder.label(name, index.as_deref());
            let labels: Vec<_> = labels.iter().map(label).collect();
            let [sources, targets, places] = columns.each_ref().map(|column| ids(column));
            let edges = sources.zip(targets).zip(places);
            let edges = edges.map(|((from, to), place)| (from, to, labels[place as usize]));
            Ok(Self::of_graph(builder.build_with(edges)))
        })
    }

    #[getter]
    fn vertex_count(&self) -> usize {
        self.get().vertex_count()
    }

    #[getter]
    fn edge_count(&self) -> usize {
        self.get().edge_count()
    }

    fn names<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        PyList::new(py, self.vertices().iter())
    }

    fn id(&self, name: &str) -> Option<u32> {
        self.vocabulary().vertex(self.vertices(), name)
    }

    /// The names as numbers, if all are. Each takes 8 bytes.
    fn integers(&self) -> Option<Vec<u8>> {
        Some(self.vertices().integers()?.into_iter().flat_map(i64::to_ne_bytes).collect())
    }

    /// The names of the columns that its ends were read from.
    fn end_columns(&self) -> Vec<&str> {
        let ends = self
            .parts
            .account
            .columns()
            .iter()
            .filter(|it| matches!(it.role(), ColumnRole::Source | ColumnRole::Target));
        ends.filter_map(|column| column.name()).collect()
    }

    /// A copy with a weight for each edge.
    fn with_weights(&self, weights: &[u8]) -> Self {
        let mut parts = self.parts().clone();
        parts.weights = floats(weights).collect();
        Self { parts: parts.into(), ..*self }
    }

    /// A copy in which `vertices` have no edges.
    fn isolating(&self, py: Python<'_>, vertices: Vec<u32>) -> Self {
        py.detach(|| {
            let mut parts = self.parts().clone();
            parts.graph.isolate(vertices);
            Self { parts: parts.into(), ..*self }
        })
    }

    #[getter]
    fn is_rdf(&self) -> bool {
        self.vocabulary().predicates().len() > 0
    }

    /// For each of its edges in the order given, the position of that among the caller's.
    fn positions(&self) -> Vec<usize> {
        (0..self.get().edge_count()).map(|id| self.position(id)).collect()
    }

    fn labels(&self) -> Vec<&str> {
        self.get().label_names().filter(|name| !name.is_empty()).collect()
    }
}

/// Different vertices, such as 1 and "1", may be printed alike. The later ones then get a mark.
pub(crate) fn distinct_names(given: Vec<String>) -> Names {
    let mut names = Names::new();
    for (id, mut name) in given.into_iter().enumerate() {
        while (names.insert(&name) as usize) < id {
            name = format!("{name}#{id}");
        }
    }
    names
}

/// A graph for questions in an algebra.
#[pyclass(frozen, module = "cflreach._native")]
pub(crate) struct EdgeList(pub(crate) Arc<formats::EdgeList>);

#[pymethods]
impl EdgeList {
    /// The `names` are for messages and expressions. An empty label is none.
    #[new]
    fn new(
        py: Python<'_>,
        job: &Job,
        names: Vec<String>,
        columns: [PyBackedBytes; 3],
        labels: Vec<String>,
        weights: PyBackedBytes,
    ) -> PyResult<Self> {
        job.run(py, "building", move |_| {
            let mut list = formats::EdgeList::default();
            list.vertices = distinct_names(names);
            let label = |name: &String| (!name.is_empty()).then(|| list.labels.insert(name));
            let labels: Vec<_> = labels.iter().map(label).collect();
            let [sources, targets, places] = columns.each_ref().map(|column| ids(column));
            list.edges = sources.zip(targets).collect();
            list.edge_labels = places.map(|place| labels[place as usize]).collect();
            list.weights = floats(&weights).collect();
            Ok(Self(list.into()))
        })
    }

    #[getter]
    fn vertex_count(&self) -> usize {
        self.0.vertices.len()
    }

    fn names<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        PyList::new(py, self.0.vertices.iter())
    }

    fn id(&self, name: &str) -> Option<u32> {
        self.0.vocabulary.vertex(&self.0.vertices, name)
    }

    /// A copy in which `vertices` have no edges.
    fn isolating(&self, vertices: Vec<u32>) -> Self {
        let mut list = (*self.0).clone();
        list.isolate(vertices);
        Self(list.into())
    }

    /// Its vertices and their data, without its edges.
    fn bare(&self) -> Graph {
        let mut list = formats::EdgeList::default();
        (list.vertices, list.data, list.vocabulary) =
            (self.0.vertices.clone(), self.0.data.clone(), self.0.vocabulary.clone());
        Graph::of_list(list)
    }
}
