//! The user's control-flow graph.

use std::hash::Hash;

/// An interprocedural control-flow graph over your own statements and functions.
/// The crate's front page has an example.
///
/// It is explored on demand. A function is read once, when a fact first enters it, and its statements are those
/// that its entries and seeds lead to. A backward problem needs nothing more: the solver turns each function round.
pub trait Program {
    /// A place in one function. It is cloned often, so an index or a reference is best.
    type Statement: Clone + Eq + Hash;
    /// A function.
    type Function: Clone + Eq + Hash;
    /// What a method may fail with: [`Infallible`](std::convert::Infallible) if none can.
    /// Any error ends the work, and comes back whole.
    type Error;

    /// The function that holds `statement`.
    fn function_of(&self, statement: &Self::Statement) -> Result<Self::Function, Self::Error>;

    /// The statements at which `function` may begin: none, if its code is not known.
    fn entries(
        &self,
        function: &Self::Function,
    ) -> Result<impl IntoIterator<Item = Self::Statement>, Self::Error>;

    /// The statements of its own function that may follow `statement`. Those of a call are its *return sites*.
    fn successors(
        &self,
        statement: &Self::Statement,
    ) -> Result<impl IntoIterator<Item = Self::Statement>, Self::Error>;

    /// The functions that `statement` may call. It is a *call* if there are any.
    fn callees(
        &self,
        statement: &Self::Statement,
    ) -> Result<impl IntoIterator<Item = Self::Function>, Self::Error>;

    /// Whether its function may return at `statement`.
    fn is_exit(&self, statement: &Self::Statement) -> Result<bool, Self::Error>;

    /// The calls of `function`. They are asked for only with
    /// [unbalanced returns](crate::Solver::with_unbalanced_returns).
    fn callers(
        &self,
        function: &Self::Function,
    ) -> Result<impl IntoIterator<Item = Self::Statement>, Self::Error>;
}

/// Which way facts flow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Direction {
    /// From a statement to its successors. A fact at a statement holds before it runs.
    #[default]
    Forward,
    /// From a statement to its predecessors, as on Heros's `BackwardsInterproceduralCFG`. A fact at a statement
    /// holds after it runs. Facts enter a callee at its exits and leave it at its entries, and the return sites of
    /// a call are its predecessors. So an entry should be no call. All other documentation speaks in the direction of the flow.
    Backward,
}
