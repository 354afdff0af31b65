//! The grammar notation, normal forms and chain Datalog.
#![no_main]

use cflreach::cfl::{Engine, Grammar, Graph, Query};
use cflreach::formats::{Text, read_grammar};
use cflreach_fuzz::budget;

libfuzzer_sys::fuzz_target!(|content: &str| {
    let Ok(grammar) = read_grammar(&Text::new("rules", content)) else { return };
    let printed: Grammar = grammar.to_string().parse().expect("a printed grammar reads back");

    let mut edges = Vec::new();
    for (at, terminal) in (0..).zip(grammar.terminals()) {
        let name = grammar.name(terminal);
        let label =
            |index| format!("{name}{}", if grammar.is_indexed(terminal) { index } else { "" });
        edges.extend([(at % 4, (at + 1) % 4, label("_1")), (at % 3, at * 2 % 5, label("_2"))]);
    }
    let graph: Graph = edges.into_iter().collect();
    let pairs = |grammar, engine| {
        let answer =
            Query::new(&graph, grammar).with_engine(engine).with_budget(budget()).solve().ok()?;
        let mut pairs: Vec<_> = answer.relation().iter().collect();
        pairs.sort_unstable();
        Some(pairs)
    };
    if let Some((naive, auto)) = pairs(&grammar, Engine::Naive).zip(pairs(&printed, Engine::Auto)) {
        assert_eq!(naive, auto, "{grammar}");
    }
});
