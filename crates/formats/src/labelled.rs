//! Graphs with labels.

use cflreach_cfl::{Grammar, Graph, GraphBuilder};
use rustc_hash::FxHashMap;

use crate::{Columns, EdgeList, Error, GraphReader, Names, Text};

/// A labelled graph with the names of its vertices.
///
/// ```
/// use cflreach_formats::{LabelledGraph, Text};
///
/// let grammar = "S -> knows+".parse()?;
/// let file = LabelledGraph::read(&Text::new("people", "ann knows bo\n"), &grammar, None)?;
/// assert!(file.vertices.iter().eq(["ann", "bo"]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LabelledGraph {
    /// The names of the vertices.
    pub vertices: Names,
    /// The graph.
    pub graph: Graph,
    /// What was read in a way that the file's author may not have meant.
    pub warnings: Vec<String>,
}

impl LabelledGraph {
    /// Reads a graph as a [`GraphReader`] does that is told at most the columns.
    ///
    /// # Errors
    /// The text is malformed or ambiguous.
    pub fn read(text: &Text, grammar: &Grammar, columns: Option<Columns>) -> Result<Self, Error> {
        GraphReader::new().with_columns(columns).labelled(text, grammar)
    }
}

/// A labelled graph while it is read.
#[derive(Default)]
pub(crate) struct Triples {
    pub(crate) vertices: Names,
    pub(crate) labels: Labels,
    /// Source, target and label.
    pub(crate) edges: Vec<[u32; 3]>,
    pub(crate) warnings: Vec<String>,
}

impl Triples {
    /// An edge without a label gets the empty one, which no terminal matches.
    pub(crate) fn from_list(text: &Text, list: EdgeList) -> Self {
        let EdgeList { vertices, edges, labels, edge_labels, warnings, .. } = list;
        let mut triples = Self { vertices, warnings, ..Self::default() };
        for (&(from, to), label) in edges.iter().zip(&edge_labels) {
            let label = triples.labels.insert(label.map_or("", |id| labels.name(id)), None);
            triples.edges.push([from, to, label]);
        }
        let unlabelled = edge_labels.iter().filter(|label| label.is_none()).count();
        if unlabelled > 0 {
            let name = text.name();
            triples
                .warnings
                .push(format!("{name}: edges without a label match nothing: {unlabelled} of them"));
        }
        triples
    }

    /// Adds what comes later in the input.
    pub(crate) fn append(&mut self, later: Self) {
        let vertices = self.vertices.merge(&later.vertices);
        let labels: Vec<_> =
            later.labels.iter().map(|(name, index)| self.labels.insert(name, index)).collect();
        self.edges.extend(later.edges.iter().map(|&[from, to, label]| {
            [vertices[from as usize], vertices[to as usize], labels[label as usize]]
        }));
        self.warnings.extend(later.warnings);
    }

    pub(crate) fn into_graph(self) -> LabelledGraph {
        let Self { vertices, labels, edges, warnings } = self;
        let mut builder = GraphBuilder::new();
        let labels: Vec<_> =
            labels.iter().map(|(name, index)| builder.label(name, index)).collect();
        if let Some(last) = vertices.len().checked_sub(1) {
            builder.add_vertex(last as u32);
        }
        let edges = edges.iter().map(|&[from, to, label]| (from, to, labels[label as usize]));
        LabelledGraph { vertices, graph: builder.build_with(edges), warnings }
    }
}

/// Pairs of a name and an optional index, numbered in the order in which they first appear.
#[derive(Default)]
pub(crate) struct Labels {
    names: Names,
    indexes: Names,
    parts: Vec<(u32, Option<u32>)>,
    /// By name.
    plain: Vec<Option<u32>>,
    indexed: FxHashMap<(u32, u32), u32>,
}

impl Labels {
    #[inline]
    pub(crate) fn insert(&mut self, name: &str, index: Option<&str>) -> u32 {
        let (name, index) =
            (self.names.insert(name), index.map(|index| self.indexes.insert(index)));
        if name as usize == self.plain.len() {
            self.plain.push(None);
        }
        let add = || {
            self.parts.push((name, index));
            self.parts.len() as u32 - 1
        };
        match index {
            Some(index) => *self.indexed.entry((name, index)).or_insert_with(add),
            None => *self.plain[name as usize].get_or_insert_with(add),
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        self.parts.iter().map(|&(name, index)| {
            (self.names.name(name), index.map(|index| self.indexes.name(index)))
        })
    }
}
