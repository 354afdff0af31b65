//! The steps and returns that lie on some path from a root to an output.
//!
//! Outside all calls, a step is on such a path if a root reaches it and it reaches an output. Inside
//! a callee, it must lead to an exit that a caller above it has a use for. Those exits are what a
//! slot *wants*. Wants flow forwards along the edges as rows, so no pair is ever listed.

mod condensed;
mod wants;

use cflreach_fastset::Exhausted;
use cflreach_support::Id;

use self::condensed::Condensed;
use self::wants::Wants;
use super::NestedGraph;
use super::ids::Node;
use super::summaries::Summaries;

/// No part of the stable API.
#[derive(Clone, Debug, Default)]
pub struct Slice {
    /// Nodes, each with the position of one of its steps. Those of one node stand together, in
    /// ascending order.
    pub steps: Vec<(u32, u32)>,
    /// Each as its exit, bracket and target, in ascending order.
    pub returns: Vec<[u32; 3]>,
    /// The outputs that the roots reach, some more than once.
    pub outputs: Vec<u32>,
}

pub(super) fn slice<G: NestedGraph>(
    summaries: &mut Summaries<G>,
    roots: impl Iterator<Item = Node>,
) -> Result<Slice, Exhausted> {
    let graph = Condensed::new(summaries, roots)?;
    let wants = Wants::find(&graph, summaries)?;
    let mut steps = Vec::new();
    for (node, from, ends) in graph.nodes() {
        let used = (0..).zip(ends).filter(|&(_, to)| wants.uses_edge(from, to));
        steps.extend(used.map(|(position, _)| (node.to_u32(), position)));
    }
    let mut returns = wants.into_returns();
    returns.sort_unstable();
    Ok(Slice { steps, returns, outputs: graph.into_outputs() })
}
