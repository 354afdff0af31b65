//! Possibly uninitialised variables in ascent: the rules of the tabulation, with the flow functions as facts.
// The macro's expansion does not pass these.
#![allow(clippy::all, unreachable_pub)]

use ascent::ascent;

use crate::uninitialized::language::{Code, Kind};

ascent! {
    struct Tabulation;
    // A statement, a successor, and the variable that it assigns. The variable 0 is the zero fact.
    relation edge(u32, u32, u32);
    // At a statement, a fact gives another at a successor.
    relation spreads(u32, u32, u32, u32);
    // At a call, a fact gives another at an entry.
    relation binds(u32, u32, u32, u32);
    // An exit, a variable that it returns, and its function's entry.
    relation returns(u32, u32, u32);
    // From a fact at its function's entry, at a statement, a fact holds.
    relation path(u32, u32, u32);
    relation calls(u32, u32, u32, u32);
    relation summary(u32, u32);

    path(first, next, fact) <-- path(first, at, fact), edge(at, next, assigned), if *fact == 0 || fact != assigned;
    path(first, next, to) <-- path(first, at, fact), spreads(at, fact, next, to);
    calls(first, at, entry, to), path(to, entry, to) <-- path(first, at, fact), binds(at, fact, entry, to);
    summary(entry, first) <-- path(first, at, fact), returns(at, fact, entry);
    path(first, next, assigned) <--
        summary(entry, fact), calls(first, at, entry, fact), edge(at, next, assigned), if *assigned != 0;
}

/// The pairs of a statement and a fact that hold.
pub(crate) fn count(code: &Code) -> usize {
    let mut rules = Tabulation::default();
    let entry = |function: u32| code.functions[function as usize].entry;
    rules.path.extend(code.functions.iter().filter_map(|it| Some((0, it.entry?, 0))));
    for at in code.statements() {
        // An argument that is no variable is written 0 too.
        let read = || code.read(at).iter().copied().filter(|&read| read != 0);
        let assigned = code.assigned(at);
        rules.edge.extend(code.next(at).iter().map(|&next| (at, next, assigned.unwrap_or(0))));
        let sources = match code.kind(at) {
            Kind::Declare => vec![0],
            Kind::Assign | Kind::Linear { .. } => read().collect(),
            Kind::Call { callee } => {
                let bindings = code.bindings(at, callee).filter(|it| it.0 != 0).chain([(0, 0)]);
                rules
                    .binds
                    .extend(bindings.filter_map(|(from, to)| Some((at, from, entry(callee)?, to))));
                continue;
            }
            Kind::Return => {
                let own = entry(code.owner(at));
                rules.returns.extend(read().filter_map(|read| Some((at, read, own?))));
                continue;
            }
        };
        for &next in code.next(at) {
            rules
                .spreads
                .extend(sources.iter().filter_map(|&from| Some((at, from, next, assigned?))));
        }
    }
    rules.run();
    let mut pairs = Vec::from_iter(rules.path.iter().map(|&(_, at, fact)| (at, fact)));
    pairs.sort_unstable();
    pairs.dedup();
    pairs.len()
}
