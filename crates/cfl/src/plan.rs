//! A read-only view of the machine that a grammar compiles to, and of what will run it.

use crate::machine::{Action, Machine, Terminal};
use crate::product::Product;
use crate::{Grammar, Graph, Symbol, bidirected};

/// The recursive state machine that the engines run in place of a grammar. It starts in state
/// 0, and has the grammar's language. Its states may change from one release to the next.
///
/// ```
/// use cflreach_cfl::{Plan, Step};
///
/// // Recursion at the ends of a rule becomes a loop, and only nesting stays a call.
/// let plan = Plan::new(&"S -> S S | open S close | eps".parse()?);
/// assert_eq!(plan.state_count(), 1);
/// assert!(plan.moves().all(|step| matches!(step.step, Step::Bracket { entry: 0, .. })));
/// # Ok::<(), cflreach_cfl::GrammarError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Plan {
    machine: Machine,
    is_bidirected: bool,
}

/// A transition of a [`Plan`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Move {
    /// The state that it leaves.
    pub from: u32,
    /// What it does.
    pub step: Step,
    /// The state that it enters.
    pub to: u32,
}

/// What a [`Move`] does. A terminal comes with whether it is reversed. The machine has a current
/// index, which is unset until an edge or a call needs it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// Walks an edge.
    #[non_exhaustive]
    Edge {
        /// What the edge matches.
        terminal: (Symbol, bool),
        /// Whether it must have the current index.
        indexed: bool,
    },
    /// Walks an edge, runs from `entry` to an accepting state, and walks another edge.
    #[non_exhaustive]
    Bracket {
        /// What the first edge matches.
        open: (Symbol, bool),
        /// Where the callee starts.
        entry: u32,
        /// What the last edge matches.
        close: (Symbol, bool),
        /// Whether the two edges must have the same index.
        paired: bool,
    },
    /// Runs from `entry` to an accepting state.
    #[non_exhaustive]
    Call {
        /// Where the callee starts.
        entry: u32,
        /// Whether the callee shares the current index.
        indexed: bool,
    },
    /// Unsets the current index.
    ForgetIndex,
    /// Does nothing.
    Skip,
}

impl Plan {
    /// The machine for any graph.
    pub fn new(grammar: &Grammar) -> Self {
        Self { machine: Machine::compile(grammar, false, &|_| true), is_bidirected: false }
    }

    /// The machine for `graph`, without the rules that need a label which the graph lacks. It
    /// takes O(m log m) time for m edges.
    pub fn for_graph(graph: &Graph, grammar: &Grammar) -> Self {
        let (mut product, machine) = Product::compile(graph, grammar, false);
        let is_bidirected = bidirected::mirrored_edges(&machine, &mut product).is_some();
        Self { machine, is_bidirected }
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.machine.states.len()
    }

    /// Whether a run, or a callee, may end in `state`.
    pub fn is_accepting(&self, state: u32) -> bool {
        self.machine.states.get(state as usize).is_some_and(|state| state.accepting)
    }

    /// The transitions, by ascending source.
    pub fn moves(&self) -> impl Iterator<Item = Move> + '_ {
        (0..).zip(&self.machine.states).flat_map(|(from, state)| {
            state.moves.iter().map(move |&(action, to)| Move { from, step: step(action), to })
        })
    }

    /// What [`Engine::Auto`](crate::Engine::Auto) will start with for all pairs, and why, in a
    /// sentence for people.
    pub fn reason(&self) -> &'static str {
        let calls = |action| matches!(action, Action::Bracket { .. } | Action::Call { .. });
        if self.is_bidirected {
            bidirected::REASON
        } else if self.machine.actions().any(calls) {
            "closure, because the machine makes calls; it hands over to fastset if its waves find little"
        } else {
            "closure in one pass, because the machine makes no calls"
        }
    }
}

fn step(action: Action) -> Step {
    let pair = |Terminal { symbol, reversed }| (symbol, reversed);
    match action {
        Action::Edge(terminal) => Step::Edge { terminal: pair(terminal), indexed: false },
        Action::IndexedEdge(terminal) => Step::Edge { terminal: pair(terminal), indexed: true },
        Action::Bracket { open, entry, close, paired } => {
            Step::Bracket { open: pair(open), entry, close: pair(close), paired }
        }
        Action::Call { entry, indexed } => Step::Call { entry, indexed },
        Action::ForgetIndex => Step::ForgetIndex,
        Action::Skip => Step::Skip,
    }
}
