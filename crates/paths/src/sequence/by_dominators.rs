//! Decomposition by dominators (Tarjan 1975, section 6).
//!
//! The dominator tree is linked up from its leaves. Each linked vertex `v` keeps the equation
//! `x[v] = x[ancestor(v)] * label(v) + y[v]`, where `y[v]` is what the steps so far leave at `v`.
//! `label(v)` sums the paths that leave the ancestor for the last time and end at `v`, and `y[v]`
//! sums those that never meet the ancestor. No path is of both kinds, so none counts twice.

use super::{Calculus, Sequencer};
use crate::dominators::{Search, immediate_dominators};
use crate::{Error, Graph, Method, NONE};

/// The part of the dominator tree that is linked so far, with its paths compressed.
struct Forest<L> {
    ancestors: Vec<u32>,
    labels: Vec<L>,
    path: Vec<u32>,
    /// The edges among the siblings being linked, each standing for paths that stay in its
    /// tail's subtree until their last edge. They are grouped by head.
    derived: Vec<(u32, u32, L)>,
}

impl<C: Calculus> Sequencer<'_, C> {
    /// Appends a sequence for a graph in which vertex 0 reaches all others.
    pub(super) fn by_dominators(&mut self, graph: Graph<C::Label>) -> Result<(), Error> {
        let search = Search::new(&graph, 0);
        let entering = search.entering(&graph, |label| label);
        drop(graph);
        let parents = immediate_dominators(&search, &entering);
        // In reverse postorder, the derived edges of a reducible graph all run forward.
        let children = Graph::collect(parents.len(), || {
            let below_root = search.postorder.iter().rev().skip(1);
            below_root.map(|&child| (parents[child as usize], child, &()))
        });
        let mut forest = Forest {
            ancestors: vec![NONE; parents.len()],
            labels: vec![C::zero(); parents.len()],
            path: Vec::new(),
            derived: Vec::new(),
        };

        self.within(&search.vertices, |this| {
            for parent in children.vertices().rev() {
                this.link(&mut forest, &entering, parent, children.successors(parent))?;
            }
            this.link(&mut forest, &entering, NONE, &[0])?;
            for (vertex, label) in children.vertices().zip(forest.labels).skip(1) {
                this.push(forest.ancestors[vertex as usize], vertex, label);
            }
            Ok(())
        })
    }

    /// The paper's TREE, CYCLE and LINK for all the children of `parent`.
    #[inline]
    fn link(
        &mut self,
        forest: &mut Forest<C::Label>,
        entering: &Graph<C::Label>,
        parent: u32,
        children: &[u32],
    ) -> Result<(), Error> {
        for &child in children {
            for (tail, label) in entering.edges_from(child) {
                if tail == parent {
                    self.calculus.add_to(&mut forest.labels[child as usize], label.clone());
                } else if forest.ancestors[tail as usize] == NONE {
                    forest.derived.push((tail, child, label.clone()));
                } else {
                    let sibling = self.eval(forest, tail);
                    self.push(tail, child, label.clone());
                    let label = self.calculus.times(&forest.labels[tail as usize], label);
                    forest.derived.push((sibling, child, label));
                }
            }
        }
        if !forest.derived.is_empty() {
            let first = self.steps.len();
            self.among_siblings(forest, children)?;
            self.propagate(first, &mut forest.labels)?;
        }
        children.iter().for_each(|&child| forest.ancestors[child as usize] = parent);
        Ok(())
    }

    /// Appends a sequence for the derived edges, and uses them up.
    fn among_siblings(
        &mut self,
        forest: &mut Forest<C::Label>,
        siblings: &[u32],
    ) -> Result<(), Error> {
        // Siblings have no ancestor yet, so that field can hold their places meanwhile.
        let Forest { ancestors: places, derived, .. } = forest;
        siblings.iter().zip(0..).for_each(|(&sibling, place)| places[sibling as usize] = place);
        let place = |vertex: u32| places[vertex as usize];

        if derived.iter().all(|&(tail, head, _)| place(tail) <= place(head)) {
            let mut cycles = C::zero();
            let mut edges = derived.drain(..).peekable();
            while let Some((tail, head, label)) = edges.next() {
                if tail == head {
                    self.calculus.add_to(&mut cycles, label);
                } else {
                    self.push(tail, head, label);
                }
                if edges.peek().is_none_or(|next| next.1 != head) {
                    self.push_star(head, &std::mem::replace(&mut cycles, C::zero()))?;
                }
            }
            return Ok(());
        }

        let graph = Graph::collect(siblings.len(), || {
            derived.iter().map(|(tail, head, label)| (place(*tail), place(*head), label))
        });
        derived.clear();
        let all: Vec<_> = graph.vertices().collect();
        let label = |edge: usize| graph.labels()[edge].clone();
        self.within(siblings, |this| this.sequence(&graph, label, &all, Method::Components))
    }

    /// EVAL: hangs the linked `vertex` right below the root of its tree, and returns that root.
    fn eval(&mut self, forest: &mut Forest<C::Label>, vertex: u32) -> u32 {
        let Forest { ancestors, labels, path, .. } = forest;
        let mut above = vertex;
        while ancestors[ancestors[above as usize] as usize] != NONE {
            path.push(above);
            above = ancestors[above as usize];
        }
        let root = ancestors[above as usize];
        while let Some(below) = path.pop() {
            // Substitute the equation of `above` into that of `below`.
            let whole = self.calculus.times(&labels[above as usize], &labels[below as usize]);
            self.push(above, below, std::mem::replace(&mut labels[below as usize], whole));
            ancestors[below as usize] = root;
            above = below;
        }
        root
    }
}
