//! Forgetting all that rests on nodes which have lost a step or a return.

use cflreach_fastset::DenseSet;

use super::{NestedGraph, Solver};

impl<G: NestedGraph> Solver<G> {
    /// Drops the classes that reach one of `nodes`, by edges or by calls, with the hubs that they
    /// feed, and returns them. What is needed again is then explored as if it were new.
    ///
    /// The solver must be settled, and must not have left the waves.
    pub(super) fn retract(&mut self, nodes: &[u32]) -> DenseSet {
        let Self { explored, waves, .. } = self;
        let mut waiting: Vec<u32> =
            nodes.iter().filter_map(|&node| explored.node_id(node)).collect();
        let mut dropped = DenseSet::new();
        while let Some(id) = waiting.pop() {
            let class = explored.classes.find(id);
            if dropped.insert(class) {
                waiting.extend(waves.predecessors.of(class));
                waiting
                    .extend(explored.fed.of(class).iter().filter_map(|&hub| explored.hub_id(hub)));
            }
        }
        if dropped.is_empty() {
            return dropped;
        }
        for id in 0..explored.classes.len() as u32 {
            if dropped.contains(explored.classes.find(id)) {
                dropped.insert(id);
            }
        }
        for id in 0..explored.classes.len() as u32 {
            if dropped.contains(id) {
                waves.predecessors.clear(id);
                waves.classes[id as usize].row = Default::default();
            } else {
                waves.predecessors.retain(id, |predecessor| !dropped.contains(predecessor));
            }
        }
        for (number, hub) in (0..).zip(&explored.hubs) {
            if dropped.contains(hub.call.entry) {
                waves.feeder.starve(number);
            }
        }
        explored.forget(&dropped);
        dropped
    }
}
