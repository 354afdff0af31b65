//! Summaries by closure over shared rows, brought up to date in waves.
//!
//! The row of a class holds the exits that it reaches. A wave searches backwards from what is
//! new, which finds the classes that can change, merges those that now lie on a cycle, and
//! orders them. Then each class that a changed row leads from is recomputed, once.

use std::convert::Infallible;

use cflreach_fastset::{Budget, Exhausted, RowId, RowStore};
use cflreach_tc::{ComponentSearch, Visitor};

use super::classes::Classes;
use super::explored::Explored;
use super::hubs::Feeder;
use super::lists::Lists;
use super::{NONE, NestedGraph};
use crate::unions::Unions;

/// The cost of a wave and of visiting a class, in words read.
const WAVE_WORK: u64 = 128;
const VISIT_WORK: u64 = 4;
/// A link makes a hub for its base, and that hub may become a base in turn. Later generations
/// are passed over, or this would never end.
const LAST_GENERATION: u8 = 1;
/// How many classes a change may reach before a wave takes it over.
const RIPPLE_UP_TO: usize = 2048;
/// Outdated rows are not collected before the store is this large.
const COLLECT_FROM: usize = 1 << 21;

#[derive(Clone, Copy, Debug)]
pub(super) struct Class {
    pub(super) row: RowId,
    /// The successor with the largest row.
    pub(super) base: u32,
    /// The latest of the offers to this class.
    offer: u32,
}

/// Something that a class's row must come to contain.
#[derive(Clone, Copy, Debug)]
enum Offer {
    Column(u32),
    /// The row of a successor, and a row that this one is known to contain.
    Successor(u32, RowId),
    /// The row of a class that was merged into this one.
    Merged(RowId),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Waves {
    pub(super) store: RowStore,
    pub(super) classes: Vec<Class>,
    pub(super) predecessors: Lists,
    /// Each offer with the one before it to the same class.
    offers: Vec<(Offer, u32)>,
    /// The classes of this wave, each before those that it reaches.
    order: Vec<u32>,
    seeds: Vec<u32>,
    /// Classes that feed a hub which may lack returns.
    stale: Vec<u32>,
    moved_hubs: Vec<u32>,
    search: ComponentSearch,
    unions: Unions,
    pub(super) feeder: Feeder,
    live_bytes: usize,
    pub(super) waves: u64,
    /// What the waves have cost, in words read.
    pub(super) work: u64,
    /// How many pairs of a class and an exit they have found.
    pub(super) facts: u64,
}

impl Waves {
    /// Takes in the news, and leaves there the summary edges that follow from them.
    pub(super) fn run<G: NestedGraph>(
        &mut self,
        explored: &mut Explored<G>,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        self.waves += 1;
        self.work += WAVE_WORK;
        self.take_news(explored);

        if explored.is_changing {
            self.ripple(explored);
        }

        let mut search = std::mem::take(&mut self.search);
        let mut backwards =
            Backwards { classes: &mut explored.classes, fed: &explored.fed, waves: self };
        while let Some(seed) = backwards.waves.seeds.pop() {
            let Ok(()) = search.run(backwards.classes.find(seed), &mut backwards);
        }
        while let Some(class) = self.order.pop() {
            search.forget(class);
            self.recompute(class, explored, true);
            if self.order.len() % 1024 == 1023 {
                budget.check(self.heap_bytes() + explored.heap_bytes())?;
            }
        }
        self.search = search;
        self.offers.clear();
        self.work += std::mem::take(&mut self.unions.work);

        for hub in self.moved_hubs.drain(..) {
            self.stale.extend(explored.attach(hub));
        }
        self.stale.sort_unstable_by_key(|&class| (self.classes[class as usize].row, class));
        self.stale.dedup();
        self.work += self.feeder.feed(&self.stale, explored, &self.classes, &self.store, budget)?;
        self.stale.clear();
        self.collect_garbage();
        Ok(())
    }

    /// Passes a few small changes on without searching for all that they could reach, since
    /// most die out at once. What is left after a while becomes the seeds of the wave.
    fn ripple<G: NestedGraph>(&mut self, explored: &mut Explored<G>) {
        let mut next = 0;
        while next < self.seeds.len() && self.seeds.len() < RIPPLE_UP_TO {
            self.recompute(self.seeds[next], explored, false);
            next += 1;
        }
        self.seeds.drain(..next);
    }

    fn take_news<G: NestedGraph>(&mut self, explored: &mut Explored<G>) {
        let blank = Class { row: RowId::EMPTY, base: NONE, offer: NONE };
        self.classes.resize(explored.classes.len(), blank);
        for (from, to) in explored.news.edges.drain(..) {
            let (from, to) = (explored.classes.find(from), explored.classes.find(to));
            if from != to && self.predecessors.of(to).last() != Some(&from) {
                self.predecessors.push(to, from);
                let row = self.classes[to as usize].row;
                if row != RowId::EMPTY && row != self.classes[from as usize].row {
                    self.offer(from, Offer::Successor(to, RowId::EMPTY));
                    self.seeds.push(from);
                }
            }
        }
        for (id, column) in explored.news.exits.drain(..) {
            self.offer(id, Offer::Column(column));
            self.seeds.push(id);
        }
        self.moved_hubs.append(&mut explored.news.hubs);
    }

    #[inline]
    fn offer(&mut self, class: u32, offer: Offer) {
        let latest = &mut self.classes[class as usize].offer;
        self.offers.push((offer, std::mem::replace(latest, self.offers.len() as u32)));
    }

    /// Unites what was offered to `class`, and offers the result to its predecessors.
    /// Only a wave knows that the class lies on no cycle, so only it may change the base.
    fn recompute<G: NestedGraph>(&mut self, class: u32, explored: &mut Explored<G>, in_wave: bool) {
        let Class { row: old, base, offer: mut next } = self.classes[class as usize];
        if next == NONE {
            return;
        }
        let (mut merged, mut old_is_covered) = (false, false);
        let (mut base, mut base_len) = (base, 0);
        match (base != NONE).then(|| explored.classes.find(base)) {
            Some(found) if found != class => {
                base_len = self.store.row_len(self.classes[found as usize].row)
            }
            _ => base = NONE,
        }
        while let Some(&(offer, before)) = self.offers.get(next as usize) {
            next = before;
            match offer {
                Offer::Column(column) => self.unions.insert(column),
                Offer::Successor(successor, covered) => {
                    let successor = explored.classes.find(successor);
                    let row = self.classes[successor as usize].row;
                    if in_wave && successor != class && self.store.row_len(row) > base_len {
                        let candidate = self.base_through(successor, &mut explored.classes);
                        if let Some((found, len)) =
                            candidate.filter(|c| c.0 != class && c.1 > base_len)
                        {
                            (base, base_len) = (found, len);
                        }
                    }
                    old_is_covered |= covered == old;
                    self.unions.take(row);
                }
                Offer::Merged(row) => {
                    merged = true;
                    self.unions.take(row);
                }
            }
        }
        if !old_is_covered {
            self.unions.take(old);
        }
        let row = self.unions.finish(&mut self.store);
        self.classes[class as usize] = Class { row, base, offer: NONE };
        if row == old && !merged {
            return;
        }
        self.facts += (self.store.row_len(row) - self.store.row_len(old)) as u64;
        if !explored.fed.of(class).is_empty() {
            self.stale.push(class);
        }
        for &predecessor in self.predecessors.of(class) {
            let predecessor = explored.classes.find(predecessor);
            if predecessor != class {
                let latest = &mut self.classes[predecessor as usize].offer;
                let before = std::mem::replace(latest, self.offers.len() as u32);
                self.offers.push((Offer::Successor(class, old), before));
                if !in_wave && before == NONE {
                    self.seeds.push(predecessor);
                }
            }
        }
    }

    /// The base that `successor` offers, with the length of its row.
    #[inline]
    fn base_through(&self, successor: u32, classes: &mut Classes) -> Option<(u32, usize)> {
        let base = if classes.generation[successor as usize] > LAST_GENERATION {
            self.classes[successor as usize].base
        } else {
            successor
        };
        let base = (base != NONE).then(|| classes.find(base))?;
        Some((base, self.store.row_len(self.classes[base as usize].row)))
    }

    fn collect_garbage(&mut self) {
        let threshold = 2 * self.live_bytes + 8 * self.classes.len();
        if self.store.heap_bytes() > threshold.max(COLLECT_FROM) {
            let rows = self.classes.iter_mut().map(|class| &mut class.row);
            self.store.retain(rows.chain(self.feeder.rows_mut()));
            self.unions.forget();
            self.live_bytes = self.store.heap_bytes();
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.store.heap_bytes()
            + self.predecessors.heap_bytes()
            + size_of_val(&*self.classes) * 2
            + self.unions.heap_bytes()
            + self.feeder.bundles.heap_bytes()
            + self.offers.capacity() * size_of::<(Offer, u32)>()
    }
}

/// The search against the edges, which merges each cycle into one class.
struct Backwards<'a> {
    waves: &'a mut Waves,
    classes: &'a mut Classes,
    fed: &'a Lists,
}

impl Visitor for Backwards<'_> {
    type Error = Infallible;

    #[inline]
    fn successors(&mut self, class: u32, edges: &mut Vec<u32>) -> Result<(), Infallible> {
        let predecessors = self.waves.predecessors.of(class);
        self.waves.work += VISIT_WORK + predecessors.len() as u64;
        edges.extend(predecessors.iter().map(|&id| self.classes.find(id)));
        Ok(())
    }

    #[inline]
    fn component(&mut self, members: &[u32], predecessors: &mut [u32]) -> Result<(), Infallible> {
        let leader = if let [only] = members { *only } else { self.merge(members, predecessors) };
        self.waves.order.push(leader);
        Ok(())
    }
}

impl Backwards<'_> {
    fn merge(&mut self, members: &[u32], predecessors: &mut [u32]) -> u32 {
        let waves = &mut *self.waves;
        // The hubs of the largest row have the least to catch up on.
        let row_len = |member: &u32| waves.store.row_len(waves.classes[*member as usize].row);
        let leader = members.iter().copied().max_by_key(row_len).unwrap_or(members[0]);
        for &member in members.iter().filter(|&&member| member != leader) {
            self.classes.join(member, leader);
            waves.moved_hubs.extend(self.fed.of(member));
            waves.predecessors.clear(member);
            let class = &mut waves.classes[member as usize];
            let (row, mut next) = (std::mem::take(&mut class.row), class.offer);
            waves.offer(leader, Offer::Merged(row));
            while let Some(&(offer, before)) = waves.offers.get(next as usize) {
                waves.offer(leader, offer);
                next = before;
            }
        }
        predecessors.iter_mut().for_each(|id| *id = self.classes.find(*id));
        predecessors.sort_unstable();
        waves.predecessors.clear(leader);
        predecessors.chunk_by(u32::eq).for_each(|same| waves.predecessors.push(leader, same[0]));
        leader
    }
}
