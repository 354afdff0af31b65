//! Machines for the study of a grammar's language, in which less of its spelling shows.
//!
//! A bracket ties a call to one edge on each side, so `a S b | a S c` has two where `a S (b | c)`
//! has none. In a *plain* machine only paired brackets are left, and a call is a letter like any
//! other. The least deterministic automaton over those letters is the same for both spellings.

use super::{Action, Machine, State, automaton, eliminate, lower};
use crate::Grammar;

/// Merging two callees makes their calls one letter, after which more states may merge.
const ROUNDS: usize = 4;

impl Machine {
    /// Two plain machines for `grammar`. In the first, callees are what stands between two edges.
    /// In the second they are nonterminals.
    pub(crate) fn plain_forms(grammar: &Grammar) -> [Self; 2] {
        let (mut rules, indexed) = lower::lower(grammar, false, &|_| true);
        eliminate::eliminate(&mut rules, &indexed, eliminate::Nesting::Calls);
        let calling = automaton::build(&rules, automaton::Jumps::ToLastCalls);
        [Self::compile(grammar, false, &|_| true), calling]
            .map(|machine| machine.with_brackets_undone().deterministic())
    }

    fn with_brackets_undone(mut self) -> Self {
        let state = |action, to| State { accepting: false, moves: vec![(action, to)] };
        let (mut added, count) = (Vec::new(), self.states.len());
        for step in self.states.iter_mut().flat_map(|state| &mut state.moves) {
            if let (Action::Bracket { open, entry, close, paired: false }, to) = *step {
                let inside = (count + added.len()) as u32;
                added.push(state(Action::Call { entry, indexed: false }, inside + 1));
                added.push(state(Action::Edge(close), to));
                *step = (Action::Edge(open), inside);
            }
        }
        self.states.append(&mut added);
        self
    }

    /// Unlike `reduced`, it is deterministic even where that makes it larger.
    fn deterministic(self) -> Self {
        let mut machine = self.minimised();
        for _ in 0..ROUNDS {
            match machine.determinised().map(Self::minimised) {
                Some(next) if next != machine => machine = next,
                _ => break,
            }
        }
        machine
    }
}
