//! The part of a nested graph that summaries have needed so far.
//!
//! All calls with one entry, bracket and resume share a *hub*: the callers lead to the hub,
//! and the hub to the returns, so that summaries cost a sum and not a product. A *slot* is a
//! node or a hub. Slots that an entry reaches get a dense *id*, and exits get a *column*.

use std::collections::hash_map::Entry;

use cflreach_fastset::{DenseSet, FastSet, elements_of_word};
use rustc_hash::FxHashMap;

use super::classes::Classes;
use super::exits::Exits;
use super::lists::Lists;
use super::trace::Log;
use super::{Call, NONE, NestedGraph, Step, grown};

#[derive(Clone, Debug)]
pub(super) struct Hub {
    /// The call, with the id of its entry in place of the node.
    pub(super) call: Call,
    targets: FastSet,
    /// 0 if a node calls it. If it exists only to be linked to, one more than its entry's.
    generation: u8,
}

/// What the summariser has not yet seen.
#[derive(Clone, Debug, Default)]
pub(super) struct News {
    pub(super) edges: Vec<(u32, u32)>,
    /// Ids with their columns.
    pub(super) exits: Vec<(u32, u32)>,
    pub(super) hubs: Vec<u32>,
}

#[derive(Clone, Debug)]
pub(super) struct Explored<G> {
    pub(super) graph: G,
    /// Slots from here on alternate between nodes and hubs.
    dense_nodes: u32,
    /// For each slot its id plus one, or 0.
    id_of: Vec<u32>,
    unexpanded: Vec<u32>,
    pub(super) classes: Classes,
    pub(super) exits: Exits,
    pub(super) hubs: Vec<Hub>,
    hub_of: FxHashMap<Call, u32>,
    /// For each hub, hubs whose returns it has too.
    links: Lists,
    /// For each id, the hubs that its row feeds.
    pub(super) fed: Lists,
    pub(super) news: News,
    /// Ids, edges and hubs so far.
    pub(super) size: u64,
    /// Whether the steps of nodes and the returns of exits may change.
    pub(super) is_changing: bool,
    pub(super) log: Option<Log>,
    target_bytes: usize,
    steps: Vec<Step>,
    slots: Vec<u32>,
}

impl<G: NestedGraph> Explored<G> {
    pub(super) fn new(graph: G) -> Self {
        Self {
            dense_nodes: graph.node_count() as u32,
            id_of: vec![0; graph.node_count()],
            graph,
            unexpanded: Vec::new(),
            classes: Classes::default(),
            exits: Exits::default(),
            hubs: Vec::new(),
            hub_of: FxHashMap::default(),
            links: Lists::default(),
            fed: Lists::default(),
            news: News::default(),
            size: 0,
            is_changing: false,
            log: None,
            target_bytes: 0,
            steps: Vec::new(),
            slots: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn node_slot(&self, node: u32) -> u32 {
        node + node.saturating_sub(self.dense_nodes)
    }

    #[inline]
    fn hub_slot(&self, hub: u32) -> u32 {
        self.dense_nodes + 2 * hub + 1
    }

    /// The node at `slot`, or else the hub.
    #[inline]
    pub(super) fn node_at(&self, slot: u32) -> Result<u32, u32> {
        match slot.checked_sub(self.dense_nodes) {
            None => Ok(slot),
            Some(extra) if extra % 2 == 0 => Ok(self.dense_nodes + extra / 2),
            Some(extra) => Err(extra / 2),
        }
    }

    /// Appends the slots that `slot` is known to lead to. This may make new hubs.
    #[inline]
    pub(super) fn successors(&mut self, slot: u32, slots: &mut Vec<u32>) {
        match self.node_at(slot) {
            Ok(node) => {
                self.steps.clear();
                self.graph.steps(node, &mut self.steps);
                for at in 0..self.steps.len() {
                    let step = self.steps[at];
                    let next = match step {
                        Step::Local(node) => self.node_slot(node),
                        Step::Call(call) => {
                            let hub = self.hub_at(call);
                            self.hub_slot(hub)
                        }
                    };
                    if let Some(log) = &mut self.log {
                        log.step(slot, step, next);
                    }
                    slots.push(next);
                }
            }
            Err(hub) => {
                let (Hub { call, targets, .. }, from) = (&self.hubs[hub as usize], slots.len());
                targets
                    .iter()
                    .for_each(|target| slots.push(self.graph.resume(target, call.resume)));
                slots[from..].iter_mut().for_each(|node| *node = self.node_slot(*node));
                slots.extend(self.links.of(hub).iter().map(|&link| self.hub_slot(link)));
            }
        }
    }

    /// The hub of `call`, whose entry is a node.
    #[inline]
    pub(super) fn hub_at(&mut self, call: Call) -> u32 {
        let entry = self.visit(self.node_slot(call.entry));
        let entry = self.classes.find(entry);
        self.hub(Call { entry, ..call }, 0)
    }

    /// Has `node` expanded again, if it was before.
    pub(super) fn revisit(&mut self, node: u32) {
        if self.node_id(node).is_some() {
            self.unexpanded.push(self.node_slot(node));
        }
    }

    pub(super) fn node_id(&self, node: u32) -> Option<u32> {
        self.id_of.get(self.node_slot(node) as usize)?.checked_sub(1)
    }

    /// Makes the slots with these `ids`, and the calls of them, count as not yet met.
    pub(super) fn forget(&mut self, ids: &DenseSet) {
        self.id_of
            .iter_mut()
            .filter(|id| **id != 0 && ids.contains(**id - 1))
            .for_each(|id| *id = 0);
        self.hub_of.retain(|call, _| !ids.contains(call.entry));
    }

    /// The id of `slot`. A new one waits for [`Self::expand`].
    #[inline]
    fn visit(&mut self, slot: u32) -> u32 {
        let id = grown(&mut self.id_of, slot);
        if *id == 0 {
            *id = self.classes.add() + 1;
            self.unexpanded.push(slot);
        }
        *id - 1
    }

    /// Expands up to `limit` waiting slots, and tells whether more wait.
    pub(super) fn expand(&mut self, limit: usize) -> bool {
        let mut slots = std::mem::take(&mut self.slots);
        for _ in 0..limit {
            let Some(slot) = self.unexpanded.pop() else { break };
            let (id, node) = (self.id_of[slot as usize] - 1, self.node_at(slot).ok());
            if let Err(hub) = self.node_at(slot) {
                self.classes.generation[id as usize] = self.hubs[hub as usize].generation;
            }
            let exit = node.and_then(|node| self.graph.exit(node));
            if let Some(exit) = exit {
                let column = self.exits.column(exit, &self.graph);
                self.news.exits.push((id, column));
            }
            slots.clear();
            self.successors(slot, &mut slots);
            self.size += 1 + slots.len() as u64;
            // Only hubs gain edges, so a link of a chain always has its successor's row.
            if let (Some(_), None, &[only]) = (node, exit, slots.as_slice())
                && !self.is_changing
            {
                let next = self.visit(only);
                let next = self.classes.find(next);
                self.classes.join(id, next);
                continue;
            }
            for &successor in &slots {
                let next = self.visit(successor);
                self.news.edges.push((id, next));
            }
        }
        self.slots = slots;
        !self.unexpanded.is_empty()
    }

    pub(super) fn has_hub(&self, call: Call) -> bool {
        self.hub_of.contains_key(&call)
    }

    /// The hub of `call`, whose entry is an id.
    #[inline]
    pub(super) fn hub(&mut self, call: Call, generation: u8) -> u32 {
        *self.hub_of.entry(call).or_insert_with(|| {
            let hub = self.hubs.len() as u32;
            self.hubs.push(Hub { call, targets: FastSet::new(), generation });
            self.news.hubs.push(hub);
            self.size += 1;
            hub
        })
    }

    /// A new hub with the bracket and resume of `hub`, which no entry feeds.
    pub(super) fn bundle_like(&mut self, hub: u32) -> u32 {
        let Hub { call, generation, .. } = self.hubs[hub as usize];
        let call = Call { entry: NONE, ..call };
        self.hubs.push(Hub { call, targets: FastSet::new(), generation });
        self.hubs.len() as u32 - 1
    }

    /// Lets the class of its entry feed `hub`, and returns that class. If the class feeds an
    /// equal hub already, `hub` is linked to that one instead.
    pub(super) fn attach(&mut self, hub: u32) -> Option<u32> {
        let call = &mut self.hubs[hub as usize].call;
        let class = self.classes.find(call.entry);
        if std::mem::replace(&mut call.entry, class) != class {
            match self.hub_of.entry(*call) {
                Entry::Vacant(free) => drop(free.insert(hub)),
                Entry::Occupied(twin) => {
                    let twin = *twin.get();
                    self.link(hub, twin);
                    return None;
                }
            }
        }
        self.fed.push(class, hub);
        Some(class)
    }

    /// Gives `hub` all returns that `other` has or will have.
    pub(super) fn link(&mut self, hub: u32, other: u32) {
        self.links.push(hub, other);
        self.add_edge(hub, self.hub_slot(other));
    }

    /// Gives `hub` the returns of `column` that match it.
    #[inline]
    pub(super) fn add_returns(&mut self, hub: u32, column: u32) {
        let Call { bracket, resume, .. } = self.hubs[hub as usize].call;
        for at in self.exits.positions(column, bracket) {
            let (place, targets) = self.exits.targets(at);
            let known = &mut self.hubs[hub as usize].targets;
            self.target_bytes -= known.heap_bytes();
            let new = known.insert_word(place, targets);
            self.target_bytes += known.heap_bytes();
            if self.log.is_some() || self.hub_id(hub).is_some() {
                for target in elements_of_word(place, new) {
                    let node = self.graph.resume(target, resume);
                    self.add_edge(hub, self.node_slot(node));
                }
            }
        }
    }

    /// A hub has an id only if an entry reaches it. Otherwise no summary depends on it.
    #[inline]
    pub(super) fn hub_id(&self, hub: u32) -> Option<u32> {
        self.id_of.get(self.hub_slot(hub) as usize)?.checked_sub(1)
    }

    #[inline]
    fn add_edge(&mut self, hub: u32, slot: u32) {
        let from = self.hub_slot(hub);
        if let Some(log) = &mut self.log {
            log.summary(from, slot);
        }
        if let Some(id) = self.hub_id(hub) {
            let next = self.visit(slot);
            self.news.edges.push((id, next));
        }
    }

    /// Whether the summariser has seen everything.
    #[inline]
    pub(super) fn is_settled(&self) -> bool {
        let News { edges, exits, hubs } = &self.news;
        self.unexpanded.is_empty() && hubs.is_empty() && edges.is_empty() && exits.is_empty()
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.id_of)
            + self.classes.len() * 4
            + self.exits.heap_bytes()
            + self.log.as_ref().map_or(0, Log::heap_bytes)
            + size_of_val(&*self.hubs) * 2
            + size_of_val(&*self.news.edges)
            + self.target_bytes
            + self.links.heap_bytes()
            + self.fed.heap_bytes()
    }
}
