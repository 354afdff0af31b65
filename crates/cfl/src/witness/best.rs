//! The search for the best path by weights.

use cflreach_fastset::{Budget, Exhausted};
use cflreach_summarize::chart::Cost;
use cflreach_summarize::weighted::Ranked;
use cflreach_summarize::weighted::semiring::Algebra;

use super::Witness;
use super::search::{Measure, Parser, Place, Search};
use crate::Edge;

struct Weights<A> {
    /// In step with the walks.
    weights: Vec<A>,
    /// Whether no edge improves on the path before it. If one does, all items take turns.
    is_ordered: bool,
}

impl<A: Algebra> Measure for Weights<A> {
    type Cost = Ranked<A>;

    const NEWEST_FIRST: bool = false;

    fn cost(&self, walk: usize) -> Ranked<A> {
        Ranked(self.weights[walk].clone())
    }

    fn priority(&mut self, _: Place, total: Ranked<A>) -> Option<u64> {
        (!total.0.is_zero()).then(|| if self.is_ordered { total.rank() } else { 0 })
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.weights)
    }
}

impl Parser {
    /// A best witness for the pair, and its weight.
    ///
    /// If some weight improves on the path before it, the caller must know that the pair has a best path, and give
    /// its weight as `best`. Cycles that improve other items without end then do not keep the search going.
    pub(crate) fn best<A: Algebra>(
        &self,
        (from, to): (u32, u32),
        weight: impl Fn(Edge) -> A,
        best: Option<A>,
        budget: &Budget,
    ) -> Result<Option<(A, Witness)>, Exhausted> {
        let walks = (0..self.walks.all.len() as u32).map(|walk| self.walks.describe(walk).0);
        let weights = Weights {
            weights: walks.map(|walk| weight(walk.edge)).collect(),
            is_ordered: best.is_none(),
        };
        let mut search = Search::new(self, weights, budget);
        let (root, mut found) = (search.open(0, from), None);
        let (mut turns, enough) = (0, best.map_or(u64::MAX, |best| Ranked(best).rank()));
        while let Some(id) = search.chart.follow_next()? {
            let items = search.chart.items();
            let Place { state, vertex, .. } = items[id].node;
            let is_whole = (Some(items[id].frame), state, vertex)
                == (root, self.rules.nonterminals[0].exit, to);
            if is_whole
                && found.is_none_or(|known| items[id].cost.rank() < items[known].cost.rank())
            {
                found = Some(id);
            }
            // Rounding may leave the path a little short of `best`. It has still been found after a turn of every
            // item for each item on it.
            turns += 1;
            if found.is_some_and(|id| {
                items[id].cost.rank() <= enough || turns / items.len() > items.len()
            }) {
                break;
            }
        }
        Ok(found
            .and_then(|id| Some((search.chart.items()[id].cost.0.clone(), search.witness(id)?))))
    }
}
