//! The engines and hand-overs that only some kinds of question reach, on graphs large enough for them.

use std::collections::BTreeSet;
use std::sync::Mutex;

use cflreach_cfl::{Engine, Grammar, Graph, Query, Tuning};
use cflreach_testing::grammars::{Edges, Rules};
use cflreach_testing::{check, check_seeds};

use crate::engines::{Large, pairs};

/// Nonterminals that need each other outside any bracket, with stars alone inside brackets.
const HEAVY: [&str; 3] = [
    "V -> ^F V F | ^c c | ^p_i V p_i | ^p_i F p_i; F -> eps | F F | a | c M | b V ^b;
     M -> ^b b | F M ^F | q_i M ^q_i",
    "S -> T c | p_i (a | b)* T? q_i; T -> a S S | T b | c",
    "F -> (a | b M)*; M -> c | M M b | F p_i F q_i",
];

#[test]
fn classes_give_the_pairs_slices_and_witnesses_of_closure() {
    fn property(Large(edges): Large, which: usize, ends: (Option<u8>, Option<u8>)) {
        let (graph, grammar): (Graph, Grammar) =
            (edges.0.into_iter().collect(), HEAVY[which % 3].parse().unwrap());
        let [sources, targets] =
            [ends.0, ends.1].map(|end| end.map(|it| Vec::from_iter(20..u32::from(it % 16) + 21)));
        let query = Query::new(&graph, &grammar).with_ends(sources.as_deref(), targets.as_deref());
        let [classes, closure] =
            [Engine::Classes, Engine::Closure].map(|engine| query.clone().with_engine(engine));
        assert_eq!(classes.solve().unwrap().statistics().engines, [Engine::Classes]);
        let right = pairs(closure.clone());
        assert_eq!((pairs(classes.clone()), pairs(query.clone())), (right.clone(), right.clone()));
        assert_eq!(classes.slice(), closure.slice());
        for &(from, to) in right.iter().step_by(1 + right.len() / 4) {
            let witness = classes.witness(from, to).unwrap().expect("a pair has a witness");
            assert_eq!((witness.root().from, witness.root().to), (from, to));
        }
    }
    check(30, property as fn(_, _, _));
}

#[test]
fn classes_slice_as_closure_does_on_random_grammars() {
    fn property(rules: Rules, edges: Edges, source: Option<u8>) {
        let (graph, grammar): (Graph, Grammar) =
            (edges.0.into_iter().collect(), rules.to_string().parse().unwrap());
        let source = source.map(|it| [u32::from(it % 4)]);
        let query = Query::new(&graph, &grammar).with_ends(source.as_ref().map(|it| &it[..]), None);
        assert_eq!(
            query.clone().with_engine(Engine::Classes).slice(),
            query.with_engine(Engine::Closure).slice()
        );
    }
    check(1000, property as fn(_, _, _));
}

#[test]
fn a_search_finds_the_pairs_of_bounded_repetitions() {
    check_seeds(200, |seed| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let edge = |_| (rng.u32(..30), rng.u32(..30), ["a", "a", "b"][rng.usize(..3)]);
        let graph: Graph = (0..45).map(edge).collect();
        let part = |_| {
            let (once, least) =
                (["a", "(a | ^a)", "(a b)", "(a | b ^a)", "b"][rng.usize(..5)], rng.u32(..3));
            format!("{once}{{{least},{}}} ", least + rng.u32(1..6))
        };
        let grammar: Grammar =
            format!("S -> {}", String::from_iter((0..1 + seed % 2).map(part))).parse().unwrap();
        let query = Query::new(&graph, &grammar).with_distinct(rng.bool());
        let right = pairs(query.clone().with_engine(Engine::Naive));
        assert_eq!(pairs(query.clone().with_engine(Engine::Search)), right, "{grammar}");
        assert_eq!(pairs(query), right, "{grammar}");
    });
}

#[test]
fn the_worklist_answers_large_normal_forms_or_hands_over() {
    static FIRST_TWO: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    check_seeds(20, |seed| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let vertices = rng.u32(2..72);
        let edge = |_| (rng.u32(..vertices), rng.u32(..vertices), ["a", "b"][rng.usize(..2)]);
        let graph: Graph = (0..vertices).map(edge).collect();
        let rule = |head| {
            let [x, y, z] = [(); 3].map(|()| rng.usize(..12));
            let (first, last) =
                (["a", "^b", "N0"][rng.usize(..3)], ["a", "b", "eps", "a ^a"][rng.usize(..4)]);
            format!("N{head} -> N{x} N{y} | {first} N{z} | N{y} b | {last};")
        };
        let grammar: Grammar = String::from_iter((0..12).map(rule)).parse().unwrap();
        let right = pairs(Query::new(&graph, &grammar).with_engine(Engine::Naive));
        for tuning in [Tuning::default(), Tuning::eager(1 << 2)] {
            let answer = Query::new(&graph, &grammar).with_tuning(tuning).solve().unwrap();
            assert_eq!(BTreeSet::from_iter(answer.relation().iter()), right, "{grammar}");
            let first_two = answer.statistics().engines.iter().take(2).map(Engine::to_string);
            FIRST_TWO.lock().unwrap().insert(Vec::from_iter(first_two).join(" "));
        }
    });
    let seen = FIRST_TWO.lock().unwrap();
    assert!(seen.contains("fastset") && seen.contains("fastset classes"), "{seen:?}");
}

#[test]
fn a_few_sources_or_targets_of_a_grid_need_no_rows_for_the_rest() {
    const SIDE: u32 = 150;
    let steps = |at: u32| {
        [(at % SIDE < SIDE - 1, at + 1), (at / SIDE < SIDE - 1, at + SIDE)]
            .map(|(is, to)| is.then_some((at, to, "e")))
    };
    let (graph, grammar): (Graph, Grammar) =
        ((0..SIDE * SIDE).flat_map(steps).flatten().collect(), "S -> e+".parse().unwrap());
    // The rows of all vertices take over 20 MiB.
    let query =
        Query::new(&graph, &grammar).with_budget(cflreach_cfl::Budget::new().with_memory(10 << 20));
    let expected: u64 = (0..6).map(|column| u64::from((SIDE - column) * SIDE - 1)).sum();
    for query in
        [query.clone().with_sources(0..6), query.with_targets(SIDE * SIDE - 6..SIDE * SIDE)]
    {
        assert_eq!(query.solve().unwrap().relation().count(), expected);
    }
}

#[test]
fn several_starts_have_the_pairs_of_each_alone() {
    fn property(rules: Rules, edges: Edges) {
        let text = format!("{rules} X -> a+; Y -> X b; Z -> ^a X?");
        let (graph, grammar): (Graph, Grammar) =
            (edges.0.into_iter().collect(), text.parse().unwrap());
        let heads = Vec::from_iter(grammar.symbols().filter(|&it| grammar.body(it).is_some()));
        for (head, found) in
            heads.iter().zip(Query::new(&graph, &grammar).solve_each(&heads).unwrap())
        {
            let alone = grammar.clone().with_start(grammar.name(*head)).unwrap();
            assert_eq!(
                BTreeSet::from_iter(found.iter()),
                pairs(Query::new(&graph, &alone).with_engine(Engine::Naive))
            );
        }
    }
    check(200, property as fn(_, _));
}
