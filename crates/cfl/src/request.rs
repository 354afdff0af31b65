//! What is asked of a problem.

use std::fmt;

use cflreach_fastset::{Budget, DenseSet};

use crate::Graph;
use crate::tuning::Tuning;

/// How a [`Query`](crate::Query) is solved. All engines give the same pairs. If the chosen one cannot
/// answer a question, closure does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Starts with the engine that suits the grammar and the graph, watches its cost, and hands
    /// over to another if that is too high. [`Query::plan`](crate::Query::plan) tells which.
    /// O(n³/w).
    #[default]
    Auto,
    /// The grammar as a recursive state machine, solved by depth-first closure over shared
    /// rows. By far the fastest on program graphs, where most vertices share their rows.
    Closure,
    /// The same machine, summarised by the set-difference worklist of Chaudhuri, *Subcubic
    /// algorithms for recursive state machines* (2008). O(n³/w).
    FastSet,
    /// The classic worklist over single facts, O(n³): an oracle for small graphs.
    Naive,
    /// The same machine as equations between rows of bits, which move along the edges 64 at a
    /// time. By far the fastest where rows do not repeat, as for same generation on a network.
    Tiles,
    /// The grammar as equations between relations that are kept as classes of rows and of columns. By far
    /// the fastest where nonterminals need each other outside any bracket, as in pointer analyses for C.
    Classes,
    /// A breadth-first search from each source, for a regular language. The fastest where rows are
    /// short, and for bounded repetition. O(n m).
    Search,
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Auto => "auto",
            Self::Closure => "closure",
            Self::FastSet => "fastset",
            Self::Naive => "naive",
            Self::Tiles => "tiles",
            Self::Classes => "classes",
            Self::Search => "search",
        })
    }
}

/// The default asks for all pairs, by the automatic engine, without limits.
#[derive(Clone, Debug, Default)]
pub(crate) struct Request {
    /// `None` is all vertices.
    pub(crate) sources: Option<DenseSet>,
    pub(crate) targets: Option<DenseSet>,
    /// Whether to leave out the pairs (v, v).
    pub(crate) is_distinct: bool,
    pub(crate) engine: Engine,
    pub(crate) budget: Budget,
    pub(crate) tuning: Tuning,
}

impl Request {
    pub(crate) fn set_ends(
        &mut self,
        graph: &Graph,
        sources: Option<&[u32]>,
        targets: Option<&[u32]>,
    ) {
        let set = |ends: &[u32]| graph.vertex_set(ends.iter().copied());
        (self.sources, self.targets) = (sources.map(set), targets.map(set));
    }

    pub(crate) fn allows(&self, from: u32, to: u32) -> bool {
        is_among(self.sources.as_ref(), from)
            && is_among(self.targets.as_ref(), to)
            && !(self.is_distinct && from == to)
    }
}

/// What is wanted of the paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Want {
    /// Their ends: held, counted or streamed.
    Pairs,
    /// All of their edges.
    Slice,
    /// The edges of one.
    Witness,
}

/// Whether `vertex` is one of `ends`, where `None` is all vertices.
#[inline]
pub(crate) fn is_among(ends: Option<&DenseSet>, vertex: u32) -> bool {
    ends.is_none_or(|ends| ends.contains(vertex))
}

/// What the engines may count of `budget`. They count what they use of their vectors, which may have room for twice
/// that. With a quarter set aside, what is allocated stays under 1.5 times the limit.
pub(crate) fn with_room_to_grow(budget: &Budget) -> Budget {
    budget.clone().with_memory_in_use(budget.memory().map_or(0, |bytes| bytes / 4))
}
