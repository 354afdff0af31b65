//! Directed graphs with labelled edges.

mod adjacency;
mod builder;
mod edge;
mod identities;
mod isolating;
mod labels;

use std::sync::OnceLock;

use cflreach_fastset::DenseSet;

use self::adjacency::Adjacency;
pub(crate) use self::adjacency::Neighbour;
pub use self::builder::GraphBuilder;
pub use self::edge::{Edge, EdgeId, EdgeWalk};
use self::identities::Identities;
pub use self::labels::Label;
pub(crate) use self::labels::{IndexText, Labels, Name, split_suffix, stem_and_index};

/// A directed graph with labelled edges. Its vertices are all numbers up to the largest that
/// was added, so number them densely. Duplicate edges do no harm.
///
/// Collect it from `(from, to, label)`, with an index written into the label as in `call_7`,
/// or use a [`GraphBuilder`].
///
/// ```
/// let graph: cflreach_cfl::Graph = [(0, 1, "call_7"), (1, 2, "ret_7")].into_iter().collect();
/// assert_eq!((graph.vertex_count(), graph.edge_count()), (3, 2));
/// ```
#[derive(Clone, Debug)]
pub struct Graph {
    labels: Labels,
    vertex_count: usize,
    edge_count: usize,
    outgoing: Adjacency,
    /// Made when an edge is first walked backwards.
    incoming: OnceLock<Adjacency>,
    identities: Identities,
}

impl Graph {
    fn new(labels: Labels, vertex_count: usize, edges: impl Iterator<Item = Edge> + Clone) -> Self {
        let leaving = edges.map(|Edge { from, to, label }| (from, Neighbour { vertex: to, label }));
        let outgoing = Adjacency::new(vertex_count, leaving);
        let edge_count = outgoing.as_built().item_count();
        let (incoming, identities) = Default::default();
        Self { labels, vertex_count, edge_count, outgoing, incoming, identities }
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.vertex_count
    }

    /// The number of edges, duplicates included.
    pub fn edge_count(&self) -> usize {
        self.edge_count
    }

    /// The edges, by ascending source.
    pub fn edges(&self) -> impl Iterator<Item = Edge> + Clone + '_ {
        self.vertices().flat_map(|from| {
            let neighbours = self.neighbours(from, false).iter();
            neighbours.map(move |&Neighbour { vertex, label }| Edge { from, to: vertex, label })
        })
    }

    /// The ids of the edges that are equal to `edge`, in ascending order. Ids count the edges in the order
    /// in which they were given. The first call takes O(m log m) time for m edges, and others O(log m).
    ///
    /// ```
    /// use cflreach_cfl::{Graph, Query};
    ///
    /// let rows = [(1, 2, "b"), (0, 2, "c"), (0, 1, "a"), (1, 2, "b")];
    /// let graph: Graph = rows.into_iter().collect();
    /// let slice = Query::new(&graph, &"S -> a b".parse()?).slice()?;
    /// let ids = slice.into_iter().flat_map(|edge| graph.edge_ids(edge));
    /// assert!(ids.map(|id| id.index()).eq([2, 0, 3]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn edge_ids(&self, edge: Edge) -> impl Iterator<Item = EdgeId> + '_ {
        self.identities.of(edge, &self.outgoing)
    }

    /// The distinct names of the labels, without their indexes.
    pub fn label_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.labels.names()
    }

    /// The name and index of `label`.
    ///
    /// # Panics
    /// It may, if `label` is from another graph.
    pub fn label(&self, label: Label) -> (&str, Option<&str>) {
        let (name, index) = self.labels.parts(label);
        (self.labels.name(name), index.map(|index| self.labels.index(index)))
    }

    /// The index of `label`, whether it stands in a column or ends the name, as in `call_7`.
    ///
    /// # Panics
    /// It may, if `label` is from another graph.
    pub fn label_index(&self, label: Label) -> Option<&str> {
        stem_and_index(self.label(label)).1
    }

    /// A builder that has its labels and vertices, but no edges.
    pub(crate) fn to_builder(&self) -> GraphBuilder {
        GraphBuilder::with_labels(self.labels.clone(), self.vertex_count)
    }

    /// Every edge, as often as it was given, with its id.
    #[cfg(feature = "weights")]
    pub(crate) fn identified_edges(&self) -> impl Iterator<Item = (Edge, EdgeId)> {
        self.identities.all(&self.outgoing)
    }

    pub(crate) fn vertices(&self) -> std::ops::Range<u32> {
        0..self.vertex_count as u32
    }

    /// Those of `vertices` that it has.
    pub(crate) fn vertex_set(&self, vertices: impl IntoIterator<Item = u32>) -> DenseSet {
        vertices.into_iter().filter(|&vertex| (vertex as usize) < self.vertex_count).collect()
    }

    /// Its vertices and edges together: what it costs to read it once.
    pub(crate) fn size(&self) -> u64 {
        (self.vertex_count + self.edge_count) as u64
    }

    pub(crate) fn labels(&self) -> &Labels {
        &self.labels
    }

    /// The edges that leave `vertex`, or with `backwards` those that enter it.
    #[inline(always)]
    pub(crate) fn neighbours(&self, vertex: u32, backwards: bool) -> &[Neighbour] {
        if backwards { self.incoming() } else { &self.outgoing }.of(vertex)
    }

    /// The edges among `vertices`, each renamed to its place there. `place_of` tells that, and has
    /// none for other vertices. The labels keep their numbers, but not their names.
    pub(crate) fn part(&self, vertices: &[u32], place_of: impl Fn(u32) -> Option<u32>) -> Self {
        let place_of = &place_of;
        let edges = (0..).zip(vertices).flat_map(|(from, &vertex)| {
            self.neighbours(vertex, false).iter().filter_map(move |end| {
                Some(Edge { from, to: place_of(end.vertex)?, label: end.label })
            })
        });
        Self::of_edges(vertices.len(), edges)
    }

    /// A graph of some `edges` of another one. Their labels keep their numbers, but not their names.
    pub(crate) fn of_edges(vertex_count: usize, edges: impl Iterator<Item = Edge> + Clone) -> Self {
        Self::new(Labels::default(), vertex_count, edges)
    }

    /// Adds the next vertex, which has no edges, and returns it.
    pub fn push_vertex(&mut self) -> u32 {
        self.vertex_count += 1;
        self.vertex_count as u32 - 1
    }

    /// Adds `vertex` and all smaller ones.
    pub(crate) fn grow_to(&mut self, vertex: u32) {
        self.vertex_count = self.vertex_count.max(vertex as usize + 1);
    }

    pub(crate) fn empty() -> Self {
        Self::of_edges(0, std::iter::empty())
    }

    /// The label with this name and index, which it gains if it is new.
    pub(crate) fn intern_label(&mut self, name: &str, index: Option<&str>) -> Label {
        self.labels.intern(name, index)
    }

    /// Adds an edge between known vertices.
    pub(crate) fn insert_edge(&mut self, edge: Edge) {
        self.identities.add(edge);
        self.link(edge, 1);
    }

    /// Undoes the last [`insert_edge`](Self::insert_edge), which was of `edge`.
    pub(crate) fn take_back_edge(&mut self, edge: Edge) {
        self.identities.take_back(edge);
        let copies = self.unlink(edge);
        self.link(edge, copies - 1);
    }

    /// Keeps only so many vertices and labels. No edge has one of the others.
    pub(crate) fn truncate(&mut self, vertex_count: usize, label_count: usize) {
        self.vertex_count = vertex_count;
        self.labels.truncate(label_count);
    }

    /// Hides an edge with all its duplicates, and returns their number. They keep their ids, until they
    /// are [linked](Self::link) again or [forgotten](Self::forget_edge).
    pub(crate) fn unlink(&mut self, Edge { from, to, label }: Edge) -> usize {
        let copies = self.outgoing.edit(from).remove(Neighbour { vertex: to, label });
        if let Some(incoming) = self.incoming.get_mut() {
            incoming.edit(to).remove(Neighbour { vertex: from, label });
        }
        self.edge_count -= copies;
        copies
    }

    pub(crate) fn link(&mut self, Edge { from, to, label }: Edge, copies: usize) {
        self.edge_count += copies;
        for _ in 0..copies {
            self.outgoing.edit(from).push(Neighbour { vertex: to, label });
            if let Some(incoming) = self.incoming.get_mut() {
                incoming.edit(to).push(Neighbour { vertex: from, label });
            }
        }
    }

    pub(crate) fn forget_edge(&mut self, edge: Edge) {
        self.identities.remove(edge);
    }

    /// What it will allocate when an edge is first walked backwards.
    pub(crate) fn bytes_to_walk_backwards(&self) -> usize {
        if self.incoming.get().is_some() { 0 } else { self.outgoing.as_built().heap_bytes() }
    }

    #[inline(never)]
    fn incoming(&self) -> &Adjacency {
        self.incoming.get_or_init(|| {
            let entering = |Edge { from, to, label }| (to, Neighbour { vertex: from, label });
            Adjacency::new(self.vertex_count, self.edges().map(entering))
        })
    }
}
