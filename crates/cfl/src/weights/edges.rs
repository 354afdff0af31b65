//! The edges that a weighted search may use.

use cflreach_summarize::weighted::semiring::Algebra;
use cflreach_tc::Groups;

use crate::graph::Neighbour;
use crate::{Edge, EdgeId};

/// Edges with weights, from either end. Equal edges stay apart, and one that weighs 0 is left out.
pub(super) struct WeightedEdges<A> {
    /// Forwards and backwards, each with its place in `weights`.
    sides: [Groups<(Neighbour, u32)>; 2],
    weights: Vec<A>,
}

impl<A: Algebra> WeightedEdges<A> {
    /// Only the directions that `is_walked` accepts are kept, where `true` is backwards.
    pub(super) fn new(
        vertex_count: usize,
        edges: impl Iterator<Item = (Edge, EdgeId)>,
        weight: impl Fn(EdgeId) -> A,
        is_walked: impl Fn(bool) -> bool,
    ) -> Self {
        let weighted = edges.map(|(edge, id)| (edge, weight(id)));
        let (edges, weights): (Vec<_>, Vec<_>) = weighted.filter(|edge| !edge.1.is_zero()).unzip();
        let sides = [false, true].map(|backwards| {
            let edges = if is_walked(backwards) { &edges[..] } else { &[] };
            let ends = (0..).zip(edges).map(|(place, &Edge { from, to, label })| {
                let (from, vertex) = if backwards { (to, from) } else { (from, to) };
                (from, (Neighbour { vertex, label }, place))
            });
            Groups::from_pairs(if edges.is_empty() { 0 } else { vertex_count }, ends)
        });
        Self { sides, weights }
    }

    /// The other end of each edge at `vertex`, whether it is walked backwards, and the place of its weight.
    #[inline]
    pub(super) fn at(&self, vertex: u32) -> impl Iterator<Item = (Neighbour, bool, u32)> {
        let side = move |backwards: bool| {
            let ends = self.sides[usize::from(backwards)].get(vertex).unwrap_or_default();
            ends.iter().map(move |&(end, place)| (end, backwards, place))
        };
        side(false).chain(side(true))
    }

    #[inline]
    pub(super) fn weight(&self, place: u32) -> A {
        self.weights[place as usize].clone()
    }

    pub(super) fn bytes(&self) -> usize {
        self.sides.iter().map(Groups::heap_bytes).sum::<usize>() + size_of_val(&*self.weights)
    }
}

/// A product of a graph and a grammar, with weights.
pub(super) trait WeightedProduct:
    cflreach_summarize::weighted::WeightedGraph<Error = cflreach_summarize::Error>
{
    /// The node at which paths from `vertex` begin.
    fn root(&mut self, vertex: u32) -> u32;

    /// The vertex of `node`.
    fn vertex(&self, node: u32) -> u32;

    /// Whether a path that has come from a root to `node` is accepted.
    fn accepts(&self, node: u32) -> bool;
}
