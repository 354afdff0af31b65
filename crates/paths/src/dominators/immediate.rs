//! Lengauer and Tarjan's algorithm, with plain path compression.

use super::Search;
use crate::{Graph, NONE};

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
