//! The one way in which a long loop polls its budget.

use crate::{Budget, Exhausted};

/// The steps between two looks at the budget. A look reads the clock, which takes about 25 ns, and
/// a step takes from 1 ns to 1 µs. So looking costs under 1%, and a stop waits a few milliseconds.
const STEPS_BETWEEN_LOOKS: u64 = 1 << 12;

/// Counts the steps of one phase of work. Now and then it reports them as progress, and checks
/// the budget.
#[derive(Clone, Debug)]
pub struct Meter {
    budget: Budget,
    phase: &'static str,
    steps: u64,
    next_look: u64,
}

impl Meter {
    /// A meter that first looks at `budget` on its first step.
    pub fn new(budget: &Budget, phase: &'static str) -> Self {
        Self { budget: budget.clone(), phase, steps: 0, next_look: 0 }
    }

    /// Counts `steps`. A step is a small piece of work, such as an edge followed or a word read.
    /// `held` gives the bytes that the work holds, and is called only for a look.
    ///
    /// # Errors
    /// The budget has run out.
    #[inline]
    pub fn spend(&mut self, steps: u64, held: impl FnOnce() -> usize) -> Result<(), Exhausted> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps < self.next_look { Ok(()) } else { self.look(held()) }
    }

    /// Looks at the budget now, as before a large allocation.
    ///
    /// # Errors
    /// The budget has run out, or does not allow `bytes`.
    #[cold]
    pub fn look(&mut self, bytes: usize) -> Result<(), Exhausted> {
        self.budget.report(self.phase, self.steps);
        self.budget.check(bytes)?;
        self.next_look = self.steps.saturating_add(STEPS_BETWEEN_LOOKS);
        Ok(())
    }

    /// The steps so far.
    #[inline]
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The budget that it polls.
    pub fn budget(&self) -> &Budget {
        &self.budget
    }
}
