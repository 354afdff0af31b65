//! Why a sum was not found.

use cflreach_fastset::Exhausted;

/// A sum that does not converge, or a budget that ran out. In that case its source is an [`Exhausted`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(transparent)]
pub struct SumError(Cause);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
enum Cause {
    #[error("the sum over the paths from vertex {0} to vertex {1} does not converge")]
    Unsettled(u32, u32),
    #[error("the algebra has no `rank`, so no path is the best")]
    Unranked,
    #[error("the sum stopped")]
    Exhausted(#[source] Exhausted),
}

impl SumError {
    pub(crate) const UNRANKED: Self = Self(Cause::Unranked);

    pub(crate) fn between(from: u32, to: u32) -> Self {
        Self(Cause::Unsettled(from, to))
    }

    /// The ends of the paths whose sum does not converge, if that is what went wrong. They may be those of a
    /// part of the paths that were asked for.
    pub fn unsettled(&self) -> Option<(u32, u32)> {
        match self.0 {
            Cause::Unsettled(from, to) => Some((from, to)),
            _ => None,
        }
    }

    /// The limit that was reached, if that is what went wrong.
    pub fn exhausted(&self) -> Option<Exhausted> {
        match self.0 {
            Cause::Exhausted(exhausted) => Some(exhausted),
            _ => None,
        }
    }
}

impl From<Exhausted> for SumError {
    fn from(exhausted: Exhausted) -> Self {
        Self(Cause::Exhausted(exhausted))
    }
}
