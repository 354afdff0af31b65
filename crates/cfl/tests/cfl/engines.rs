//! All engines against the naive one, and that against paths and words.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use cflreach_cfl::{Budget, Engine, Grammar, Graph, Query, Tuning};
use cflreach_testing::grammars::{Edges, Rules};
use cflreach_testing::{below, check};
use quickcheck::{Arbitrary, Gen};

use crate::words::{Letter, accepts};

pub(crate) const FAST: [Engine; 6] = [
    Engine::Auto,
    Engine::Closure,
    Engine::Tiles,
    Engine::FastSet,
    Engine::Classes,
    Engine::Search,
];

/// Shapes of grammar that make large rows: aliases, flows, points-to sets, unbracketed nesting.
pub(crate) const ANALYSES: [&str; 4] = [
    "V -> (M? ^a)* (M | ^p_i V p_i)? (a M?)*; M -> ^b V b",
    "S -> (A | q_i)* (A | p_i)*; A -> (a | b | p_i A q_i)*",
    "P -> (a | p_i P ^P q_i)* (b | c)",
    "S -> (a | b)+ S (b | c)* c | a",
];

pub(crate) type Pairs = BTreeSet<(u32, u32)>;

pub(crate) fn pairs(query: Query<'_>) -> Pairs {
    let relation = query.solve().unwrap().into_relation();
    assert_eq!(query.count().unwrap().pairs(), relation.count());
    let pairs: Pairs = relation.iter().collect();
    assert_eq!(relation.count(), pairs.len() as u64);
    assert!((0..12).all(|u| (0..12).all(|v| relation.contains(u, v) == pairs.contains(&(u, v)))));
    pairs
}

fn assert_engines_agree(text: &str, edges: &[(u32, u32, String)]) {
    let (graph, grammar): (Graph, Grammar) =
        (edges.iter().cloned().collect(), text.parse().unwrap());
    let expected = pairs(Query::new(&graph, &grammar).with_engine(Engine::Naive));
    for engine in FAST {
        assert_eq!(
            pairs(Query::new(&graph, &grammar).with_engine(engine)),
            expected,
            "{engine} on {text}"
        );
    }
    // Checking the invariants takes quadratic time.
    let seed = (text.len() * 31 + edges.len()) as u8;
    for engine in FAST.into_iter().filter(|_| graph.vertex_count() <= 100) {
        let query =
            Query::new(&graph, &grammar).with_engine(engine).with_tuning(Tuning::eager(seed));
        assert_eq!(pairs(query), expected, "{engine} with seed {seed} on {text}");
    }
}

#[test]
fn engines_agree_on_random_grammars() {
    fn property(rules: Rules, edges: Edges) {
        assert_engines_agree(&rules.to_string(), &edges.0);
    }
    check(3000, property as fn(_, _));
}

/// Two heads with a hundred rules each, through as many small helpers.
#[derive(Clone, Debug)]
struct Wide(String);

impl Arbitrary for Wide {
    fn arbitrary(g: &mut Gen) -> Self {
        let symbol = |g: &mut Gen| match below(g, 12) {
            0..4 => format!("H{}", below(g, 200)),
            4..6 => g.choose(&["S", "T"]).unwrap().to_string(),
            _ => g.choose(&["a", "b", "c", "p_0", "p_1", "q_0", "q_1", "^a"]).unwrap().to_string(),
        };
        let rule = |at: usize| {
            let [x, y, z] = [(); 3].map(|()| symbol(g));
            format!("{} -> {x} H{at}; H{at} -> {y} {z};", ["S", "T"][at % 2])
        };
        Self((0..200).map(rule).collect())
    }
}

#[test]
fn engines_agree_on_wide_grammars() {
    fn property(Wide(text): Wide, mut edges: Edges) {
        edges.0.truncate(7);
        assert_engines_agree(&text, &edges.0);
    }
    check(12, property as fn(_, _));
}

/// Large enough for rows of several words, merged cycles and linked hubs.
#[derive(Clone, Debug)]
pub(crate) struct Large(pub(crate) Edges);

impl Arbitrary for Large {
    fn arbitrary(g: &mut Gen) -> Self {
        let vertices = 30 + below(g, 70);
        let count = vertices * (2 + below(g, 3));
        let mut edges = Edges::random(g, vertices, count);
        // Mostly downwards, so that the graph does not collapse into one cycle.
        edges
            .0
            .iter_mut()
            .filter(|_| below(g, 8) > 0)
            .for_each(|e| (e.0, e.1) = (e.0.max(e.1), e.0.min(e.1)));
        Self(edges)
    }
}

#[test]
fn engines_agree_on_larger_graphs() {
    fn property(Large(edges): Large) {
        for text in ANALYSES {
            assert_engines_agree(text, &edges.0);
        }
    }
    check(25, property as fn(_));
}

#[test]
fn the_order_of_the_pairs_does_not_depend_on_the_threads() {
    fn property(Large(edges): Large, seed: u8) {
        let graph: Graph = edges.0.into_iter().collect();
        for text in ANALYSES {
            let grammar: Grammar = text.parse().unwrap();
            let query = || Query::new(&graph, &grammar).with_tuning(Tuning::eager(seed));
            let [one, three] = [1, 3].map(|threads| {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
                pool.install(|| Vec::from_iter(query().solve().unwrap().relation().iter()))
            });
            assert_eq!(one, three, "{text}");
        }
    }
    check(10, property as fn(_, _));
}

/// Nearly a tree, with edges to parents, so that whole generations reach the same vertices.
#[derive(Clone, Debug)]
pub(crate) struct Bushy(pub(crate) Edges);

impl Arbitrary for Bushy {
    fn arbitrary(g: &mut Gen) -> Self {
        let (vertices, stray) = (150 + below(g, 150), below(g, 12));
        let mut edges = Edges::random(g, vertices, stray);
        for child in (1..vertices).chain(edges.0.iter().map(|edge| edge.0).collect::<Vec<_>>()) {
            let label = g.choose(&["a", "a", "a", "a", "a", "p_0", "p_1"]).unwrap().to_string();
            edges.0.push((child, child / 4 + below(g, 1 + child / 8), label));
        }
        Self(edges)
    }
}

pub(crate) const GENERATIONS: [&str; 2] =
    ["S -> a S? ^a | p_i S? ^p_i", "S -> (a | p_i) S (^a | ^p_0) b? | a | c"];

#[test]
fn engines_agree_on_generations() {
    fn property(Bushy(edges): Bushy) {
        GENERATIONS.iter().for_each(|text| assert_engines_agree(text, &edges.0));
    }
    check(12, property as fn(_));
}

/// Small graphs side by side, and a few edges from each to the others.
#[derive(Clone, Debug)]
struct Modules(Edges);

impl Arbitrary for Modules {
    fn arbitrary(g: &mut Gen) -> Self {
        let (count, size) = (2 + below(g, 5), 2 + below(g, 3));
        let mut edges = Edges::random(g, count * size, count / 2 + 1);
        for first in (0..count).map(|module| module * size) {
            let inside = Edges::random(g, size, size + 1).0.into_iter();
            edges.0.extend(inside.map(|(from, to, label)| (first + from, first + to, label)));
        }
        Self(edges)
    }
}

#[test]
fn parts_with_margins_give_the_pairs_of_the_whole() {
    static SPLIT_WHEN_CONNECTED: AtomicUsize = AtomicUsize::new(0);
    fn property(rules: Rules, Modules(edges): Modules) {
        let graph: Graph = edges.0.into_iter().collect();
        let connected: Grammar = "S -> (T | ^T)*; T -> a | b | c | p_i | q_i".parse().unwrap();
        let is_connected =
            pairs(Query::new(&graph, &connected)).len() == graph.vertex_count().pow(2);
        for text in ANALYSES.into_iter().chain([&*rules.to_string()]) {
            let grammar: Grammar = text.parse().unwrap();
            // This seed makes the smallest parts.
            let in_parts = || Query::new(&graph, &grammar).with_tuning(Tuning::eager(1 << 3));
            let expected = pairs(Query::new(&graph, &grammar).with_engine(Engine::Naive));
            assert_eq!(pairs(in_parts()), expected, "{text}");
            let is_split = in_parts().solve().unwrap().statistics().parts > 1;
            SPLIT_WHEN_CONNECTED.fetch_add(usize::from(is_split && is_connected), Relaxed);
        }
    }
    check(400, property as fn(_, _));
    assert!(SPLIT_WHEN_CONNECTED.load(Relaxed) > 0);
}

/// Flows in which `a` changes no state: with one state, with several that end a word, with some that do not walk it,
/// against the edges, and with an index that is kept over it.
const FLOWS: [&str; 6] = [
    "S -> (a | p_i S q_i)*",
    "S -> (A | q_i)* (A | p_i)*; A -> (a | p_i A q_i)*",
    "S -> A b (A | c)* | c; A -> (a | p_i A q_i)*",
    "S -> (A | c)* b (a | p_i)* | b b; A -> (a | c | p_i A q_i)*",
    "S -> (a | ^c | p_i A q_i)* (b a*)?; A -> (a | b A b)*",
    "S -> a* | p_i a* q_i a* p_i A; A -> (a | b A c)*",
];

#[test]
fn vertices_with_only_inert_labels_ahead_keep_their_pairs() {
    static SPARED: AtomicUsize = AtomicUsize::new(0);
    fn property(Large(mut edges): Large, kept: u8, targets: Option<Vec<u8>>) {
        let mut changed = (0..).map(|at| at % (2 + kept % 30) as usize > 0);
        edges.0.retain(|edge| edge.0 + 2 > edge.1);
        edges.0.iter_mut().filter(|_| changed.next().unwrap()).for_each(|it| it.2 = "a".into());
        let graph: Graph = edges.0.into_iter().collect();
        for text in FLOWS {
            let grammar: Grammar = text.parse().unwrap();
            let query = |engine, seed| {
                let query = Query::new(&graph, &grammar).with_engine(engine);
                let ends = targets.iter().map(|set| set.iter().map(|&it| u32::from(it % 100)));
                ends.fold(query.with_tuning(Tuning::eager(seed)), Query::with_targets)
            };
            // The lowest bit of the seed lets a small graph be searched for such vertices.
            let expected = pairs(query(Engine::Naive, 0));
            for engine in [Engine::Closure, Engine::FastSet] {
                assert_eq!(pairs(query(engine, 1)), expected, "{text}");
            }
            let [all, some] =
                [0, 1].map(|seed| query(Engine::Closure, seed).solve().unwrap().statistics().nodes);
            SPARED.fetch_add(usize::from(some < all), Relaxed);
        }
    }
    check(40, property as fn(_, _, _));
    assert!(SPARED.load(Relaxed) > 0);
}

#[test]
fn bidirected_graphs_go_to_union_find() {
    fn property(edges: Edges, keep_mirrors: bool) {
        let mirror = |(u, v, label): &(u32, u32, String)| {
            let swapped = label.chars().map(|c| match c {
                'p' => 'q',
                'q' => 'p',
                'b' => 'c',
                'c' => 'b',
                c => c,
            });
            (*v, *u, swapped.collect())
        };
        let mut all: Vec<_> = edges.0.iter().map(mirror).chain(edges.0.iter().cloned()).collect();
        all.truncate(all.len().saturating_sub(usize::from(!keep_mirrors)));
        for text in [
            "S -> S S | p_i S q_i | eps",
            "S -> (a | p_i S q_i | b S c)*",
            "S -> (b | c | p_i S q_i)*",
        ] {
            assert_engines_agree(text, &all);
            let answer =
                Query::new(&all.iter().cloned().collect(), &text.parse().unwrap()).solve().unwrap();
            assert!(
                !keep_mirrors || answer.reason().starts_with("union-find"),
                "{}",
                answer.reason()
            );
        }
    }
    check(300, property as fn(_, _));
}

fn two_cycles(first: u32, second: u32) -> Vec<(u32, u32, String)> {
    let place = |at: u32| if at.is_multiple_of(second) { 0 } else { first - 1 + at };
    let opening = (0..first).map(|at| (at, (at + 1) % first, "a".to_owned()));
    opening.chain((0..second).map(|at| (place(at), place(at + 1), "b".to_owned()))).collect()
}

#[test]
fn the_automatic_engine_hands_over_and_keeps_what_it_found() {
    fn property(Large(noise): Large) {
        let mut edges = two_cycles(71, 70);
        edges.extend(
            noise
                .0
                .into_iter()
                .map(|(u, v, label)| (u + 140, v + 139 + u32::from(label != "c"), label)),
        );
        let text = "S -> a S b | a b | p_i T q_i; T -> (c | S)*";
        assert_engines_agree(text, &edges);
        let answer =
            Query::new(&edges.into_iter().collect(), &text.parse().unwrap()).solve().unwrap();
        assert_eq!(answer.statistics().engines, [Engine::Closure, Engine::FastSet]);
        assert!(answer.reason().starts_with("closure and then fastset"), "{}", answer.reason());
    }
    check(5, property as fn(_));
}

#[test]
fn a_demand_answer_is_the_filtered_full_answer() {
    fn property(
        rules: Rules,
        edges: Edges,
        sources: Option<Vec<u8>>,
        targets: Option<Vec<u8>>,
        seed: Option<u8>,
    ) {
        let (graph, grammar): (Graph, Grammar) =
            (edges.0.into_iter().collect(), rules.to_string().parse().unwrap());
        let [sources, targets] = [sources, targets]
            .map(|set| set.map(|set| set.iter().map(|&v| u32::from(v % 10)).collect::<Vec<_>>()));
        let mut expected = pairs(Query::new(&graph, &grammar).with_engine(Engine::Naive));
        let allows = |set: &Option<Vec<u32>>, vertex: u32| {
            set.as_ref().is_none_or(|set| set.contains(&vertex))
        };
        expected.retain(|(u, v)| allows(&sources, *u) && allows(&targets, *v));
        for engine in FAST.into_iter().chain([Engine::Naive]) {
            let mut query = Query::new(&graph, &grammar).with_engine(engine);
            query = query.with_tuning(seed.map(Tuning::eager).unwrap_or_default());
            query = sources.iter().fold(query, |query, set| query.with_sources(set.clone()));
            query = targets.iter().fold(query, |query, set| query.with_targets(set.clone()));
            assert_eq!(pairs(query), expected, "{engine}");
        }
    }
    check(1000, property as fn(_, _, _, _, _));
}

/// Each walk of up to `longest` edges, with its ends.
pub(crate) fn walks(
    edges: &Edges,
    vertices: u32,
    longest: usize,
    both_ways: bool,
) -> Vec<(u32, u32, Vec<Letter<'_>>)> {
    let forwards = edges.0.iter().map(|(u, v, label)| (*u, *v, (label.as_str(), false)));
    let backwards =
        edges.0.iter().filter(|_| both_ways).map(|(u, v, label)| (*v, *u, (label.as_str(), true)));
    let steps: BTreeSet<_> = forwards.chain(backwards).collect();
    let mut walks: Vec<_> = (0..vertices).map(|vertex| (vertex, vertex, Vec::new())).collect();
    let mut next = 0;
    while let Some((from, to, word)) =
        walks.get(next).filter(|walk| walk.2.len() < longest).cloned()
    {
        walks.extend(
            steps
                .iter()
                .filter(|step| step.0 == to)
                .map(|step| (from, step.1, [&word[..], &[step.2]].concat())),
        );
        next += 1;
    }
    walks
}

#[derive(Clone, Debug)]
struct Forwards(Rules);

impl Arbitrary for Forwards {
    fn arbitrary(g: &mut Gen) -> Self {
        Self(Rules::random(g, false))
    }
}

fn naive_and_enumerated(
    rules: &Rules,
    edges: &Edges,
    longest: usize,
    both_ways: bool,
) -> (Pairs, Pairs) {
    let graph: Graph = edges.0.iter().cloned().collect();
    let walks = walks(edges, graph.vertex_count() as u32, longest, both_ways);
    let accepted = walks.iter().filter(|walk| accepts(rules, &walk.2)).map(|walk| (walk.0, walk.1));
    (
        pairs(Query::new(&graph, &rules.to_string().parse().unwrap()).with_engine(Engine::Naive)),
        accepted.collect(),
    )
}

#[test]
fn the_naive_engine_finds_exactly_the_enumerated_paths_of_acyclic_graphs() {
    fn property(Forwards(rules): Forwards, mut edges: Edges) {
        edges.0.retain(|edge| edge.0 < edge.1);
        let (naive, enumerated) = naive_and_enumerated(&rules, &edges, usize::MAX, false);
        assert_eq!(naive, enumerated);
    }
    check(300, property as fn(_, _));
}

#[test]
fn the_naive_engine_finds_all_short_walks() {
    fn property(rules: Rules, mut edges: Edges) {
        edges.0.truncate(4);
        let (naive, enumerated) = naive_and_enumerated(&rules, &edges, 3, true);
        assert!(naive.is_superset(&enumerated));
    }
    check(60, property as fn(_, _));
}

#[test]
fn every_engine_obeys_its_budget() {
    let (graph, grammar): (Graph, Grammar) =
        (two_cycles(201, 200).into_iter().collect(), "S -> a S? b".parse().unwrap());
    for engine in FAST.into_iter().chain([Engine::Naive]) {
        assert!(
            Query::new(&graph, &grammar)
                .with_engine(engine)
                .with_budget(Budget::new().with_memory(100))
                .solve()
                .is_err()
        );
    }
}

#[test]
fn deep_graphs_and_large_grammars_need_no_deep_stack() {
    let nested: Graph =
        (0..200_000).map(|at| (at, at + 1, if at < 100_000 { "a" } else { "b" })).collect();
    let answer = Query::new(&nested, &"S -> a S? b".parse().unwrap()).solve().unwrap();
    assert_eq!(answer.relation().count(), 100_000);

    let ring: Graph = (0..3).map(|at| (at, (at + 1) % 3, "a")).collect();
    let chain: String = (0..5000).map(|at| format!("A{at} -> a A{} | b\n", at + 1)).collect();
    let doubling: String = (0..61).map(|at| format!("A{at} -> A{0} A{0}\n", at + 1)).collect();
    let guess = format!("S -> (a | b)* a {}", "(a | b) ".repeat(40));
    for (text, count, pair) in [
        (chain + "A5000 -> eps", 3, (0, 2)),
        (doubling + "A61 -> a", 3, (0, 2)),
        (guess, 9, (0, 0)),
    ] {
        let found = pairs(Query::new(&ring, &text.parse().unwrap()));
        assert!(found.len() == count && found.contains(&pair));
    }
}
