//! The moves of a machine, sorted by the labels that they walk. An edge of the graph then finds its
//! moves in one look-up.

use cflreach_support::{IdVec, id_type};
use rustc_hash::FxHashMap;

use crate::Alphabet;
use crate::alphabet::LabelKind;
use crate::machine::{Action, Machine, Terminal};
use crate::numbering::Numbering;

/// A longer list of moves is searched by halving. Only grammars with a rule for each field or call
/// site have one.
const SCAN_UP_TO: usize = 8;

id_type! {
    /// A terminal that closes brackets, and whether it must have the index that opened them.
    pub(super) struct Closer;
}

/// What a move that walks an edge does beside that.
#[derive(Clone, Copy, Debug)]
pub(super) enum Walk {
    /// Nothing.
    Plain,
    /// It needs the edge to have the current index.
    Indexed,
    /// It opens a bracket, and calls `entry`.
    Open { entry: u32, closer: Closer, paired: bool },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct WalkingMove {
    from: u32,
    pub(super) walk: Walk,
    pub(super) to: u32,
}

/// What the machine does with the labels of one kind, in one direction.
#[derive(Clone, Debug, Default)]
pub(super) struct Uses {
    /// By ascending state.
    moves: Vec<WalkingMove>,
    /// The closers that match, each with whether it is paired.
    closers: Vec<(Closer, bool)>,
}

impl Uses {
    pub(super) fn is_empty(&self) -> bool {
        self.moves.is_empty() && self.closers.is_empty()
    }

    /// Whether it changes no state and no index, and closes nothing.
    pub(super) fn only_loops(&self) -> bool {
        let is_loop = |step: &WalkingMove| matches!(step.walk, Walk::Plain) && step.from == step.to;
        self.closers.is_empty() && self.moves.iter().all(is_loop)
    }

    /// The state that each move leaves.
    pub(super) fn states(&self) -> impl Iterator<Item = u32> {
        self.moves.iter().map(|step| step.from)
    }

    #[inline]
    pub(super) fn moves_from(&self, state: u32) -> impl Iterator<Item = &WalkingMove> {
        let earlier = match self.moves.len() {
            ..=SCAN_UP_TO => 0,
            _ => self.moves.partition_point(|step| step.from < state),
        };
        let candidates = self.moves[earlier..].iter().take_while(move |step| step.from <= state);
        candidates.filter(move |step| step.from == state)
    }

    #[inline]
    pub(super) fn closers(&self) -> &[(Closer, bool)] {
        &self.closers
    }

    /// The closers of the brackets that these labels open, each with whether it is paired.
    pub(super) fn awaited_closers(&self) -> impl Iterator<Item = (Closer, bool)> {
        self.moves.iter().filter_map(|step| match step.walk {
            Walk::Open { closer, paired, .. } => Some((closer, paired)),
            Walk::Plain | Walk::Indexed => None,
        })
    }
}

/// What a state of the machine does.
#[derive(Clone, Debug, Default)]
pub(super) struct StateFacts {
    /// Whether it walks edges forwards, and backwards.
    pub(super) walks: [bool; 2],
    /// The moves that walk no edge, with the states that they enter.
    pub(super) stays: Vec<(Action, u32)>,
    /// Whether a word of the grammar can end here.
    pub(super) ends_word: bool,
    /// Whether a callee that was entered by an opening edge can end here.
    pub(super) ends_bracket: bool,
    /// Whether a callee that was entered without an edge can end here.
    pub(super) ends_plain_call: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Moves {
    states: Vec<StateFacts>,
    /// Forwards and backwards.
    uses: IdVec<LabelKind, [Uses; 2]>,
    /// Whether some closer walks edges forwards, and backwards.
    closes: [bool; 2],
    has_plain_calls: bool,
}

impl Moves {
    pub(super) fn new(machine: &Machine, alphabet: &Alphabet) -> Self {
        let mut walked_by = FxHashMap::<Terminal, Vec<_>>::default();
        for (terminal, kind, backwards) in alphabet.walks() {
            walked_by.entry(terminal).or_default().push((kind, usize::from(backwards)));
        }
        let walked_by = |terminal| walked_by.get(&terminal).into_iter().flatten().copied();

        let mut uses = IdVec::filled(alphabet.kind_count(), <[Uses; 2]>::default());
        let mut states = ends_of_states(machine);
        let mut closers = Numbering::<Closer, (Terminal, bool)>::default();
        for ((from, state), facts) in (0..).zip(&machine.states).zip(&mut states) {
            for &(action, to) in &state.moves {
                let (terminal, walk) = match action {
                    Action::Edge(terminal) => (terminal, Walk::Plain),
                    Action::IndexedEdge(terminal) => (terminal, Walk::Indexed),
                    Action::Bracket { open, entry, close, paired } => (
                        open,
                        Walk::Open { entry, closer: closers.number(&(close, paired)), paired },
                    ),
                    Action::Call { .. } | Action::ForgetIndex | Action::Skip => {
                        facts.stays.push((action, to));
                        continue;
                    }
                };
                for (kind, direction) in walked_by(terminal) {
                    uses[kind][direction].moves.push(WalkingMove { from, walk, to });
                    facts.walks[direction] = true;
                }
            }
        }
        let mut closes = [false; 2];
        for (closer, &(terminal, paired)) in closers.iter() {
            for (kind, direction) in walked_by(terminal) {
                uses[kind][direction].closers.push((closer, paired));
                closes[direction] = true;
            }
        }
        let has_plain_calls = machine.has_plain_calls();
        Self { states, uses, closes, has_plain_calls }
    }

    #[inline]
    pub(super) fn states(&self) -> &[StateFacts] {
        &self.states
    }

    pub(super) fn kinds(&self) -> impl Iterator<Item = LabelKind> {
        self.uses.ids()
    }

    #[inline]
    pub(super) fn uses(&self, kind: LabelKind, backwards: bool) -> &Uses {
        &self.uses[kind][usize::from(backwards)]
    }

    /// Whether some closer walks edges in this direction.
    #[inline]
    pub(super) fn closes(&self, backwards: bool) -> bool {
        self.closes[usize::from(backwards)]
    }

    #[inline]
    pub(super) fn has_plain_calls(&self) -> bool {
        self.has_plain_calls
    }
}

/// For each state, only what can end there.
fn ends_of_states(machine: &Machine) -> Vec<StateFacts> {
    let entries = |of_brackets: bool| {
        machine.actions().filter_map(move |action| match action {
            Action::Bracket { entry, .. } if of_brackets => Some(entry),
            Action::Call { entry, .. } if !of_brackets => Some(entry),
            _ => None,
        })
    };
    let in_word = machine.reachable([0]);
    let [in_bracket, in_plain_call] = [true, false].map(|kind| machine.reachable(entries(kind)));
    let facts = machine.states.iter().enumerate().map(|(at, state)| StateFacts {
        ends_word: state.accepting && in_word[at],
        ends_bracket: state.accepting && in_bracket[at],
        ends_plain_call: state.accepting && in_plain_call[at],
        ..StateFacts::default()
    });
    facts.collect()
}
