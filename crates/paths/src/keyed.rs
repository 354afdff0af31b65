//! petgraph's graphs and views, in terms of their own node ids.

use std::collections::HashMap;
use std::hash::Hash;

use cflreach_semiring::Star;
use petgraph::visit::{EdgeRef, IntoEdges, IntoNodeIdentifiers};

use crate::{Dominators, Error, Graph, Solver};

/// A [`Graph`] that speaks in the node ids `N` of a petgraph graph. Nodes that were removed or filtered
/// out are no vertices of it.
///
/// ```
/// use cflreach_paths::{KeyedGraph, Solver, semiring::Shortest};
/// use petgraph::prelude::*;
///
/// let roads = UnGraphMap::<_, f64>::from_edges([(70, 10, 4.0), (10, 30, 1.5)]);
/// let graph = KeyedGraph::new(&roads, |road| Shortest::new(*road.weight()));
/// assert_eq!(graph.single_source(&Solver::new(), 30)?[&70].get(), 5.5);
/// assert_eq!(graph.immediate_dominators(30)?[&70], 10);
/// assert!(graph.single_source(&Solver::new(), 0).is_err());
///
/// let mut holed = StableDiGraph::<(), ()>::from_edges([(0, 1), (1, 2), (0, 2)]);
/// holed.remove_node(1.into());
/// let graph = KeyedGraph::new(&holed, |edge| edge.id());
/// assert_eq!(graph.nodes(), [0.into(), 2.into()]);
/// assert!(graph.graph().edges().eq([(0, 1, &EdgeIndex::new(2))]));
/// # Ok::<(), cflreach_paths::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct KeyedGraph<N, L> {
    graph: Graph<L>,
    nodes: Vec<N>,
    vertices: HashMap<N, u32>,
}

impl<N: Copy + Eq + Hash, L> KeyedGraph<N, L> {
    /// Copies any graph or view with petgraph's visit traits, in O(n + m) time. `label` gives each edge
    /// its weight, or anything else such as its id. An undirected edge leads both ways.
    ///
    /// # Panics
    /// There are 2³² − 1 nodes or edges or more.
    pub fn new<G>(graph: G, mut label: impl FnMut(G::EdgeRef) -> L) -> Self
    where
        G: IntoEdges<NodeId = N> + IntoNodeIdentifiers,
        L: Clone,
    {
        let nodes = Vec::from_iter(graph.node_identifiers());
        let vertices: HashMap<N, u32> = nodes.iter().copied().zip(0..).collect();
        let leaving = |(&node, from)| graph.edges(node).map(move |edge| (from, node, edge));
        let edges = nodes.iter().zip(0..).flat_map(leaving).map(|(from, node, edge)| {
            // A view of an undirected graph may give an edge from its other end.
            let head = if edge.source() == node { edge.target() } else { edge.source() };
            (from, vertices[&head], label(edge))
        });
        Self { graph: Graph::from_edges(nodes.len(), edges), nodes, vertices }
    }

    /// The sum over the paths from `source` to each node, by [`Solver::single_source`].
    ///
    /// # Errors
    /// The graph has no such node, or the solver fails.
    pub fn single_source(&self, solver: &Solver, source: N) -> Result<HashMap<N, L>, Error>
    where
        L: Star,
    {
        Ok(self.by_node(solver.single_source(&self.graph, self.vertex(source)?)?))
    }

    /// The immediate dominator of each other node that `root` reaches, by [`Dominators`].
    ///
    /// # Errors
    /// The graph has no such node.
    pub fn immediate_dominators(&self, root: N) -> Result<HashMap<N, N>, Error> {
        let tree = Dominators::new(&self.graph, self.vertex(root)?);
        let with_parent =
            |(&node, vertex)| Some((node, self.nodes[tree.immediate(vertex)? as usize]));
        Ok(self.nodes.iter().zip(0..).filter_map(with_parent).collect())
    }

    /// The graph over dense vertices, for every other question. [`vertex`](Self::vertex) translates its
    /// arguments, and [`by_node`](Self::by_node) its answer.
    pub fn graph(&self) -> &Graph<L> {
        &self.graph
    }

    /// The node of each dense vertex.
    pub fn nodes(&self) -> &[N] {
        &self.nodes
    }

    /// The dense vertex of `node`.
    ///
    /// # Errors
    /// The graph has no such node.
    pub fn vertex(&self, node: N) -> Result<u32, Error> {
        self.vertices.get(&node).copied().ok_or_else(Error::no_such_node)
    }

    /// Gives each node its one of `values`, which are in the order of the dense vertices.
    pub fn by_node<V>(&self, values: impl IntoIterator<Item = V>) -> HashMap<N, V> {
        self.nodes.iter().copied().zip(values).collect()
    }
}
