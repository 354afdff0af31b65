//! `Intersection` on acyclic graphs, against a list of all paths.
#![no_main]

use std::collections::BTreeSet;

use cflreach::cfl::{Brackets, Effort, Grammar, Graph, Intersection};
use cflreach_fuzz::problems::{self, Kind};
use cflreach_fuzz::{Choices, budget};

const VERTICES: u32 = 7;
const MOST_EDGES: usize = 14;
/// The grammars that the two kinds of bracket stand for.
const BALANCED: [&str; 2] = ["S -> (p_i S q_i | a | b | c)*", "S -> (a S b | p_i | q_i | c)*"];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut choices = Choices(data);
    let (has_brackets, effort) =
        (choices.pick(&[false, true]), choices.pick(&[Effort::Quick, Effort::Full]));
    let count = choices.below(2) + if has_brackets { 0 } else { 2 };
    let given = Vec::from_iter((0..count).map(|_| problems::grammar(&mut choices, Kind::Forwards)));
    let mut edges = problems::edges(choices, VERTICES);
    edges.retain(|(from, to, _)| from < to);
    edges.truncate(MOST_EDGES);
    let graph: Graph = edges.iter().copied().collect();

    let mut question = Intersection::new(&graph).with_effort(effort).with_budget(budget());
    question = given.iter().fold(question, Intersection::with_grammar);
    let mut grammars = given.clone();
    if has_brackets {
        let brackets = Brackets::new().with_kind("p", "q").unwrap().with_kind("a", "b").unwrap();
        question = question.with_brackets(brackets);
        grammars.extend(BALANCED.map(|text| text.parse().unwrap()));
    }
    let is_accepted = |word: &[&str]| grammars.iter().all(|grammar| spells(word, grammar));

    let mut paths = Vec::from_iter((0..graph.vertex_count() as u32).map(|v| (v, v, Vec::new())));
    let mut expected = BTreeSet::new();
    while let Some((from, at, word)) = paths.pop() {
        if !expected.contains(&(from, at)) && is_accepted(&word) {
            expected.insert((from, at));
        }
        let onward = edges.iter().filter(|edge| edge.0 == at);
        paths.extend(onward.map(|&(_, to, label)| (from, to, [&word[..], &[label]].concat())));
    }

    let Ok(bounds) = question.solve() else { return };
    let case =
        || format!("{:?} {edges:?}", Vec::from_iter(grammars.iter().map(Grammar::to_string)));
    assert!(bounds.certain().iter().all(|pair| expected.contains(&pair)), "{}", case());
    assert!(expected.iter().all(|&(u, v)| bounds.possible().contains(u, v)), "{}", case());
    if let Some((from, to)) = bounds.certain().iter().find(|(from, to)| from != to)
        && let Ok(path) = question.path(from, to)
    {
        let path = path.unwrap_or_else(|| panic!("a certain pair has no path: {}", case()));
        let end = path.iter().try_fold(from, |at, walk| (walk.edge.from == at).then(|| walk.end()));
        let word = Vec::from_iter(path.iter().map(|walk| graph.label(walk.edge.label).0));
        assert!(end == Some(to) && is_accepted(&word), "{word:?} in {}", case());
    }
});

fn spells(word: &[&str], grammar: &Grammar) -> bool {
    let line = (0..).zip(word).map(|(at, &label)| (at, at + 1, label));
    // The loop gives the empty word a vertex.
    let line: Graph = line.chain([(0, 0, "unused")]).collect();
    problems::expected(&line, grammar).contains(&(0, word.len() as u32))
}
