//! The edges between slots in the order in which they were found, for tracing a path later.

use cflreach_support::{Id, IdVec, id_type};

use super::graph::{NodeCall, NodeStep};
use super::ids::Slot;

id_type! {
    /// The position of an edge in the log.
    pub(super) struct Moment;
}

#[derive(Clone, Copy, Debug)]
pub(super) struct LoggedEdge {
    pub(super) from: Slot,
    pub(super) to: Slot,
    /// It follows from the edges before this moment.
    pub(super) follows_from: Moment,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Log {
    edges: IdVec<Moment, LoggedEdge>,
    /// The call behind each edge from a node to a hub, by ascending moment.
    calls: Vec<(Moment, NodeCall)>,
    round_began: Moment,
}

impl Log {
    /// The moment after all edges.
    pub(super) fn now(&self) -> Moment {
        Moment::from_u32(self.edges.len() as u32)
    }

    /// From here on, summary edges follow from the edges so far.
    pub(super) fn begin_round(&mut self) {
        self.round_began = self.now();
    }

    /// Logs the edge that a node's `step` makes.
    pub(super) fn add_step(&mut self, from: Slot, step: NodeStep, to: Slot) {
        let moment = self.edges.push(LoggedEdge { from, to, follows_from: self.now() });
        if let NodeStep::Call(call) = step {
            self.calls.push((moment, call));
        }
    }

    pub(super) fn add_summary_edge(&mut self, hub: Slot, to: Slot) {
        self.edges.push(LoggedEdge { from: hub, to, follows_from: self.round_began });
    }

    pub(super) fn edges(&self) -> &IdVec<Moment, LoggedEdge> {
        &self.edges
    }

    /// The call that made the edge at `moment`, if one did.
    pub(super) fn call_at(&self, moment: Moment) -> Option<NodeCall> {
        let position = self.calls.binary_search_by_key(&moment, |&(moment, _)| moment).ok()?;
        Some(self.calls[position].1)
    }

    pub(super) fn heap_bytes(&self) -> usize {
        2 * self.edges.heap_bytes() + size_of_val(&*self.calls)
    }
}
