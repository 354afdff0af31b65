//! The ways to ask for weights.

use super::Query;
use crate::semiring::StarSemiring;
use crate::witness::Parser;
use crate::{EdgeId, SumError, Sums, Witness, weights};

impl Query<'_> {
    /// For each pair, the sum over its accepted paths of the product of their edges' weights, in the order in which
    /// they are walked. An edge has the same `weight` in both directions.
    ///
    /// If the sum is not idempotent, a path counts once for each of its derivations in the grammar as written, where
    /// each body is a set of words. A grammar of one rule without recursion thus counts each path once.
    ///
    /// [`weighted`](cflreach_summarize::weighted) lists the methods, their papers, and what an algebra must declare
    /// for each. At worst there are O(n³) terms for a fixed grammar.
    ///
    /// ```
    /// use cflreach_cfl::semiring::{Count, Shortest};
    /// use cflreach_cfl::{Graph, Query};
    ///
    /// let graph: Graph = [(0, 1, "a"), (1, 2, "a"), (2, 3, "a")].into_iter().collect();
    /// let grammar = "S -> a | S S".parse()?;
    /// let query = Query::new(&graph, &grammar).with_sources([0]).with_targets([3]);
    ///
    /// let lengths = [2.0, -1.0, 4.0];
    /// let shortest = query.sums(|edge| Shortest::new(lengths[edge.index()]))?;
    /// assert_eq!(shortest.to_vec()?, [(0, 3, Shortest::new(5.0))]);
    /// let derivations = query.sums(|_| Count::Exactly(1_u64))?;
    /// assert_eq!(derivations.rows().of(0)?, [(3, Count::Exactly(2))]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// A sum does not converge, or the budget runs out.
    pub fn sums<A: StarSemiring + 'static>(
        &self,
        weight: impl Fn(EdgeId) -> A,
    ) -> Result<Sums<A>, SumError> {
        weights::sums(&self.problem, &self.request, weight)
    }

    /// A best path for the pair, and its weight, or `None` if its sum is 0. The algebra must have a
    /// [`rank`](crate::semiring::Algebra::rank). Of equal edges, the path means the best.
    ///
    /// It costs a [slice](Self::slice) and Knuth's search of that. If some weight improves on the path before it,
    /// as a negative length does, it costs [`sums`](Self::sums) and Bellman and Ford's search.
    ///
    /// ```
    /// use cflreach_cfl::{Graph, Query, semiring::Widest};
    ///
    /// let graph: Graph = [(0, 2, "e"), (0, 1, "e"), (1, 2, "e")].into_iter().collect();
    /// let (widths, grammar) = ([1.0, 5.0, 3.0], "S -> e+".parse()?);
    /// let best = Query::new(&graph, &grammar).best_witness(0, 2, |edge| Widest::new(widths[edge.index()]))?;
    /// let (width, witness) = best.expect("a path");
    /// assert_eq!((width.get(), witness.length()), (3.0, Some(2)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// The algebra has no ranks, paths improve [without end](SumError::unsettled), or the budget runs out.
    pub fn best_witness<A: StarSemiring + 'static>(
        &self,
        from: u32,
        to: u32,
        weight: impl Fn(EdgeId) -> A,
    ) -> Result<Option<(A, Witness)>, SumError> {
        let neutral = A::one().rank().ok_or(SumError::UNRANKED)?;
        if !self.may_pair(from, to) {
            return Ok(None);
        }
        let pair = self.clone().with_sources([from]).with_targets([to]);
        let of_edge = |edge| {
            self.problem.graph.edge_ids(edge).fold(A::zero(), |best, id| best.plus(&weight(id)))
        };
        let slice = pair.slice()?;
        let mut best = None;
        if slice.iter().any(|&edge| of_edge(edge).rank() < Some(neutral)) {
            let Some((_, sum)) = pair.sums(&weight)?.rows().of(from)?.first().cloned() else {
                return Ok(None);
            };
            if sum.is_unbounded() {
                return Err(SumError::between(from, to));
            }
            best = Some(sum);
        }
        let must_exist = best.is_some();
        let found = Parser::new(&self.problem, slice.into_iter()).best(
            (from, to),
            of_edge,
            best,
            &self.request.budget,
        )?;
        if must_exist && found.is_none() { Err(SumError::between(from, to)) } else { Ok(found) }
    }
}
