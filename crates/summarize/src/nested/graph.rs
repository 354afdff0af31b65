//! The graph that a solver is given.

use cflreach_support::Id;

use super::ids::{Bracket, Exit, Node, Resume, Target};

/// A graph whose paths nest: local edges, calls, and returns that match calls by bracket.
///
/// A call `(entry, bracket, resume)` at node `u` gives a summary edge from `u` to
/// `self.resume(target, resume)` whenever local and summary edges lead from `entry` to a node
/// whose exit returns `(bracket, target)`. Nodes, exits, brackets, targets and outputs are
/// five separate sets of small numbers. Nodes must stay below 2³¹.
pub trait NestedGraph {
    /// About how many nodes there are. It must not change. Larger nodes may occur, and should
    /// be numbered consecutively from here.
    fn node_count(&self) -> usize;

    /// Appends the local edges and calls of `node` to `steps`.
    fn steps(&mut self, node: u32, steps: &mut Vec<Step>);

    /// The exit at `node`, if a call can end there. Nodes may share an exit.
    fn exit(&self, node: u32) -> Option<u32>;

    /// Appends each `(bracket, target)` that `exit` returns with to `returns`.
    fn returns(&self, exit: u32, returns: &mut Vec<(u32, u32)>);

    /// The node at which a call with this `resume` goes on after a return to `target`.
    fn resume(&mut self, target: u32, resume: u32) -> u32;

    /// Appends any further nodes at which that call goes on after that return. By default there are none.
    #[inline]
    fn resume_also(&mut self, _target: u32, _resume: u32, _nodes: &mut Vec<u32>) {}

    /// What an answer holds when `node` is reached, if anything.
    fn output(&self, node: u32) -> Option<u32>;

    /// Whether no two nodes have the same output, which lets the solver skip some unions.
    fn outputs_are_distinct(&self) -> bool {
        false
    }

    /// Whether `node` is *plain*: known to reach no call and no exit. No part of the stable API.
    #[doc(hidden)]
    #[inline]
    fn is_plain(&self, _node: u32) -> bool {
        false
    }

    /// Whether no other node has the output of a plain one. No part of the stable API.
    #[doc(hidden)]
    fn plain_outputs_are_distinct(&self) -> bool {
        false
    }
}

impl<G: NestedGraph> NestedGraph for &mut G {
    fn node_count(&self) -> usize {
        (**self).node_count()
    }

    fn steps(&mut self, node: u32, steps: &mut Vec<Step>) {
        (**self).steps(node, steps);
    }

    fn exit(&self, node: u32) -> Option<u32> {
        (**self).exit(node)
    }

    fn returns(&self, exit: u32, returns: &mut Vec<(u32, u32)>) {
        (**self).returns(exit, returns);
    }

    fn resume(&mut self, target: u32, resume: u32) -> u32 {
        (**self).resume(target, resume)
    }

    fn resume_also(&mut self, target: u32, resume: u32, nodes: &mut Vec<u32>) {
        (**self).resume_also(target, resume, nodes);
    }

    fn output(&self, node: u32) -> Option<u32> {
        (**self).output(node)
    }

    fn outputs_are_distinct(&self) -> bool {
        (**self).outputs_are_distinct()
    }

    fn is_plain(&self, node: u32) -> bool {
        (**self).is_plain(node)
    }

    fn plain_outputs_are_distinct(&self) -> bool {
        (**self).plain_outputs_are_distinct()
    }
}

/// A way to leave a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// An edge to this node.
    Local(u32),
    /// A call.
    Call(Call),
}

/// A call, as [`NestedGraph`] defines it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Call {
    /// The node at which the callee starts.
    pub entry: u32,
    /// What a return must carry to match.
    pub bracket: u32,
    /// What the caller needs, beside the return's target, to go on.
    pub resume: u32,
}

impl Call {
    /// A call with these parts.
    pub fn new(entry: u32, bracket: u32, resume: u32) -> Self {
        Self { entry, bracket, resume }
    }
}

/// A [`Call`] with typed ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct NodeCall {
    pub(super) entry: Node,
    pub(super) bracket: Bracket,
    pub(super) resume: Resume,
}

impl From<NodeCall> for Call {
    fn from(NodeCall { entry, bracket, resume }: NodeCall) -> Self {
        Self::new(entry.to_u32(), bracket.to_u32(), resume.to_u32())
    }
}

/// A [`Step`] with typed ids.
#[derive(Clone, Copy, Debug)]
pub(super) enum NodeStep {
    Local(Node),
    Call(NodeCall),
}

impl From<Step> for NodeStep {
    #[inline]
    fn from(step: Step) -> Self {
        match step {
            Step::Local(node) => Self::Local(Node::from_u32(node)),
            Step::Call(Call { entry, bracket, resume }) => Self::Call(NodeCall {
                entry: Node::from_u32(entry),
                bracket: Bracket::from_u32(bracket),
                resume: Resume::from_u32(resume),
            }),
        }
    }
}

/// A [`NestedGraph`] whose numbers have types. Plain numbers go no further than this.
#[derive(Clone, Debug)]
pub(super) struct TypedGraph<G>(pub(super) G);

impl<G: NestedGraph> TypedGraph<G> {
    /// Makes `steps` those of `node`.
    #[inline]
    pub(super) fn read_steps(&mut self, node: Node, steps: &mut Vec<Step>) {
        steps.clear();
        self.0.steps(node.to_u32(), steps);
    }

    #[inline]
    pub(super) fn exit(&self, node: Node) -> Option<Exit> {
        self.0.exit(node.to_u32()).map(Exit::from_u32)
    }

    /// The returns of `exit` in ascending order, which are read into `buffer`.
    pub(super) fn returns<'a>(
        &self,
        exit: Exit,
        buffer: &'a mut Vec<(u32, u32)>,
    ) -> impl Iterator<Item = (Bracket, Target)> + use<'a, G> {
        buffer.clear();
        self.0.returns(exit.to_u32(), buffer);
        buffer.sort_unstable();
        buffer
            .iter()
            .map(|&(bracket, target)| (Bracket::from_u32(bracket), Target::from_u32(target)))
    }

    /// The nodes at which a call goes on. Unless the graph gives several, nothing is allocated.
    #[inline]
    pub(super) fn resume(
        &mut self,
        target: Target,
        resume: Resume,
    ) -> impl Iterator<Item = Node> + use<G> {
        let (first, mut others) = (self.0.resume(target.to_u32(), resume.to_u32()), Vec::new());
        self.0.resume_also(target.to_u32(), resume.to_u32(), &mut others);
        std::iter::once(first).chain(others).map(Node::from_u32)
    }

    #[inline]
    pub(super) fn is_plain(&self, node: Node) -> bool {
        self.0.is_plain(node.to_u32())
    }

    #[inline]
    pub(super) fn output(&self, node: Node) -> Option<u32> {
        self.0.output(node.to_u32())
    }
}
