//! The ways to ask for weights.

use super::Query;
use crate::semiring::StarSemiring;
use crate::{EdgeId, SumError, Sums, weights};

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
    pub fn sums<A: StarSemiring + 'static>(&self, weight: impl Fn(EdgeId) -> A) -> Result<Sums<A>, SumError> {
        weights::sums(&self.problem, &self.request, weight)
    }
}
