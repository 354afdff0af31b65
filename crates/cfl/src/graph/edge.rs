//! Edges, as users see them.

use super::Label;
use super::adjacency::Neighbour;

/// An edge of a [`Graph`](crate::Graph).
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

/// An [`Edge`] as a path walks it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct EdgeWalk {
    /// The edge as it is in the graph.
    pub edge: Edge,
    /// Whether the walk goes against the edge.
    pub backwards: bool,
}

impl EdgeWalk {
    /// The walk from `start` to one of its [neighbours](crate::Graph::neighbours).
    #[inline]
    pub(crate) fn new(
        start: u32,
        Neighbour { vertex: end, label }: Neighbour,
        backwards: bool,
    ) -> Self {
        let (from, to) = if backwards { (end, start) } else { (start, end) };
        Self { edge: Edge { from, to, label }, backwards }
    }

    /// The vertex at which the walk ends.
    #[inline]
    pub fn end(&self) -> u32 {
        if self.backwards { self.edge.from } else { self.edge.to }
    }
}

/// One of the edges that a [`Graph`](crate::Graph) was given. It tells apart equal [`Edge`]s, and leads
/// back to the caller's own data: see [`Graph::edge_ids`](crate::Graph::edge_ids).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct EdgeId(pub(super) u32);

impl EdgeId {
    /// How many edges the graph was given before this one. Those that were removed since count too.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}
