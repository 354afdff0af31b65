//! The front of the crate.

use cflreach_fastset::Budget;

use crate::ids::FunctionId;
use crate::reader::Reader;
use crate::tables::Node;
use crate::tabulation::Tabulation;
use crate::{Analysis, Direction, Error, Program, Solution};

/// The [`Solution`] of the analysis `A` of the program `P`.
pub type SolutionOf<A, P> =
    Solution<<P as Program>::Statement, <P as Program>::Function, <A as Analysis<P>>::Fact>;

/// Solves dataflow problems, with its settings and within a budget. The crate's front page has an example.
#[derive(Clone, Debug, Default)]
pub struct Solver {
    direction: Direction,
    has_unbalanced_returns: bool,
    pub(crate) budget: Budget,
}

impl Solver {
    /// A forward solver without unbalanced returns, and without limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets which way facts flow.
    #[must_use]
    pub fn with_direction(self, direction: Direction) -> Self {
        Self { direction, ..self }
    }

    /// Whether facts that come to an exit with no call pending return to all [callers](Program::callers), as with
    /// Heros's `followReturnsPastSeeds`. That suits seeds deep in a program.
    #[must_use]
    pub fn with_unbalanced_returns(self, has_unbalanced_returns: bool) -> Self {
        Self { has_unbalanced_returns, ..self }
    }

    /// Sets the limits, the cancel flag and the progress callback. Memory that your statements, functions and facts
    /// own on the heap is not counted.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// The facts that hold at each statement, on some valid path from one of `seeds`. A seed is a statement with a
    /// fact, or with `None` for the zero fact.
    ///
    /// With E edges and D facts in a function, it takes O(E D³) time at worst. It is O(E D² / 64) where each flow
    /// changes only a few facts, and O(E D / 64) for each fact that enters a function.
    ///
    /// # Errors
    /// A callback failed, or the budget ran out.
    pub fn solve<P: Program, A: Analysis<P>>(
        &self,
        program: &P,
        analysis: &A,
        seeds: impl IntoIterator<Item = (P::Statement, Option<A::Fact>)>,
    ) -> Result<SolutionOf<A, P>, Error<A::Error>> {
        Ok(self.tabulate(program, analysis, seeds.into_iter().collect())?.0)
    }

    /// The solution, and the node of each seed.
    #[expect(clippy::type_complexity)]
    pub(crate) fn tabulate<P: Program, A: Analysis<P>>(
        &self,
        program: &P,
        analysis: &A,
        seeds: Vec<(P::Statement, Option<A::Fact>)>,
    ) -> Result<(SolutionOf<A, P>, Vec<(FunctionId, Node)>), Error<A::Error>> {
        let reader = Reader { program, direction: self.direction };
        let mut tabulation =
            Tabulation::new(reader, analysis, self.has_unbalanced_returns, &self.budget);
        let seeds = tabulation.run(seeds)?;
        Ok((Solution::new(tabulation.tables, tabulation.names, &self.budget)?, seeds))
    }
}
