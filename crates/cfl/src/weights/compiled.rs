//! The product with the compiled machine, which keeps a grammar's language and not its derivations. That is
//! enough for a sum that is idempotent.

use cflreach_summarize::Error;
use cflreach_summarize::weighted::semiring::StarSemiring;
use cflreach_summarize::weighted::{Call, Step, WeightedGraph};
use cflreach_support::Id;
use cflreach_tc::Groups;

use super::edges::{WeightedEdges, WeightedProduct};
use crate::product::{Bracket, Node, Product, Resume};

pub(super) struct Compiled<'a, A> {
    product: Product<'a>,
    edges: WeightedEdges<A>,
    /// For each vertex, in ascending order: a bracket that an edge closes, its other end, and its weight's place.
    closing: Groups<(Bracket, u32, u32)>,
}

impl<'a, A: StarSemiring> Compiled<'a, A> {
    pub(super) fn new(product: Product<'a>, edges: WeightedEdges<A>) -> Self {
        let mut closing = Groups::new();
        for vertex in product.graph().vertices().filter(|_| product.bracket_count() > 1) {
            closing.push(edges.at(vertex).flat_map(|(end, backwards, place)| {
                let brackets = product.closed_brackets(end.label, backwards);
                brackets.map(move |bracket| (bracket, end.vertex, place))
            }));
        }
        Self { product, edges, closing: closing.sorted() }
    }

    #[inline]
    fn closing_at(&self, node: Node) -> &[(Bracket, u32, u32)] {
        let closing = self.closing.get(self.product.position(node).vertex).unwrap_or_default();
        if self.product.ends_bracket(node) { closing } else { &[] }
    }
}

impl<A: StarSemiring + 'static> WeightedGraph for Compiled<'_, A> {
    type Weight = A;
    type Error = Error;

    #[inline]
    fn steps(&mut self, node: u32, steps: &mut Vec<(Step, A)>) -> Result<(), Error> {
        let (Self { product, edges, .. }, node) = (self, Node::from_u32(node));
        let position = product.position(node);
        edges.at(position.vertex).for_each(|(end, backwards, place)| {
            let add = |step| steps.push((Step::from(step), edges.weight(place)));
            product.for_each_step_by(node, end, backwards, add);
        });
        product.for_each_stay(position, |step| steps.push((step.into(), A::one())));
        Ok(())
    }

    #[inline]
    fn is_exit(&self, node: u32) -> bool {
        let node = Node::from_u32(node);
        self.product.ends_call(node, Bracket::NO_EDGE) || !self.closing_at(node).is_empty()
    }

    #[inline]
    fn returns(&mut self, call: Call, exit: u32, ends: &mut Vec<(u32, A)>) -> Result<(), Error> {
        let (exit, bracket) = (Node::from_u32(exit), Bracket::from_u32(call.bracket));
        if !self.product.ends_call(exit, bracket) {
            return Ok(());
        }
        let (Self { product, edges, closing }, resume) = (self, Resume::from_u32(call.resume));
        let vertex = product.position(exit).vertex;
        if bracket == Bracket::NO_EDGE {
            ends.push((product.resumed(vertex, resume).to_u32(), A::one()));
            return Ok(());
        }
        let closing = &closing[vertex];
        let from_first = &closing[closing.partition_point(|edge| edge.0 < bracket)..];
        for &(_, end, place) in from_first.iter().take_while(|edge| edge.0 == bracket) {
            ends.push((product.resumed(end, resume).to_u32(), edges.weight(place)));
        }
        Ok(())
    }

    fn bytes(&self) -> usize {
        self.edges.bytes() + self.closing.heap_bytes()
    }
}

impl<A: StarSemiring + 'static> WeightedProduct for Compiled<'_, A> {
    fn root(&mut self, vertex: u32) -> u32 {
        self.product.root(vertex).to_u32()
    }

    fn vertex(&self, node: u32) -> u32 {
        self.product.position(Node::from_u32(node)).vertex
    }

    fn accepts(&self, node: u32) -> bool {
        self.product.ends_word(Node::from_u32(node))
    }
}
