//! Paths on which calls may be left pending, as the same-context paths of another graph.

use super::{Call, NestedGraph, Step};

/// A graph with two copies of each node of `G`. Ask it any question from a [`root`](Self::root), and the answer is
/// over the paths of `G` that may end inside of callees.
///
/// The *outer* copy stands where no call has to return. A call there is also an edge to the outer copy of its entry,
/// so in a trace a call that stays pending is a [`Hop::Local`](super::Hop::Local). Nodes of `G` must stay below 2³⁰,
/// and resumes below 2³¹.
///
/// ```
/// use cflreach_summarize::nested::{Call, Hop, Method, NestedGraph, Pending, Solver, Step, ordered_trace};
///
/// /// Node 0 calls node 1, which returns to both 2 and 3.
/// struct Program;
///
/// impl NestedGraph for Program {
///     fn node_count(&self) -> usize { 4 }
///     fn steps(&mut self, node: u32, steps: &mut Vec<Step>) {
///         steps.extend((node == 0).then(|| Step::Call(Call::new(1, 0, 2))));
///     }
///     fn exit(&self, node: u32) -> Option<u32> { (node == 1).then_some(0) }
///     fn returns(&self, _exit: u32, returns: &mut Vec<(u32, u32)>) { returns.push((0, 0)) }
///     fn resume(&mut self, _target: u32, resume: u32) -> u32 { resume }
///     fn resume_also(&mut self, _target: u32, resume: u32, nodes: &mut Vec<u32>) { nodes.push(resume + 1) }
///     fn output(&self, node: u32) -> Option<u32> { Some(node) }
/// }
///
/// let mut solver = Solver::new(Pending::new(Program), Method::Adaptive, Default::default());
/// assert_eq!(solver.relation([(0, Pending::root(0))])?.count(), 4);
///
/// let trace = ordered_trace(Program, 0, 3, &Default::default())?.unwrap();
/// let call = Call::new(1, 0, 2);
/// assert!(trace.hops().eq([Hop::Enter(0, call), Hop::Return(1, call, 3)]));
/// # Ok::<(), cflreach_fastset::Exhausted>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pending<G = ()>(G);

const INNER: u32 = 0;
const OUTER: u32 = 1;

/// The number of a node or a resume in one of the copies.
fn in_copy(number: u32, copy: u32) -> u32 {
    2 * number + copy
}

impl Pending {
    /// The node from which to ask about `node` of the given graph.
    pub fn root(node: u32) -> u32 {
        in_copy(node, OUTER)
    }

    /// The node of the given graph that `node` is a copy of. It does the same for a call's resume.
    pub fn original(node: u32) -> u32 {
        node / 2
    }
}

impl<G: NestedGraph> Pending<G> {
    /// The graph for the paths of `graph` with pending calls.
    pub fn new(graph: G) -> Self {
        Self(graph)
    }

    /// Gives the graph back.
    pub fn into_inner(self) -> G {
        self.0
    }
}

impl<G: NestedGraph> NestedGraph for Pending<G> {
    fn node_count(&self) -> usize {
        2 * self.0.node_count()
    }

    fn steps(&mut self, node: u32, steps: &mut Vec<Step>) {
        let (before, copy) = (steps.len(), node % 2);
        self.0.steps(node / 2, steps);
        for at in before..steps.len() {
            steps[at] = match steps[at] {
                Step::Local(to) => Step::Local(in_copy(to, copy)),
                Step::Call(Call { entry, bracket, resume }) => {
                    steps.extend((copy == OUTER).then(|| Step::Local(in_copy(entry, OUTER))));
                    Step::Call(Call::new(in_copy(entry, INNER), bracket, in_copy(resume, copy)))
                }
            };
        }
    }

    fn exit(&self, node: u32) -> Option<u32> {
        self.0.exit(node / 2).filter(|_| node % 2 == INNER)
    }

    fn returns(&self, exit: u32, returns: &mut Vec<(u32, u32)>) {
        self.0.returns(exit, returns);
    }

    fn resume(&mut self, target: u32, resume: u32) -> u32 {
        in_copy(self.0.resume(target, resume / 2), resume % 2)
    }

    fn resume_also(&mut self, target: u32, resume: u32, nodes: &mut Vec<u32>) {
        let before = nodes.len();
        self.0.resume_also(target, resume / 2, nodes);
        nodes[before..].iter_mut().for_each(|node| *node = in_copy(*node, resume % 2));
    }

    fn output(&self, node: u32) -> Option<u32> {
        self.0.output(node / 2).filter(|_| node % 2 == OUTER)
    }

    fn outputs_are_distinct(&self) -> bool {
        self.0.outputs_are_distinct()
    }
}
