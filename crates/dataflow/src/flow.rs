//! One flow function.

use std::convert::Infallible;
use std::fmt;

use smallvec::SmallVec;

pub(crate) type ByFact<'a, F, E> = Box<dyn FnMut(Option<&F>, &mut Vec<F>) -> Result<(), E> + 'a>;

/// A distributive flow function: which facts each fact gives on one edge.
///
/// The *zero fact*, which holds wherever control can come, is `None`. It passes every edge.
///
/// A flow *by sets* begins with [`identity`](Self::identity) or [`kill_all`](Self::kill_all), and names the few
/// facts that differ. It costs the same however many pass. A flow [*by facts*](Self::by_fact) is a closure.
/// One analysis may have both.
///
/// ```
/// use cflreach_dataflow::Flow;
///
/// // For taint, `x = y + z`, by sets and by facts.
/// let by_sets: Flow<char> = Flow::identity().kill('x').transfer('y', 'x').transfer('z', 'x');
/// let by_facts: Flow<char> = Flow::by_fact(|fact, out| {
///     out.extend(fact.filter(|&&fact| fact != 'x'));
///     out.extend(matches!(fact, Some('y' | 'z')).then_some('x'));
///     Ok(())
/// });
/// ```
#[must_use]
pub struct Flow<'a, F, E = Infallible> {
    pub(crate) others: Others<'a, F, E>,
    pub(crate) killed: SmallVec<[F; 2]>,
    pub(crate) added: SmallVec<[(Option<F>, F); 2]>,
}

/// What a fact gives unless it is killed.
pub(crate) enum Others<'a, F, E> {
    Nothing,
    Itself,
    Asked(ByFact<'a, F, E>),
}

impl<'a, F, E> Flow<'a, F, E> {
    fn new(others: Others<'a, F, E>) -> Self {
        Self { others, killed: SmallVec::new(), added: SmallVec::new() }
    }

    /// Every fact passes.
    pub fn identity() -> Self {
        Self::new(Others::Itself)
    }

    /// No fact passes.
    pub fn kill_all() -> Self {
        Self::new(Others::Nothing)
    }

    /// `targets` appends the facts that a fact gives, itself included if it passes. It is called once for each
    /// fact that comes to the edge, and with `None` for the zero fact.
    pub fn by_fact(targets: impl FnMut(Option<&F>, &mut Vec<F>) -> Result<(), E> + 'a) -> Self {
        Self::new(Others::Asked(Box::new(targets)))
    }

    /// `fact` gives only what [`transfer`](Self::transfer) says, whichever of the two is called first.
    pub fn kill(mut self, fact: F) -> Self {
        self.killed.push(fact);
        self
    }

    /// The zero fact gives `fact`.
    pub fn generate(mut self, fact: F) -> Self {
        self.added.push((None, fact));
        self
    }

    /// `from` also gives `to`.
    pub fn transfer(mut self, from: F, to: F) -> Self {
        self.added.push((Some(from), to));
        self
    }

    /// [`kill`](Self::kill) for each of `facts`.
    pub fn kill_each(self, facts: impl IntoIterator<Item = F>) -> Self {
        facts.into_iter().fold(self, Self::kill)
    }

    /// [`generate`](Self::generate) for each of `facts`.
    pub fn generate_each(self, facts: impl IntoIterator<Item = F>) -> Self {
        facts.into_iter().fold(self, Self::generate)
    }

    /// [`transfer`](Self::transfer) for each of `pairs`.
    pub fn transfer_each(self, pairs: impl IntoIterator<Item = (F, F)>) -> Self {
        pairs.into_iter().fold(self, |flow, (from, to)| flow.transfer(from, to))
    }
}

impl<F: fmt::Debug, E> fmt::Debug for Flow<'_, F, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Flow");
        fields.field("killed", &self.killed).field("added", &self.added).finish_non_exhaustive()
    }
}
