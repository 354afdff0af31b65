//! The ways to make a graph.

use super::identities::Identities;
use super::{Edge, Graph, Label, Labels};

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

    pub(super) fn with_labels(labels: Labels, vertex_count: usize) -> Self {
        Self { labels, edges: Vec::new(), vertex_count }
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
            Edge { from, to, label }
        });
        let edges = self.edges.iter().copied().chain(more);
        let graph = Graph::new(self.labels, self.vertex_count, edges.clone());
        let mut sources = Vec::with_capacity(graph.edge_count);
        edges.for_each(|edge| sources.push(edge.from));
        Graph { identities: Identities::new(sources), ..graph }
    }
}

#[cfg(feature = "petgraph")]
impl Graph {
    /// A copy of a petgraph graph whose edge weights are labels. Each vertex is its node's
    /// index, so the index of a removed node is a vertex without edges. An undirected edge
    /// goes both ways. [`KeyedGraph`](crate::KeyedGraph) answers in the graph's own ids instead.
    ///
    /// ```
    /// let mut source = petgraph::Graph::<(), &str>::new();
    /// source.extend_with_edges([(0, 1, "a"), (1, 2, "b")]);
    /// assert_eq!(cflreach_cfl::Graph::from_petgraph(&source).edge_count(), 2);
    /// ```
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
