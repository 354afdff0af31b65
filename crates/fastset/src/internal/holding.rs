//! Memory that counts against a budget for as long as it is held.

use crate::{Budget, Exhausted};

/// Tables that stay while other work goes on. They are charged before they are made, and until this is dropped.
#[derive(Debug)]
pub struct Holding {
    own: Budget,
    rest: Budget,
}

impl Holding {
    /// Sets `bytes` of `budget` aside.
    ///
    /// # Errors
    /// The budget has run out, or does not allow `bytes`.
    pub fn new(budget: &Budget, bytes: usize) -> Result<Self, Exhausted> {
        let [own, rest] = match budget.memory() {
            Some(_) => {
                let mut shares = budget.shares();
                [(); 2].map(|()| shares.next().expect("endless"))
            }
            None => [budget.clone(), budget.clone()],
        };
        let holding = Self { own, rest };
        holding.own.check(bytes).map(|()| holding)
    }

    /// The budget for the work beside the tables.
    pub fn rest(&self) -> &Budget {
        &self.rest
    }
}

impl Drop for Holding {
    fn drop(&mut self) {
        _ = (self.own.check(0), self.rest.check(0));
    }
}
