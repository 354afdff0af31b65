//! The grammar optimiser: from any spelling of a grammar to a small recursive state machine.
//!
//! Left recursion, right recursion and `A -> A A` become loops, helpers are written into their
//! users, and only true nesting stays a call. The automata of all callees are then minimised
//! together, so spellings of one language tend to end as the very same machine.

mod automaton;
mod eliminate;
mod empty_brackets;
mod equations;
mod expr;
mod lower;
mod minimise;
mod plain;
mod recursion;
mod symmetry;
mod terms;
#[cfg(test)]
mod tests;

use cflreach_tc::Groups;
pub(crate) use equations::Equations;
pub(crate) use symmetry::is_symmetric;
pub(crate) use terms::{Form, Head, Term, Terms};

use crate::cycles::{for_each_component, on_cycles};
pub(crate) use crate::grammar::Terminal;
use crate::{Grammar, Symbol};

/// A grammar that is an automaton as it is written stays that, if it has more nonterminals than this. To solve
/// for them takes cubic time at best, and gives an expression that is larger still.
const ELIMINATE_UP_TO: usize = 8;
/// If inlining leaves calls that walk no edge, it may give this many states, and this many for each state of the
/// grammar as written. Beyond that, each call site has its own copy of much of the grammar.
const FREE_STATES: usize = 64;
const MOST_GROWTH: usize = 4;

/// What a move does. The machine has a current index, unset until an edge or a call needs it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Action {
    /// Walks an edge with any index.
    Edge(Terminal),
    /// Walks an edge with the current index.
    IndexedEdge(Terminal),
    /// Walks `open`, runs from `entry` to an accepting state, and walks `close`, with the same
    /// index as `open` if `paired`.
    Bracket {
        open: Terminal,
        entry: u32,
        close: Terminal,
        paired: bool,
    },
    /// Runs from `entry` to an accepting state, with the current index if `indexed`.
    Call {
        entry: u32,
        indexed: bool,
    },
    ForgetIndex,
    Skip,
}

impl Action {
    /// The terminals whose edges it walks.
    pub(crate) fn terminals(self) -> impl Iterator<Item = Terminal> {
        let terminals = match self {
            Self::Edge(terminal) | Self::IndexedEdge(terminal) => [Some(terminal), None],
            Self::Bracket { open, close, .. } => [Some(open), Some(close)],
            Self::Call { .. } | Self::ForgetIndex | Self::Skip => [None, None],
        };
        terminals.into_iter().flatten()
    }

    fn entry(self) -> Option<u32> {
        match self {
            Self::Bracket { entry, .. } | Self::Call { entry, .. } => Some(entry),
            _ => None,
        }
    }

    fn map_entry(mut self, map: impl FnOnce(u32) -> u32) -> Self {
        if let Self::Bracket { entry, .. } | Self::Call { entry, .. } = &mut self {
            *entry = map(*entry);
        }
        self
    }

    fn map_terminals(mut self, map: impl Fn(Terminal) -> Terminal) -> Self {
        match &mut self {
            Self::Edge(terminal) | Self::IndexedEdge(terminal) => *terminal = map(*terminal),
            Self::Bracket { open, close, .. } => (*open, *close) = (map(*open), map(*close)),
            Self::Call { .. } | Self::ForgetIndex | Self::Skip => {}
        }
        self
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct State {
    pub(crate) accepting: bool,
    pub(crate) moves: Vec<(Action, u32)>,
}

/// A recursive state machine that starts in state 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Machine {
    pub(crate) states: Vec<State>,
}

impl Machine {
    /// The machine for the words of `grammar`, or their reversals, that have only terminals
    /// which are matched.
    pub(crate) fn compile(
        grammar: &Grammar,
        reversed: bool,
        is_matched: &dyn Fn(Symbol) -> bool,
    ) -> Self {
        let (mut rules, indexed) = lower::lower(grammar, reversed, is_matched);
        let as_written = automaton::build_with_fewest_calls(&rules);
        if !as_written.has_calls() && indexed.len() > ELIMINATE_UP_TO {
            return as_written.reduced();
        }
        eliminate::eliminate(&mut rules, &indexed, eliminate::Nesting::Brackets);
        let inlined = automaton::build(&rules, automaton::Jumps::ToLastCalls);
        let is_bloated = inlined.states.len() > FREE_STATES + MOST_GROWTH * as_written.states.len();
        if is_bloated && inlined.has_plain_calls() { as_written } else { inlined }.reduced()
    }

    /// Whether some call walks no edge to enter or to return.
    pub(crate) fn has_plain_calls(&self) -> bool {
        self.actions().any(|action| matches!(action, Action::Call { .. }))
    }

    /// Whether a callee that walks no edge to return can come to call itself.
    pub(crate) fn has_plain_recursion(&self) -> bool {
        let mut edges = Groups::new();
        for state in &self.states {
            edges.push(
                state.moves.iter().flat_map(|&(action, to)| action.entry().into_iter().chain([to])),
            );
        }
        let (mut component_of, mut count) = (vec![0; self.states.len()], 0);
        for_each_component(&edges, |members, _| {
            count += 1;
            members.iter().for_each(|&member| component_of[member as usize] = count);
        });
        self.states.iter().zip(&component_of).any(|(state, &own)| {
            let mut actions = state.moves.iter().map(|step| step.0);
            actions.any(|action| matches!(action, Action::Call { entry, .. } if component_of[entry as usize] == own))
        })
    }

    /// Whether a callee can call itself before it has made any other move.
    pub(crate) fn has_left_recursion(&self) -> bool {
        let mut entries = Groups::new();
        for state in &self.states {
            let calls = state.moves.iter().filter(|step| matches!(step.0, Action::Call { .. }));
            entries.push(calls.filter_map(|step| step.0.entry()));
        }
        on_cycles(&entries).contains(&true)
    }

    /// Which states `entries` reach without entering a callee.
    pub(crate) fn reachable(&self, entries: impl IntoIterator<Item = u32>) -> Vec<bool> {
        let (mut reached, mut waiting) = (vec![false; self.states.len()], Vec::from_iter(entries));
        while let Some(state) = waiting.pop() {
            if !std::mem::replace(&mut reached[state as usize], true) {
                waiting.extend(self.states[state as usize].moves.iter().map(|&(_, to)| to));
            }
        }
        reached
    }

    /// Which states can come back to themselves without entering a callee.
    pub(crate) fn states_on_loops(&self) -> Vec<bool> {
        let mut edges = Groups::new();
        self.states.iter().for_each(|state| edges.push(state.moves.iter().map(|&(_, to)| to)));
        on_cycles(&edges)
    }

    /// Whether some move sets the current index. Brackets that pair two edges need none.
    pub(crate) fn has_current_index(&self) -> bool {
        self.actions().any(|action| {
            matches!(action, Action::IndexedEdge(_) | Action::Call { indexed: true, .. })
        })
    }

    pub(crate) fn has_calls(&self) -> bool {
        self.calls().next().is_some()
    }

    /// The entry of each move that calls, and the state in which it goes on.
    pub(crate) fn calls(&self) -> impl Iterator<Item = (u32, u32)> + '_ {
        let moves = self.states.iter().flat_map(|state| &state.moves);
        moves.filter_map(|&(action, to)| Some((action.entry()?, to)))
    }

    pub(crate) fn actions(&self) -> impl Iterator<Item = Action> + '_ {
        self.states.iter().flat_map(|state| &state.moves).map(|&(action, _)| action)
    }
}
