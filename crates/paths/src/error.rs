//! Why a solver stopped.

use std::fmt;

use crate::Exhausted;

/// A star that does not exist, or a budget that ran out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Cause);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Cause {
    Singular(u32),
    Exhausted(Exhausted),
}

impl Error {
    pub(crate) fn singular(vertex: u32) -> Self {
        Self(Cause::Singular(vertex))
    }

    /// The same error, said of the graph that knows vertex `v` as `names[v]`.
    pub(crate) fn renamed(self, names: &[u32]) -> Self {
        self.singular_vertex().map_or(self, |vertex| Self::singular(names[vertex as usize]))
    }

    /// The vertex whose cycles have no star, if that is the cause.
    pub fn singular_vertex(&self) -> Option<u32> {
        match self.0 {
            Cause::Singular(vertex) => Some(vertex),
            Cause::Exhausted(_) => None,
        }
    }

    /// The limit that was reached, if that is the cause.
    pub fn exhausted(&self) -> Option<Exhausted> {
        match self.0 {
            Cause::Exhausted(exhausted) => Some(exhausted),
            Cause::Singular(_) => None,
        }
    }
}

impl From<Exhausted> for Error {
    fn from(exhausted: Exhausted) -> Self {
        Self(Cause::Exhausted(exhausted))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Cause::Singular(vertex) => write!(f, "singular pivot at vertex {vertex}"),
            Cause::Exhausted(_) => f.write_str("the solver stopped"),
        }
    }
}

/// The source is an [`Exhausted`] if a budget ran out.
impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &self.0 {
            Cause::Exhausted(exhausted) => Some(exhausted),
            Cause::Singular(_) => None,
        }
    }
}
