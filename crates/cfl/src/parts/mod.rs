//! Parts of a graph that can be solved apart. So their tables stay small, and each has a thread.
//!
//! Every vertex is the *own* vertex of one part, which finds the pairs that begin there. A part also
//! has copies of the few other vertices that its paths can reach: its *margin*.

mod components;
mod ranges;

use rustc_hash::FxHashMap;

use crate::Graph;
use crate::product::Product;

/// A graph is cut into about this many parts, which is twice the cores of a large machine,
const USUAL_PARTS: usize = 64;
/// unless they would have more vertices than this. The tables of a larger part outgrow the cache, and
/// the allocator gives them back to the system after each part. Set on 350 copies of valueflow/x264.
const USUAL_VERTICES: usize = 1 << 17;
/// Finding the cuts takes time in the square of their number.
const MOST_PARTS: usize = 1024;

pub(crate) struct Part {
    /// Its own vertices in ascending order, and then its margin.
    pub(crate) vertices: Vec<u32>,
    pub(crate) own_count: usize,
}

impl Part {
    /// What [its graph](Parts::graph_of) takes, in both directions.
    pub(crate) fn bytes_of_graph(&self, whole: &Graph) -> usize {
        let degrees = self.vertices.iter().map(|&vertex| whole.neighbours(vertex, false).len());
        16 * (self.vertices.len() + degrees.sum::<usize>())
    }
}

pub(crate) struct Parts {
    /// The largest comes first.
    pub(crate) parts: Vec<Part>,
    /// The place of each vertex in the part that owns it.
    places: Vec<u32>,
}

impl Parts {
    /// What it takes to find the parts of `graph`, and to hold them.
    pub(crate) fn bytes_to_find(graph: &Graph) -> usize {
        16 * graph.vertex_count()
    }

    /// The parts of the graph of `product`, unless one would hold so much of it that a copy cannot
    /// pay. They have about `smallest` vertices or more, and do not depend on the number of threads.
    pub(crate) fn of(
        product: &Product<'_>,
        smallest: usize,
        may_have_margins: bool,
    ) -> Option<Self> {
        let count = product.graph().vertex_count();
        let usual = (count / USUAL_PARTS).min(USUAL_VERTICES).max(count / MOST_PARTS);
        let (smallest, largest) = (smallest.max(usual), count / 3 * 2);
        if count < 2 * smallest {
            return None;
        }
        let ranges = may_have_margins.then(|| ranges::split(product, smallest, largest)).flatten();
        let mut parts = ranges.or_else(|| components::split(product.graph(), smallest, largest))?;
        parts.sort_by_key(|part| std::cmp::Reverse(part.vertices.len()));
        let mut places = vec![0; count];
        for part in &parts {
            for (place, &vertex) in (0..).zip(&part.vertices[..part.own_count]) {
                places[vertex as usize] = place;
            }
        }
        Some(Self { parts, places })
    }

    /// The edges of `whole` among the vertices of `part`, with each vertex renamed to its place there.
    pub(crate) fn graph_of(&self, part: &Part, whole: &Graph) -> Graph {
        let margin: FxHashMap<u32, u32> =
            part.vertices.iter().copied().zip(0..).skip(part.own_count).collect();
        whole.part(&part.vertices, |vertex| {
            let place = self.places[vertex as usize];
            let is_own = part.vertices[..part.own_count].get(place as usize) == Some(&vertex);
            if is_own { Some(place) } else { margin.get(&vertex).copied() }
        })
    }
}
