//! One question about a graph and a grammar.

mod answer;
mod obstacle;
mod paths;
mod several;
mod stream;
#[cfg(feature = "weights")]
mod sums;
mod witness;

use cflreach_fastset::{Budget, Exhausted};

pub use self::answer::{Answer, Count};
pub use self::obstacle::Obstacle;
pub use self::paths::{Path, PathChoice, Paths};
pub use self::stream::Stream;
#[allow(deprecated)]
pub use self::witness::{find_witness, longest_shortest_witness, shortest_witness};
use crate::problem::Problem;
use crate::request::Request;
use crate::tuning::Tuning;
use crate::{Edge, Engine, Grammar, Graph, Plan, plan};

/// Which pairs of vertices are joined by a path whose labels spell a word of a grammar?
///
/// With sources or targets, only the work that they need is done.
///
/// ```
/// use cflreach_cfl::{Graph, Query};
///
/// let graph: Graph = [(0, 1, "a"), (1, 2, "a"), (2, 3, "b"), (3, 4, "b")].into_iter().collect();
/// let grammar = "S -> a S b | a b".parse()?;
///
/// let all = Query::new(&graph, &grammar).solve()?;
/// assert!(all.relation().iter().eq([(0, 4), (1, 3)]));
/// let some = Query::new(&graph, &grammar).with_targets([3]).solve()?;
/// assert!(some.relation().iter().eq([(1, 3)]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Query<'a> {
    problem: Problem<'a>,
    request: Request,
}

impl<'a> Query<'a> {
    /// All pairs, by the automatic engine, without limits. The grammar is taken
    /// [as it reads for this graph](Grammar::for_graph).
    pub fn new(graph: &'a Graph, grammar: &'a Grammar) -> Self {
        Self { problem: Problem::new(graph, grammar), request: Request::default() }
    }

    /// The grammar as it reads for this graph. The symbols of a witness or a plan are its symbols.
    pub fn grammar(&self) -> &Grammar {
        self.problem.grammar()
    }

    #[cfg(feature = "petgraph")]
    pub(crate) fn budget(&self) -> &Budget {
        &self.request.budget
    }

    /// Forces an engine.
    pub fn with_engine(mut self, engine: Engine) -> Self {
        self.request.engine = engine;
        self
    }

    /// Limits memory and time.
    pub fn with_budget(mut self, budget: Budget) -> Self {
        self.request.budget = budget;
        self
    }

    /// Keeps only pairs that begin at one of `vertices`.
    pub fn with_sources(mut self, vertices: impl IntoIterator<Item = u32>) -> Self {
        self.request.sources = Some(self.problem.graph.vertex_set(vertices));
        self
    }

    /// Keeps only pairs that end at one of `vertices`.
    pub fn with_targets(mut self, vertices: impl IntoIterator<Item = u32>) -> Self {
        self.request.targets = Some(self.problem.graph.vertex_set(vertices));
        self
    }

    /// Keeps only pairs from one of `sources` to one of `targets`, where `None` is all vertices.
    pub fn with_ends(mut self, sources: Option<&[u32]>, targets: Option<&[u32]>) -> Self {
        self.request.set_ends(self.problem.graph, sources, targets);
        self
    }

    /// Whether to leave out the pairs (v, v). That has no bearing on a [slice](Self::slice).
    pub fn with_distinct(mut self, is_distinct: bool) -> Self {
        self.request.is_distinct = is_distinct;
        self
    }

    /// Moves the thresholds between the engines' rare and common paths. It is for this crate's
    /// tests, and no part of the stable API.
    #[doc(hidden)]
    pub fn with_tuning(mut self, tuning: Tuning) -> Self {
        self.request.tuning = tuning;
        self
    }

    /// What [`solve`](Self::solve) will run, and why. It takes O(m log m) time for m edges. Its
    /// symbols are those of [`grammar`](Self::grammar).
    ///
    /// ```
    /// use cflreach_cfl::{Graph, Query};
    ///
    /// let graph: Graph = (1..10_000).map(|child| (child / 2, child, "e")).collect();
    /// let grammar = "S -> ^e S? e".parse()?;
    /// assert!(Query::new(&graph, &grammar).plan().reason().starts_with("tiles"));
    /// # Ok::<(), cflreach_cfl::GrammarError>(())
    /// ```
    pub fn plan(&self) -> Plan {
        Plan::of(&self.problem, &self.request)
    }

    /// Finds the pairs.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn solve(&self) -> Result<Answer, Exhausted> {
        let (pairs, report) = plan::pairs(&self.problem, &self.request)?;
        Ok(Answer::new(pairs, report))
    }

    /// Counts the pairs. Some engines need no rows for that, and none that would not fit.
    ///
    /// ```
    /// use cflreach_cfl::{Graph, Query};
    ///
    /// let graph: Graph = (0..100).map(|vertex| (vertex, vertex + 1, "e")).collect();
    /// assert_eq!(Query::new(&graph, &"S -> e+".parse()?).count()?.pairs(), 5050);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// The budget runs out.
    pub fn count(&self) -> Result<Count, Exhausted> {
        let (pairs, report) = plan::count(&self.problem, &self.request)?;
        Ok(Count::new(pairs, report))
    }

    /// Finds the pairs, to be counted or read once. If the grammar is regular and their rows would take
    /// over half of the budget's memory, they are made a block of sources at a time.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn stream(&self) -> Result<Stream, Exhausted> {
        Ok(Stream::new(plan::stream(&self.problem, &self.request)?, &self.request.budget))
    }

    /// The *slice*: exactly the edges that lie on some path of the answer, each once, by ascending
    /// source. With one source and one target, that is the chop of a program between them.
    ///
    /// No pair is listed. It costs a small multiple of [`solve`](Self::solve), unless the grammar is
    /// not linear and rows do not repeat, where it costs that of [`Engine::Closure`]. The naive
    /// engine has no slices, and leaves them to the automatic one.
    ///
    /// ```
    /// use cflreach_cfl::{Graph, Query};
    ///
    /// let graph: Graph = [(0, 1, "call_1"), (1, 2, "ret_1"), (1, 3, "ret_2")].into_iter().collect();
    /// let slice = Query::new(&graph, &"S -> call_i ret_i".parse()?).slice()?;
    /// assert!(slice.iter().map(|edge| (edge.from, edge.to)).eq([(0, 1), (1, 2)]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// The budget runs out.
    pub fn slice(&self) -> Result<Vec<Edge>, Exhausted> {
        plan::slice(&self.problem, &self.request)
    }
}
