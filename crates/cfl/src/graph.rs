//! Directed graphs with labelled edges.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

/// A label of one [`Graph`]: a name, with an index or without.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(pub(crate) u32);

/// An edge of a [`Graph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Edge {
    /// The vertex that it leaves.
    pub from: u32,
    /// The vertex that it enters.
    pub to: u32,
    /// Its label.
    pub label: Label,
}

/// Texts, numbered in the order in which they came.
#[derive(Clone, Debug, Default)]
pub(crate) struct Texts {
    pub(crate) list: Vec<Box<str>>,
    pub(crate) ids: FxHashMap<Box<str>, u32>,
}

impl Texts {
    pub(crate) fn intern(&mut self, text: &str) -> u32 {
        self.ids.get(text).copied().unwrap_or_else(|| {
            self.ids.insert(text.into(), self.list.len() as u32);
            self.list.push(text.into());
            self.list.len() as u32 - 1
        })
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    pub(crate) names: Texts,
    pub(crate) indexes: Texts,
    /// The name and index of each label.
    pub(crate) parts: Vec<(u32, Option<u32>)>,
    ids: FxHashMap<(u32, Option<u32>), Label>,
}

impl Labels {
    pub(crate) fn find(&self, name: &str, index: Option<&str>) -> Option<Label> {
        let index = match index {
            Some(index) => Some(*self.indexes.ids.get(index)?),
            None => None,
        };
        self.ids.get(&(*self.names.ids.get(name)?, index)).copied()
    }

    pub(crate) fn intern(&mut self, name: &str, index: Option<&str>) -> Label {
        let parts = (self.names.intern(name), index.map(|index| self.indexes.intern(index)));
        *self.ids.entry(parts).or_insert_with(|| {
            self.parts.push(parts);
            Label(self.parts.len() as u32 - 1)
        })
    }
}

/// Makes a [`Graph`].
///
/// ```
/// let mut builder = cflreach_cfl::GraphBuilder::new();
/// let call = builder.label("call_i", Some("17"));
/// builder.add_edge(0, 1, call).add_vertex(5);
/// assert_eq!(builder.build().vertex_count(), 6);
/// ```
#[derive(Clone, Debug, Default)]
pub struct GraphBuilder {
    labels: Labels,
    edges: Vec<Edge>,
    vertex_count: usize,
}

impl GraphBuilder {
    /// A builder without vertices.
    pub fn new() -> Self {
        Self::default()
    }

    /// The label with this name and index. Indexes are compared as text.
    pub fn label(&mut self, name: &str, index: Option<&str>) -> Label {
        self.labels.intern(name, index)
    }

    /// Adds `vertex`, and with it all smaller ones.
    #[inline]
    pub fn add_vertex(&mut self, vertex: u32) -> &mut Self {
        self.vertex_count = self.vertex_count.max(vertex as usize + 1);
        self
    }

    /// Adds an edge and its vertices. `label` must come from this builder.
    #[inline]
    pub fn add_edge(&mut self, from: u32, to: u32, label: Label) -> &mut Self {
        self.edges.push(Edge { from, to, label });
        self.add_vertex(from.max(to))
    }

    /// The graph, in O(vertices + edges).
    pub fn build(self) -> Graph {
        self.build_with(std::iter::empty())
    }

    /// The graph with `more` edges, as `(from, to, label)`. They are not copied on the way,
    /// which saves time and memory.
    ///
    /// # Panics
    /// If one of their vertices has not been added.
    pub fn build_with(self, more: impl Iterator<Item = (u32, u32, Label)> + Clone) -> Graph {
        let more = more.map(|(from, to, label)| {
            assert!((from.max(to) as usize) < self.vertex_count, "a vertex has not been added");
            (from, (to, label))
        });
        let edges = self.edges.iter().map(|edge| (edge.from, (edge.to, edge.label)));
        let outgoing = Adjacency::new(self.vertex_count, edges.chain(more));
        Graph {
            labels: self.labels,
            vertex_count: self.vertex_count,
            edge_count: outgoing.ends.len(),
            outgoing,
            incoming: OnceLock::new(),
        }
    }
}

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
    pub(crate) labels: Labels,
    pub(crate) vertex_count: usize,
    edge_count: usize,
    outgoing: Adjacency,
    incoming: OnceLock<Adjacency>,
}

impl Graph {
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
        (0..self.vertex_count() as u32).flat_map(|from| {
            self.neighbours(from, false).iter().map(move |&(to, label)| Edge { from, to, label })
        })
    }

    /// The distinct names of the labels, without their indexes.
    pub fn label_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.labels.names.list.iter().map(|name| &**name)
    }

    /// The name and index of `label`.
    ///
    /// # Panics
    /// It may, if `label` is from another graph.
    pub fn label(&self, label: Label) -> (&str, Option<&str>) {
        let (name, index) = self.labels.parts[label.0 as usize];
        (
            &self.labels.names.list[name as usize],
            index.map(|index| &*self.labels.indexes.list[index as usize]),
        )
    }

    /// The other end and the label of each edge that leaves `vertex`, or that enters it.
    #[inline]
    pub(crate) fn neighbours(&self, vertex: u32, backwards: bool) -> &[(u32, Label)] {
        if backwards { self.incoming() } else { &self.outgoing }.of(vertex)
    }

    /// The edges among `vertices`, which no other edge touches, with each vertex renamed to its
    /// place in `places`. The labels keep their numbers, but not their names.
    pub(crate) fn part(&self, vertices: &[u32], places: &[u32]) -> Self {
        let edges = (0..).zip(vertices).flat_map(|(from, &vertex)| {
            let ends = self.neighbours(vertex, false).iter();
            ends.map(move |&(to, label)| (from, (places[to as usize], label)))
        });
        let outgoing = Adjacency::new(vertices.len(), edges);
        Self {
            labels: Labels::default(),
            vertex_count: vertices.len(),
            edge_count: outgoing.ends.len(),
            outgoing,
            incoming: OnceLock::new(),
        }
    }

    /// Adds an edge between known vertices.
    pub(crate) fn insert_edge(&mut self, Edge { from, to, label }: Edge) {
        self.edge_count += 1;
        self.outgoing.edit(from).push((to, label));
        if let Some(incoming) = self.incoming.get_mut() {
            incoming.edit(to).push((from, label));
        }
    }

    /// Removes an edge with all its duplicates, and tells whether it was there.
    pub(crate) fn remove_edge(&mut self, Edge { from, to, label }: Edge) -> bool {
        let removed = self.outgoing.edit(from).extract_if(.., |end| *end == (to, label)).count();
        if let Some(incoming) = self.incoming.get_mut() {
            incoming.edit(to).retain(|end| *end != (from, label));
        }
        self.edge_count -= removed;
        removed > 0
    }

    fn incoming(&self) -> &Adjacency {
        self.incoming.get_or_init(|| {
            Adjacency::new(
                self.vertex_count(),
                self.edges().map(|edge| (edge.to, (edge.from, edge.label))),
            )
        })
    }

    /// A copy of a petgraph graph whose edge weights are labels. Each vertex is its node's
    /// index, so the index of a removed node is a vertex without edges. An undirected edge
    /// goes both ways.
    ///
    /// ```
    /// let mut source = petgraph::Graph::<(), &str>::new();
    /// source.extend_with_edges([(0, 1, "a"), (1, 2, "b")]);
    /// assert_eq!(cflreach_cfl::Graph::from_petgraph(&source).edge_count(), 2);
    /// ```
    #[cfg(feature = "petgraph")]
    pub fn from_petgraph<G>(graph: G) -> Self
    where
        G: petgraph::visit::IntoEdgeReferences
            + petgraph::visit::NodeIndexable
            + petgraph::visit::GraphProp,
        G::EdgeWeight: AsRef<str>,
    {
        use petgraph::visit::EdgeRef;

        let mut builder = GraphBuilder { vertex_count: graph.node_bound(), ..GraphBuilder::new() };
        for edge in graph.edge_references() {
            let [from, to] = [edge.source(), edge.target()].map(|node| graph.to_index(node) as u32);
            let label = builder.label(edge.weight().as_ref(), None);
            builder.add_edge(from, to, label);
            if !graph.is_directed() {
                builder.add_edge(to, from, label);
            }
        }
        builder.build()
    }
}

impl<L: AsRef<str>> FromIterator<(u32, u32, L)> for Graph {
    fn from_iter<I: IntoIterator<Item = (u32, u32, L)>>(edges: I) -> Self {
        let mut builder = GraphBuilder::new();
        for (from, to, label) in edges {
            let label = builder.label(label.as_ref(), None);
            builder.add_edge(from, to, label);
        }
        builder.build()
    }
}

/// The edges at each vertex, in one allocation.
#[derive(Clone, Debug)]
struct Adjacency {
    starts: Vec<u32>,
    ends: Vec<(u32, Label)>,
    /// The vertices whose edges have changed since.
    edited: FxHashMap<u32, Vec<(u32, Label)>>,
}

impl Adjacency {
    fn new(vertex_count: usize, edges: impl Iterator<Item = (u32, (u32, Label))> + Clone) -> Self {
        let mut starts = vec![0u32; vertex_count + 2];
        edges.clone().for_each(|(vertex, _)| starts[vertex as usize + 2] += 1);
        for at in 2..starts.len() {
            starts[at] = starts[at].checked_add(starts[at - 1]).expect("fewer than 2^32 edges");
        }
        let mut ends = vec![(0, Label(0)); starts[vertex_count + 1] as usize];
        edges.for_each(|(vertex, end)| {
            let next = &mut starts[vertex as usize + 1];
            ends[*next as usize] = end;
            *next += 1;
        });
        starts.pop();
        Self { starts, ends, edited: FxHashMap::default() }
    }

    fn edit(&mut self, vertex: u32) -> &mut Vec<(u32, Label)> {
        let ends =
            if self.edited.contains_key(&vertex) { Vec::new() } else { self.of(vertex).to_vec() };
        self.edited.entry(vertex).or_insert(ends)
    }

    #[inline]
    fn of(&self, vertex: u32) -> &[(u32, Label)] {
        if !self.edited.is_empty()
            && let Some(ends) = self.edited.get(&vertex)
        {
            return ends;
        }
        match self.starts.get(vertex as usize..vertex as usize + 2) {
            Some(&[start, end]) => &self.ends[start as usize..end as usize],
            _ => &[],
        }
    }
}
