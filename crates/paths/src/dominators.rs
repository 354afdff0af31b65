//! Dominators, by Lengauer and Tarjan's algorithm with plain path compression.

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
/// assert!(dominators.is_reducible());
/// ```
#[derive(Clone, Debug)]
pub struct Dominators {
    immediate: Vec<u32>,
    /// Where each vertex's subtree starts and ends in a preorder of the tree.
    spans: Vec<[u32; 2]>,
    reducible: bool,
}

impl Dominators {
    /// Finds the tree in O(m log n) time and O(n + m) space, without recursion. The algorithm is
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
        spans[root as usize] = [0, 1];
        for number in 1..parents.len() {
            let vertex = search.vertices[number] as usize;
            immediate[vertex] = search.vertices[parents[number] as usize];
            // A span grows to its full size as the children take their places in it.
            let end = &mut spans[immediate[vertex] as usize][1];
            let start = std::mem::replace(end, *end + sizes[number]);
            spans[vertex] = [start, start + 1];
        }

        let mut tree = Self { immediate, spans, reducible: true };
        let vertex = |number: u32| search.vertices[number as usize];
        let mut retreating = search.retreating.iter();
        tree.reducible = retreating.all(|&[tail, head]| tree.dominates(vertex(head), vertex(tail)));
        tree
    }

    /// The parent of `vertex` in the tree. The root and unreached vertices have none.
    pub fn immediate(&self, vertex: u32) -> Option<u32> {
        self.immediate.get(vertex as usize).copied().filter(|&parent| parent != NONE)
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

/// A depth-first search. A vertex's *number* is its place in preorder.
pub(crate) struct Search {
    /// The vertex of each number.
    pub(crate) vertices: Vec<u32>,
    /// The numbers, in the order in which the search left them.
    pub(crate) postorder: Vec<u32>,
    numbers: Vec<u32>,
    parents: Vec<u32>,
    /// The edges to a vertex that the search had not yet left, by number.
    retreating: Vec<[u32; 2]>,
}

impl Search {
    pub(crate) fn new<L>(graph: &Graph<L>, root: u32) -> Self {
        let room = || Vec::with_capacity(graph.vertex_count());
        let (mut vertices, mut parents, mut postorder) = (room(), room(), room());
        let mut numbers = vec![NONE; graph.vertex_count()];
        let mut left = vec![false; graph.vertex_count()];
        let mut retreating = Vec::new();
        // The search's stack is the chain of parents, each with the next edge to follow.
        let mut next_edges = room();

        let (mut current, mut found) = (NONE, Some(root));
        loop {
            if let Some(vertex) = found.take() {
                parents.push(current);
                current = vertices.len() as u32;
                numbers[vertex as usize] = current;
                vertices.push(vertex);
                next_edges.push(graph.edge_numbers(vertex).start as u32);
            }
            let Some(next_edge) = next_edges.get_mut(current as usize) else { break };
            let end = graph.edge_numbers(vertices[current as usize]).end;
            for &head in &graph.heads()[*next_edge as usize..end] {
                *next_edge += 1;
                match numbers[head as usize] {
                    NONE => {
                        found = Some(head);
                        break;
                    }
                    number if !left[number as usize] => retreating.push([current, number]),
                    _ => {}
                }
            }
            if found.is_none() {
                left[current as usize] = true;
                postorder.push(current);
                current = parents[current as usize];
            }
        }
        Self { vertices, postorder, numbers, parents, retreating }
    }

    /// The reached part of `graph`, reversed, with numbers for vertices.
    pub(crate) fn entering<'a, L, M: Clone + 'a>(
        &self,
        graph: &'a Graph<L>,
        label: impl Fn(&'a L) -> &'a M + Copy,
    ) -> Graph<M> {
        Graph::collect(self.vertices.len(), || {
            self.vertices.iter().zip(0..).flat_map(move |(&vertex, number)| {
                let edges = graph.edges_from(vertex);
                edges.map(move |(head, old)| (self.numbers[head as usize], number, label(old)))
            })
        })
    }
}

/// The number of each number's immediate dominator, and `NONE` for the root.
pub(crate) fn immediate_dominators<L>(search: &Search, entering: &Graph<L>) -> Vec<u32> {
    let count = search.vertices.len();
    let mut forest = Forest::new(&search.parents);
    // Until a vertex is evaluated, its entry links the list of those with its semidominator.
    let mut immediate = vec![NONE; count];
    let mut first_waiting = vec![NONE; count];

    for vertex in (0..count as u32).rev() {
        let mut waiting = first_waiting[vertex as usize];
        while waiting != NONE {
            let least = forest.eval(waiting, vertex);
            let answer = if forest.semi(least) < vertex { least } else { vertex };
            waiting = std::mem::replace(&mut immediate[waiting as usize], answer);
        }
        if vertex == 0 {
            break;
        }
        let parent = search.parents[vertex as usize];
        let mut semi = parent;
        for &tail in entering.successors(vertex) {
            let least = forest.eval(tail, vertex);
            semi = semi.min(forest.semi(least));
        }
        forest.nodes[vertex as usize].semi = semi;
        immediate[vertex as usize] = if semi == parent {
            parent
        } else {
            std::mem::replace(&mut first_waiting[semi as usize], vertex)
        };
    }
    for vertex in 1..count {
        if immediate[vertex] != forest.nodes[vertex].semi {
            immediate[vertex] = immediate[immediate[vertex] as usize];
        }
    }
    immediate
}

/// The search tree, in which each number above the current one is linked to its parent.
struct Forest {
    nodes: Vec<Node>,
    path: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Node {
    ancestor: u32,
    /// The vertex of least semidominator from here up to, but without, the ancestor.
    least: u32,
    semi: u32,
}

impl Forest {
    fn new(parents: &[u32]) -> Self {
        let node = |(&ancestor, own)| Node { ancestor, least: own, semi: own };
        Self {
            nodes: parents.iter().zip(0..parents.len() as u32).map(node).collect(),
            path: vec![],
        }
    }

    fn semi(&self, vertex: u32) -> u32 {
        self.nodes[vertex as usize].semi
    }

    /// The vertex of least semidominator on the linked path up from `vertex`.
    #[inline]
    fn eval(&mut self, vertex: u32, current: u32) -> u32 {
        if vertex <= current {
            return vertex;
        }
        let mut top = vertex;
        while self.nodes[top as usize].ancestor > current {
            self.path.push(top);
            top = self.nodes[top as usize].ancestor;
        }
        let Node { ancestor, mut least, .. } = self.nodes[top as usize];
        while let Some(below) = self.path.pop() {
            let node = self.nodes[below as usize];
            if self.semi(node.least) <= self.semi(least) {
                least = node.least;
            }
            self.nodes[below as usize] = Node { ancestor, least, ..node };
        }
        least
    }
}
