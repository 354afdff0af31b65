//! The tiles engine on graphs that span many tiles, and the hand-overs to it and from it.

use cflreach_cfl::{Engine, Grammar, Graph, Query, Relation, Tuning};
use cflreach_testing::grammars::{Edges, Rules};
use cflreach_testing::{below, check};
use quickcheck::{Arbitrary, Gen};

/// Each kind of equation: tails, marks in lane 0 and in lanes of their own, products of dense rows.
const GRAMMARS: [&str; 8] = [
    "S -> ^a a | ^a S a | ^b S? b",
    "S -> (^a | ^b) S? (a | b) c? | c",
    "S -> p_i S? q_i | a S b b",
    "S -> (a S b | p_i S q_i | c)*",
    "S -> (B | b)* (B | a)*; B -> c | a B* b",
    "S -> A B; A -> (^a | ^b) A? (a | b); B -> ^c B? c | ^p_i B? p_i",
    "S -> A B; A -> (^a | ^b) A? (a | b); B -> p_i B q_i | c",
    "S -> ^a S S a | b | c | p_i",
];

/// Up to three tiles of vertices. The edges of a label mostly lead a little way forwards.
#[derive(Clone)]
struct Spread(Edges);

impl Arbitrary for Spread {
    fn arbitrary(g: &mut Gen) -> Self {
        let vertices = 600 + below(g, 700);
        let count = vertices * (2 + below(g, 5));
        let (reach, strays) =
            (*g.choose(&[30, 2000]).unwrap(), *g.choose(&[0, 0, 2, 100]).unwrap());
        let mut edges = Edges::random(g, vertices, count);
        for edge in edges.0.iter_mut().filter(|_| below(g, 100) >= strays) {
            edge.1 = edge.0 + 1 + edge.1 % reach.min(vertices - edge.0);
        }
        Self(edges)
    }
}

impl std::fmt::Debug for Spread {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} edges", self.0.0.len())
    }
}

fn assert_equal(found: &Relation, expected: &Relation, what: &str) {
    assert_eq!(found.count(), expected.count(), "{what}");
    assert!(found.iter().all(|(from, to)| expected.contains(from, to)), "{what}");
}

/// The naive engine would take minutes here. Closure stands in, and is tested against it elsewhere.
fn assert_agrees_with_closure(graph: &Graph, text: &str, seed: u8) {
    let grammar: Grammar = text.parse().unwrap();
    let query = |engine| Query::new(graph, &grammar).with_engine(engine);
    let expected = query(Engine::Closure).solve().unwrap().into_relation();
    let tuning = if seed.is_multiple_of(2) { Tuning::eager(seed) } else { Tuning::default() };
    assert_equal(
        query(Engine::Tiles).with_tuning(tuning).solve().unwrap().relation(),
        &expected,
        text,
    );

    let (source, targets) = (u32::from(seed), 100..700);
    let some = query(Engine::Tiles).with_sources([source]).with_targets(targets.clone());
    let mut found = Vec::from_iter(some.solve().unwrap().relation().iter());
    found.sort_unstable();
    assert!(
        found
            .into_iter()
            .eq(targets.map(|to| (source, to)).filter(|&(u, v)| expected.contains(u, v)))
    );
}

#[test]
fn tiles_agree_with_closure_on_each_kind_of_equation() {
    fn property(Spread(edges): Spread, seed: u8) {
        let graph: Graph = edges.0.into_iter().collect();
        GRAMMARS.iter().for_each(|text| assert_agrees_with_closure(&graph, text, seed));
    }
    check(6, property as fn(_, _));
}

#[test]
fn tiles_agree_with_closure_on_random_grammars() {
    fn property(rules: Rules, Spread(edges): Spread, seed: u8) {
        assert_agrees_with_closure(&edges.0.into_iter().collect(), &rules.to_string(), seed);
    }
    check(30, property as fn(_, _, _));
}

#[test]
fn tiles_agree_with_the_naive_engine_across_tiles() {
    fn property(rules: Rules, pieces: Vec<Edges>, stride: u8) {
        // Small graphs, interleaved so that the vertices of each lie in different tiles.
        let stride = 150 + u32::from(stride);
        let spread = (0..stride).zip(pieces.iter().cycle()).flat_map(|(piece, edges)| {
            edges.0.iter().map(move |(u, v, label)| (u * stride + piece, v * stride + piece, label))
        });
        let (graph, grammar): (Graph, Grammar) =
            (spread.collect(), rules.to_string().parse().unwrap());
        let [found, expected] = [Engine::Tiles, Engine::Naive]
            .map(|engine| Query::new(&graph, &grammar).with_engine(engine).solve().unwrap());
        assert_equal(found.relation(), expected.relation(), "");
    }
    check(25, property as fn(_, _, _));
}

/// A square grid with edges right and down, whose rows repeat too little for closure.
fn grid(side: u32) -> Graph {
    let right = (0..side * side).filter(|v| v % side < side - 1).map(|v| (v, v + 1, "e"));
    right.chain((0..side * (side - 1)).map(|v| (v, v + side, "e"))).collect()
}

#[test]
fn the_plan_is_what_runs() {
    let (graph, generation) = (grid(60), "S -> ^e e | ^e S e".parse().unwrap());
    let all = Query::new(&graph, &generation);
    assert!(all.plan().reason().starts_with("tiles"));
    let answer = all.solve().unwrap();
    assert_eq!(answer.statistics().engines, [Engine::Tiles]);
    // The vertices of each diagonal but the first are of one generation.
    assert_eq!(answer.relation().count(), (1..60).map(|k| 2 * k * k).sum::<u64>() + 60 * 60 - 1);

    let corner = 60 * 60 - 2;
    for one in [all.clone().with_sources([corner]), all.with_targets([corner])] {
        assert!(one.plan().reason().starts_with("closure"));
        let answer = one.solve().unwrap();
        assert_eq!(answer.statistics().engines, [Engine::Closure, Engine::Tiles]);
        assert_eq!(answer.relation().count(), 2);
    }
    let witness = Query::new(&graph, &generation).witness(59 * 60 + 29, 29 * 60 + 59);
    assert!(witness.unwrap().is_some_and(|witness| witness.length() >= Some(60)));
}

#[test]
fn tiles_hand_over_when_each_sweep_finds_one_pair() {
    let (first, second) = (2001, 2000);
    let opening = (0..first).map(|at| (at, (at + 1) % first, "a"));
    let place = |at: u32| if at.is_multiple_of(second) { 0 } else { first - 1 + at };
    let graph: Graph =
        opening.chain((0..second).map(|at| (place(at), place(at + 1), "b"))).collect();
    let answer = Query::new(&graph, &"S -> a S? b".parse().unwrap()).solve().unwrap();
    assert_eq!(answer.statistics().engines, [Engine::Tiles, Engine::Closure, Engine::FastSet]);
    assert_eq!(answer.relation().count(), u64::from(first * second));
}
