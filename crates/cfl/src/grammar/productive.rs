//! Which symbols derive a word at all.

use super::{Body, Grammar, Symbol};

/// Which symbols derive a word of matched terminals, in linear time: each symbol and each
/// part of a body is a gate that waits for all of its inputs, or for one.
pub(crate) fn productive(grammar: &Grammar, is_matched: &dyn Fn(Symbol) -> bool) -> Vec<bool> {
    let count = grammar.symbols().len();
    let (mut waits_for, mut feeds) = (vec![1; count], vec![Vec::new(); count]);
    let mut ready: Vec<usize> =
        grammar.terminals().filter(|&symbol| is_matched(symbol)).map(Symbol::index).collect();
    let mut unread: Vec<_> = grammar
        .symbols()
        .filter_map(|symbol| Some((grammar.body(symbol)?, symbol.index())))
        .collect();
    while let Some((body, gate)) = unread.pop() {
        match body {
            Body::Symbol(symbol) | Body::Reversed(symbol) => feeds[symbol.index()].push(gate),
            Body::Repeat(inner) | Body::Scope(inner) => unread.push((inner, gate)),
            Body::Sequence(parts) | Body::Choice(parts) => {
                let own = waits_for.len();
                waits_for.push(if matches!(body, Body::Choice(_)) {
                    1
                } else {
                    parts.len() as isize
                });
                feeds.push(vec![gate]);
                ready.extend((waits_for[own] == 0).then_some(own));
                unread.extend(parts.iter().map(|part| (part, own)));
            }
        }
    }
    let mut productive = vec![false; waits_for.len()];
    while let Some(gate) = ready.pop() {
        productive[gate] = true;
        for &next in &feeds[gate] {
            waits_for[next] -= 1;
            ready.extend((waits_for[next] == 0).then_some(next));
        }
    }
    productive.truncate(count);
    productive
}
