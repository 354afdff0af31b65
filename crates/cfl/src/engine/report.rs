//! What the engines have done, and why one handed over to the next.

use std::fmt;

use cflreach_summarize::nested;

use crate::Engine;

/// Why an engine has left a question to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GaveUp {
    Unable,
    RowsDoNotRepeat,
    WavesFindLittle,
    SweepsFindLittle,
    ClassesDoNotRepeat,
    RowsAreLong,
    PairsAreMany,
}

impl fmt::Display for GaveUp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Unable => "the first has no method for this question",
            Self::RowsDoNotRepeat => "the rows did not repeat",
            Self::WavesFindLittle => "each wave found little",
            Self::SweepsFindLittle => "each sweep found little",
            Self::ClassesDoNotRepeat => "the rounds of classes found little for their work",
            Self::RowsAreLong => "the rows were long",
            Self::PairsAreMany => "the pairs were many",
        })
    }
}

/// What solving a [`Query`](crate::Query) took. The figures are sums over all engines and all
/// parts of the graph, and may change from one release to the next.
///
/// ```
/// use cflreach_cfl::{Engine, Graph, Query};
///
/// let graph: Graph = [(0, 1, "a"), (1, 2, "b")].into_iter().collect();
/// let answer = Query::new(&graph, &"S -> a S? b".parse()?).solve()?;
/// assert_eq!(answer.statistics().engines, [Engine::Closure]);
/// assert_eq!(answer.statistics().hubs, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// The engines that ran, in the order in which they first took over. It is empty if union-find
    /// solved a bidirected problem.
    pub engines: Vec<Engine>,
    /// Whether the search went backwards from the targets.
    pub backwards: bool,
    /// The states of the machine that the grammar was compiled to.
    pub states: usize,
    /// The parts of the graph that were solved apart.
    pub parts: usize,
    /// Closure and fastset: the pairs of a vertex and a state, and the hubs, that callees reach.
    pub nodes: usize,
    /// Closure and fastset: the groups of calls that share their returns.
    pub hubs: usize,
    /// Closure and fastset: the edges that they stored from hubs to returns and to other hubs.
    pub summary_edges: u64,
    /// Closure: how often it brought its rows up to date.
    pub waves: u64,
    /// Tiles: the equations between rows.
    pub equations: usize,
    /// Tiles: the passes over equations that depend on each other in a cycle.
    pub sweeps: u64,
    /// Classes: how often they evaluated their equations.
    pub rounds: u64,
    /// Why the engines that gave up did so, in their order.
    pub(crate) handovers: Vec<GaveUp>,
}

impl Statistics {
    pub(crate) fn add_engine(&mut self, engine: Engine) {
        if !self.engines.contains(&engine) {
            self.engines.push(engine);
        }
    }

    pub(crate) fn add_handover(&mut self, reason: GaveUp) {
        if !self.handovers.contains(&reason) {
            self.handovers.push(reason);
        }
    }

    pub(crate) fn add_closure(&mut self, done: nested::Statistics) {
        self.nodes += done.nodes;
        self.hubs += done.hubs;
        self.summary_edges += done.summary_edges;
        self.waves += done.waves;
    }

    pub(crate) fn add_part(&mut self, part: Self) {
        part.engines.into_iter().for_each(|engine| self.add_engine(engine));
        part.handovers.into_iter().for_each(|reason| self.add_handover(reason));
        self.nodes += part.nodes;
        self.hubs += part.hubs;
        self.summary_edges += part.summary_edges;
        self.waves += part.waves;
        self.equations += part.equations;
        self.sweeps += part.sweeps;
        self.rounds += part.rounds;
    }

    /// What has run and why, in a sentence. `chosen` says so for the first engine.
    pub(crate) fn describe(&self, chosen: &str) -> String {
        let ran = |engine| self.engines.contains(&engine);
        let choice = match self.engines[..] {
            [] | [Engine::Naive] => return chosen.to_owned(),
            _ if self.handovers.is_empty() => chosen.to_owned(),
            _ => {
                let engines = Vec::from_iter(self.engines.iter().map(Engine::to_string));
                let reasons = Vec::from_iter(self.handovers.iter().map(GaveUp::to_string));
                format!("{}, because {}", engines.join(" and then "), reasons.join(" and "))
            }
        };
        let direction = if self.backwards { ", backwards from the targets" } else { "" };
        let mut figures = format!("states {}, parts {}", self.states, self.parts);
        if ran(Engine::Closure) || self.nodes > 0 {
            figures += &format!(", nodes {}, hubs {}, waves {}", self.nodes, self.hubs, self.waves);
        }
        if ran(Engine::Tiles) {
            figures += &format!(", equations {}, sweeps {}", self.equations, self.sweeps);
        }
        if ran(Engine::Classes) {
            figures += &format!(", rounds {}", self.rounds);
        }
        format!("{choice}{direction} ({figures})")
    }
}
