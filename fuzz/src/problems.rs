//! Grammars and labelled graphs that are made of choices, and the oracle for them.

use std::collections::BTreeSet;

use cflreach::cfl::{Engine, Grammar, Graph, Query};

use crate::Choices;

const HEADS: [&str; 4] = ["S", "T", "N_i", "U"];
const TERMINALS: [&str; 5] = ["a", "b", "c", "p_i", "q_i"];
const LABELS: [&str; 7] = ["a", "b", "c", "p_0", "p_1", "q_0", "q_1"];

/// What a grammar may use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Everything.
    Any,
    /// No edge is walked backwards.
    Forwards,
    /// No nonterminal stands in a body.
    Regular,
}

/// A grammar of up to four rules.
pub fn grammar(choices: &mut Choices<'_>, kind: Kind) -> Grammar {
    let heads = &HEADS[..=choices.below(4) as usize];
    let used: &[_] = if kind == Kind::Regular { &TERMINALS } else { heads };
    let rule = |head| format!("{head} -> {}\n", alternatives(choices, used, 2));
    let text: String = heads.iter().map(rule).collect();
    let text = if kind == Kind::Forwards { text.replace('^', "") } else { text };
    text.parse().unwrap()
}

fn alternatives(choices: &mut Choices<'_>, heads: &[&str], depth: u32) -> String {
    let part = |choices: &mut Choices<'_>| match choices.below(8) {
        7 if depth > 0 => {
            let inside = alternatives(choices, heads, depth - 1);
            format!("({inside}){} ", choices.pick(&["*", "+", "?", ""]))
        }
        6 => format!("^{} ", choices.pick(heads)),
        5 => format!("^{} ", choices.pick(&TERMINALS)),
        3 | 4 => format!("{} ", choices.pick(heads)),
        _ => format!("{} ", choices.pick(&TERMINALS)),
    };
    let count = 1 + choices.below(3);
    let sequence = |_| (0..choices.below(5)).map(|_| part(choices)).collect::<String>();
    (0..count).map(sequence).collect::<Vec<_>>().join("| ")
}

/// Spends the rest of the choices on edges with the labels that the grammars name.
pub fn edges(choices: Choices<'_>, vertices: u32) -> Vec<(u32, u32, &'static str)> {
    let labelled = |(from, to, label)| (from, to, LABELS[label as usize]);
    choices.edges(vertices, LABELS.len() as u32).into_iter().map(labelled).collect()
}

/// The answer to `query`.
pub fn pairs(query: Query<'_>) -> BTreeSet<(u32, u32)> {
    query.solve().unwrap().relation().iter().collect()
}

/// The answer of the naive engine.
pub fn expected(graph: &Graph, grammar: &Grammar) -> BTreeSet<(u32, u32)> {
    pairs(Query::new(graph, grammar).with_engine(Engine::Naive))
}
