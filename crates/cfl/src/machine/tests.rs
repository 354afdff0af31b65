//! Each rewrite on its own keeps the answers, and spellings end as one machine.

#[path = "../../tests/cfl/random.rs"]
mod random;

use cflreach_summarize::nested::{Method, Solver};
use random::{Edges, Rules as Random, check};

use super::expr::{Expr, Rules};
use super::{Machine, automaton, eliminate, lower};
use crate::product::Product;
use crate::{Alphabet, Budget, Grammar, Graph, naive};

fn assert_keeps_answers(
    random: &Random,
    edges: Edges,
    compile: impl Fn(Rules, &[bool]) -> Machine,
) {
    let (graph, grammar): (Graph, Grammar) =
        (edges.0.into_iter().collect(), random.to_string().parse().unwrap());
    let (rules, indexed) = lower::lower(&grammar, false, &|_| true);
    let mut product = Product::new(
        std::borrow::Cow::Borrowed(&graph),
        Alphabet::new(&graph, &grammar),
        &compile(rules, &indexed),
    );
    let roots: Vec<_> =
        (0..graph.vertex_count() as u32).map(|vertex| (vertex, product.root(vertex))).collect();
    let mut pairs: Vec<_> = Solver::new(product, Method::Closure, Budget::new())
        .relation(roots)
        .unwrap()
        .iter()
        .collect();
    pairs.sort_unstable();
    assert_eq!(pairs, naive::solve(&graph, &grammar, &Budget::new()).unwrap());
}

fn rewrite_each(mut rules: Rules, rewrite: fn(&mut Rules, u32, Expr) -> Expr) -> Machine {
    for id in 0..rules.bodies.len() {
        let body = rules.bodies[id];
        rules.bodies[id] = rewrite(&mut rules, id as u32, body);
    }
    automaton::build(&rules)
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
    lowering_keeps_answers: |rules, _| automaton::build(&rules);
    ardens_rule_keeps_answers: |rules, _| rewrite_each(rules, Rules::loop_recursion);
    bracketing_keeps_answers: |rules, _| rewrite_each(rules, Rules::bracket_recursion);
    inlining_keeps_answers: |mut rules, indexed| {
        eliminate::eliminate(&mut rules, indexed);
        automaton::build(&rules)
    };
    minimising_keeps_answers: |rules, _| automaton::build(&rules).minimised();
    determinising_keeps_answers: |rules, _| {
        let machine = automaton::build(&rules);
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
