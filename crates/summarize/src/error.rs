//! Why a machine was refused or a question was not answered.

use std::fmt;

use cflreach_fastset::Exhausted;

use crate::CallBox;

/// An ill-formed machine or question, an algorithm forced on a machine outside its class, or a
/// budget that ran out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Cause);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Cause {
    Invalid(String),
    OutsideClass { message: String, cycle: Vec<CallBox> },
    Exhausted(Exhausted),
}

impl Error {
    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self(Cause::Invalid(message.into()))
    }

    pub(crate) fn outside_class(message: String, cycle: Vec<CallBox>) -> Self {
        Self(Cause::OutsideClass { message, cycle })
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

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Cause::Invalid(message) | Cause::OutsideClass { message, .. } => f.write_str(message),
            Cause::Exhausted(_) => f.write_str("the analysis stopped"),
        }
    }
}

/// The source is an [`Exhausted`] if a budget ran out.
impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &self.0 {
            Cause::Exhausted(exhausted) => Some(exhausted),
            _ => None,
        }
    }
}
