//! Same-context reachability in a graph with calls: the core under recursive state machines,
//! pushdown systems and CFL-reachability.
//!
//! A [`NestedGraph`] is described node by node, so only the part that a question touches is
//! ever built. A [`Solver`] finds the *summaries* (where each call can return to) as the
//! question needs them, and keeps them for the next one.
//!
//! ```
//! use cflreach_summarize::nested::{Call, Method, NestedGraph, Solver, Step};
//!
//! /// Node 0 calls 1, which steps to the exit 2, which returns to 3.
//! struct Program;
//!
//! impl NestedGraph for Program {
//!     fn node_count(&self) -> usize { 4 }
//!     fn steps(&mut self, node: u32, steps: &mut Vec<Step>) {
//!         match node {
//!             0 => steps.push(Step::Call(Call::new(1, 0, 0))),
//!             1 => steps.push(Step::Local(2)),
//!             _ => {}
//!         }
//!     }
//!     fn exit(&self, node: u32) -> Option<u32> { (node == 2).then_some(node) }
//!     fn returns(&self, _exit: u32, returns: &mut Vec<(u32, u32)>) { returns.push((0, 3)) }
//!     fn resume(&mut self, target: u32, _resume: u32) -> u32 { target }
//!     fn output(&self, node: u32) -> Option<u32> { Some(node) }
//! }
//!
//! let mut solver = Solver::new(Program, Method::Adaptive, Default::default());
//! let relation = solver.relation([(0, 0)])?;
//! assert!(relation.contains(0, 3) && !relation.contains(0, 2));
//! # Ok::<(), cflreach_fastset::Exhausted>(())
//! ```

mod answer;
mod bundles;
mod classes;
mod exits;
mod explored;
mod hubs;
mod incremental;
mod lists;
mod missing;
mod retract;
mod rows;
mod solver;
mod trace;
mod waves;
mod worklist;

pub use incremental::{Incremental, NewPairs};
pub use solver::{Method, Solver, Statistics};
pub use trace::trace;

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

    /// What an answer holds when `node` is reached, if anything.
    fn output(&self, node: u32) -> Option<u32>;

    /// Whether no two nodes have the same output, which lets the solver skip some unions.
    fn outputs_are_distinct(&self) -> bool {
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

    fn output(&self, node: u32) -> Option<u32> {
        (**self).output(node)
    }

    fn outputs_are_distinct(&self) -> bool {
        (**self).outputs_are_distinct()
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

/// No node, hub or column.
const NONE: u32 = u32::MAX;

/// The element at `index`, for which the table grows if it must.
#[inline]
fn grown<T: Default>(table: &mut Vec<T>, index: u32) -> &mut T {
    if index as usize >= table.len() {
        table.resize_with(index as usize + 1, T::default);
    }
    &mut table[index as usize]
}
