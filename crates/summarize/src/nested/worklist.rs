//! Summaries by the set-difference worklist of Chaudhuri (2008, section 3.1).
//!
//! A fact says that an id reaches an exit. Each is derived once, and costs one difference of
//! fast sets, as does each edge: O(n³/w) in all, whatever the order in which they appear.

use cflreach_fastset::{Budget, Exhausted, FastSet};

use super::NestedGraph;
use super::explored::Explored;
use super::waves::Waves;

const CHECK_EVERY: u64 = 1 << 12;

#[derive(Clone, Debug, Default)]
pub(super) struct Worklist {
    /// For each id, the columns that it reaches.
    rows: Vec<FastSet>,
    /// For each column, the ids that reach it.
    columns: Vec<FastSet>,
    predecessors: Vec<FastSet>,
    /// Facts whose consequences are not yet drawn.
    waiting: Vec<(u32, u32)>,
    found: Vec<u32>,
    set_bytes: usize,
    steps: u64,
    pub(super) facts: u64,
}

impl Worklist {
    /// Goes on from where `waves` stopped. Its rows are closed under its edges, and its hubs
    /// are fed, so none of its facts has consequences left to draw.
    pub(super) fn take_over<G: NestedGraph>(
        waves: &Waves,
        explored: &mut Explored<G>,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let mut worklist = Self::default();
        worklist.make_room(explored);
        for (id, class) in (0..).zip(&waves.classes) {
            for &predecessor in waves.predecessors.of(id) {
                worklist.add_edge(explored.classes.find(predecessor), id);
            }
            waves.store.row(class.row).iter().for_each(|column| worklist.add_fact(id, column));
            worklist.waiting.clear();
            worklist.step(explored, budget)?;
        }
        Ok(worklist)
    }

    /// Takes in the news, and leaves there the summary edges that follow from them.
    pub(super) fn run<G: NestedGraph>(
        &mut self,
        explored: &mut Explored<G>,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        self.make_room(explored);
        // Feeding hubs adds edges to slots that are not expanded yet. Those wait for the next run.
        let edges = explored.news.edges.len();
        while let Some(hub) = explored.news.hubs.pop() {
            let Some(entry) = explored.attach(hub) else { continue };
            self.rows[entry as usize].iter().for_each(|column| explored.add_returns(hub, column));
            self.step(explored, budget)?;
        }
        for (id, column) in explored.news.exits.drain(..) {
            self.add_fact(id, column);
        }
        for at in 0..edges {
            let (from, to) = explored.news.edges[at];
            let (from, to) = (explored.classes.find(from), explored.classes.find(to));
            if self.add_edge(from, to) {
                let (rows, found) = (&self.rows, &mut self.found);
                rows[to as usize]
                    .for_each_missing_from(&rows[from as usize], |column| found.push(column));
                while let Some(column) = self.found.pop() {
                    self.add_fact(from, column);
                }
            }
            self.step(explored, budget)?;
        }
        explored.news.edges.drain(..edges);
        while let Some((id, column)) = self.waiting.pop() {
            let (reaching, found) = (&self.columns[column as usize], &mut self.found);
            self.predecessors[id as usize].for_each_missing_from(reaching, |id| found.push(id));
            while let Some(predecessor) = self.found.pop() {
                self.add_fact(predecessor, column);
            }
            for at in 0..explored.fed.of(id).len() {
                explored.add_returns(explored.fed.of(id)[at], column);
            }
            self.step(explored, budget)?;
        }
        Ok(())
    }

    #[inline]
    fn make_room<G: NestedGraph>(&mut self, explored: &Explored<G>) {
        if self.rows.len() < explored.classes.len() {
            self.rows.resize_with(explored.classes.len(), FastSet::new);
            self.predecessors.resize_with(explored.classes.len(), FastSet::new);
        }
        if self.columns.len() < explored.exits.len() {
            self.columns.resize_with(explored.exits.len(), FastSet::new);
        }
    }

    #[inline]
    fn add_edge(&mut self, from: u32, to: u32) -> bool {
        insert(&mut self.predecessors[to as usize], from, &mut self.set_bytes)
    }

    #[inline]
    fn add_fact(&mut self, id: u32, column: u32) {
        if insert(&mut self.rows[id as usize], column, &mut self.set_bytes) {
            insert(&mut self.columns[column as usize], id, &mut self.set_bytes);
            self.waiting.push((id, column));
            self.facts += 1;
        }
    }

    #[inline]
    fn step<G: NestedGraph>(
        &mut self,
        explored: &Explored<G>,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        self.steps += 1;
        if !self.steps.is_multiple_of(CHECK_EVERY) {
            return Ok(());
        }
        budget.report("summarising", self.facts);
        budget.check(self.heap_bytes() + explored.heap_bytes())
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.set_bytes
            + 2 * size_of_val(&*self.rows)
            + size_of_val(&*self.columns)
            + self.waiting.capacity() * 8
    }
}

#[inline]
fn insert(set: &mut FastSet, element: u32, bytes: &mut usize) -> bool {
    *bytes -= set.heap_bytes();
    let new = set.insert(element);
    *bytes += set.heap_bytes();
    new
}
