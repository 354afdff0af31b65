//! Summaries of any machine, by set differences (Chaudhuri 2008, section 3.1).
//!
//! A fact says that a vertex reaches an exit in the same context. Each new fact and each new
//! summary edge costs one difference of two sets, which yields only facts that are new.

use cflreach_fastset::{Budget, Exhausted, FastSet};
use cflreach_tc::Groups;

use super::ExitLists;
use crate::Rsm;
use crate::search::STEPS_PER_CHECK;

pub(super) fn summaries(rsm: &Rsm, budget: &Budget) -> Result<ExitLists, Exhausted> {
    let count = rsm.vertex_count();
    budget.check(3 * count * size_of::<FastSet>())?;
    let calls = rsm.vertices().filter_map(|port| Some((rsm.call_at(port)?.1, port)));
    let calls = Groups::from_pairs(count, calls);
    let mut predecessors = Sets::new(count);
    rsm.edges.pairs().for_each(|(from, to)| predecessors.insert(to, from));
    let (mut exits_of, mut reaching) = (Sets::new(count), Sets::new(count));

    let mut found: Vec<_> = rsm.vertices().filter(|&v| rsm.is_exit(v)).map(|v| (v, v)).collect();
    let (mut waiting, mut steps) = (Vec::new(), 0_usize);
    loop {
        for (vertex, exit) in found.drain(..) {
            if !reaching.sets[exit as usize].contains(vertex) {
                reaching.insert(exit, vertex);
                exits_of.insert(vertex, exit);
                waiting.push((vertex, exit));
            }
        }
        let Some((vertex, exit)) = waiting.pop() else { break };
        predecessors.sets[vertex as usize]
            .for_each_missing_from(&reaching.sets[exit as usize], |from| found.push((from, exit)));
        for &call in &calls[vertex] {
            let port = rsm.call_at(call).and_then(|(call_box, _)| rsm.return_port(call_box, exit));
            let Some(port) = port else { continue };
            predecessors.insert(port, call);
            exits_of.sets[port as usize]
                .for_each_missing_from(&exits_of.sets[call as usize], |x| found.push((call, x)));
        }
        if steps.is_multiple_of(STEPS_PER_CHECK) {
            budget
                .check(predecessors.bytes + exits_of.bytes + reaching.bytes + waiting.len() * 8)?;
            budget.report("finding summaries", steps as u64);
        }
        steps += 1;
    }

    let mut lists = ExitLists::new();
    for (vertex, exits) in rsm.vertices().zip(&exits_of.sets) {
        lists.push(rsm.is_entry(vertex).then(|| exits.iter()).into_iter().flatten());
    }
    Ok(lists)
}

/// A set for each vertex, and the bytes that they hold.
struct Sets {
    sets: Vec<FastSet>,
    bytes: usize,
}

impl Sets {
    fn new(count: usize) -> Self {
        Self { sets: vec![FastSet::new(); count], bytes: count * size_of::<FastSet>() }
    }

    fn insert(&mut self, vertex: u32, element: u32) {
        let set = &mut self.sets[vertex as usize];
        self.bytes -= set.heap_bytes();
        set.insert(element);
        self.bytes += set.heap_bytes();
    }
}
