//! The front of the crate.

use std::borrow::Cow;

use cflreach_fastset::Budget;
use cflreach_tc::UnionCache;

use crate::{Algorithm, Class, Context, Error, Rsm, Run, Summaries, algorithm, rsm};

/// Answers questions about machines, by a chosen algorithm and within a budget.
/// The crate's front page has an example.
#[derive(Clone, Debug, Default)]
pub struct Solver {
    algorithm: Algorithm,
    budget: Budget,
    union_cache: UnionCache,
}

impl Solver {
    /// A solver that chooses its algorithm and has no limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Forces the algorithm that finds summaries. Least runs have an algorithm of their own.
    #[must_use]
    pub fn with_algorithm(mut self, algorithm: Algorithm) -> Self {
        self.algorithm = algorithm;
        self
    }

    /// Limits the solver's work, and that of the summaries that it returns.
    #[must_use]
    pub fn with_budget(mut self, budget: Budget) -> Self {
        self.budget = budget;
        self
    }

    /// Forces the bounded-stack search's union cache on or off, for tests and measurements. No part of the
    /// stable API.
    #[doc(hidden)]
    #[must_use]
    pub fn with_union_cache(mut self, union_cache: UnionCache) -> Self {
        self.union_cache = union_cache;
        self
    }

    /// The narrowest class that holds `rsm`. It costs at most the bounded-stack algorithm's time.
    /// A pushdown system has the class of its [`to_rsm`](crate::Pushdown::to_rsm).
    ///
    /// # Errors
    /// The budget ran out.
    pub fn classify(&self, rsm: &Rsm) -> Result<Class, Error> {
        algorithm::classify(rsm, &self.budget)
    }

    /// Finds which exits each entry reaches. [`Algorithm`] gives the costs.
    ///
    /// # Errors
    /// The machine is outside the class of a forced algorithm, or the budget ran out.
    pub fn summarize<'a>(&self, rsm: &'a Rsm) -> Result<Summaries<'a>, Error> {
        self.summaries_of(Cow::Borrowed(rsm))
    }

    /// A run of least weight from `source` to `target`, and of those a shortest, if there is any.
    ///
    /// It looks only at what `source` reaches, by Knuth's form of Dijkstra's algorithm (1977).
    /// With e entries in a component and m edges in the summary graph, it takes O(e · m · log m).
    ///
    /// # Errors
    /// The machine has no such vertex, or the budget ran out.
    pub fn least_run(
        &self,
        rsm: &Rsm,
        source: u32,
        target: u32,
        context: Context,
    ) -> Result<Option<Run>, Error> {
        if source.max(target) as usize >= rsm.vertex_count() {
            return Err(Error::invalid(format!("there is no vertex {}", source.max(target))));
        }
        Ok(rsm::least_run(rsm, (source, target), context, |_, _| true, &self.budget)?)
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.budget
    }

    pub(crate) fn summaries_of<'a>(&self, rsm: Cow<'a, Rsm>) -> Result<Summaries<'a>, Error> {
        let (exits, choice) = algorithm::run(self.algorithm, &rsm, self.union_cache, &self.budget)?;
        Ok(Summaries::new(rsm, exits, choice, self.budget.clone())?)
    }
}
