//! Why a solver stopped.

use crate::Exhausted;

/// A star, a node or a single steady state that does not exist, or a budget that ran out.
///
/// In the second case, its [`source`](std::error::Error::source) is an [`Exhausted`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(transparent)]
pub struct Error(Cause);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
enum Cause {
    #[error("singular pivot at vertex {0}")]
    Singular(u32),
    #[error("the steady state depends on the start: states {} and {} never reach each other", .0[0], .0[1])]
    StartNeeded([u32; 2]),
    #[error("iteration did not converge at vertex {0}")]
    Inaccurate(u32),
    #[error("the solver stopped")]
    Exhausted(#[source] Exhausted),
    #[cfg(feature = "petgraph")]
    #[error("the graph has no such node")]
    NoSuchNode,
    /// Only those who set a `FillLimit` meet this, and they go on in another way.
    #[error("elimination filled in")]
    FilledIn,
}

impl Error {
    pub(crate) fn singular(vertex: u32) -> Self {
        Self(Cause::Singular(vertex))
    }

    pub(crate) fn start_needed(states: [u32; 2]) -> Self {
        Self(Cause::StartNeeded(states))
    }

    pub(crate) fn inaccurate(vertex: u32) -> Self {
        Self(Cause::Inaccurate(vertex))
    }

    #[cfg(feature = "petgraph")]
    pub(crate) fn no_such_node() -> Self {
        Self(Cause::NoSuchNode)
    }

    pub(crate) const FILLED_IN: Self = Self(Cause::FilledIn);

    /// The same error, said of the graph that knows vertex `v` as `names[v]`.
    pub(crate) fn renamed(self, names: &[u32]) -> Self {
        match self.0 {
            Cause::Singular(vertex) => Self::singular(names[vertex as usize]),
            Cause::Inaccurate(vertex) => Self::inaccurate(names[vertex as usize]),
            _ => self,
        }
    }

    /// The vertex whose sum was not found, if the cause lies at one.
    pub fn vertex(&self) -> Option<u32> {
        match self.0 {
            Cause::Singular(vertex) | Cause::Inaccurate(vertex) => Some(vertex),
            _ => None,
        }
    }

    /// The vertex whose cycles have no star, if that is the cause.
    pub fn singular_vertex(&self) -> Option<u32> {
        match self.0 {
            Cause::Singular(vertex) => Some(vertex),
            _ => None,
        }
    }

    /// Two states with different steady states, if the cause is that a chain needs a start.
    pub fn separate_states(&self) -> Option<[u32; 2]> {
        match self.0 {
            Cause::StartNeeded(states) => Some(states),
            _ => None,
        }
    }

    /// The limit that was reached, if that is the cause.
    pub fn exhausted(&self) -> Option<Exhausted> {
        match self.0 {
            Cause::Exhausted(exhausted) => Some(exhausted),
            _ => None,
        }
    }
}

impl From<Exhausted> for Error {
    fn from(exhausted: Exhausted) -> Self {
        Self(Cause::Exhausted(exhausted))
    }
}
