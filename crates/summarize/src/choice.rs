//! The names of the algorithms, and of the classes of machines that they solve.

use std::fmt;

/// A way to find summaries. Costs are for n vertices, and m edges in the summary graph.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// The fastest of the others that applies, judged by the machine's class and density.
    #[default]
    Auto,
    /// For every machine: summarisation over fast sets, in O(n³ / 64) (Chaudhuri 2008, section 3).
    General,
    /// For [`Class::BoundedStack`] and below: one depth-first closure that adds summary edges as
    /// it goes, in O(m log n + min(m, n² / log n) · x / 64) with x exits in a component (section 4).
    BoundedStack,
    /// For [`Class::Hierarchical`]: one matrix closure for each component, callees first, in
    /// O(c³ / 512) time and O(c² / 64) words for a component of c vertices (section 5).
    Hierarchical,
}

/// How a machine uses recursion. Each class lies within the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Class {
    /// No component calls itself, directly or through others.
    Hierarchical,
    /// No call port is reachable from the entry that it calls, so no stack grows without bound.
    BoundedStack,
    /// Any machine.
    General,
}

/// The algorithm that was used, and why. It displays as one line for people.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Choice {
    pub(crate) algorithm: Algorithm,
    pub(crate) reason: String,
}

impl Choice {
    /// The algorithm, which is never [`Algorithm::Auto`].
    pub fn algorithm(&self) -> Algorithm {
        self.algorithm
    }

    /// Why, in words that may change from one release to the next.
    pub fn reason(&self) -> &str {
        &self.reason
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => f.pad("auto"),
            Self::General => Class::General.fmt(f),
            Self::BoundedStack => Class::BoundedStack.fmt(f),
            Self::Hierarchical => Class::Hierarchical.fmt(f),
        }
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Hierarchical => "hierarchical",
            Self::BoundedStack => "bounded-stack",
            Self::General => "general",
        })
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, because {}", self.algorithm, self.reason)
    }
}
