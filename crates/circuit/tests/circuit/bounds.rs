use cflreach_cfl::{Budget, Graph, Query};
use cflreach_circuit::{Bounds, Class, shortest_words, two_cycles};
use cflreach_testing::check;

use crate::random::{Problem, naive};

#[test]
fn no_measured_witness_exceeds_its_bound() {
    fn property<const VERTICES: u32>(problem: Problem<VERTICES>) {
        let grammar = problem.grammar();
        for graph in problem.graphs() {
            let bounds = Bounds::new(&graph, &grammar);
            let longest = Query::new(&graph, &grammar).longest_shortest_witness().unwrap();
            let measured = longest.map_or(0, |witness| witness.length().unwrap());
            assert!(measured <= bounds.of_nonterminals().to_u64().unwrap_or(u64::MAX));
            for (from, to) in naive(&graph, &grammar) {
                let witness = Query::new(&graph, &grammar).shortest_witness(from, to).unwrap();
                let measured = witness.unwrap().length().unwrap();
                assert!(measured <= bounds.of_pairs().to_u64().unwrap_or(u64::MAX));
            }
        }
    }
    check(300, property as fn(Problem<1>));
    check(300, property as fn(Problem<2>));
    check(300, property as fn(Problem<7>));
}

#[test]
fn two_cycles_come_close_to_the_linear_bound() {
    let (graph, grammar) = (two_cycles(9, 8), "S -> a S b | a b".parse().unwrap());
    let longest = Query::new(&graph, &grammar).longest_shortest_witness().unwrap();
    assert_eq!(longest.unwrap().length(), Some(2 * 9 * 8));
    assert_eq!(Bounds::new(&graph, &grammar).of_nonterminals().to_u64(), Some(2 * 16 * 16 + 2));
}

#[test]
fn a_graph_is_acyclic_only_if_reversed_edges_close_no_cycle() {
    let line: Graph = (0..20).map(|at| (at, at + 1, "a")).chain([(5, 0, "unused")]).collect();
    let bounds = |rules: &str| Bounds::new(&line, &rules.parse().unwrap());
    let forwards = bounds("S -> (a S b | b S a)*");
    assert_eq!((forwards.class(), forwards.of_pairs().to_u64()), (Class::AcyclicGraph, Some(20)));
    let both_ways = bounds("S -> (a S b | c S ^a)*");
    assert_eq!(both_ways.class(), Class::DyckSeveralKinds);
    assert_eq!(both_ways.of_pairs().to_string(), "2^442");
}

#[test]
fn shortest_words_are_the_first_that_enumeration_finds() {
    check(
        150,
        (|problem| {
            let grammar = problem.grammar();
            let letters: Vec<_> =
                grammar.terminals().flat_map(|t| [(t, false), (t, true)]).collect();
            let is_word = |word: &&Vec<_>| {
                let edge = |(at, &(terminal, reversed)): (u32, &(_, bool))| {
                    let label = grammar.name(terminal);
                    if reversed { (at + 1, at, label) } else { (at, at + 1, label) }
                };
                let path: Graph = (0..).zip(*word).map(edge).chain([(0, 0, "other")]).collect();
                // A witness that turns back spells another word, and is longer.
                let found = Query::new(&path, &grammar).shortest_witness(0, word.len() as u32);
                found.unwrap().and_then(|witness| witness.length()) == Some(word.len() as u64)
            };
            let (mut expected, mut words) = (Vec::new(), vec![Vec::new()]);
            for _ in 0..=3 {
                expected.extend(words.iter().filter(is_word).cloned());
                let longer = |word: &Vec<_>| {
                    Vec::from_iter(letters.iter().map(|&l| [word, &[l][..]].concat()))
                };
                words = words.iter().flat_map(longer).collect();
            }
            expected.truncate(4);
            let mut found = shortest_words(&grammar, 4, &Budget::new()).unwrap();
            found.retain(|word| word.len() <= 3);
            assert_eq!(found, expected);
        }) as fn(Problem<1>),
    );
}
