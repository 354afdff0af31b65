//! Summaries of any machine, by the solver for nested graphs (Chaudhuri 2008, section 3).

use cflreach_fastset::{Budget, Exhausted};
use cflreach_tc::Groups;

use super::ExitLists;
use crate::Rsm;
use crate::nested::{Call, Method, NestedGraph, Solver, Step};

pub(super) fn summaries(rsm: &Rsm, budget: &Budget) -> Result<ExitLists, Exhausted> {
    let by_exit = rsm.returns.pairs().map(|(call_box, (exit, port))| (exit, (call_box, port)));
    let returns = Groups::from_pairs(rsm.vertex_count(), by_exit);
    let entries = rsm.vertices().filter(|&vertex| rsm.is_entry(vertex));
    let mut solver = Solver::new(Nested { rsm, returns }, Method::Adaptive, budget.clone());
    let exits = solver.relation(entries.map(|entry| (entry, entry)))?;

    budget.check(exits.heap_bytes().saturating_add((exits.count() as usize).saturating_mul(4)))?;
    let mut lists = ExitLists::new();
    rsm.vertices().for_each(|vertex| lists.push(exits.successors(vertex)));
    Ok(lists.sorted())
}

/// A machine whose boxes are the brackets, and whose exits are the outputs.
struct Nested<'a> {
    rsm: &'a Rsm,
    /// For each exit, its (box, return port) pairs.
    returns: Groups<(u32, u32)>,
}

impl NestedGraph for Nested<'_> {
    fn node_count(&self) -> usize {
        self.rsm.vertex_count()
    }

    fn steps(&mut self, vertex: u32, steps: &mut Vec<Step>) {
        match self.rsm.call_at(vertex) {
            Some((call_box, entry)) => steps.push(Step::Call(Call::new(entry, call_box.0, 0))),
            None => steps.extend(self.rsm.edges[vertex].iter().copied().map(Step::Local)),
        }
    }

    fn exit(&self, vertex: u32) -> Option<u32> {
        self.rsm.is_exit(vertex).then_some(vertex)
    }

    fn returns(&self, exit: u32, returns: &mut Vec<(u32, u32)>) {
        returns.extend_from_slice(&self.returns[exit]);
    }

    fn resume(&mut self, port: u32, _: u32) -> u32 {
        port
    }

    fn output(&self, vertex: u32) -> Option<u32> {
        self.exit(vertex)
    }

    fn outputs_are_distinct(&self) -> bool {
        true
    }
}
