//! The solver: summaries on demand, and the choice of how to find them.

use std::ops::ControlFlow;

use cflreach_fastset::{Budget, DenseSet, Exhausted, Relation};

use super::explored::Explored;
use super::waves::Waves;
use super::worklist::Worklist;
use super::{NestedGraph, answer};

/// The waves may cost this much for each fact, which is about what the worklist pays at best,
const WORK_PER_FACT: u64 = 24;
/// and this much for each node and edge, which covers a few dozen waves over all of them.
const WORK_PER_SIZE: u64 = 96;
const CHECK_EVERY: usize = 1 << 14;

/// How a [`Solver`] finds summaries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Closure for as long as it has cost no more than the worklist would have, give or take
    /// a constant factor, and then the worklist, which keeps what was found. O(n³/w).
    #[default]
    Adaptive,
    /// Waves of depth-first closure over shared rows. By far the fastest on real programs,
    /// but where summaries appear one by one there can be n² waves.
    Closure,
    /// The set-difference worklist of Chaudhuri (2008, section 3.1). O(n³/w).
    Worklist,
}

/// What a [`Solver`] has done so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Nodes and hubs that summaries have needed.
    pub nodes: usize,
    /// Exits among them.
    pub exits: usize,
    /// Groups of calls that share their returns.
    pub hubs: usize,
    /// Waves of closure.
    pub waves: u64,
    /// Whether the worklist has been used.
    pub used_worklist: bool,
}

/// Answers same-context questions about a [`NestedGraph`], and keeps its summaries between
/// them. [The module](super) has an example.
///
/// Once its budget has run out, it answers every later question with that error.
#[derive(Clone, Debug)]
pub struct Solver<G> {
    pub(super) explored: Explored<G>,
    method: Method,
    pub(super) waves: Waves,
    worklist: Option<Worklist>,
    pub(super) budget: Budget,
    rounds: usize,
    pub(super) failure: Option<Exhausted>,
}

impl<G: NestedGraph> Solver<G> {
    /// A solver that has not yet looked at `graph`.
    pub fn new(graph: G, method: Method, budget: Budget) -> Self {
        Self {
            explored: Explored::new(graph),
            method,
            waves: Waves::default(),
            worklist: (method == Method::Worklist).then(Worklist::default),
            budget,
            rounds: 0,
            failure: None,
        }
    }

    /// The graph.
    pub fn graph(&self) -> &G {
        &self.explored.graph
    }

    /// The graph. Its steps, exits and returns must stay as they are.
    pub fn graph_mut(&mut self) -> &mut G {
        &mut self.explored.graph
    }

    /// For each `(source, node)` of `roots`, pairs `source` with the outputs that `node`
    /// reaches by local and summary edges.
    ///
    /// Beside the summaries, this is one depth-first closure: O(m n / w) for the `n` nodes and
    /// `m` edges that it visits, and far less where rows repeat or cluster.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn relation(
        &mut self,
        roots: impl IntoIterator<Item = (u32, u32)>,
    ) -> Result<Relation, Exhausted> {
        self.failure.map_or(Ok(()), Err)?;
        answer::relation(self, roots)
    }

    /// Calls `visit` with the output of each node that `roots` reach by local and summary
    /// edges, until it breaks, and tells whether it did. Calls are summarised only when local
    /// edges lead no further. Beside the summaries, this takes linear time.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn search(
        &mut self,
        roots: impl IntoIterator<Item = u32>,
        mut visit: impl FnMut(u32) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Exhausted> {
        self.failure.map_or(Ok(()), Err)?;
        let mut slots: Vec<u32> =
            roots.into_iter().map(|node| self.explored.node_slot(node)).collect();
        let (mut seen, mut hubs, mut steps) = (DenseSet::new(), Vec::new(), 0);
        while !slots.is_empty() {
            while let Some(slot) = slots.pop() {
                steps += 1;
                if steps % CHECK_EVERY == 0 {
                    self.budget.check(self.heap_bytes())?;
                }
                if !seen.insert(slot) {
                    continue;
                }
                let Ok(node) = self.explored.node_at(slot) else {
                    hubs.push(slot);
                    continue;
                };
                if self.graph().output(node).is_some_and(|output| visit(output).is_break()) {
                    return Ok(ControlFlow::Break(()));
                }
                self.explored.successors(slot, &mut slots);
            }
            self.settle()?;
            hubs.drain(..).for_each(|hub| self.explored.successors(hub, &mut slots));
        }
        Ok(ControlFlow::Continue(()))
    }

    /// What the solver has done so far.
    pub fn statistics(&self) -> Statistics {
        Statistics {
            nodes: self.explored.classes.len(),
            exits: self.explored.exits.len(),
            hubs: self.explored.hubs.len(),
            waves: self.waves.waves,
            used_worklist: self.worklist.is_some(),
        }
    }

    /// Gives every hub all of its returns.
    #[inline]
    pub(super) fn settle(&mut self) -> Result<(), Exhausted> {
        while !self.explored.is_settled() {
            self.round().inspect_err(|&error| self.failure = Some(error))?;
        }
        Ok(())
    }

    fn round(&mut self) -> Result<(), Exhausted> {
        self.rounds += 1;
        while self.explored.expand(CHECK_EVERY) || self.rounds.is_multiple_of(1024) {
            self.rounds += 1;
            self.budget.check(self.heap_bytes())?;
        }
        if let Some(log) = &mut self.explored.log {
            log.begin_round();
        }
        if let Some(worklist) = &mut self.worklist {
            return worklist.run(&mut self.explored, &self.budget);
        }
        self.waves.run(&mut self.explored, &self.budget)?;
        self.budget.report("summarising", self.waves.facts);
        let allowance = WORK_PER_FACT * self.waves.facts + WORK_PER_SIZE * self.explored.size;
        if self.method == Method::Adaptive && self.waves.work > allowance {
            self.worklist =
                Some(Worklist::take_over(&self.waves, &mut self.explored, &self.budget)?);
            let waves = std::mem::take(&mut self.waves).waves;
            self.waves.waves = waves;
        }
        Ok(())
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.explored.heap_bytes()
            + self.waves.heap_bytes()
            + self.worklist.as_ref().map_or(0, Worklist::heap_bytes)
    }
}
