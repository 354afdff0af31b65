//! A graph, in the two forms that questions need.

use std::sync::{Arc, LazyLock};

use cflreach::cfl::{self, GraphBuilder};
use cflreach::formats::{self, LabelledGraph, Names, Vocabulary};
use cflreach_frontend::closure::with_one_label;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyList;

use crate::arrays::{floats, ids};
use crate::job::Job;

/// A graph for questions about labels.
#[pyclass(frozen, module = "cflreach._native")]
#[derive(Clone)]
pub(crate) struct Graph(Arc<Origin>);

enum Origin {
    File(Box<LabelledGraph>),
    /// It has names if a file gave it.
    Other(Box<cfl::Graph>, Box<Names>),
}

impl Graph {
    pub(crate) fn of_file(file: LabelledGraph) -> Self {
        Self(Arc::new(Origin::File(file.into())))
    }

    pub(crate) fn of_list(list: formats::EdgeList) -> Self {
        let graph = with_one_label(list.vertices.len(), list.edges, "");
        Self(Arc::new(Origin::Other(graph.into(), list.vertices.into())))
    }

    pub(crate) fn of_graph(graph: cfl::Graph) -> Self {
        Self(Arc::new(Origin::Other(graph.into(), Box::default())))
    }

    pub(crate) fn get(&self) -> &cfl::Graph {
        match &*self.0 {
            Origin::File(file) => &file.graph,
            Origin::Other(graph, _) => graph,
        }
    }

    pub(crate) fn vocabulary(&self) -> &Vocabulary {
        static EMPTY: LazyLock<Vocabulary> = LazyLock::new(Vocabulary::default);
        self.file().map_or(&EMPTY, |file| &file.vocabulary)
    }

    pub(crate) fn file(&self) -> Option<&LabelledGraph> {
        if let Origin::File(file) = &*self.0 { Some(file) } else { None }
    }

    pub(crate) fn position(&self, id: usize) -> usize {
        self.file().map_or(id, |file| file.position(id))
    }

    fn vertices(&self) -> &Names {
        match &*self.0 {
            Origin::File(file) => &file.vertices,
            Origin::Other(_, names) => names,
        }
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
        self.0.vertices.id(name)
    }
}
