//! Proofs that an answer is its own transpose, from labels that mirror each other.

use rustc_hash::FxHashMap;

use super::{Action, Machine, State, Terminal};
use crate::{Alphabet, Graph};

/// Whether `(u, v)` is provably in the answer exactly when `(v, u)` is: the machine for the
/// reversed words is the same one, once terminals that walk the same edges are taken as one.
/// It takes O(m log m) for `m` edges.
pub(crate) fn is_symmetric(graph: &Graph, alphabet: &Alphabet, machines: [&Machine; 2]) -> bool {
    let same = equal_terminals(graph, alphabet);
    let Some(&any) = same.keys().min() else { return true };
    let mut states = vec![State::default()];
    for machine in machines {
        let start = states.len() as u32;
        states[0].moves.push((Action::Edge(any), start));
        states.extend(machine.states.iter().cloned().map(|mut state| {
            for (action, to) in &mut state.moves {
                *action = action
                    .map_entry(|entry| start + entry)
                    .map_terminals(|terminal| same.get(&terminal).copied().unwrap_or(terminal));
                *to += start;
            }
            state
        }));
    }
    // The two moves of the common start become one if their ends are merged.
    Machine { states }.minimised().states[0].moves.len() == 1
}

/// For each terminal that walks an edge, the first one that walks the same edges.
fn equal_terminals(graph: &Graph, alphabet: &Alphabet) -> FxHashMap<Terminal, Terminal> {
    let mut walks = FxHashMap::<_, Vec<_>>::default();
    for edge in alphabet.terminal_edges(graph) {
        for (reversed, from, to) in [(false, edge.from, edge.to), (true, edge.to, edge.from)] {
            let terminal = Terminal { symbol: edge.symbol, reversed };
            walks.entry(terminal).or_default().push((from, to, edge.index));
        }
    }
    let mut first = FxHashMap::default();
    let name = |(terminal, mut edges): (Terminal, Vec<_>)| {
        edges.sort_unstable();
        edges.dedup();
        (terminal, *first.entry(edges).or_insert(terminal))
    };
    walks.into_iter().map(name).collect()
}
