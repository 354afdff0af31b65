//! Each rewrite on its own keeps the answers, and spellings end as one machine.

use cflreach_summarize::nested::{Method, Solver};
use cflreach_testing::check;
use cflreach_testing::grammars::{Edges, Rules as Random};

use super::automaton::Jumps;
use super::expr::{Expr, Rules};
use super::{Machine, automaton, eliminate, is_symmetric, lower};
use crate::problem::Problem;
use crate::product::{Product, Tables};
use crate::{Alphabet, Budget, Engine, Grammar, Graph, Query};

fn naive_pairs(graph: &Graph, grammar: &Grammar) -> Vec<(u32, u32)> {
    let answer = Query::new(graph, grammar).with_engine(Engine::Naive).solve().unwrap();
    let mut pairs = Vec::from_iter(answer.relation().iter());
    pairs.sort_unstable();
    pairs
}

fn assert_keeps_answers(
    random: &Random,
    edges: Edges,
    compile: impl Fn(Rules, &[bool]) -> Machine,
) {
    let (graph, grammar): (Graph, Grammar) =
        (edges.0.into_iter().collect(), random.to_string().parse().unwrap());
    let (rules, indexed) = lower::lower(&grammar, false, &|_| true);
    let tables = Tables::new(Alphabet::new(&graph, &grammar).into(), &compile(rules, &indexed));
    let mut product = Product::new(std::borrow::Cow::Borrowed(&graph), tables.into());
    let roots = product.roots_of(None);
    let mut pairs: Vec<_> = Solver::new(product, Method::Closure, Budget::new())
        .relation(roots)
        .unwrap()
        .iter()
        .collect();
    pairs.sort_unstable();
    assert_eq!(pairs, naive_pairs(&graph, &grammar));
}

fn rewrite_each(mut rules: Rules, rewrite: fn(&mut Rules, u32, Expr) -> Expr) -> Machine {
    for id in 0..rules.bodies.len() {
        let body = rules.bodies[id];
        rules.bodies[id] = rewrite(&mut rules, id as u32, body);
    }
    automaton::build(&rules, Jumps::ToLastCalls)
}

macro_rules! keeps_answers {
    ($($name:ident: $compile:expr;)*) => {$(
        #[test]
        fn $name() {
            fn property(random: Random, edges: Edges) {
                assert_keeps_answers(&random, edges, $compile);
            }
            check(500, property as fn(_, _));
        }
    )*};
}

keeps_answers! {
    lowering_keeps_answers: |rules, _| automaton::build(&rules, Jumps::ToLastCalls);
    writing_first_calls_in_keeps_answers: |rules, _| automaton::build(&rules, Jumps::FromFirstCalls(30));
    ardens_rule_keeps_answers: |rules, _| rewrite_each(rules, Rules::loop_recursion);
    bracketing_keeps_answers: |rules, _| rewrite_each(rules, Rules::bracket_recursion);
    inlining_keeps_answers: |mut rules, indexed| {
        eliminate::eliminate(&mut rules, indexed, eliminate::Nesting::Brackets);
        automaton::build(&rules, Jumps::ToLastCalls)
    };
    absorbing_empty_brackets_keeps_answers: |mut rules, indexed| {
        eliminate::eliminate(&mut rules, indexed, eliminate::Nesting::Brackets);
        automaton::build(&rules, Jumps::ToLastCalls).reduced().with_empty_brackets_absorbed()
    };
    minimising_keeps_answers: |rules, _| automaton::build(&rules, Jumps::ToLastCalls).minimised();
    determinising_keeps_answers: |rules, _| {
        let machine = automaton::build(&rules, Jumps::ToLastCalls);
        machine.determinised().unwrap_or(machine)
    };
}

#[test]
fn spellings_of_a_language_give_machines_of_one_size() {
    let size = |text: &str| {
        let machine = Machine::compile(&text.parse().unwrap(), false, &|_| true);
        (machine.states.len(), machine.actions().count())
    };
    for text in [
        "S -> (a | o_i S c_i)*",
        "S -> S S | a | o_i T_i | eps; T_i -> S c_i",
        "S -> eps | S a | B S; B -> o_i S c_i | a",
    ] {
        assert_eq!(size(text), (1, 2), "{text}");
    }
    for text in [
        "V -> (M? ^a)* M? (a M?)*; M -> ^d V d",
        "V -> L V | V R | M | eps; M -> D d; D -> ^d V; L -> L L | M ^a | ^a | eps; R -> a M | a",
        "V -> X Y Z; X -> Y ^a X | eps; Y -> ^d W | eps; W -> V d; Z -> a Y Z | eps",
    ] {
        assert_eq!(size(text), (4, 8), "{text}");
    }
}

#[test]
fn what_is_proved_symmetric_is() {
    fn property(random: Random, edges: Edges, mirrored: bool) {
        let mirror = |(u, v, label): &(u32, u32, String)| {
            (*v, *u, label.replace('b', "B").replace('c', "b").replace('B', "c"))
        };
        let mirrors = edges.0.iter().map(mirror).filter(|_| mirrored);
        let graph: Graph = edges.0.iter().cloned().chain(mirrors).collect();
        let nested = "S -> (a | b S c | p_i S ^p_i)*";
        for text in [nested, &random.to_string()] {
            let grammar = text.parse().unwrap();
            let pairs = naive_pairs(&graph, &grammar);
            let fitted = Problem::new(&graph, &grammar).fitted;
            let is_proved = is_symmetric(
                &graph,
                &fitted.alphabet,
                [false, true].map(|way| fitted.machine(way)),
            );
            assert!(!is_proved || pairs.iter().all(|&(u, v)| pairs.contains(&(v, u))));
            assert!(is_proved || !mirrored || text != nested);
        }
    }
    check(1000, property as fn(_, _, _));
}

#[test]
fn a_rule_for_each_index_adds_no_states() {
    let field = |k| {
        format!("P -> l{k} X{k}; X{k} -> A Y{k}; Y{k} -> s{k} P; F -> Z{k} m{k}; Z{k} -> F t{k} A;")
    };
    let text = "P -> a P | n; F -> o | F b; A -> P F;".to_owned()
        + &String::from_iter((0..2000).map(field));
    assert_eq!(Machine::compile(&text.parse().unwrap(), false, &|_| true).states.len(), 5);
}

#[test]
fn empty_brackets_are_absorbed() {
    for text in
        ["S -> a S? b", "S -> a b | a S b", "S -> a b | a T; T -> S b", "S -> a_i b_i | a_i S b_i"]
    {
        let machine = Machine::compile(&text.parse().unwrap(), false, &|_| true);
        let machine = machine.with_empty_brackets_absorbed();
        assert_eq!((machine.states.len(), machine.actions().count()), (3, 2), "{text}");
    }
}

#[test]
fn a_large_automaton_stays_one_whichever_way_it_is_written() {
    for rule in ["N{at} -> a N{x} | b N{y} | c;", "N{at} -> N{x} a | N{y} b | c;"] {
        let spell = |at: usize| {
            let names = [("{at}", at), ("{x}", (at * 7 + 1) % 200), ("{y}", (at * at + 3) % 200)];
            names.iter().fold(rule.to_owned(), |rule, (name, number)| {
                rule.replace(name, &number.to_string())
            })
        };
        let machine = Machine::compile(
            &String::from_iter((0..200).map(spell)).parse().unwrap(),
            false,
            &|_| true,
        );
        assert!(!machine.has_calls() && machine.states.len() < 1000, "{rule}");
    }
}
