//! Why a closure was not computed.

use std::fmt;

use cflreach_fastset::Exhausted;

/// A vertex out of range, too many vertices, or a budget that ran out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(pub(crate) Cause);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    NoSuchVertex {
        vertex: u32,
        vertex_count: usize,
    },
    #[cfg(feature = "petgraph")]
    NoSuchNode,
    TooManyVertices(usize),
    Exhausted(Exhausted),
}

impl Error {
    /// The limit that stopped the computation, if that is what went wrong.
    pub fn exhausted(&self) -> Option<Exhausted> {
        match self.0 {
            Cause::Exhausted(exhausted) => Some(exhausted),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn check_vertex(vertex: u32, vertex_count: usize) -> Result<(), Self> {
        if (vertex as usize) < vertex_count {
            Ok(())
        } else {
            Err(Self(Cause::NoSuchVertex { vertex, vertex_count }))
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
            Cause::NoSuchVertex { vertex, vertex_count } => {
                write!(f, "there is no vertex {vertex} in a graph of {vertex_count} vertices")
            }
            #[cfg(feature = "petgraph")]
            Cause::NoSuchNode => f.write_str("the graph did not have this node"),
            Cause::TooManyVertices(count) => write!(f, "{count} vertices do not fit 32-bit ids"),
            Cause::Exhausted(_) => f.write_str("the closure stopped"),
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
