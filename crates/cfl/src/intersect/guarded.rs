//! The product of a graph with one language, which keeps its whole stack, and with a guard for the
//! others. It is a graph with calls like any other.

use std::cell::RefCell;

use cflreach_summarize::nested::{Call, NestedGraph, Step};
use cflreach_support::{Id, id_type};

use super::guard::{Guard, GuardState};
use crate::EdgeWalk;
use crate::numbering::Numbering;
use crate::product::{Node, Product};
use crate::walking::Walking;

id_type! {
    /// A node of the product, with a state of the guard.
    struct GuardedNode;
    /// The vertex to which a return leads, with the state of the guard there.
    struct GuardedTarget;
}

#[derive(Debug)]
pub(super) struct Guarded<'a> {
    product: Product<'a>,
    /// Returns are read through a shared reference, and move the guard too.
    guard: RefCell<Guard<'a>>,
    targets: RefCell<Numbering<GuardedTarget, (u32, GuardState)>>,
    nodes: Nodes,
}

/// Once there are as many as allowed, all others become one dead end, which is `None`. That only
/// takes paths away, and a node that is asked twice gives the same steps.
#[derive(Debug)]
struct Nodes {
    numbering: Numbering<GuardedNode, Option<(Node, GuardState)>>,
    most: usize,
    has_refused: bool,
}

impl Nodes {
    #[inline]
    fn number(&mut self, node: u32, state: Option<GuardState>) -> u32 {
        let key = state.map(|state| (Node::from_u32(node), state));
        if self.numbering.len() >= self.most && self.numbering.find(&key).is_none() {
            self.has_refused |= key.is_some();
            return self.numbering.number(&None).to_u32();
        }
        self.numbering.number(&key).to_u32()
    }

    #[inline]
    fn parts(&self, node: u32) -> Option<(u32, GuardState)> {
        self.numbering[GuardedNode(node)].map(|(node, state)| (node.to_u32(), state))
    }
}

impl<'a> Guarded<'a> {
    pub(super) fn new(product: Product<'a>, guard: Guard<'a>, most_nodes: usize) -> Self {
        let nodes = Nodes { numbering: Numbering::default(), most: most_nodes, has_refused: false };
        Self { product, guard: RefCell::new(guard), targets: RefCell::default(), nodes }
    }

    /// Each of `sources`, with the number of its root.
    pub(super) fn roots_of(&mut self, sources: impl Iterator<Item = u32>) -> Vec<(u32, u32)> {
        let start = self.guard.get_mut().start();
        sources
            .map(|source| (source, self.nodes.number(self.product.root(source).to_u32(), start)))
            .collect()
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.numbering.len()
    }

    /// A rough figure, as its tables are hashed.
    pub(super) fn heap_bytes(&self) -> usize {
        32 * self.len() + self.guard.borrow().heap_bytes()
    }

    /// Whether some paths were left out, to keep it within its size.
    pub(super) fn is_cut_short(&self) -> bool {
        self.nodes.has_refused || self.guard.borrow().is_cut_short()
    }

    /// The parts of `node`, if paths may go on from it. A lenient guard is of use only if no path is
    /// left out, so once one is, everything ends.
    fn live_parts(&self, node: u32) -> Option<(u32, GuardState)> {
        self.nodes
            .parts(node)
            .filter(|_| !(self.is_cut_short() && self.guard.borrow().is_lenient()))
    }

    /// Whether some stack of the guard was too deep to be kept whole.
    pub(super) fn has_overflowed(&self) -> bool {
        self.guard.borrow().has_overflowed()
    }
}

impl Walking for Guarded<'_> {
    fn for_each_walking_step(&mut self, node: u32, mut visit: impl FnMut(Step, Option<EdgeWalk>)) {
        let Some((node, state)) = self.live_parts(node) else { return };
        let (guard, nodes) = (self.guard.get_mut(), &mut self.nodes);
        self.product.for_each_walking_step(node, |step, walk| {
            let Some(state) = walk.map_or(Some(state), |walk| guard.after(state, walk)) else {
                return;
            };
            let step = match step {
                Step::Local(next) => Step::Local(nodes.number(next, Some(state))),
                Step::Call(Call { entry, bracket, resume, .. }) => {
                    Step::Call(Call::new(nodes.number(entry, Some(state)), bracket, resume))
                }
                _ => unreachable!("a product has no other steps"),
            };
            visit(step, walk);
        });
    }

    fn for_each_walking_return(
        &self,
        exit: u32,
        mut visit: impl FnMut(u32, u32, Option<EdgeWalk>),
    ) {
        let Some((node, state)) = self.live_parts(exit) else { return };
        let vertex = self.product.position(Node::from_u32(node)).vertex;
        let (mut guard, mut targets) = (self.guard.borrow_mut(), self.targets.borrow_mut());
        self.product.for_each_walking_return(vertex, |bracket, end, walk| {
            if let Some(state) = walk.map_or(Some(state), |walk| guard.after(state, walk)) {
                visit(bracket, targets.number(&(end, state)).to_u32(), walk);
            }
        });
    }
}

/// Each node that can end a call is an exit of its own.
impl NestedGraph for Guarded<'_> {
    fn node_count(&self) -> usize {
        0
    }

    fn steps(&mut self, node: u32, steps: &mut Vec<Step>) {
        self.for_each_walking_step(node, |step, _| steps.push(step));
    }

    fn exit(&self, node: u32) -> Option<u32> {
        self.product.exit(self.nodes.parts(node)?.0).and(Some(node))
    }

    fn returns(&self, exit: u32, returns: &mut Vec<(u32, u32)>) {
        self.for_each_walking_return(exit, |bracket, target, _| returns.push((bracket, target)));
    }

    fn resume(&mut self, target: u32, resume: u32) -> u32 {
        let (vertex, state) = self.targets.get_mut()[GuardedTarget(target)];
        self.nodes.number(self.product.resume(vertex, resume), Some(state))
    }

    fn output(&self, node: u32) -> Option<u32> {
        let (node, state) = self.nodes.parts(node)?;
        self.product.output(node).filter(|_| self.guard.borrow().accepts(state))
    }
}
