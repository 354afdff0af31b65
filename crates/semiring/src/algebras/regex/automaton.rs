//! A nondeterministic automaton for an expression, to match words and compare languages.

use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;

use super::{Kind, Node};

const START: usize = 0;
const ACCEPT: usize = 1;

type States = BTreeSet<usize>;

pub(super) struct Automaton<'a, T> {
    /// For each state, the symbol read, if any, and the next state.
    moves: Vec<Vec<(Option<&'a T>, usize)>>,
}

impl<'a, T: PartialEq> Automaton<'a, T> {
    pub(super) fn new(root: &'a Node<T>) -> Self {
        let mut moves = vec![Vec::new(); 2];
        let mut pending = vec![(root, START, ACCEPT)];
        while let Some((node, from, to)) = pending.pop() {
            let (operands, fresh) = (&node.operands, moves.len());
            match &node.kind {
                Kind::EmptyWord => moves[from].push((None, to)),
                Kind::Symbol(symbol) => moves[from].push((Some(symbol), to)),
                Kind::Union => pending.extend(operands.iter().map(|node| (&**node, from, to))),
                Kind::Concatenation => {
                    moves.push(Vec::new());
                    pending.extend([(&*operands[0], from, fresh), (&*operands[1], fresh, to)]);
                }
                Kind::Star => {
                    moves[from].push((None, fresh));
                    moves.push(vec![(None, to)]);
                    pending.push((&operands[0], fresh, fresh));
                }
            }
        }
        Self { moves }
    }

    pub(super) fn accepts(&self, word: &[T]) -> bool {
        let start = self.closure(vec![START]);
        word.iter().fold(start, |states, symbol| self.after(&states, symbol)).contains(&ACCEPT)
    }

    pub(super) fn is_equivalent_to(&self, other: &Self) -> bool {
        let mut seen = BTreeSet::new();
        let mut pending = vec![(self.closure(vec![START]), other.closure(vec![START]))];
        while let Some(pair) = pending.pop() {
            let (ours, theirs) = &pair;
            if ours.contains(&ACCEPT) != theirs.contains(&ACCEPT) {
                return false;
            }
            if seen.insert(pair.clone()) {
                for (symbol, _) in self.reads(ours).chain(other.reads(theirs)) {
                    pending.push((self.after(ours, symbol), other.after(theirs, symbol)));
                }
            }
        }
        true
    }

    /// The moves out of `states` that read a symbol.
    fn reads(&self, states: &States) -> impl Iterator<Item = (&'a T, usize)> {
        let moves = states.iter().flat_map(|&state| &self.moves[state]);
        moves.filter_map(|&(symbol, next)| Some((symbol?, next)))
    }

    fn after(&self, states: &States, symbol: &T) -> States {
        let matching = self.reads(states).filter(|&(read, _)| read == symbol);
        self.closure(matching.map(|(_, next)| next).collect())
    }

    /// All the states that `pending` leads to without reading.
    fn closure(&self, mut pending: Vec<usize>) -> States {
        let mut states = States::new();
        while let Some(state) = pending.pop() {
            if states.insert(state) {
                let silent = self.moves[state].iter().filter(|(symbol, _)| symbol.is_none());
                pending.extend(silent.map(|&(_, next)| next));
            }
        }
        states
    }
}
