//! Decides the pairs of one case, with ever deeper stacks and ever smaller slices.

use cflreach_fastset::{Budget, Exhausted};

use super::case::Case;
use super::ladder::{DEPTHS, Ladder};
use super::run::{Run, View};
use super::stacks::Precision;
use crate::EdgeWalk;

/// The views take turns until none removes more than one edge in this many. The last few edges take
/// most of the turns, and the next depth removes them too.
const WORTH_A_TURN: usize = 20;
/// Brackets whose parities are tried in one case. Each costs a run, and large cases gain nothing.
const MOST_PARITIES: usize = 64;
/// The guards that keep the lowest frames may have this many times the nodes of others. They are tried
/// only once, and on batterydoc this rules out a third of what is left.
const BOTTOM_ALLOWANCE: usize = 5;
/// A lenient guard without frames has at most four states for each kind of bracket. A run may always
/// have this many nodes for each vertex.
const NODES_PER_VERTEX: usize = 5;

/// The views in which each case is refined.
#[derive(Debug)]
pub(super) struct Views<'a> {
    /// One for each language, with all others in its guard.
    pub(super) complete: Vec<View<'a>>,
    /// Views whose main language has only some of the paths. They can prove pairs, but not rule any out.
    pub(super) partial: Vec<View<'a>>,
}

/// How far to go with a case.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    /// The nodes of a run that rules pairs out,
    pub(super) narrowing: usize,
    /// and of one that proves them. That needs no slice, and is several times cheaper.
    pub(super) proving: usize,
    /// Whether the case is one of many small ones. Those try more guards, and take fewer turns.
    pub(super) is_part: bool,
}

/// A case, and how far it has come.
#[derive(Debug)]
pub(super) struct Refinement<'a> {
    pub(super) case: Case,
    views: &'a Views<'a>,
    /// For each complete view.
    narrowing: Vec<Ladder>,
    /// For each partial view, and then each complete one.
    proving: Vec<Ladder>,
    has_tried_all_guards: bool,
    /// The cost of its runs since that was last taken.
    work: u64,
    /// If this is `Some`, it keeps a path for a pair that it proves.
    path: Option<Vec<EdgeWalk>>,
}

impl<'a> Refinement<'a> {
    pub(super) fn new(case: Case, views: &'a Views<'a>, keeps_path: bool) -> Self {
        Self {
            case,
            views,
            narrowing: vec![Ladder::default(); views.complete.len()],
            proving: vec![Ladder::default(); views.partial.len() + views.complete.len()],
            has_tried_all_guards: false,
            work: 0,
            path: keeps_path.then(Vec::new),
        }
    }

    /// A fresh start for some of its open pairs.
    pub(super) fn part(&self, source: u32, targets: &[u32]) -> Self {
        Self::new(self.case.part(source, targets), self.views, self.path.is_some())
    }

    pub(super) fn is_decided(&self) -> bool {
        self.case.pairs.open().is_empty()
    }

    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    /// The path that it was asked to keep, if it has proved a pair.
    pub(super) fn into_path(self) -> Option<Vec<EdgeWalk>> {
        self.path.filter(|_| !self.case.pairs.proved().is_empty())
    }

    /// Goes on from where it stopped, as far as `limits` allow.
    pub(super) fn advance(&mut self, limits: Limits, budget: &Budget) -> Result<(), Exhausted> {
        let least = NODES_PER_VERTEX * self.case.vertices.len();
        let [narrowing, proving] = [limits.narrowing, limits.proving].map(|most| most.max(least));
        for depth in DEPTHS {
            self.narrow_in_turns(depth, depth == 0 && !limits.is_part, narrowing, budget)?;
            self.prove(depth, proving, budget)?;
            // By now the cheap depths have made the case small.
            if depth > 0 && limits.is_part && !self.has_tried_all_guards {
                self.narrow_with_other_guards(narrowing, budget)?;
                self.has_tried_all_guards = true;
            }
        }
        Ok(())
    }

    /// Mutual refinement: each view cuts the graph to its slice, which makes the others more exact.
    fn narrow_in_turns(
        &mut self,
        depth: usize,
        until_no_edge_goes: bool,
        most: usize,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        let is_ready = |&at: &usize| self.narrowing[at].is_ready_for(depth, most);
        // Each with the nodes of its last run.
        let mut turns: Vec<_> =
            (0..self.narrowing.len()).filter(is_ready).map(|at| (at, 0)).collect();
        let mut idle_turns = 0;
        while idle_turns < turns.len() && !self.is_decided() {
            let (at, _) = turns.remove(0);
            let (view, edges) = (&self.views.complete[at], self.case.graph.edge_count());
            let mut nodes = self.narrow((view, Precision::lenient(depth, 0)), most, budget)?;
            if nodes.is_none() && depth == 0 {
                // Even the smallest guard is too large, but the main language still has a slice.
                nodes = self
                    .narrow((&view.alone(), Precision::lenient(0, 0)), most, budget)?
                    .and(Some(most));
            }
            let Some(nodes) = nodes else {
                self.narrowing[at].fail(most);
                continue;
            };
            turns.push((at, nodes));
            let left = self.case.graph.edge_count();
            let slack = if until_no_edge_goes { 0 } else { left / WORTH_A_TURN };
            idle_turns = if left + slack < edges { 1 } else { idle_turns + 1 };
        }
        turns.into_iter().for_each(|(at, nodes)| self.narrowing[at].climb(nodes));
        Ok(())
    }

    /// Guards that see what the top frames do not: the lowest frames, and each bracket's own parity.
    fn narrow_with_other_guards(&mut self, most: usize, budget: &Budget) -> Result<(), Exhausted> {
        for view in &self.views.complete {
            for &other in &view.others {
                let view = View { main: view.main, others: vec![other] };
                for bracket in other.brackets_in(&self.case.graph).into_iter().take(MOST_PARITIES) {
                    // An earlier run may have removed all its edges.
                    if other.brackets_in(&self.case.graph).contains(&bracket) {
                        self.narrow((&view, Precision::parity_of(bracket)), most, budget)?;
                    }
                }
            }
        }
        for bottom in [1, 2] {
            for view in &self.views.complete {
                self.narrow(
                    (view, Precision::lenient(0, bottom)),
                    most * BOTTOM_ALLOWANCE,
                    budget,
                )?;
            }
        }
        Ok(())
    }

    /// Keeps only the pairs and the edges that a lenient guard allows. It returns the nodes that this
    /// took, or `None` if they were too many.
    fn narrow(
        &mut self,
        guarded: (&View<'_>, Precision),
        most: usize,
        budget: &Budget,
    ) -> Result<Option<usize>, Exhausted> {
        if self.is_decided() {
            return Ok(None);
        }
        let Case { graph, pairs, .. } = &mut self.case;
        let mut run = Run::new(guarded, (graph, Some(pairs.targets())), most, budget);
        let possible = run.pairs(pairs.open().sources())?.filter(|_| !run.is_cut_short());
        self.work += run.work();
        let Some(possible) = possible else { return Ok(None) };
        pairs.narrow(&possible, budget)?;
        let (edges, nodes) = (run.slice(pairs.open().sources())?, run.node_count());
        drop(run);
        Ok(edges.map(|edges| self.case.keep_edges(&edges)).and(Some(nodes)))
    }

    /// Takes as proved the pairs that a strict guard allows, in each view.
    fn prove(&mut self, depth: usize, most: usize, budget: &Budget) -> Result<(), Exhausted> {
        let Views { complete, partial } = self.views;
        for (at, view) in partial.iter().chain(complete).enumerate() {
            if self.is_decided() || !self.proving[at].is_ready_for(depth, most) {
                continue;
            }
            let Case { graph, pairs, .. } = &mut self.case;
            let guarded = (view, Precision::strict(depth));
            let mut run = Run::new(guarded, (graph, Some(pairs.targets())), most, budget);
            let certain = run.pairs(pairs.open().sources())?;
            self.work += run.work();
            let Some(certain) = certain else {
                self.proving[at].fail(most);
                continue;
            };
            let first = self.path.as_ref().and_then(|_| certain.iter().next());
            let path = first.map(|pair| run.path(pair)).transpose()?;
            pairs.prove(&certain, budget)?;
            if run.is_cut_short() {
                self.proving[at].fail(most);
            } else if !run.is_deep_enough() {
                self.proving[at].climb(run.node_count());
            } else if at < partial.len() {
                self.proving[at].end();
            } else {
                // No stack was too deep, so this run has seen every path.
                pairs.close_all();
            }
            drop(run);
            if let Some(path) = path {
                self.path =
                    Some(path.into_iter().map(|walk| self.case.in_whole_graph(walk)).collect());
            }
        }
        Ok(())
    }
}
