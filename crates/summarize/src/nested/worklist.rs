//! Rows by the set-difference worklist of Chaudhuri (2008, section 3.1).
//!
//! A *fact* says that a class reaches an exit. Each is derived once, and costs one difference of
//! fast sets, as does each edge: O(n³/w) in all, whatever the order in which they appear.

use cflreach_fastset::internal::Meter;
use cflreach_fastset::{Exhausted, FastSet};
use cflreach_support::{Id, IdVec};

use super::NestedGraph;
use super::explored::{Explored, News};
use super::ids::{Class, Column};
use super::waves::Waves;

#[derive(Clone, Debug, Default)]
pub(super) struct Worklist {
    /// For each class, the columns that it reaches.
    rows: IdVec<Class, FastSet>,
    /// For each column, the classes that reach it.
    columns: IdVec<Column, FastSet>,
    predecessors: IdVec<Class, FastSet>,
    /// Facts whose consequences are not yet drawn.
    waiting: Vec<(Class, Column)>,
    set_bytes: usize,
    // These two are empty between runs, and only keep their memory.
    news: News,
    found: Vec<u32>,
}

impl Worklist {
    /// Goes on from where `waves` stopped. Their rows are closed under their edges, and their hubs
    /// are fed, so none of their facts has consequences left to draw.
    pub(super) fn take_over<G: NestedGraph>(
        waves: &Waves,
        explored: &Explored<G>,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut worklist = Self::default();
        worklist.make_room(explored);
        for class in explored.classes().ids().take(waves.rows().len()) {
            for &predecessor in waves.predecessors(class) {
                worklist.add_edge(explored.classes().leader(predecessor), class);
            }
            let row = waves.rows().row(class);
            row.iter().for_each(|column| worklist.add_fact(class, Column::from_u32(column)));
            worklist.waiting.clear();
            let held = || worklist.heap_bytes() + explored.heap_bytes() + waves.heap_bytes();
            meter.spend(1 + row.len() as u64, held)?;
        }
        Ok(worklist)
    }

    /// Takes in the news, and leaves there the summary edges that follow from them.
    pub(super) fn run<G: NestedGraph>(
        &mut self,
        explored: &mut Explored<G>,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        self.make_room(explored);
        explored.take_news(&mut self.news);
        while let Some(hub) = self.news.hubs.pop() {
            let Some(entry) = explored.attach(hub) else { continue };
            let columns = self.rows[entry].iter().map(Column::from_u32);
            explored.give(|giving| columns.for_each(|column| giving.add_returns(hub, column)));
            self.spend(explored, meter)?;
        }
        while let Some((class, column)) = self.news.exits.pop() {
            self.add_fact(class, column);
        }
        while let Some((from, to)) = self.news.edges.pop() {
            let classes = explored.classes_and_hubs().0;
            let (from, to) = (classes.find(from), classes.find(to));
            if self.add_edge(from, to) {
                self.rows[to]
                    .for_each_missing_from(&self.rows[from], |column| self.found.push(column));
                while let Some(column) = self.found.pop() {
                    self.add_fact(from, Column::from_u32(column));
                }
            }
            self.spend(explored, meter)?;
        }
        while let Some((class, column)) = self.waiting.pop() {
            self.predecessors[class]
                .for_each_missing_from(&self.columns[column], |id| self.found.push(id));
            while let Some(predecessor) = self.found.pop() {
                self.add_fact(Class::from_u32(predecessor), column);
            }
            explored.give(|giving| {
                for at in 0..giving.hubs.fed_by(class).len() {
                    giving.add_returns(giving.hubs.fed_by(class)[at], column);
                }
            });
            self.spend(explored, meter)?;
        }
        Ok(())
    }

    /// The columns that `leader` reaches.
    pub(super) fn row(&self, leader: Class) -> impl Iterator<Item = u32> + '_ {
        self.rows[leader].iter()
    }

    #[inline]
    fn make_room<G>(&mut self, explored: &Explored<G>) {
        self.rows.grow_to(explored.classes().len());
        self.predecessors.grow_to(explored.classes().len());
        self.columns.grow_to(explored.exits().len());
    }

    /// Tells whether the edge is new.
    #[inline]
    fn add_edge(&mut self, from: Class, to: Class) -> bool {
        insert(&mut self.predecessors[to], from.to_u32(), &mut self.set_bytes)
    }

    #[inline]
    fn add_fact(&mut self, class: Class, column: Column) {
        if insert(&mut self.rows[class], column.to_u32(), &mut self.set_bytes) {
            insert(&mut self.columns[column], class.to_u32(), &mut self.set_bytes);
            self.waiting.push((class, column));
        }
    }

    #[inline]
    fn spend<G: NestedGraph>(
        &self,
        explored: &Explored<G>,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        meter.spend(1, || self.heap_bytes() + explored.heap_bytes())
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.set_bytes
            + self.rows.heap_bytes()
            + self.predecessors.heap_bytes()
            + self.columns.heap_bytes()
            + self.waiting.capacity() * size_of::<(Class, Column)>()
    }
}

/// Inserts `element`, and keeps the sum of all sets' `bytes` up to date.
#[inline]
fn insert(set: &mut FastSet, element: u32, bytes: &mut usize) -> bool {
    *bytes -= set.heap_bytes();
    let is_new = set.insert(element);
    *bytes += set.heap_bytes();
    is_new
}
