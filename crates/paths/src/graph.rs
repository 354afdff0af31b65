//! The input: a directed graph with a label on each edge.

use std::ops::Range;

use crate::NONE;

/// A directed graph on the vertices `0..vertex_count`, with a label on each edge.
/// Loops are allowed, and parallel edges are separate paths.
///
/// ```
/// use cflreach_paths::Graph;
///
/// let graph = Graph::from_edges(3, [(1, 2, 'b'), (0, 1, 'a')]);
/// assert!(graph.reversed().edges().eq([(1, 0, &'a'), (2, 1, &'b')]));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph<L> {
    /// The edges that leave `v` are numbered `starts[v]..starts[v + 1]`.
    starts: Vec<u32>,
    heads: Vec<u32>,
    labels: Vec<L>,
}

impl<L> Graph<L> {
    /// The graph with these `(from, to, label)` edges, in O(n + m) time.
    ///
    /// # Panics
    /// An edge names a vertex out of range, or there are 2³² − 1 vertices or edges or more.
    pub fn from_edges(vertex_count: usize, edges: impl IntoIterator<Item = (u32, u32, L)>) -> Self
    where
        L: Clone,
    {
        let edges: Vec<_> = edges.into_iter().collect();
        assert!(vertex_count.max(edges.len()) < NONE as usize, "the graph is too large");
        let in_range = |&(tail, head, _): &(u32, u32, L)| (tail.max(head) as usize) < vertex_count;
        assert!(edges.iter().all(in_range), "an edge names a vertex out of range");
        Self::collect(vertex_count, || {
            edges.iter().map(|(tail, head, label)| (*tail, *head, label))
        })
    }

    /// Sorts edges by tail. It goes over them twice, in place of keeping a list.
    pub(crate) fn collect<'a, I>(vertex_count: usize, edges: impl Fn() -> I) -> Self
    where
        I: Iterator<Item = (u32, u32, &'a L)>,
        L: Clone + 'a,
    {
        // Counting two places on leaves each start in its place once the edges are dealt.
        let mut starts = vec![0_u32; vertex_count + 2];
        edges().for_each(|(tail, ..)| starts[tail as usize + 2] += 1);
        for vertex in 1..starts.len() {
            starts[vertex] += starts[vertex - 1];
        }
        let edge_count = starts.pop().unwrap_or(0) as usize;
        let mut heads = vec![0; edge_count];
        let filler = edges().next().map(|(.., label)| label.clone());
        let mut labels = filler.map_or_else(Vec::new, |label| vec![label; edge_count]);
        edges().for_each(|(tail, head, label)| {
            let next = &mut starts[tail as usize + 1];
            heads[*next as usize] = head;
            labels[*next as usize].clone_from(label);
            *next += 1;
        });
        Self { starts, heads, labels }
    }

    /// A graph with no vertices, to be filled in by `push_edge` and `finish_vertex`. These three and
    /// `labels_mut` are no part of the stable API.
    #[doc(hidden)]
    pub fn with_capacity(vertex_count: usize, edge_count: usize) -> Self {
        let mut starts = Vec::with_capacity(vertex_count + 1);
        starts.push(0);
        Self {
            starts,
            heads: Vec::with_capacity(edge_count),
            labels: Vec::with_capacity(edge_count),
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn push_edge(&mut self, head: u32, label: L) {
        self.heads.push(head);
        self.labels.push(label);
    }

    /// Adds a vertex, as the tail of the edges pushed since the last one.
    #[doc(hidden)]
    #[inline]
    pub fn finish_vertex(&mut self) {
        self.starts.push(u32::try_from(self.heads.len()).expect("fewer than 2^32 edges"));
    }

    /// The labels, in the order of [`edges`](Self::edges).
    #[doc(hidden)]
    pub fn labels_mut(&mut self) -> &mut [L] {
        &mut self.labels
    }

    /// Copies a petgraph graph. A node's vertex is its `to_index`, and an undirected edge
    /// becomes an edge each way. [`KeyedGraph`](crate::KeyedGraph) answers in node ids instead.
    ///
    /// ```
    /// use cflreach_paths::{Graph, Solver, semiring::Shortest};
    ///
    /// let roads = petgraph::graph::UnGraph::<(), f64>::from_edges([(0, 1, 4.0), (1, 2, 1.5)]);
    /// let graph = Graph::from_petgraph(&roads, |road| Shortest::new(*road.weight()));
    /// assert_eq!(Solver::new().single_source(&graph, 2)?[0].get(), 5.5);
    /// # Ok::<(), cflreach_paths::Error>(())
    /// ```
    #[cfg(feature = "petgraph")]
    pub fn from_petgraph<G>(graph: G, mut label: impl FnMut(G::EdgeRef) -> L) -> Self
    where
        G: petgraph::visit::IntoEdges
            + petgraph::visit::IntoNodeIdentifiers
            + petgraph::visit::NodeIndexable,
        L: Clone,
    {
        use petgraph::visit::EdgeRef;

        let vertex = |node| graph.to_index(node) as u32;
        let edges = graph.node_identifiers().flat_map(|node| graph.edges(node));
        let edges = edges.map(|edge| (vertex(edge.source()), vertex(edge.target()), label(edge)));
        Self::from_edges(graph.node_bound(), edges)
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.heads.len()
    }

    /// Every `(from, to, label)`, by source and then in the order given.
    pub fn edges(&self) -> impl Iterator<Item = (u32, u32, &L)> {
        let leaving = |tail| self.edges_from(tail).map(move |(head, label)| (tail, head, label));
        self.vertices().flat_map(leaving)
    }

    /// The `(to, label)` of each edge that leaves `vertex`.
    ///
    /// # Panics
    /// The vertex is out of range.
    #[inline]
    pub fn edges_from(&self, vertex: u32) -> impl ExactSizeIterator<Item = (u32, &L)> {
        self.successors(vertex).iter().copied().zip(&self.labels[self.edge_numbers(vertex)])
    }

    /// The same graph with other labels.
    pub fn map<M>(&self, label: impl FnMut(&L) -> M) -> Graph<M> {
        let labels = self.labels.iter().map(label).collect();
        Graph { starts: self.starts.clone(), heads: self.heads.clone(), labels }
    }

    /// The graph of the edges `(from, to, label)` that `keep` accepts.
    #[must_use]
    pub fn filter(&self, keep: impl Fn(u32, u32, &L) -> bool) -> Self
    where
        L: Clone,
    {
        let edges = || self.edges().filter(|&(tail, head, label)| keep(tail, head, label));
        Self::collect(self.vertex_count(), edges)
    }

    /// The graph with every edge turned round, for backward problems such as live variables.
    /// Labels then multiply in the order of the reversed path. To keep the forward order, use
    /// [`Factorization::single_sink`](crate::Factorization::single_sink).
    #[must_use]
    pub fn reversed(&self) -> Self
    where
        L: Clone,
    {
        let edges = || self.edges().map(|(tail, head, label)| (head, tail, label));
        Self::collect(self.vertex_count(), edges)
    }

    pub(crate) fn vertices(&self) -> Range<u32> {
        0..self.vertex_count() as u32
    }

    #[inline]
    pub(crate) fn edge_numbers(&self, tail: u32) -> Range<usize> {
        self.starts[tail as usize] as usize..self.starts[tail as usize + 1] as usize
    }

    #[inline]
    pub(crate) fn successors(&self, tail: u32) -> &[u32] {
        &self.heads[self.edge_numbers(tail)]
    }

    /// The `(edge number, head)` of each edge that leaves `tail`.
    #[inline]
    pub(crate) fn numbered_edges_from(&self, tail: u32) -> impl Iterator<Item = (usize, u32)> {
        self.edge_numbers(tail).zip(self.successors(tail).iter().copied())
    }

    pub(crate) fn heads(&self) -> &[u32] {
        &self.heads
    }

    pub(crate) fn labels(&self) -> &[L] {
        &self.labels
    }
}

/// Each vertex's place in the subgraph being cut out, and `NONE` for the others.
#[derive(Debug)]
pub(crate) struct Places(Vec<u32>);

impl Places {
    pub(crate) fn new(vertex_count: usize) -> Self {
        Self(vec![NONE; vertex_count])
    }

    /// Appends to `members` all else that they reach.
    pub(crate) fn add_reached<L>(&mut self, graph: &Graph<L>, members: &mut Vec<u32>) {
        members.iter().for_each(|&vertex| self.0[vertex as usize] = 0);
        let mut done = 0;
        while let Some(&tail) = members.get(done) {
            let is_new = |head: &&u32| std::mem::replace(&mut self.0[**head as usize], 0) == NONE;
            members.extend(graph.successors(tail).iter().filter(is_new));
            done += 1;
        }
        members.iter().for_each(|&vertex| self.0[vertex as usize] = NONE);
    }

    /// The subgraph that `members` induce, whose vertex `v` is `members[v]`.
    pub(crate) fn subgraph<L, M>(
        &mut self,
        graph: &Graph<L>,
        label: impl Fn(usize) -> M,
        members: &[u32],
    ) -> Graph<M> {
        let mut edge_count = 0;
        for (&vertex, place) in members.iter().zip(0..) {
            self.0[vertex as usize] = place;
            edge_count += graph.edge_numbers(vertex).len();
        }
        let mut subgraph = Graph::with_capacity(members.len(), edge_count);
        for &tail in members {
            for (edge, head) in graph.numbered_edges_from(tail) {
                if self.0[head as usize] != NONE {
                    subgraph.push_edge(self.0[head as usize], label(edge));
                }
            }
            subgraph.finish_vertex();
        }
        members.iter().for_each(|&vertex| self.0[vertex as usize] = NONE);
        subgraph
    }
}
