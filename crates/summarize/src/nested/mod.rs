//! Same-context reachability in a graph with calls: the core under recursive state machines,
//! pushdown systems and CFL-reachability.
//!
//! Most users want something built on it: [`Rsm`](crate::Rsm) or [`Pushdown`](crate::Pushdown)
//! here, or `Query` in `cflreach-cfl`. Use this module to solve a graph that is none of those.
//!
//! A [`NestedGraph`] is described node by node, so only the part that a question touches is
//! ever built. A [`Solver`] finds the *summaries* (where each call can return to) as the
//! question needs them, and keeps them for the next one. For paths that may end inside of callees, wrap
//! the graph in [`Pending`].
//!
//! ```
//! use cflreach_summarize::nested::{Call, Method, NestedGraph, Solver, Step};
//!
//! /// The graph that is drawn below. Its calls all have the bracket 0.
//! struct Program;
//!
//! impl NestedGraph for Program {
//!     fn node_count(&self) -> usize { 8 }
//!     fn steps(&mut self, node: u32, steps: &mut Vec<Step>) {
//!         match node {
//!             0 | 2 => steps.push(Step::Call(Call::new(node + 1, 0, 0))),
//!             1 | 3 | 6 => steps.push(Step::Local(node + 1)),
//!             5 => steps.push(Step::Local(2)),
//!             _ => {}
//!         }
//!     }
//!     fn exit(&self, node: u32) -> Option<u32> { [4, 5].contains(&node).then_some(node) }
//!     fn returns(&self, exit: u32, returns: &mut Vec<(u32, u32)>) { returns.push((0, exit + 1)) }
//!     fn resume(&mut self, target: u32, _resume: u32) -> u32 { target }
//!     fn output(&self, node: u32) -> Option<u32> { Some(node) }
//! }
//!
//! let mut solver = Solver::new(Program, Method::Adaptive, Default::default());
//! let relation = solver.relation((0..8).map(|node| (node, node)))?;
//! assert!(relation.contains(0, 7) && !relation.contains(0, 5));
//! assert_eq!(solver.statistics().waves, 2);
//! # Ok::<(), cflreach_fastset::Exhausted>(())
//! ```
//!
#![doc = include_str!("guide.md")]

mod answer;
mod answer_rows;
mod class_rows;
mod classes;
mod exits;
mod explored;
mod feeding;
mod fixed_hubs;
mod giving;
mod graph;
mod hubs;
mod ids;
mod incremental;
mod inputs;
mod invariants;
mod lists;
mod log;
mod missing;
mod new_pairs;
mod pending;
mod slice;
mod solver;
mod summaries;
mod trace;
mod tuning;
mod waves;
mod worklist;

pub use graph::{Call, NestedGraph, Step};
pub use incremental::Incremental;
pub use new_pairs::NewPairs;
pub use pending::Pending;
pub use solver::{Solver, ordered_trace, trace};
pub use summaries::{Method, Statistics};
pub use trace::{Hop, Trace};
#[doc(hidden)]
pub use {answer::Rows, slice::Slice, tuning::Tuning};
