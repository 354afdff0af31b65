//! What the solver does with pushdown systems.

use std::borrow::Cow;

use crate::{Configurations, Error, Pushdown, PushdownRun, PushdownSummaries, Solver, pushdown};

impl Solver {
    /// Finds the summaries of the machine that is equivalent to `system`.
    ///
    /// # Errors
    /// As for [`summarize`](Self::summarize).
    pub fn summarize_pushdown(&self, system: &Pushdown) -> Result<PushdownSummaries, Error> {
        let (rsm, heads) = system.to_rsm(self.budget())?;
        Ok(PushdownSummaries::new(system, self.summaries_of(Cow::Owned(rsm))?, heads))
    }

    /// A run of least weight from a configuration of `from` to one of `to`, and of those a
    /// shortest, if there is any. It costs a [`least_run`](Self::least_run) on the system
    /// extended by both automata.
    ///
    /// # Errors
    /// A set belongs to another system, or the budget ran out.
    pub fn least_pushdown_run(
        &self,
        system: &Pushdown,
        from: &Configurations,
        to: &Configurations,
    ) -> Result<Option<PushdownRun>, Error> {
        pushdown::least_run(system, from, to, self.budget())
    }
}
