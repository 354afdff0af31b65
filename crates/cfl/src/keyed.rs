//! Questions about petgraph's graphs and views, in terms of their own ids.

use std::hash::Hash;

use cflreach_fastset::{Budget, Exhausted, Relation};
use indexmap::IndexSet;
use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, IntoNodeIdentifiers};
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::{Edge, Engine, Grammar, Graph, GraphBuilder, Query};

/// A copy of a petgraph graph that answers in its node ids `N` and edge ids `E`.
///
/// Nodes that were removed or filtered out are in no pair. An undirected edge leads both ways.
///
/// ```
/// use cflreach_cfl::KeyedGraph;
/// use petgraph::{graphmap::DiGraphMap, visit::EdgeRef};
///
/// let roads = DiGraphMap::<u32, f64>::from_edges([(70, 20, 1.5), (20, 90, 40.0)]);
/// let graph = KeyedGraph::new(&roads, |road| if *road.weight() < 10.0 { "short" } else { "long" });
/// let grammar = "S -> short* long".parse()?;
///
/// assert!(graph.query(&grammar).with_sources([70]).solve()?.iter().eq([(70, 90)]));
/// assert_eq!(graph.query(&grammar).path(70, 90)?, Some(vec![(70, 20), (20, 90)]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct KeyedGraph<N, E> {
    graph: Graph,
    nodes: IndexSet<N, FxBuildHasher>,
    /// By [`EdgeId`](crate::EdgeId).
    edges: Vec<E>,
}

impl<N: Copy + Eq + Hash, E: Copy> KeyedGraph<N, E> {
    /// Copies any graph or view, in O(nodes + edges). `label` names each edge, with an index written into
    /// the name as in `call_7`.
    pub fn new<G, L>(graph: G, mut label: impl FnMut(G::EdgeRef) -> L) -> Self
    where
        G: IntoNodeIdentifiers<NodeId = N, EdgeId = E> + IntoEdgeReferences + GraphProp,
        L: AsRef<str>,
    {
        let mut nodes: IndexSet<N, _> = graph.node_identifiers().collect();
        let (mut builder, mut edges) = (GraphBuilder::new(), Vec::new());
        for edge in graph.edge_references() {
            let [from, to] =
                [edge.source(), edge.target()].map(|node| nodes.insert_full(node).0 as u32);
            let label = builder.label(label(edge).as_ref(), None);
            let ways =
                [(from, to), (to, from)].into_iter().take(if graph.is_directed() { 1 } else { 2 });
            for (from, to) in ways {
                builder.add_edge(from, to, label);
                edges.push(edge.id());
            }
        }
        (0..nodes.len() as u32).for_each(|vertex| _ = builder.add_vertex(vertex));
        Self { graph: builder.build(), nodes, edges }
    }

    /// All pairs, by the automatic engine, without limits.
    pub fn query<'a>(&'a self, grammar: &'a Grammar) -> KeyedQuery<'a, N, E> {
        KeyedQuery { keyed: self, query: Query::new(&self.graph, grammar) }
    }

    /// The numbered graph, for the other questions of this crate. [`vertex`](Self::vertex),
    /// [`node`](Self::node) and [`edge_ids`](Self::edge_ids) translate.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The vertex of `node`, if the graph has that node.
    pub fn vertex(&self, node: N) -> Option<u32> {
        self.nodes.get_index_of(&node).map(|vertex| vertex as u32)
    }

    /// The node of `vertex`.
    ///
    /// # Panics
    /// If the graph has no such vertex.
    pub fn node(&self, vertex: u32) -> N {
        self.nodes[vertex as usize]
    }

    /// The caller's edges that `edge` stands for: several, if they are parallel and have one label.
    pub fn edge_ids(&self, edge: Edge) -> impl Iterator<Item = E> + '_ {
        self.graph.edge_ids(edge).map(|id| self.edges[id.index()])
    }
}

/// A [`Query`] about a [`KeyedGraph`], which has an example.
#[derive(Clone, Debug)]
#[must_use]
pub struct KeyedQuery<'a, N, E> {
    keyed: &'a KeyedGraph<N, E>,
    query: Query<'a>,
}

impl<'a, N: Copy + Eq + Hash, E: Copy> KeyedQuery<'a, N, E> {
    /// Keeps only pairs that begin at one of `nodes`.
    pub fn with_sources(self, nodes: impl IntoIterator<Item = N>) -> Self {
        let vertices = nodes.into_iter().filter_map(|node| self.keyed.vertex(node));
        Self { query: self.query.with_sources(vertices), keyed: self.keyed }
    }

    /// Keeps only pairs that end at one of `nodes`.
    pub fn with_targets(self, nodes: impl IntoIterator<Item = N>) -> Self {
        let vertices = nodes.into_iter().filter_map(|node| self.keyed.vertex(node));
        Self { query: self.query.with_targets(vertices), keyed: self.keyed }
    }

    /// Whether to leave out the pairs (v, v).
    pub fn with_distinct(self, is_distinct: bool) -> Self {
        Self { query: self.query.with_distinct(is_distinct), ..self }
    }

    /// Forces an engine.
    pub fn with_engine(self, engine: Engine) -> Self {
        Self { query: self.query.with_engine(engine), ..self }
    }

    /// Limits memory and time.
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { query: self.query.with_budget(budget), ..self }
    }

    /// As [`Query::solve`].
    ///
    /// # Errors
    /// The budget runs out.
    pub fn solve(&self) -> Result<KeyedAnswer<'a, N, E>, Exhausted> {
        Ok(KeyedAnswer { keyed: self.keyed, pairs: self.query.solve()?.into_relation() })
    }

    /// The edges of a [slice](Query::slice), each once, and parallel ones too.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn slice(&self) -> Result<Vec<E>, Exhausted>
    where
        E: Eq + Hash,
    {
        let (slice, mut seen) = (self.query.slice()?, FxHashSet::default());
        let ids = slice.into_iter().flat_map(|edge| self.keyed.edge_ids(edge));
        Ok(ids.filter(|&id| seen.insert(id)).collect())
    }

    /// The edges of a [witness](Query::witness), in the order in which they are walked.
    ///
    /// # Errors
    /// The budget runs out. A path can be exponentially long, and counts against it.
    pub fn path(&self, from: N, to: N) -> Result<Option<Vec<E>>, Exhausted> {
        let Some((from, to)) = self.keyed.vertex(from).zip(self.keyed.vertex(to)) else {
            return Ok(None);
        };
        let Some(witness) = self.query.witness(from, to)? else { return Ok(None) };
        let length = witness.length().and_then(|length| usize::try_from(length).ok());
        self.query.budget().check(length.unwrap_or(usize::MAX).saturating_mul(size_of::<E>()))?;
        Ok(Some(witness.edges().filter_map(|walk| self.keyed.edge_ids(walk.edge).next()).collect()))
    }
}

/// The pairs that a [`KeyedQuery`] found, as node ids. They are held in their shared form.
#[derive(Clone, Debug)]
pub struct KeyedAnswer<'a, N, E> {
    keyed: &'a KeyedGraph<N, E>,
    pairs: Relation,
}

impl<N: Copy + Eq + Hash, E: Copy> KeyedAnswer<'_, N, E> {
    /// The number of pairs, in O(nodes).
    pub fn count(&self) -> u64 {
        self.pairs.count()
    }

    /// Whether the pair is there, in O(log nodes).
    pub fn contains(&self, from: N, to: N) -> bool {
        let ends = self.keyed.vertex(from).zip(self.keyed.vertex(to));
        ends.is_some_and(|(from, to)| self.pairs.contains(from, to))
    }

    /// The nodes that are paired with `from`.
    pub fn successors(&self, from: N) -> impl Iterator<Item = N> + '_ {
        let vertices =
            self.keyed.vertex(from).into_iter().flat_map(|from| self.pairs.successors(from));
        vertices.map(|vertex| self.keyed.node(vertex))
    }

    /// All pairs, with the sources in the graph's order.
    pub fn iter(&self) -> impl Iterator<Item = (N, N)> + '_ {
        self.pairs.iter().map(|(from, to)| (self.keyed.node(from), self.keyed.node(to)))
    }
}
