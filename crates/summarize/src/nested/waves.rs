//! Rows by closure, brought up to date in waves. [The module's front page](super) shows one.

use std::convert::Infallible;

use cflreach_fastset::internal::{Meter, Unions};
use cflreach_fastset::{Exhausted, RowId};
use cflreach_support::pipeline::{has_two_threads, pipeline};
use cflreach_support::{Id, Loan, Pool};
use cflreach_tc::{ComponentSearch, Visitor};
use rustc_hash::FxHashSet;

use super::class_rows::{Changes, ClassRows};
use super::classes::Classes;
use super::explored::{Explored, News};
use super::feeding::{Feeder, Hungry};
use super::giving::Giving;
use super::hubs::Hubs;
use super::ids::{Class, Hub};
use super::inputs::{Input, Inputs};
use super::lists::Lists;
use super::{NestedGraph, Tuning};

/// So many batches may wait to be fed.
const MOST_WAITING: usize = 64;

/// What starting a wave costs, and what its search costs for each class, as the words that could
/// be read in that time. They matter where waves are many and tiny, as on two long cycles.
const WAVE_WORK: u64 = 128;
const VISIT_WORK: u64 = 4;
/// The largest link depth of a base. Linking to a base makes a hub for it. That hub has a class,
/// which may become a base and make another hub, and without a bound this would never end. With 0,
/// alias/perlbench takes 1.5 times the instructions.
const DEEPEST_BASE: u8 = 1;

/// What taking in the news and searching from them allocates, for each new class and each edge or exit.
const BYTES_PER_CLASS: usize = 64;
const BYTES_PER_NEWS: usize = 24;

/// What the waves have done.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    pub(super) waves: u64,
    /// What they have cost, in words read.
    pub(super) work: u64,
    /// How many pairs of a class and an exit they have found.
    pub(super) facts: u64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Waves {
    rows: ClassRows,
    predecessors: Lists<Class, Class>,
    feeder: Feeder,
    /// The rows as the feeder reads them while it has a thread of its own.
    copy_of_rows: ClassRows,
    unions: Unions,
    tally: Tally,
    /// The size of the store when it last held no outdated rows.
    live_bytes: usize,

    // All below is empty between two waves, and only keeps its memory.
    news: News,
    inputs: Inputs,
    /// Classes with inputs, from which the search begins.
    seeds: Vec<Class>,
    search: ComponentSearch,
    /// The classes that the search has found, each before those that it reaches.
    order: Vec<Class>,
    /// Hubs that are new, or whose entry was merged into another class.
    unattached: Vec<Hub>,
    /// Of the current batch, the classes that were recomputed, and those whose rows have grown.
    recomputed: Vec<Class>,
    hungry: Vec<Hungry>,
}

/// Whether a class is recomputed in the order of a search, which has merged all cycles.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pass {
    Ordered,
    Direct,
}

impl Waves {
    /// One wave: takes in the news, and leaves there the summary edges that follow from them.
    pub(super) fn run<G: NestedGraph>(
        &mut self,
        explored: &mut Explored<G>,
        tuning: &Tuning,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        self.tally.waves += 1;
        self.tally.work += WAVE_WORK;
        let new_classes = explored.classes().len() - self.rows.len();
        let growth = BYTES_PER_CLASS * new_classes + BYTES_PER_NEWS * explored.news_count();
        meter.spend(growth as u64 / 256, || self.heap_bytes() + explored.heap_bytes() + growth)?;
        self.take_news(explored);
        if explored.is_changing() {
            self.pass_on_directly(explored, tuning.direct_pass_up_to);
        }
        self.search_backwards(explored);
        let attach = |hub| Some(Hungry { class: explored.attach(hub)?, only: Some(hub) });
        let attached = self.unattached.drain(..).filter_map(attach).collect();
        let other_bytes = explored.heap_bytes() - explored.hubs().heap_bytes();
        let mut feeder = std::mem::take(&mut self.feeder);
        feeder.begin_wave();
        let outcome = explored.give(|giving| {
            self.recompute_and_feed((&mut feeder, giving), attached, tuning, (meter, other_bytes))
        });
        self.tally.work += feeder.take_work();
        self.feeder = feeder;
        outcome?;
        self.inputs.clear();
        self.collect_garbage(tuning);
        Ok(())
    }

    /// Step 1: new edges and exits become inputs of their classes.
    fn take_news<G: NestedGraph>(&mut self, explored: &mut Explored<G>) {
        explored.take_news(&mut self.news);
        let classes = explored.classes_and_hubs().0;
        self.rows.grow_to(classes.len());
        self.inputs.grow_to(classes.len());
        for (from, to) in self.news.edges.drain(..) {
            let (from, to) = (classes.find(from), classes.find(to));
            if from != to && self.predecessors.of(to).last() != Some(&from) {
                self.predecessors.push(to, from);
                if ![RowId::EMPTY, self.rows.id(from)].contains(&self.rows.id(to)) {
                    self.inputs.add(from, Input::Successor { successor: to, had: RowId::EMPTY });
                    self.seeds.push(from);
                }
            }
        }
        for (class, column) in self.news.exits.drain(..) {
            let class = classes.find(class);
            self.inputs.add(class, Input::Column(column));
            self.seeds.push(class);
        }
        self.unattached.append(&mut self.news.hubs);
    }

    /// In a graph that changes, most changes die out at once. So they are first passed on without
    /// a search for all that they could reach. What is left after `limit` classes seeds the search.
    fn pass_on_directly<G: NestedGraph>(&mut self, explored: &mut Explored<G>, limit: usize) {
        let mut next = 0;
        while next < self.seeds.len() && self.seeds.len() < limit {
            let (class, classes) = (self.seeds[next], explored.classes_and_hubs().0);
            // As the search would, this keeps the ways to the leaders short.
            self.predecessors.of(class).iter().for_each(|&id| _ = classes.find(id));
            self.recompute(class, classes, Pass::Direct);
            next += 1;
        }
        self.seeds.drain(..next);
    }

    /// Step 2: finds and orders all classes that reach a seed, and merges each cycle among them.
    fn search_backwards<G: NestedGraph>(&mut self, explored: &mut Explored<G>) {
        let mut search = std::mem::take(&mut self.search);
        let (classes, hubs) = explored.classes_and_hubs();
        let mut backwards = Backwards { classes, hubs, waves: self };
        while let Some(seed) = backwards.waves.seeds.pop() {
            let Ok(()) = search.run(backwards.classes.find(seed).to_u32(), &mut backwards);
        }
        self.search = search;
    }

    /// Steps 3 and 4, a batch of classes at a time. The hubs of a class need only its row and those
    /// that came before. So in a large wave, another thread feeds them while the next batch is
    /// recomputed. It reads a copy of the rows, and gives the same edges.
    fn recompute_and_feed(
        &mut self,
        (feeder, giving): (&mut Feeder, &mut Giving<'_>),
        mut attached: Vec<Hungry>,
        tuning: &Tuning,
        (meter, other_bytes): (&mut Meter, usize),
    ) -> Result<(), Exhausted> {
        let classes = giving.classes;
        if self.order.len() >= 2 * tuning.batch && has_two_threads() {
            let mut copy = std::mem::take(&mut self.copy_of_rows);
            copy.catch_up_with(&self.rows);
            let held = other_bytes + self.heap_bytes() + copy.heap_bytes();
            let hub_bytes = other_bytes + giving.heap_bytes();
            let (mut feeders_meter, spare_changes) = (meter.clone(), Pool::<Changes>::default());
            let feed = |(changes, mut hungry): (Loan<'_, Changes>, Vec<Hungry>)| {
                copy.apply(&changes);
                drop(changes);
                feeder.feed_all(&mut hungry, (giving, &copy), tuning, (&mut feeders_meter, held))
            };
            pipeline(MOST_WAITING, feed, |send| {
                while !self.order.is_empty() {
                    let known = self.rows.store().row_count();
                    let held = hub_bytes + self.rows.heap_bytes();
                    self.recompute_batch(classes, tuning, (meter, held))?;
                    let mut changes = spare_changes.lend();
                    self.rows.write_changes(known, &self.recomputed, &mut changes);
                    send((changes, std::mem::take(&mut self.hungry)))?;
                }
                Ok(())
            })?;
            self.copy_of_rows = copy;
        }
        loop {
            self.recompute_batch(classes, tuning, (meter, other_bytes + giving.heap_bytes()))?;
            let is_last = self.recomputed.is_empty() && self.order.is_empty();
            if is_last {
                self.hungry.append(&mut attached);
            }
            let held = other_bytes + self.heap_bytes();
            feeder.feed_all(&mut self.hungry, (giving, &self.rows), tuning, (meter, held))?;
            if is_last {
                return Ok(());
            }
        }
    }

    fn recompute_batch(
        &mut self,
        classes: &Classes,
        tuning: &Tuning,
        (meter, other_bytes): (&mut Meter, usize),
    ) -> Result<(), Exhausted> {
        self.recomputed.clear();
        while self.recomputed.len() < tuning.batch
            && let Some(class) = self.order.pop()
        {
            self.search.forget(class.to_u32());
            self.recompute(class, classes, Pass::Ordered);
            let words = self.unions.take_work();
            self.tally.work += words;
            meter.spend(1 + words / 16, || self.heap_bytes() + other_bytes)?;
        }
        Ok(())
    }

    /// Step 3: unites the inputs of `class`, and makes a changed row an input of its predecessors.
    fn recompute(&mut self, class: Class, classes: &Classes, pass: Pass) {
        let Some(mut inputs) = self.inputs.take(class) else { return };
        let old = self.rows.id(class);
        let mut base = classes.leader(self.rows.base(class));
        let mut base_len = if base == class { 0 } else { self.rows.row_len(base) };
        let (mut has_merged, mut old_is_covered) = (false, false);
        while let Some(input) = self.inputs.next(&mut inputs) {
            match input {
                Input::Column(column) => self.unions.insert(column.to_u32()),
                Input::Merged(row) => {
                    has_merged = true;
                    self.unions.take(row);
                }
                Input::Successor { successor, had } => {
                    let successor = classes.leader(successor);
                    old_is_covered |= had == old;
                    self.unions.take(self.rows.id(successor));
                    // Two classes on an unmerged cycle could become each other's base, and their
                    // hubs would then wait for each other. Only a search rules that out.
                    if pass == Pass::Ordered
                        && successor != class
                        && self.rows.row_len(successor) > base_len
                    {
                        let candidate = self.base_by_way_of(successor, classes);
                        if let Some(better) =
                            candidate.filter(|&it| it != class && self.rows.row_len(it) > base_len)
                        {
                            (base, base_len) = (better, self.rows.row_len(better));
                        }
                    }
                }
            }
        }
        if !old_is_covered {
            self.unions.take(old);
        }
        let row = self.unions.finish(self.rows.store_mut());
        self.rows.set(class, row, base);
        self.recomputed.push(class);
        // The predecessors of a merged class have not all seen its row.
        if row != old || has_merged {
            self.tally.facts += (self.rows.row_len(class) - self.rows.store().row_len(old)) as u64;
            self.hungry.push(Hungry { class, only: None });
            self.pass_on(class, old, classes, pass);
        }
    }

    /// The base that a class could have through its `successor`.
    #[inline]
    fn base_by_way_of(&self, successor: Class, classes: &Classes) -> Option<Class> {
        if classes.link_depth(successor) <= DEEPEST_BASE {
            return Some(successor);
        }
        Some(classes.leader(self.rows.base(successor))).filter(|&base| base != successor)
    }

    /// Makes the row of `class`, which `had` another before, an input of its predecessors.
    #[inline]
    fn pass_on(&mut self, class: Class, had: RowId, classes: &Classes, pass: Pass) {
        self.forget_dropped_predecessors(class, classes);
        for &predecessor in self.predecessors.of(class) {
            let predecessor = classes.leader(predecessor);
            if predecessor != class {
                let is_first =
                    self.inputs.add(predecessor, Input::Successor { successor: class, had });
                self.seeds.extend((is_first && pass == Pass::Direct).then_some(predecessor));
            }
        }
    }

    /// Frees outdated rows once they are as many as the live ones, and worth a pass over the classes.
    fn collect_garbage(&mut self, tuning: &Tuning) {
        let threshold = 2 * self.live_bytes + 8 * self.rows.len();
        if self.rows.store().heap_bytes() > threshold.max(tuning.collect_from) {
            self.rows.collect(self.feeder.rows_mut());
            self.unions.forget();
            self.copy_of_rows.clear();
            self.live_bytes = self.rows.store().heap_bytes();
        }
    }

    /// Drops the classes that reach one of `starts`, by edges or by calls, and returns the hubs
    /// that they fed. What is needed again is then explored as if it were new.
    pub(super) fn drop_reaching<G: NestedGraph>(
        &mut self,
        starts: Vec<Class>,
        explored: &mut Explored<G>,
    ) -> Vec<Hub> {
        let (mut waiting, slots) = (starts, explored.slots());
        let (classes, hubs) = explored.classes_and_hubs();
        let mut starved = Vec::new();
        while let Some(class) = waiting.pop() {
            let class = classes.find(class);
            if classes.drop_class(class) {
                self.rows.take(class);
                waiting.extend(self.predecessors.of(class));
                waiting.extend(
                    hubs.fed_by(class).iter().filter_map(|&hub| classes.of(slots.of_hub(hub))),
                );
                starved.extend(hubs.fed_by(class));
            }
        }
        for &hub in &starved {
            self.feeder.starve(hub, hubs.key(hub).watched_source().is_some());
        }
        starved
    }

    /// The hubs whose entries reach one of `starts`, unless finding them takes over `limit` steps.
    pub(super) fn hubs_reaching<G>(
        &self,
        starts: &[Class],
        limit: usize,
        explored: &Explored<G>,
    ) -> Option<Vec<Hub>> {
        let (classes, mut waiting) = (explored.classes(), starts.to_vec());
        let (mut met, mut found, mut steps) = (FxHashSet::default(), Vec::new(), 0);
        while let Some(class) = waiting.pop() {
            let class = classes.leader(class);
            if !classes.is_dropped(class) && met.insert(class) {
                let (predecessors, hubs) =
                    (self.predecessors.of(class), explored.hubs().fed_by(class));
                steps += 1 + predecessors.len() + hubs.len();
                if steps > limit {
                    return None;
                }
                waiting.extend(predecessors);
                found.extend(hubs);
            }
        }
        Some(found)
    }

    #[inline]
    fn forget_dropped_predecessors(&mut self, class: Class, classes: &Classes) {
        if classes.dropped_slots() > 0 {
            self.predecessors.retain(class, |predecessor| !classes.is_dropped(predecessor));
        }
    }

    pub(super) fn rows(&self) -> &ClassRows {
        &self.rows
    }

    /// Ids of the classes with an edge to `leader`. Some may be dropped.
    pub(super) fn predecessors(&self, leader: Class) -> &[Class] {
        self.predecessors.of(leader)
    }

    pub(super) fn feeder(&self) -> &Feeder {
        &self.feeder
    }

    pub(super) fn feeder_mut(&mut self) -> &mut Feeder {
        &mut self.feeder
    }

    pub(super) fn tally(&self) -> Tally {
        self.tally
    }

    /// Whether nothing is left of the last wave.
    pub(super) fn is_at_rest(&self) -> bool {
        self.inputs.are_all_taken() && self.seeds.is_empty() && self.unattached.is_empty()
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.rows.heap_bytes()
            + self.predecessors.heap_bytes()
            + self.inputs.heap_bytes()
            + self.unions.heap_bytes()
            + self.feeder.heap_bytes()
            + self.copy_of_rows.heap_bytes()
            + self.news.heap_bytes()
            + size_of::<Class>() * (self.seeds.capacity() + self.order.capacity() + self.rows.len())
    }
}

/// The search against the edges, which merges each cycle into one class.
struct Backwards<'a> {
    waves: &'a mut Waves,
    classes: &'a mut Classes,
    hubs: &'a Hubs,
}

impl Visitor for Backwards<'_> {
    type Error = Infallible;

    #[inline]
    fn successors(&mut self, class: u32, edges: &mut Vec<u32>) -> Result<(), Infallible> {
        let class = Class::from_u32(class);
        self.waves.forget_dropped_predecessors(class, self.classes);
        let predecessors = self.waves.predecessors.of(class);
        self.waves.tally.work += VISIT_WORK + predecessors.len() as u64;
        edges.extend(predecessors.iter().map(|&id| self.classes.find(id).to_u32()));
        Ok(())
    }

    #[inline]
    fn component(&mut self, members: &[u32], predecessors: &mut [u32]) -> Result<(), Infallible> {
        let leader = match *members {
            [only] => Class::from_u32(only),
            _ => self.merge(members.iter().map(|&member| Class::from_u32(member)), predecessors),
        };
        self.waves.order.push(leader);
        Ok(())
    }
}

impl Backwards<'_> {
    /// Makes one class of the `members` of a cycle, and returns its leader.
    fn merge(
        &mut self,
        members: impl Iterator<Item = Class> + Clone,
        predecessors: &mut [u32],
    ) -> Class {
        let waves = &mut *self.waves;
        // The hubs of the largest row have the least to catch up on.
        let leader = members.clone().max_by_key(|&member| waves.rows.row_len(member));
        let leader = leader.expect("a component has a member");
        for member in members.filter(|&member| member != leader) {
            self.classes.merge(member, leader);
            waves.unattached.extend(self.hubs.fed_by(member));
            waves.predecessors.clear(member);
            waves.inputs.add(leader, Input::Merged(waves.rows.take(member)));
            let Some(mut inputs) = waves.inputs.take(member) else { continue };
            while let Some(input) = waves.inputs.next(&mut inputs) {
                waves.inputs.add(leader, input);
            }
        }
        predecessors
            .iter_mut()
            .for_each(|id| *id = self.classes.find(Class::from_u32(*id)).to_u32());
        predecessors.sort_unstable();
        waves.predecessors.clear(leader);
        for same in predecessors.chunk_by(u32::eq) {
            waves.predecessors.push(leader, Class::from_u32(same[0]));
        }
        leader
    }
}
