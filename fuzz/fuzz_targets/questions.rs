//! Property paths and Datalog programs.
#![no_main]
// The deprecated `Evaluation` takes graphs as facts, and must keep its answers.
#![allow(deprecated)]

use cflreach::cfl::{Engine, Graph, Query, Relation};
use cflreach::formats::datalog::{Evaluation, Facts, Output, Program};
use cflreach::formats::{Names, Text, Vocabulary, fit_grammar, grammar_warnings, read_path};
use cflreach_fuzz::budget;

fn sorted(pairs: &Relation) -> Vec<(u32, u32)> {
    let mut pairs: Vec<_> = pairs.iter().collect();
    pairs.sort_unstable();
    pairs
}

/// `solve` gives `None` if it runs out of its budget.
fn compare<T: std::fmt::Debug + PartialEq>(solve: impl Fn(Engine) -> Option<T>) {
    if let Some((naive, auto)) = solve(Engine::Naive).zip(solve(Engine::Auto)) {
        assert_eq!(naive, auto);
    }
}

libfuzzer_sys::fuzz_target!(|content: &str| {
    let labels = ["a", "b", "alloc", "assign", "load_1", "store_1", "load_2"];
    let graph: Graph = (0..14).map(|at| (at % 4, at * 2 % 5, labels[at as usize % 7])).collect();
    let (text, vocabulary) = (Text::new("question", content), Vocabulary::default());
    if let Ok(path) = read_path(&text) {
        let path = fit_grammar(&path, &graph, &vocabulary).expect("no name is ambiguous");
        grammar_warnings(&path, &graph, &vocabulary);
        compare(|engine| {
            let query = Query::new(&graph, &path).with_engine(engine).with_budget(budget());
            Some(sorted(query.solve().ok()?.relation()))
        });
    }
    let Ok(program) = Program::read(&text) else { return };
    let mut vertices = Names::new();
    (0..graph.vertex_count()).for_each(|vertex| _ = vertices.insert(&vertex.to_string()));
    let facts =
        Facts::of_graph(&program, &graph, vertices, &vocabulary).expect("no name is ambiguous");
    let relations: Vec<_> = program.requests().iter().map(|request| request.relation).collect();
    compare(|engine| {
        let evaluation = Evaluation::new(&facts).with_engine(engine).with_budget(budget());
        let pairs = |output| match output {
            Output::Set(members) => members.into_iter().map(|it| (it, it)).collect(),
            Output::Pairs(pairs) => sorted(&pairs),
        };
        Some(Vec::from_iter(evaluation.solve(&relations).ok()?.into_iter().map(pairs)))
    });
});
