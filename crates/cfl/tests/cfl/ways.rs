//! Every way to ask gives the same answer, also where the graph's labels decide how a grammar reads.

use cflreach_cfl::{
    Body, Budget, Engine, Grammar, GrammarBuilder, Graph, Intersection, Preset, Query, Solution,
    Solver,
};
use cflreach_testing::check_seeds;

use crate::engines::{Pairs, pairs};

/// Grammars whose reading depends on the graph, each with labels that it may have.
const TEXTS: [(&str, &[&str]); 4] = [
    ("S -> a_r S? a | p_r_i S p_i", &["a", "a_r", "p_1", "p_2", "p_r_1"]),
    ("n n e\nn x", &["n", "e", "x"]),
    ("S -> a{2} | b S", &["a", "a{2}", "b"]),
    ("S -> f_1 | f_i S g_i", &["f_1", "f--1", "f_2", "g_1", "g_2"]),
];

fn random_problem(rng: &mut fastrand::Rng) -> (Grammar, Vec<(u32, u32, String)>) {
    let (grammar, mut labels) = match rng.choice(Preset::all()).filter(|_| rng.bool()) {
        Some(preset) => {
            let spelled = |index| preset.labels().iter().map(move |it| it.0.replace("_i", index));
            (preset.grammar(), Vec::from_iter(spelled("_1").chain(spelled("_2"))))
        }
        None => {
            let (text, labels) = rng.choice(TEXTS).unwrap();
            (text.parse().unwrap(), labels.iter().map(|&label| label.to_owned()).collect())
        }
    };
    rng.shuffle(&mut labels);
    labels.truncate(rng.usize(1..=labels.len()));
    let edge = |_| (rng.u32(..6), rng.u32(..6), labels[rng.usize(..labels.len())].clone());
    (grammar, (0..10).map(edge).collect())
}

#[test]
#[allow(deprecated)]
fn every_way_in_gives_the_same_answer() {
    check_seeds(300, |seed| {
        let (grammar, edges) = random_problem(&mut fastrand::Rng::with_seed(seed));
        let (graph, budget): (Graph, _) = (edges.iter().cloned().collect(), Budget::new());
        let (query, mut solver) = (Query::new(&graph, &grammar), Solver::new(&graph, &grammar));
        let right = pairs(query.clone().with_engine(Engine::Naive));

        let solved = Solution::new(graph.clone(), grammar.clone(), Budget::new()).unwrap();
        let first = edges[..1].iter().cloned().collect();
        let mut grown = Solution::new(first, grammar.clone(), Budget::new()).unwrap();
        for (from, to, label) in &edges[1..] {
            grown.add_edge(*from, *to, label, None).unwrap();
        }
        let bounds = Intersection::new(&graph).with_grammar(&grammar).solve().unwrap();
        let streamed = query.stream().unwrap().into_relation().unwrap();
        let whole = query.solve().unwrap().into_relation();
        for found in [&whole, &streamed, &solved.relation(), &grown.relation(), bounds.certain()] {
            assert_eq!(Pairs::from_iter(found.iter()), right, "{grammar} on {edges:?}");
        }
        for (from, to) in (0..6).flat_map(|from| (0..6).map(move |to| (from, to))) {
            let witnesses = [
                query.witness(from, to),
                query.shortest_witness(from, to),
                cflreach_cfl::find_witness(&graph, &grammar, from, to, &budget),
                cflreach_cfl::shortest_witness(&graph, &grammar, from, to, &budget),
            ];
            let is_paired = right.contains(&(from, to));
            assert_eq!(witnesses.map(|found| found.unwrap().is_some()), [is_paired; 4]);
            assert_eq!(solver.reaches(from, to), Ok(is_paired));
            let slice = query.clone().with_ends(Some(&[from]), Some(&[to])).slice().unwrap();
            assert!(from == to || slice.is_empty() != is_paired);
        }
    });
}

#[test]
fn two_values_of_one_source_are_aliases_in_every_way() {
    let graph: Graph = [(0, 1, "a"), (0, 2, "a")].into_iter().collect();
    let grammar = Preset::named("alias").unwrap().grammar();
    let query = Query::new(&graph, &grammar);
    assert_eq!(query.witness(1, 2).unwrap().unwrap().length(), Some(2));
    assert!(Solution::new(graph.clone(), grammar, Budget::new()).unwrap().contains(1, 2));
}

#[test]
fn the_terminals_of_a_builder_are_literal() {
    let labels = ["S", "load", "x_i", "eps", "gep_1"];
    let graph: Graph = (0..).zip(labels).map(|(at, label)| (at, at + 1, label)).collect();
    for (label, expected) in
        [("S", 1), ("load_r", 0), ("x_i", 1), ("eps", 1), ("gep_1", 1), ("gep", 0)]
    {
        let mut builder = GrammarBuilder::new();
        let (start, terminal) = (builder.nonterminal("S"), builder.terminal(label));
        builder.add_rule(start, Body::Symbol(terminal));
        assert_eq!(
            pairs(Query::new(&graph, &builder.build(start).unwrap())).len(),
            expected,
            "{label}"
        );
    }
}

#[test]
fn a_builder_refuses_what_is_no_grammar() {
    let mut builder = GrammarBuilder::new();
    let (start, terminal) = (builder.nonterminal("S"), builder.terminal("a"));
    assert!(
        builder.clone().build(terminal).is_err() && GrammarBuilder::new().build(start).is_err()
    );
    let deep = (0..200).fold(Body::Symbol(terminal), |body, _| Body::Repeat(Box::new(body)));
    builder.add_rule(start, deep);
    assert!(builder.build(start).unwrap_err().is_limit());
}
