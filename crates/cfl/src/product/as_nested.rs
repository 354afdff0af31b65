//! The product as the graph with calls that `cflreach-summarize` solves. Its exits, targets and
//! outputs are all vertices.

use cflreach_fastset::DenseSet;
use cflreach_summarize::nested::{self, Call, NestedGraph};
use cflreach_support::Id;

use super::{Bracket, Node, Position, Product, Resume, Step};
use crate::EdgeWalk;
use crate::walking::Walking;

impl Product<'_> {
    /// Each of `sources`, or else each vertex, with the number of its root.
    pub(crate) fn roots_of(&mut self, sources: Option<&DenseSet>) -> Vec<(u32, u32)> {
        let all = self.graph.vertices();
        let with_root = |vertex| (vertex, self.root(vertex).to_u32());
        match sources {
            Some(sources) => sources.iter().map(with_root).collect(),
            None => all.map(with_root).collect(),
        }
    }
}

impl Walking for Product<'_> {
    #[inline]
    fn for_each_walking_step(
        &mut self,
        node: u32,
        mut visit: impl FnMut(nested::Step, Option<EdgeWalk>),
    ) {
        self.for_each_step(Node::from_u32(node), |step, walk| visit(step.into(), walk));
    }

    #[inline]
    fn for_each_walking_return(
        &self,
        vertex: u32,
        mut visit: impl FnMut(u32, u32, Option<EdgeWalk>),
    ) {
        if self.tables.moves.has_plain_calls() {
            visit(Bracket::NO_EDGE.to_u32(), vertex, None);
        }
        self.for_each_closing_edge(vertex, |bracket, walk| {
            visit(bracket.to_u32(), walk.end(), Some(walk))
        });
    }
}

impl From<Step> for nested::Step {
    #[inline]
    fn from(step: Step) -> Self {
        match step {
            Step::Local(next) => Self::Local(next.to_u32()),
            Step::Call { entry, bracket, resume } => {
                Self::Call(Call::new(entry.to_u32(), bracket.to_u32(), resume.to_u32()))
            }
        }
    }
}

impl NestedGraph for Product<'_> {
    fn node_count(&self) -> usize {
        self.dense_node_count()
    }

    #[inline]
    fn steps(&mut self, node: u32, steps: &mut Vec<nested::Step>) {
        let Position { vertex, state, .. } = self.position(Node::from_u32(node));
        if !self.nodes.inert().contains(vertex) {
            return self.for_each_walking_step(node, |step, _| steps.push(step));
        }
        self.for_each_inert_step(vertex, state, |next| steps.push(Step::Local(next).into()));
    }

    #[inline]
    fn exit(&self, node: u32) -> Option<u32> {
        let Position { vertex, state, .. } = self.position(Node::from_u32(node));
        let state = &self.tables.moves.states()[state as usize];
        let is_exit = state.ends_plain_call
            || state.ends_word && self.is_changing
            || state.ends_bracket
                && (self.gained_closing_edge.contains(vertex)
                    || self.closing_edges(vertex).next().is_some());
        is_exit.then_some(vertex)
    }

    fn returns(&self, vertex: u32, returns: &mut Vec<(u32, u32)>) {
        self.for_each_walking_return(vertex, |bracket, end, _| returns.push((bracket, end)));
    }

    #[inline]
    fn resume(&mut self, vertex: u32, resume: u32) -> u32 {
        self.resumed(vertex, Resume::from_u32(resume)).to_u32()
    }

    #[inline]
    fn output(&self, node: u32) -> Option<u32> {
        let Position { vertex, state, .. } = self.position(Node::from_u32(node));
        let is_wanted = self.tables.moves.states()[state as usize].ends_word
            && self.targets.as_ref().is_none_or(|targets| targets.contains(vertex));
        is_wanted.then_some(vertex)
    }

    #[inline]
    fn is_plain(&self, node: u32) -> bool {
        self.nodes.inert().contains(self.position(Node::from_u32(node)).vertex)
    }

    fn plain_outputs_are_distinct(&self) -> bool {
        self.nodes.inert().ends_in_one_state
    }

    fn outputs_are_distinct(&self) -> bool {
        self.tables.moves.states().iter().filter(|state| state.ends_word).count() == 1
    }
}
