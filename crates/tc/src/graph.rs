//! Closures of petgraph's graphs and views, in terms of their own node ids.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::OnceLock;

use petgraph::visit::{IntoNeighbors, IntoNodeIdentifiers, NodeIndexable};

use crate::error::Cause;
use crate::{Budget, Closure, ClosureBuilder, Error};

/// A [`Closure`] that speaks in the node ids `N` of a petgraph graph.
///
/// Nodes that were removed or filtered out are in no pair.
///
/// ```
/// use cflreach_tc::GraphClosure;
/// use petgraph::{graph::DiGraph, visit::Reversed};
///
/// let graph = DiGraph::<(), ()>::from_edges([(0, 1), (1, 2)]);
/// let closure = GraphClosure::new(Reversed(&graph))?;
/// assert!(closure.reaches(2.into(), 0.into()));
/// assert_eq!(closure.count(), 6);
/// # Ok::<(), cflreach_tc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct GraphClosure<N> {
    closure: Closure,
    nodes: Vec<N>,
    /// Made on first use: a count or a reduction has no need of it.
    vertices: OnceLock<HashMap<N, u32>>,
}

impl ClosureBuilder {
    /// The closure of any graph or view with petgraph's visit traits. An undirected edge leads
    /// both ways.
    ///
    /// # Errors
    /// The graph has 2³² − 1 nodes or more, or the budget ran out.
    pub fn of_graph<G>(&self, graph: G) -> Result<GraphClosure<G::NodeId>, Error>
    where
        G: IntoNeighbors + IntoNodeIdentifiers + NodeIndexable,
        G::NodeId: Eq + Hash,
    {
        let nodes: Vec<_> = graph.node_identifiers().collect();
        let neighbors = |node| graph.neighbors(node).map(move |next| graph.to_index(next));
        let has_gaps = nodes.iter().enumerate().any(|(at, &node)| graph.to_index(node) != at);
        let closure = if has_gaps {
            let mut by_index = vec![u32::MAX; graph.node_bound()];
            for (vertex, &node) in nodes.iter().enumerate() {
                by_index[graph.to_index(node)] = vertex as u32;
            }
            self.of_successors(nodes.len(), |from| {
                neighbors(nodes[from as usize]).map(|index| by_index[index])
            })?
        } else {
            self.of_successors(nodes.len(), |from| {
                neighbors(graph.from_index(from as usize)).map(|index| index as u32)
            })?
        };
        Ok(GraphClosure { closure, nodes, vertices: OnceLock::new() })
    }
}

impl<N: Copy + Eq + Hash> GraphClosure<N> {
    /// The closure of `graph`, by [`ClosureBuilder::of_graph`] with its defaults.
    ///
    /// # Errors
    /// The graph has 2³² − 1 nodes or more.
    pub fn new<G>(graph: G) -> Result<Self, Error>
    where
        G: IntoNeighbors<NodeId = N> + IntoNodeIdentifiers + NodeIndexable,
    {
        ClosureBuilder::new().of_graph(graph)
    }

    /// See [`Closure::strict`].
    #[must_use]
    pub fn strict(self) -> Self {
        Self { closure: self.closure.strict(), ..self }
    }

    /// See [`Closure::reaches`].
    pub fn reaches(&self, from: N, to: N) -> bool {
        self.vertex(from).zip(self.vertex(to)).is_some_and(|(u, v)| self.closure.reaches(u, v))
    }

    /// See [`Closure::successors`].
    pub fn successors(&self, from: N) -> impl Iterator<Item = N> + '_ {
        self.nodes_of(self.vertex(from).into_iter().flat_map(|v| self.closure.successors(v)))
    }

    /// See [`Closure::predecessors`].
    pub fn predecessors(&self, to: N) -> impl Iterator<Item = N> + '_ {
        self.nodes_of(self.vertex(to).into_iter().flat_map(|v| self.closure.predecessors(v)))
    }

    /// See [`Closure::count`].
    pub fn count(&self) -> u64 {
        self.closure.count()
    }

    /// See [`Closure::components`].
    pub fn components(&self) -> impl Iterator<Item = impl Iterator<Item = N>> {
        self.closure.components().map(|members| self.nodes_of(members.iter().copied()))
    }

    /// See [`Closure::insert_edge`].
    ///
    /// # Errors
    /// The graph did not have one of the nodes.
    pub fn insert_edge(&mut self, from: N, to: N) -> Result<bool, Error> {
        self.insert_edge_within(from, to, &Budget::new())
    }

    /// See [`Closure::insert_edge_within`].
    ///
    /// # Errors
    /// The graph did not have one of the nodes, or the budget ran out.
    pub fn insert_edge_within(&mut self, from: N, to: N, budget: &Budget) -> Result<bool, Error> {
        let (from, to) = self.vertex(from).zip(self.vertex(to)).ok_or(Error(Cause::NoSuchNode))?;
        self.closure.insert_edge_within(from, to, budget)
    }

    /// See [`Closure::reduction`].
    pub fn reduction(&self) -> Vec<(N, N)> {
        self.edges_of(&self.closure.reduction())
    }

    /// See [`Closure::reduction_within`].
    ///
    /// # Errors
    /// The budget ran out.
    pub fn reduction_within(&self, budget: &Budget) -> Result<Vec<(N, N)>, Error> {
        Ok(self.edges_of(&self.closure.reduction_within(budget)?))
    }

    /// The closure over dense vertices.
    pub fn closure(&self) -> &Closure {
        &self.closure
    }

    /// The node of each dense vertex.
    pub fn nodes(&self) -> &[N] {
        &self.nodes
    }

    /// The dense vertex of `node`, if the graph had it.
    pub fn vertex(&self, node: N) -> Option<u32> {
        let by_node = || self.nodes.iter().copied().zip(0..).collect();
        self.vertices.get_or_init(by_node).get(&node).copied()
    }

    fn edges_of(&self, edges: &[(u32, u32)]) -> Vec<(N, N)> {
        let node = |vertex: u32| self.nodes[vertex as usize];
        edges.iter().map(|&(from, to)| (node(from), node(to))).collect()
    }

    fn nodes_of(&self, vertices: impl Iterator<Item = u32>) -> impl Iterator<Item = N> {
        vertices.map(|vertex| self.nodes[vertex as usize])
    }
}
