//! The grammar as written, with an automaton for each body.
//!
//! A normal form would start the second loop of `a* b*` afresh at every vertex that the first
//! one reaches. An automaton carries on, and leaves no helpers to hide in a derivation.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Body, Grammar, Symbol};

/// A terminal, forwards or reversed.
pub(crate) type Letter = u32;

pub(crate) fn letter(terminal: Symbol, reversed: bool) -> Letter {
    terminal.0 * 2 + u32::from(reversed)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Walk(Letter),
    /// Derives this one of [`Rules::nonterminals`].
    Call(u32),
    /// Ends the body.
    Return,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    pub(crate) action: Action,
    /// Whether the scope of the current index ends before the action.
    pub(crate) forgets: bool,
    pub(crate) to: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct State {
    pub(crate) moves: Vec<Move>,
    /// Whether the current index can still matter.
    pub(crate) keeps_index: bool,
    /// The nonterminal whose exit this is.
    pub(crate) exit_of: Option<u32>,
}

/// A nonterminal, forwards or reversed. No move enters its entry or leaves its exit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Nonterminal {
    pub(crate) symbol: Symbol,
    pub(crate) reversed: bool,
    /// Whether it lacks the rules that begin with itself.
    pub(crate) is_last_operand: bool,
    pub(crate) entry: u32,
    pub(crate) exit: u32,
}

#[derive(Debug)]
pub(crate) struct Rules {
    /// Those that the start symbol uses. It is the first.
    pub(crate) nonterminals: Vec<Nonterminal>,
    pub(crate) states: Vec<State>,
    /// Whether some move walks each letter.
    pub(crate) used: Vec<bool>,
}

impl Rules {
    /// Rules that leave out some derivations of a word which has others.
    pub(crate) fn new(grammar: &Grammar) -> Self {
        Self::build(grammar, false)
    }

    #[cfg(feature = "weights")]
    pub(crate) fn with_all_derivations(grammar: &Grammar) -> Self {
        Self::build(grammar, true)
    }

    fn build(grammar: &Grammar, keeps_all: bool) -> Self {
        let mut draft = Draft {
            grammar,
            nonterminals: Vec::new(),
            numbers: FxHashMap::default(),
            arrows: Vec::new(),
            used: vec![false; 2 * grammar.symbols().len()],
        };
        draft.nonterminal(grammar.start(), false, false);
        let mut next = 0;
        while let Some(&Nonterminal { symbol, reversed, is_last_operand, entry, exit }) =
            draft.nonterminals.get(next)
        {
            let end = draft.state();
            for rule in alternatives(grammar.body(symbol).expect("a nonterminal")) {
                let is_own = |part: Option<&Body>| {
                    !keeps_all && part == Some(&Body::Symbol(symbol)) && !grammar.is_indexed(symbol)
                };
                let parts = if let Body::Sequence(parts) = rule { &parts[..] } else { &[] };
                let (first, last) = if reversed {
                    (parts.last(), parts.first())
                } else {
                    (parts.first(), parts.last())
                };
                if is_own(first) && is_last_operand {
                    continue;
                }
                // `X a (X b)` is `(X a X) b`. So the last X needs no rule that begins with X, and a path of n
                // operands has n parts to find and not n².
                if is_own(first) && is_own(last) && parts.len() > 1 {
                    let (middle, others) = (
                        draft.state(),
                        if reversed { &parts[1..] } else { &parts[..parts.len() - 1] },
                    );
                    draft.connect(&Body::Sequence(others.to_vec()), reversed, entry, middle);
                    let operand = draft.nonterminal(symbol, reversed, true);
                    draft.arrows[middle as usize].push((Arrow::Act(Action::Call(operand)), end));
                } else {
                    draft.connect(rule, reversed, entry, end);
                }
            }
            draft.arrows[end as usize].push((Arrow::Act(Action::Return), exit));
            next += 1;
        }
        draft.finish()
    }
}

/// The outermost alternatives of `body`.
fn alternatives(body: &Body) -> Vec<&Body> {
    match body {
        Body::Choice(options) => options.iter().flat_map(alternatives).collect(),
        _ => vec![body],
    }
}

#[derive(Clone, Copy)]
enum Arrow {
    Act(Action),
    Skip,
    Forget,
}

/// Automata that still have empty moves.
struct Draft<'a> {
    grammar: &'a Grammar,
    nonterminals: Vec<Nonterminal>,
    numbers: FxHashMap<(Symbol, bool, bool), u32>,
    arrows: Vec<Vec<(Arrow, u32)>>,
    used: Vec<bool>,
}

impl Draft<'_> {
    fn state(&mut self) -> u32 {
        self.arrows.push(Vec::new());
        self.arrows.len() as u32 - 1
    }

    fn nonterminal(&mut self, symbol: Symbol, reversed: bool, is_last_operand: bool) -> u32 {
        let fresh = self.nonterminals.len() as u32;
        let number = *self.numbers.entry((symbol, reversed, is_last_operand)).or_insert(fresh);
        if number == fresh {
            let (entry, exit) = (self.state(), self.state());
            self.nonterminals.push(Nonterminal { symbol, reversed, is_last_operand, entry, exit });
        }
        number
    }

    /// Makes the words of `body` lead from `from` to `to`, with no arrow into `from` or out of `to`.
    fn connect(&mut self, body: &Body, reversed: bool, mut from: u32, to: u32) {
        let arrow = match body {
            Body::Symbol(symbol) | Body::Reversed(symbol) => {
                let reversed = reversed != matches!(body, Body::Reversed(_));
                Arrow::Act(if self.grammar.body(*symbol).is_some() {
                    Action::Call(self.nonterminal(*symbol, reversed, false))
                } else {
                    self.used[letter(*symbol, reversed) as usize] = true;
                    Action::Walk(letter(*symbol, reversed))
                })
            }
            Body::Choice(parts) => {
                return parts.iter().for_each(|part| self.connect(part, reversed, from, to));
            }
            Body::Sequence(parts) if parts.is_empty() => Arrow::Skip,
            Body::Sequence(parts) => {
                for (done, left) in (0..parts.len()).rev().enumerate() {
                    let next = if left == 0 { to } else { self.state() };
                    self.connect(&parts[if reversed { left } else { done }], reversed, from, next);
                    from = next;
                }
                return;
            }
            Body::Repeat(inner) => {
                let (first, last) = (self.state(), self.state());
                self.arrows[from as usize].push((Arrow::Skip, first));
                self.connect(inner, reversed, first, last);
                self.arrows[last as usize].push((Arrow::Skip, first));
                from = last;
                Arrow::Skip
            }
            Body::Scope(inner) => {
                let last = self.state();
                self.connect(inner, reversed, from, last);
                from = last;
                Arrow::Forget
            }
        };
        self.arrows[from as usize].push((arrow, to));
    }

    /// The moves that follow `state` and any number of empty ones.
    fn moves(&self, state: u32) -> Vec<Move> {
        let (mut moves, mut seen) = (Vec::new(), FxHashSet::default());
        let mut waiting = vec![(state, false)];
        while let Some((state, forgets)) = waiting.pop() {
            if seen.insert((state, forgets)) {
                for &(arrow, to) in &self.arrows[state as usize] {
                    match arrow {
                        Arrow::Act(action) => moves.push(Move { action, forgets, to }),
                        Arrow::Skip => waiting.push((to, forgets)),
                        Arrow::Forget => waiting.push((to, true)),
                    }
                }
            }
        }
        moves
    }

    /// Keeps the entries, and the states in which an action ends.
    fn finish(mut self) -> Rules {
        let mut kept: Vec<u32> =
            self.nonterminals.iter().flat_map(|head| [head.entry, head.exit]).collect();
        let arrows = self.arrows.iter().flatten();
        kept.extend(arrows.filter(|arrow| matches!(arrow.0, Arrow::Act(_))).map(|arrow| arrow.1));
        kept.sort_unstable();
        kept.dedup();
        let renumber = |state: u32| kept.partition_point(|&other| other < state) as u32;

        let mut states = Vec::with_capacity(kept.len());
        for &state in &kept {
            let mut moves = self.moves(state);
            moves.iter_mut().for_each(|step| step.to = renumber(step.to));
            let keeps_index = moves.iter().any(|step| !step.forgets);
            states.push(State { moves, keeps_index, exit_of: None });
        }
        for (number, head) in (0..).zip(&mut self.nonterminals) {
            (head.entry, head.exit) = (renumber(head.entry), renumber(head.exit));
            states[head.exit as usize].exit_of = Some(number);
            states[head.exit as usize].keeps_index = self.grammar.is_indexed(head.symbol);
        }
        Rules { nonterminals: self.nonterminals, states, used: self.used }
    }
}
