//! The user's flow functions.

use std::hash::Hash;

use crate::{Flow, Program};

/// What a method of the analysis `A` of the program `P` returns.
pub type FlowResult<'a, A, P> = Result<
    Flow<'a, <A as Analysis<P>>::Fact, <A as Analysis<P>>::Error>,
    <A as Analysis<P>>::Error,
>;

/// An IFDS problem (Reps, Horwitz and Sagiv, *Precise interprocedural dataflow analysis via graph reachability*,
/// 1995): a [`Flow`] for each edge of a program. The crate's front page has an example.
///
/// A method is called at most once for each edge, when a fact first comes to it. A statement has its effect on the
/// edges that leave it, so that of an exit belongs in [`returning`](Self::returning).
pub trait Analysis<P: Program> {
    /// What may hold at a statement. Facts are made as they are needed, but only finitely many may come to hold.
    type Fact: Clone + Eq + Hash;
    /// What a method, a flow or the program may fail with. Any error ends the work, and comes back whole.
    type Error: From<P::Error>;

    /// From a statement that is no call to one of its successors.
    fn normal(&self, statement: &P::Statement, next: &P::Statement) -> FlowResult<'_, Self, P>;

    /// From the caller's facts at `call` to those at the entries of `callee`.
    fn call(&self, call: &P::Statement, callee: &P::Function) -> FlowResult<'_, Self, P>;

    /// From the callee's facts at `exit` to the caller's at the return site.
    fn returning(
        &self,
        call: &P::Statement,
        callee: &P::Function,
        exit: &P::Statement,
        site: &P::Statement,
    ) -> FlowResult<'_, Self, P>;

    /// From `call` to its return site, past all callees.
    fn call_to_return(&self, call: &P::Statement, site: &P::Statement) -> FlowResult<'_, Self, P>;

    /// A ready summary, as for a library function: from the caller's facts at `call` to those at its return sites.
    /// If there is one, this call does not enter `callee`. By default there is none.
    #[allow(clippy::type_complexity, unused_variables)]
    fn summary(
        &self,
        call: &P::Statement,
        callee: &P::Function,
    ) -> Result<Option<Flow<'_, Self::Fact, Self::Error>>, Self::Error> {
        Ok(None)
    }
}
