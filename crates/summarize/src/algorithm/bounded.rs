//! Summaries of a bounded-stack machine, by one depth-first closure (Chaudhuri 2008, figure 8).
//!
//! The search follows a call to its entry first. If the stack is bounded, that entry's strong
//! component is finished when the search comes back. The call's summary edges are then known,
//! and are explored like any others. Rows hold only exits.

use std::collections::VecDeque;

use cflreach_fastset::internal::{GroupCache, Meter, UnionCache, Unions};
use cflreach_fastset::{Backend, Budget, RowId, RowStore};
use cflreach_tc::{ComponentSearch, Groups, Visitor};

use super::{ExitLists, outside};
use crate::{CallBox, Class, Error, Rsm};

/// The tables below and the search's own, for a vertex on the search's path.
const BYTES_PER_VERTEX: usize = 56;

pub(super) fn summaries(rsm: &Rsm, cache: UnionCache, budget: &Budget) -> Result<ExitLists, Error> {
    let exits = rsm.vertices().filter(|&v| rsm.is_exit(v)).map(|v| (rsm.component_of(v).0, v));
    let mut closure = ExitClosure {
        rsm,
        meter: Meter::new(budget, "searching for summaries"),
        exits: Groups::from_pairs(rsm.components().len(), exits),
        rows: vec![None; rsm.vertex_count()],
        returned: vec![false; rsm.vertex_count()],
        entry_debts: vec![0; rsm.vertex_count()],
        store: RowStore::new(),
        unions: Unions::with_cache(GroupCache::new(
            cache,
            rsm.vertex_count(),
            Backend::default(),
            budget,
        )),
    };
    let mut search = ComponentSearch::new(rsm.vertex_count());
    // A call that no entry reaches is in no summary and on no cycle.
    for entry in rsm.vertices().filter(|&vertex| rsm.is_entry(vertex)) {
        search.run(entry, &mut closure)?;
    }
    let mut lists = ExitLists::new();
    for vertex in rsm.vertices() {
        match rsm.is_entry(vertex) {
            true => lists.push(closure.exits_from(vertex)),
            false => lists.push([]),
        }
        let steps = 1 + lists[vertex].len() as u64;
        closure.meter.spend(steps, || lists.heap_bytes() + closure.store.heap_bytes())?;
    }
    Ok(lists)
}

struct ExitClosure<'a> {
    rsm: &'a Rsm,
    meter: Meter,
    /// For each component. A column is a place in its list.
    exits: Groups<u32>,
    /// For each finished vertex, the exits that it reaches in the same context.
    rows: Vec<Option<RowId>>,
    /// Whether a call port has been given its summary edges.
    returned: Vec<bool>,
    /// For each entry, the call edges to it from the component being finished.
    entry_debts: Vec<u32>,
    store: RowStore,
    unions: Unions,
}

impl Visitor for ExitClosure<'_> {
    type Error = Error;

    fn successors(&mut self, vertex: u32, edges: &mut Vec<u32>) -> Result<(), Error> {
        match self.rsm.call_at(vertex) {
            Some((_, entry)) => edges.push(entry),
            None => edges.extend_from_slice(&self.rsm.edges[vertex]),
        }
        self.spend(self.rsm.edges[vertex].len(), edges.len())
    }

    fn more_successors(&mut self, vertex: u32, edges: &mut Vec<u32>) -> Result<(), Error> {
        let Some((_, entry)) = self.rsm.call_at(vertex) else { return Ok(()) };
        if self.rows[entry as usize].is_none() {
            return Err(outside(Class::BoundedStack, self.rsm, self.cycle(entry, vertex)));
        }
        let before = edges.len();
        if !std::mem::replace(&mut self.returned[vertex as usize], true) {
            self.add_summary_edges(vertex, edges);
        }
        self.spend(edges.len() - before, edges.len())
    }

    fn component(&mut self, members: &[u32], leaving: &mut [u32]) -> Result<(), Error> {
        let exits = &self.exits[self.rsm.component_of(members[0]).0];
        for &member in members {
            if let Some((_, entry)) = self.rsm.call_at(member) {
                self.entry_debts[entry as usize] += 1;
            } else if self.rsm.is_exit(member) {
                self.unions.insert(exits.partition_point(|&exit| exit < member) as u32);
            }
        }
        for &child in &*leaving {
            // A call edge changes the context. An ordinary edge may lead to the same entry.
            if self.entry_debts[child as usize] > 0 {
                self.entry_debts[child as usize] -= 1;
                continue;
            }
            let row = self.rows[child as usize].expect("a child finishes before its parent");
            self.unions.take(row);
        }
        let row = self.unions.finish(&mut self.store);
        members.iter().for_each(|&member| self.rows[member as usize] = Some(row));
        // The unions count two words as one step.
        let words = 2 * self.unions.take_work() as usize;
        self.spend(leaving.len() + words, 0)
    }
}

impl ExitClosure<'_> {
    /// Nothing, if `vertex` is not finished.
    fn exits_from(&self, vertex: u32) -> impl Iterator<Item = u32> {
        let exits = &self.exits[self.rsm.component_of(vertex).0];
        let row = self.store.row(self.rows[vertex as usize].unwrap_or(RowId::EMPTY));
        row.iter().map(|column| exits[column as usize])
    }

    fn add_summary_edges(&self, vertex: u32, edges: &mut Vec<u32>) {
        if let Some((call_box, entry)) = self.rsm.call_at(vertex) {
            let exits: Vec<u32> = self.exits_from(entry).collect();
            edges.extend(self.rsm.return_ports(call_box, &exits));
        }
    }

    /// The pending calls on a shortest known way from `entry` to `port`, and the call at `port`.
    /// There is a way, because the search holds `entry` open only while it reaches `port`.
    fn cycle(&self, entry: u32, port: u32) -> Vec<CallBox> {
        let mut parents = vec![None; self.rsm.vertex_count()];
        let (mut queue, mut targets) = (VecDeque::from([entry]), Vec::new());
        while let Some(vertex) = queue.pop_front().filter(|&vertex| vertex != port) {
            targets.extend_from_slice(&self.rsm.edges[vertex]);
            targets.extend(self.rsm.call_at(vertex).map(|(_, called)| called));
            self.add_summary_edges(vertex, &mut targets);
            for target in targets.drain(..) {
                if target != entry && parents[target as usize].is_none() {
                    parents[target as usize] = Some(vertex);
                    queue.push_back(target);
                }
            }
        }
        let (mut cycle, mut after) = (Vec::new(), entry);
        for vertex in std::iter::successors(Some(port), |&vertex| parents[vertex as usize]) {
            let pending = self.rsm.call_at(vertex).filter(|&(_, called)| called == after);
            cycle.extend(pending.map(|(call_box, _)| call_box));
            after = vertex;
        }
        cycle.reverse();
        cycle
    }

    fn spend(&mut self, steps: usize, waiting_edges: usize) -> Result<(), Error> {
        let search = self.rows.len() * BYTES_PER_VERTEX + waiting_edges * 8;
        let held = || search + self.store.heap_bytes() + self.unions.heap_bytes();
        Ok(self.meter.spend(steps as u64 + 1, held)?)
    }
}
