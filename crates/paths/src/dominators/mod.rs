//! The dominator tree, and the questions that it answers.

mod forest;
mod immediate;
mod search;

pub(crate) use self::immediate::immediate_dominators;
pub(crate) use self::search::Search;
use crate::{Graph, NONE};

/// The dominator tree of the vertices that a root reaches. A vertex dominates another if it
/// lies on every path from the root to that one.
///
/// ```
/// use cflreach_paths::{Dominators, Graph};
///
/// let diamond = Graph::from_edges(4, [(0, 1, ()), (0, 2, ()), (1, 3, ()), (2, 3, ())]);
/// let dominators = Dominators::new(&diamond, 0);
/// assert_eq!(dominators.immediate(3), Some(0));
/// assert!(!dominators.dominates(1, 3));
/// assert_eq!(dominators.children(0).count(), 3);
/// assert!(dominators.is_reducible());
/// ```
#[derive(Clone, Debug)]
pub struct Dominators {
    immediate: Vec<u32>,
    /// Where each vertex's subtree starts and ends in a preorder of the tree.
    spans: Vec<[u32; 2]>,
    /// The vertices in that order.
    preorder: Vec<u32>,
    reducible: bool,
}

impl Dominators {
    /// Finds the tree in O(m α(m, n)) time and O(n + m) space, without recursion. The algorithm is
    /// from Lengauer and Tarjan, "A Fast Algorithm for Finding Dominators in a Flowgraph" (1979).
    ///
    /// # Panics
    /// The root is out of range.
    pub fn new<L>(graph: &Graph<L>, root: u32) -> Self {
        let search = Search::new(graph, root);
        let entering = search.entering(graph, |_| &());
        let parents = immediate_dominators(&search, &entering);

        let mut sizes = vec![1; parents.len()];
        for number in (1..parents.len()).rev() {
            sizes[parents[number] as usize] += sizes[number];
        }
        let mut immediate = vec![NONE; graph.vertex_count()];
        let mut spans = vec![[NONE, 0]; graph.vertex_count()];
        let mut preorder = vec![root; parents.len()];
        spans[root as usize] = [0, 1];
        for number in 1..parents.len() {
            let vertex = search.vertices[number] as usize;
            immediate[vertex] = search.vertices[parents[number] as usize];
            // A span grows to its full size as the children take their places in it.
            let end = &mut spans[immediate[vertex] as usize][1];
            let start = std::mem::replace(end, *end + sizes[number]);
            spans[vertex] = [start, start + 1];
            preorder[start as usize] = vertex as u32;
        }

        let mut tree = Self { immediate, spans, preorder, reducible: true };
        let vertex = |number: u32| search.vertices[number as usize];
        let mut retreating = search.retreating.iter();
        tree.reducible = retreating.all(|&[tail, head]| tree.dominates(vertex(head), vertex(tail)));
        tree
    }

    /// The parent of `vertex` in the tree. The root and unreached vertices have none.
    pub fn immediate(&self, vertex: u32) -> Option<u32> {
        self.immediate.get(vertex as usize).copied().filter(|&parent| parent != NONE)
    }

    /// The vertices whose immediate dominator is `vertex`, in O(1) time each.
    pub fn children(&self, vertex: u32) -> impl Iterator<Item = u32> + '_ {
        let [start, end] = self.spans.get(vertex as usize).copied().unwrap_or([NONE, 0]);
        let child_at = move |place: u32| (place < end).then(|| self.preorder[place as usize]);
        let first = child_at(start.saturating_add(1));
        std::iter::successors(first, move |&child| child_at(self.spans[child as usize][1]))
    }

    /// For each vertex of `graph` its *dominance frontier*, in ascending order: the vertices that it
    /// does not strictly dominate, though it dominates one of their predecessors. That is where SSA
    /// form needs φ-functions. `graph` must be the graph of this tree.
    ///
    /// It takes time linear in the graph and the frontiers. The method is from Cooper, Harvey and
    /// Kennedy, "A Simple, Fast Dominance Algorithm" (2001).
    ///
    /// ```
    /// use cflreach_paths::{Dominators, Graph};
    ///
    /// let diamond = Graph::from_edges(4, [(0, 1, ()), (0, 2, ()), (1, 3, ()), (2, 3, ())]);
    /// let frontiers = Dominators::new(&diamond, 0).frontiers(&diamond);
    /// assert_eq!(frontiers, [vec![], vec![3], vec![3], vec![]]);
    /// ```
    ///
    /// # Panics
    /// `graph` has another number of vertices.
    pub fn frontiers<L>(&self, graph: &Graph<L>) -> Vec<Vec<u32>> {
        assert_eq!(graph.vertex_count(), self.spans.len(), "the tree is of another graph");
        let mut frontiers = vec![Vec::new(); graph.vertex_count()];
        let entering = graph.map(|_| ()).reversed();
        for (join, tail, ()) in entering.edges() {
            let mut next = Some(tail).filter(|&tail| self.dominates(tail, tail));
            // Above a vertex that has the join already, all have it.
            while let Some(vertex) = next
                && next != self.immediate(join)
                && frontiers[vertex as usize].last() != Some(&join)
            {
                frontiers[vertex as usize].push(join);
                next = self.immediate(vertex);
            }
        }
        frontiers
    }

    /// Whether both vertices are reached and `dominator` dominates `vertex`, in O(1) time.
    /// A vertex dominates itself.
    pub fn dominates(&self, dominator: u32, vertex: u32) -> bool {
        let spans = self.spans.get(dominator as usize).zip(self.spans.get(vertex as usize));
        spans.is_some_and(|(&[start, end], [place, _])| (start..end).contains(place))
    }

    /// Whether every cycle that the root reaches has a vertex that dominates the rest of it.
    pub fn is_reducible(&self) -> bool {
        self.reducible
    }
}
