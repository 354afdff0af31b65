//! The summaries: what has been explored, and the method that keeps its rows up to date.

use cflreach_fastset::internal::{Meter, OUT_OF_WORK};
use cflreach_fastset::{Budget, Exhausted};

use super::explored::Explored;
use super::ids::{Node, Slot};
use super::waves::Waves;
use super::worklist::Worklist;
use super::{NestedGraph, Tuning, invariants};

/// What it takes to explore a slot or an edge or to store a summary edge, and what a wave takes for each step that it
/// tallies, in nanoseconds. Fitted to random grammars on seven shapes of graph, and right within a factor of two.
const EDGE_TIME: u64 = 120;
const WAVE_STEP_TIME: u64 = 9;

/// How a [`Solver`](super::Solver) finds summaries.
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

/// What a [`Solver`](super::Solver) has done so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Nodes and hubs that summaries have needed.
    pub nodes: usize,
    /// Exits among them.
    pub exits: usize,
    /// Groups of calls that share their returns.
    pub hubs: usize,
    /// Edges from hubs to returns and to other hubs.
    pub summary_edges: u64,
    /// Waves of closure.
    pub waves: u64,
    /// Whether the worklist has been used.
    pub used_worklist: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Summaries<G> {
    explored: Explored<G>,
    method: Method,
    /// Empty once the worklist has taken over.
    waves: Waves,
    worklist: Option<Worklist>,
    /// The waves that ran before the worklist took over.
    earlier_waves: u64,
    most_work: Option<u64>,
    tuning: Tuning,
    meter: Meter,
    /// The error that stopped the work half done, if any has.
    failure: Option<Exhausted>,
}

impl<G: NestedGraph> Summaries<G> {
    pub(super) fn new(explored: Explored<G>, method: Method, budget: &Budget) -> Self {
        Self {
            explored,
            method,
            waves: Waves::default(),
            worklist: (method == Method::Worklist).then(Worklist::default),
            earlier_waves: 0,
            most_work: None,
            tuning: Tuning::default(),
            meter: Meter::new(budget, "summarising"),
            failure: None,
        }
    }

    pub(super) fn set_budget(&mut self, budget: &Budget) {
        self.meter = Meter::new(budget, "summarising");
    }

    pub(super) fn tune(&mut self, tuning: Tuning) {
        self.tuning = tuning;
    }

    pub(super) fn limit_work(&mut self, nanoseconds: Option<u64>) {
        self.most_work = nanoseconds;
    }

    /// Runs `work`, unless some has failed before. An error is kept, and repeated ever after.
    pub(super) fn unless_failed<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Exhausted>,
    ) -> Result<T, Exhausted> {
        self.failure.map_or(Ok(()), Err)?;
        work(self).inspect_err(|&error| self.failure = Some(error))
    }

    pub(super) fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// Gives every hub all of its returns.
    #[inline]
    pub(super) fn settle(&mut self) -> Result<(), Exhausted> {
        while !self.explored.is_settled() {
            self.round()?;
        }
        Ok(())
    }

    /// Summarises the calls that `roots` make, all together, so that they share their waves. Returns the
    /// slots of those that have a step or an output, each with what the caller has paired it with.
    pub(super) fn settle_roots<T>(
        &mut self,
        roots: impl Iterator<Item = (T, Node)>,
    ) -> Result<Vec<(T, Slot)>, Exhausted> {
        let mut kept = Vec::new();
        for (paired, root) in roots {
            let mut has_step = false;
            self.explored.for_each_step(root, |_, _| has_step = true);
            if has_step || self.explored.graph().output(root).is_some() {
                kept.push((paired, self.explored.slots().of_node(root)));
            }
            self.meter.spend(1, || {
                self.explored.heap_bytes() + self.waves.heap_bytes() + size_of_val(&*kept)
            })?;
        }
        self.settle()?;
        Ok(kept)
    }

    /// Explores what the last round has led to, and brings the rows and hubs up to date with it.
    fn round(&mut self) -> Result<(), Exhausted> {
        let Self { explored, waves, worklist, tuning, meter, .. } = self;
        if let Some(most_work) = self.most_work {
            let (size, edges) = (explored.size(), explored.hubs().summary_edges());
            let done = EDGE_TIME * (size + edges) + WAVE_STEP_TIME * waves.tally().work;
            let edges_left = most_work.checked_sub(done).ok_or(OUT_OF_WORK)? / EDGE_TIME;
            explored.limit_size(size + edges_left);
            explored.limit_summaries(edges + edges_left);
        }
        let row_bytes = || waves.heap_bytes() + worklist.as_ref().map_or(0, Worklist::heap_bytes);
        explored.expand(meter, row_bytes)?;
        match worklist {
            Some(worklist) => worklist.run(explored, meter)?,
            None => waves.run(explored, tuning, meter)?,
        }
        if tuning.checks_invariants {
            invariants::check(explored, waves, worklist.as_ref());
        }
        let tally = waves.tally();
        let allowance = tuning.work_per_fact * tally.facts + tuning.work_per_size * explored.size();
        if self.method == Method::Adaptive && tally.work > allowance {
            *worklist = Some(Worklist::take_over(waves, explored, meter)?);
            (*waves, self.earlier_waves) = (Waves::default(), tally.waves);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn explored(&self) -> &Explored<G> {
        &self.explored
    }

    #[inline]
    pub(super) fn explored_mut(&mut self) -> &mut Explored<G> {
        &mut self.explored
    }

    pub(super) fn waves(&self) -> &Waves {
        &self.waves
    }

    pub(super) fn explored_and_waves(&mut self) -> (&mut Explored<G>, &mut Waves) {
        (&mut self.explored, &mut self.waves)
    }

    pub(super) fn budget(&self) -> &Budget {
        self.meter.budget()
    }

    pub(super) fn statistics(&self) -> Statistics {
        Statistics {
            nodes: self.explored.classes().len(),
            exits: self.explored.exits().len(),
            hubs: self.explored.hubs().len(),
            summary_edges: self.explored.hubs().summary_edges(),
            waves: self.earlier_waves + self.waves.tally().waves,
            used_worklist: self.worklist.is_some(),
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.explored.heap_bytes()
            + self.waves.heap_bytes()
            + self.worklist.as_ref().map_or(0, Worklist::heap_bytes)
    }
}
