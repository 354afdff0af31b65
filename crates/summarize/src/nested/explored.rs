//! The part of the graph that summaries have needed so far.
//!
//! It turns the graph's steps, and the returns that hubs are given, into edges between slots. An
//! edge that some entry reaches becomes *news*, which the waves or the worklist take in.

use cflreach_fastset::Exhausted;
use cflreach_fastset::internal::{Meter, OUT_OF_WORK};

use super::classes::Classes;
use super::exits::Exits;
use super::giving::{Gain, Giving};
use super::graph::{NodeCall, NodeStep, TypedGraph};
use super::hubs::{HubKey, Hubs};
use super::ids::{Bracket, Class, Column, Hub, Node, Occupant, Slot, Slots, Target};
use super::log::Log;
use super::{NestedGraph, Step};

/// What the rows do not yet reflect.
#[derive(Clone, Debug, Default)]
pub(super) struct News {
    pub(super) edges: Vec<(Class, Class)>,
    /// Classes that have a node with the exit of this column.
    pub(super) exits: Vec<(Class, Column)>,
    /// Hubs that are not yet attached.
    pub(super) hubs: Vec<Hub>,
}

impl News {
    pub(super) fn heap_bytes(&self) -> usize {
        8 * (self.edges.capacity() + self.exits.capacity()) + 4 * self.hubs.capacity()
    }

    #[inline]
    fn is_empty(&self) -> bool {
        self.hubs.is_empty() && self.edges.is_empty() && self.exits.is_empty()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Explored<G> {
    graph: TypedGraph<G>,
    slots: Slots,
    classes: Classes,
    exits: Exits,
    hubs: Hubs,
    /// Slots that have a class, but whose edges are not yet news.
    unexpanded: Vec<(Slot, Class)>,
    news: News,
    /// Empty, except while it is lent.
    gains: Vec<(Hub, Gain)>,
    log: Option<Log>,
    /// Whether the steps of nodes and the returns of exits may change.
    is_changing: bool,
    /// Slots and edges so far.
    size: u64,
    size_limit: u64,
    summary_limit: u64,
    steps: Vec<Step>,
    successors: Vec<Slot>,
}

impl<G: NestedGraph> Explored<G> {
    pub(super) fn new(graph: G, is_changing: bool) -> Self {
        Self {
            slots: Slots::new(graph.node_count()),
            classes: Classes::new(graph.node_count()),
            graph: TypedGraph(graph),
            exits: Exits::default(),
            hubs: Hubs::default(),
            unexpanded: Vec::new(),
            news: News::default(),
            gains: Vec::new(),
            log: None,
            is_changing,
            size: 0,
            size_limit: u64::MAX,
            summary_limit: u64::MAX,
            steps: Vec::new(),
            successors: Vec::new(),
        }
    }

    /// Calls `visit` with each slot that `slot` is known to lead to. A node's calls get their hubs
    /// here, and those have all their edges only once the solver is settled again.
    #[inline]
    pub(super) fn for_each_successor(&mut self, slot: Slot, mut visit: impl FnMut(Slot)) {
        match self.slots.occupant(slot) {
            Occupant::Node(node) => self.for_each_step(node, |_, next| visit(next)),
            Occupant::Hub(hub) => {
                let resume = self.hubs.key(hub).resume;
                let targets = self.hubs.targets(hub);
                targets.for_each(|target| {
                    self.graph
                        .resume(target, resume)
                        .for_each(|node| visit(self.slots.of_node(node)));
                });
                self.hubs.links(hub).iter().for_each(|&link| visit(self.slots.of_hub(link)));
            }
        }
    }

    /// Calls `visit` with each step of `node`, and the slot that it leads to.
    #[inline]
    pub(super) fn for_each_step(&mut self, node: Node, mut visit: impl FnMut(NodeStep, Slot)) {
        self.graph.read_steps(node, &mut self.steps);
        for at in 0..self.steps.len() {
            let step = self.steps[at].into();
            visit(step, self.follow(self.slots.of_node(node), step));
        }
    }

    /// The slot that `step` leads to from the node at `from`.
    #[inline]
    fn follow(&mut self, from: Slot, step: NodeStep) -> Slot {
        let to = match step {
            NodeStep::Local(node) => self.slots.of_node(node),
            NodeStep::Call(NodeCall { entry, bracket, resume }) => {
                let entry = self.enter(entry);
                self.slots.of_hub(self.hub(HubKey { entry, bracket, resume }, 0))
            }
        };
        if let Some(log) = &mut self.log {
            log.add_step(from, step, to);
        }
        to
    }

    /// The leader of the class of `node`, whose row will be kept from now on.
    #[inline]
    pub(super) fn enter(&mut self, node: Node) -> Class {
        let class = self.meet(self.slots.of_node(node));
        self.classes.find(class)
    }

    /// The class of `slot`. If the slot is new, it waits for [`Self::expand`].
    #[inline]
    fn meet(&mut self, slot: Slot) -> Class {
        self.classes.of(slot).unwrap_or_else(|| {
            let link_depth = match self.slots.occupant(slot) {
                Occupant::Node(_) => 0,
                Occupant::Hub(hub) => self.hubs.link_depth(hub),
            };
            let class = self.classes.add(slot, link_depth);
            self.unexpanded.push((slot, class));
            class
        })
    }

    /// Makes news of the edges and exits of all slots that wait, and of all that those reach.
    /// `other_bytes` is what the caller holds beside this structure.
    pub(super) fn expand(
        &mut self,
        meter: &mut Meter,
        other_bytes: impl Fn() -> usize,
    ) -> Result<(), Exhausted> {
        let mut successors = std::mem::take(&mut self.successors);
        while let Some((slot, class)) = self.unexpanded.pop() {
            let (is_node, is_exit) = match self.slots.occupant(slot) {
                Occupant::Node(node) => (true, self.announce_exit(node, class)),
                Occupant::Hub(_) => (false, false),
            };
            successors.clear();
            self.for_each_successor(slot, |next| successors.push(next));
            successors.retain(|&next| !self.is_plain(next));
            self.size += 1 + successors.len() as u64;
            if self.size > self.size_limit {
                return Err(OUT_OF_WORK);
            }
            match successors[..] {
                // Only hubs gain edges, so a node with one way on always has the row of that way.
                [only] if is_node && !is_exit && !self.is_changing => {
                    let next = self.meet(only);
                    let next = self.classes.find(next);
                    self.classes.merge(class, next);
                }
                _ => successors.iter().for_each(|&next| self.announce_edge(class, next)),
            }
            meter.spend(1 + successors.len() as u64, || self.heap_bytes() + other_bytes())?;
        }
        self.successors = successors;
        if let Some(log) = &mut self.log {
            log.begin_round();
        }
        Ok(())
    }

    /// Whether `slot` is known to reach no call and no exit, so that no row needs it.
    #[inline]
    pub(super) fn is_plain(&self, slot: Slot) -> bool {
        matches!(self.slots.occupant(slot), Occupant::Node(node) if self.graph.is_plain(node))
    }

    /// Tells whether `node` has an exit.
    #[inline]
    fn announce_exit(&mut self, node: Node, class: Class) -> bool {
        let Some(exit) = self.graph.exit(node) else { return false };
        self.news.exits.push((class, self.exits.column(exit, &self.graph)));
        true
    }

    #[inline]
    fn announce_edge(&mut self, from: Class, to: Slot) {
        let to = self.meet(to);
        self.news.edges.push((from, to));
    }

    /// The hub with `key`, which is news if it is new.
    #[inline]
    pub(super) fn hub(&mut self, key: HubKey, link_depth: u8) -> Hub {
        self.giving().hub(key, link_depth)
    }

    /// Lets `work` give hubs their summary edges, and then makes news of those.
    #[inline]
    pub(super) fn give<T>(&mut self, work: impl FnOnce(&mut Giving<'_>) -> T) -> T {
        let outcome = work(&mut self.giving());
        for at in 0..self.gains.len() {
            let (hub, gain) = self.gains[at];
            match gain {
                Gain::Link(other) => self.announce_summary_edge(hub, self.slots.of_hub(other)),
                Gain::Returns(targets) => targets.iter().for_each(|target| {
                    let nodes = self.graph.resume(target, self.hubs.key(hub).resume);
                    nodes
                        .for_each(|node| self.announce_summary_edge(hub, self.slots.of_node(node)));
                }),
            }
        }
        self.gains.clear();
        outcome
    }

    #[inline]
    fn giving(&mut self) -> Giving<'_> {
        Giving {
            slots: self.slots,
            classes: &self.classes,
            exits: &self.exits,
            hubs: &mut self.hubs,
            new_hubs: &mut self.news.hubs,
            gains: &mut self.gains,
            lists_all_gains: self.log.is_some(),
            is_changing: self.is_changing,
            summary_limit: self.summary_limit,
        }
    }

    #[inline]
    fn announce_summary_edge(&mut self, hub: Hub, to: Slot) {
        let from = self.slots.of_hub(hub);
        self.log.iter_mut().for_each(|log| log.add_summary_edge(from, to));
        if let Some(class) = self.classes.of(from) {
            self.announce_edge(class, to);
        }
    }

    /// As [`Giving::attach`], and it makes the next look for the class faster.
    pub(super) fn attach(&mut self, hub: Hub) -> Option<Class> {
        self.classes.find(self.hubs.key(hub).entry);
        self.give(|giving| giving.attach(hub))
    }

    /// Whether the rows reflect everything.
    #[inline]
    pub(super) fn is_settled(&self) -> bool {
        self.unexpanded.is_empty() && self.news.is_empty()
    }

    pub(super) fn news_count(&self) -> usize {
        self.news.edges.len() + self.news.exits.len()
    }

    /// Exchanges the news for `spare`, which must be empty.
    pub(super) fn take_news(&mut self, spare: &mut News) {
        std::mem::swap(&mut self.news, spare);
    }

    pub(super) fn limit_size(&mut self, size: u64) {
        self.size_limit = size;
    }

    pub(super) fn limit_summaries(&mut self, edges: u64) {
        self.summary_limit = edges;
    }

    /// Writes all edges from now on into `log`, if that is one. Returns the log that it had.
    pub(super) fn set_log(&mut self, log: Option<Log>) -> Option<Log> {
        std::mem::replace(&mut self.log, log)
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.classes.heap_bytes()
            + self.exits.heap_bytes()
            + self.hubs.heap_bytes()
            + self.log.as_ref().map_or(0, Log::heap_bytes)
            + self.news.heap_bytes()
            + size_of_val(&*self.unexpanded)
            + self.gains.capacity() * size_of::<(Hub, Gain)>()
    }
}

/// What a graph that changes needs.
impl<G: NestedGraph> Explored<G> {
    /// Takes note of one more `step` of `node`.
    pub(super) fn add_step(&mut self, node: Node, step: NodeStep) {
        let slot = self.slots.of_node(node);
        if let Some(class) = self.classes.of(slot) {
            let to = self.follow(slot, step);
            self.announce_edge(class, to);
        }
    }

    /// Takes note that `node` may have gained its exit.
    pub(super) fn add_exit(&mut self, node: Node) {
        if let Some(class) = self.class_at(node) {
            self.announce_exit(node, class);
        }
    }

    /// Takes note of one more return of `column`. No hub is given it.
    pub(super) fn add_return(&mut self, column: Column, bracket: Bracket, target: Target) {
        self.exits.add_return(column, bracket, target);
    }

    /// Has the steps and the exit of `node` read again, if they were before.
    pub(super) fn expand_again(&mut self, node: Node) {
        let slot = self.slots.of_node(node);
        self.unexpanded.extend(self.classes.of(slot).map(|class| (slot, class)));
    }

    pub(super) fn read_returns_again(&mut self, column: Column) {
        self.exits.read_returns(column, &self.graph);
    }

    /// An id of the class of `node`, if some entry reaches it.
    pub(super) fn class_at(&self, node: Node) -> Option<Class> {
        self.classes.of(self.slots.of_node(node))
    }

    /// The column of the exit of `node`, if some entry has reached that exit.
    pub(super) fn column_at(&self, node: Node) -> Option<Column> {
        self.exits.known_column(self.graph.exit(node)?)
    }
}

/// Its parts. Only the classes, which the waves merge, are changed from outside.
impl<G> Explored<G> {
    #[inline]
    pub(super) fn graph(&self) -> &TypedGraph<G> {
        &self.graph
    }

    #[inline]
    pub(super) fn graph_mut(&mut self) -> &mut TypedGraph<G> {
        &mut self.graph
    }

    #[inline]
    pub(super) fn slots(&self) -> Slots {
        self.slots
    }

    #[inline]
    pub(super) fn classes(&self) -> &Classes {
        &self.classes
    }

    #[inline]
    pub(super) fn classes_and_hubs(&mut self) -> (&mut Classes, &Hubs) {
        (&mut self.classes, &self.hubs)
    }

    #[inline]
    pub(super) fn exits(&self) -> &Exits {
        &self.exits
    }

    #[inline]
    pub(super) fn hubs(&self) -> &Hubs {
        &self.hubs
    }

    pub(super) fn is_changing(&self) -> bool {
        self.is_changing
    }

    /// How many slots, edges and hubs it has met.
    pub(super) fn size(&self) -> u64 {
        self.size + self.hubs.len() as u64
    }
}
