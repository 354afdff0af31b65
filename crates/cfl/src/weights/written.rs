//! The product with the grammar as it was written, in which each derivation is one path. Counts and
//! probabilities need that.

use cflreach_summarize::Error;
use cflreach_summarize::weighted::semiring::StarSemiring;
use cflreach_summarize::weighted::{Call, Step, WeightedGraph};
use cflreach_support::{Id, id_type};

use super::bodies::{Bodies, Subset};
use super::edges::{WeightedEdges, WeightedProduct};
use crate::numbering::Numbering;
use crate::problem::Problem;

/// What a node costs in [`Numbering`], with room to grow.
const BYTES_PER_NODE: usize = 48;

id_type! {
    /// A [`Subset`] at a vertex.
    struct Node;
}

pub(super) struct Written<'a, A> {
    bodies: Bodies<'a>,
    edges: WeightedEdges<A>,
    nodes: Numbering<Node, (Subset, u32)>,
}

impl<'a, A: StarSemiring> Written<'a, A> {
    pub(super) fn new(problem: &'a Problem<'a>, edges: WeightedEdges<A>) -> Self {
        Self { bodies: Bodies::new(problem), edges, nodes: Numbering::default() }
    }
}

impl<A: StarSemiring + 'static> WeightedGraph for Written<'_, A> {
    type Weight = A;
    type Error = Error;

    fn steps(&mut self, node: u32, steps: &mut Vec<(Step, A)>) -> Result<(), Error> {
        let Self { bodies, edges, nodes } = self;
        let (subset, vertex) = nodes[Node(node)];
        for (end, backwards, place) in edges.at(vertex) {
            if let Some(next) = bodies.after_edge(subset, end.label, backwards) {
                steps.push((Step::Local(nodes.number(&(next, end.vertex)).0), edges.weight(place)));
            }
        }
        for &callee in &bodies.outlook(subset).callees {
            let entry = nodes.number(&(bodies.entry(callee), vertex));
            steps.push((Step::Call(Call::new(entry.0, 0, subset.to_u32())), A::one()));
        }
        Ok(())
    }

    fn is_exit(&self, node: u32) -> bool {
        self.accepts(node)
    }

    fn returns(&mut self, call: Call, exit: u32, ends: &mut Vec<(u32, A)>) -> Result<(), Error> {
        let Self { bodies, edges, nodes } = self;
        let (exit, vertex) = nodes[Node(exit)];
        let Some(next) = bodies.after_call(Subset::from_u32(call.resume), exit) else {
            return Ok(());
        };
        // Most ends of a call lack the closing bracket, and are not worth storing.
        let outlook = bodies.outlook(next);
        let needs_edge = outlook.callees.is_empty() && outlook.endings.is_empty();
        let mut onward = edges.at(vertex);
        if !needs_edge
            || onward
                .any(|(end, backwards, _)| bodies.after_edge(next, end.label, backwards).is_some())
        {
            ends.push((nodes.number(&(next, vertex)).0, A::one()));
        }
        Ok(())
    }

    fn bytes(&self) -> usize {
        self.bodies.bytes() + self.edges.bytes() + self.nodes.len() * BYTES_PER_NODE
    }
}

impl<A: StarSemiring + 'static> WeightedProduct for Written<'_, A> {
    fn root(&mut self, vertex: u32) -> u32 {
        self.nodes.number(&(self.bodies.entry(0), vertex)).0
    }

    fn vertex(&self, node: u32) -> u32 {
        self.nodes[Node(node)].1
    }

    fn accepts(&self, node: u32) -> bool {
        !self.bodies.outlook(self.nodes[Node(node)].0).endings.is_empty()
    }
}
