//! Why a machine was refused or a question was not answered.

use cflreach_fastset::Exhausted;

use crate::CallBox;

/// An ill-formed machine or question, an algorithm forced on a machine outside its class, a sum
/// that does not converge, or a budget that ran out. In that case its source is an [`Exhausted`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(transparent)]
pub struct Error(Cause);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
enum Cause {
    #[error("{0}")]
    Invalid(String),
    #[error("{message}")]
    OutsideClass { message: String, cycle: Vec<CallBox> },
    #[cfg(feature = "weights")]
    #[error("the sum over the paths from {0} to {1} does not converge")]
    Unsettled(u32, u32),
    #[error("the analysis stopped")]
    Exhausted(#[source] Exhausted),
}

impl Error {
    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self(Cause::Invalid(message.into()))
    }

    pub(crate) fn outside_class(message: String, cycle: Vec<CallBox>) -> Self {
        Self(Cause::OutsideClass { message, cycle })
    }

    /// The sum between these nodes was not found, for the `cause` that a solver of `cflreach-paths` gave, if any.
    #[cfg(feature = "weights")]
    pub(crate) fn unsettled_between(
        from: u32,
        to: u32,
        cause: Option<cflreach_paths::Error>,
    ) -> Self {
        let exhausted = cause.and_then(|cause| cause.exhausted());
        Self(exhausted.map_or(Cause::Unsettled(from, to), Cause::Exhausted))
    }

    /// The ends of the paths whose sum does not converge, if that is what went wrong.
    #[cfg(feature = "weights")]
    pub fn unsettled(&self) -> Option<(u32, u32)> {
        match self.0 {
            Cause::Unsettled(from, to) => Some((from, to)),
            _ => None,
        }
    }

    /// The limit that stopped the work, if that is what went wrong.
    pub fn exhausted(&self) -> Option<Exhausted> {
        match self.0 {
            Cause::Exhausted(exhausted) => Some(exhausted),
            _ => None,
        }
    }

    /// The calls that put the machine outside the class of a forced algorithm. Each box is in
    /// the component that the one before it calls, and the first in the one that the last calls.
    pub fn cycle(&self) -> Option<&[CallBox]> {
        match &self.0 {
            Cause::OutsideClass { cycle, .. } => Some(cycle),
            _ => None,
        }
    }
}

impl From<Exhausted> for Error {
    fn from(exhausted: Exhausted) -> Self {
        Self(Cause::Exhausted(exhausted))
    }
}
