//! Whenever a budget runs out, the result is the right one or an error.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use cflreach_cfl::{
    Budget, Engine, Exhausted, Grammar, Graph, Intersection, Limit, Query, Solution, Solver, Tuning,
};
use cflreach_testing::check;

use crate::engines::{ANALYSES, FAST, GENERATIONS, Large, pairs};

const REGULAR: [&str; 4] = [
    "S -> (a | b | c)+",
    "S -> (a | ^b)* c?",
    "S -> a* (b | c a) (a | c)*",
    "S -> (a | p_i q_i)* b*",
];

/// A budget that is cancelled at its look number `last`, with its flag.
fn stopping_at(last: u32) -> (Budget, Arc<AtomicBool>) {
    let (flag, looks) = (Arc::new(AtomicBool::new(false)), AtomicU32::new(0));
    let budget = Budget::new().with_cancel_flag(Arc::clone(&flag));
    let stop = Arc::clone(&flag);
    let count = move |_| {
        if looks.fetch_add(1, Ordering::Relaxed) == last {
            stop.store(true, Ordering::Relaxed);
        }
    };
    (budget.with_progress(count), flag)
}

fn grammar(which: usize) -> Grammar {
    let texts = [&ANALYSES[..], &GENERATIONS, &REGULAR].concat();
    texts[which % texts.len()].parse().unwrap()
}

fn assert_right_or_stopped<T: PartialEq>(
    run: impl Fn(Budget) -> Result<T, Exhausted>,
    (look, bytes): (u8, u16),
) {
    let right = run(Budget::new()).unwrap();
    let small = Budget::new().with_memory(usize::from(bytes));
    for (budget, limit) in
        [(stopping_at(u32::from(look % 12)).0, Limit::Cancelled), (small, Limit::Memory)]
    {
        match run(budget) {
            Ok(result) => assert!(result == right),
            Err(exhausted) => assert_eq!(exhausted.limit(), limit),
        }
    }
}

#[test]
fn every_engine_that_is_stopped_anywhere_says_so() {
    fn property(Large(edges): Large, which: usize, ends: u8, seed: Option<u8>, stop: (u8, u16)) {
        let (graph, grammar): (Graph, _) = (edges.0.into_iter().collect(), grammar(which));
        for engine in FAST.into_iter().chain([Engine::Naive]) {
            let query = Query::new(&graph, &grammar).with_engine(engine);
            let query = match ends % 4 {
                0 => query.with_sources(0..u32::from(ends % 7)),
                1 => query.with_targets(0..u32::from(ends % 7)),
                _ => query,
            };
            let query = query.with_tuning(seed.map(Tuning::eager).unwrap_or_default());
            let within = |budget| query.clone().with_budget(budget);
            assert_right_or_stopped(
                |budget| Ok(Vec::from_iter(within(budget).solve()?.relation().iter())),
                stop,
            );
            assert_right_or_stopped(|budget| within(budget).slice(), stop);
        }
        let both = Intersection::new(&graph).with_grammar(&grammar).with_sources([0]);
        assert_right_or_stopped(
            |budget| Ok(both.clone().with_budget(budget).solve()?.certain().count()),
            stop,
        );
    }
    check(60, property as fn(_, _, _, _, _));
}

#[test]
fn union_find_keeps_to_the_budget() {
    let mirrored = |at: u32| [(at, at / 2, "open_1"), (at / 2, at, "close_1")];
    let graph: Graph = (1..20_000).flat_map(mirrored).collect();
    let grammar = "S -> (open_i S close_i)*".parse().unwrap();
    let query = Query::new(&graph, &grammar);
    assert!(query.plan().reason().starts_with("union-find"));
    for budget in [stopping_at(1).0, Budget::new().with_memory(1000)] {
        assert!(query.clone().with_budget(budget).solve().is_err());
    }
}

#[test]
fn the_error_of_a_solver_is_permanent() {
    fn property(Large(edges): Large, which: usize, look: u8) {
        let (graph, grammar): (Graph, _) = (edges.0.into_iter().collect(), grammar(which));
        let right = pairs(Query::new(&graph, &grammar));
        let (budget, flag) = stopping_at(u32::from(look % 8));
        let (mut solver, mut has_failed) =
            (Solver::new(&graph, &grammar).with_budget(budget), false);
        for from in 0..graph.vertex_count().min(20) as u32 {
            match solver.reaches(from, 1) {
                Ok(is_reached) => assert!(!has_failed && is_reached == right.contains(&(from, 1))),
                Err(_) => has_failed = true,
            }
            flag.store(false, Ordering::Relaxed);
        }
    }
    check(100, property as fn(_, _, _));
}

#[test]
fn an_update_is_all_or_nothing() {
    static STOPPED: AtomicU32 = AtomicU32::new(0);
    fn property(Large(mut edges): Large, which: usize, seed: u64, tuning: Option<u8>) {
        let (grammar, mut rng) = (grammar(which), fastrand::Rng::with_seed(seed));
        let mut absent = edges.0.split_off(edges.0.len() - 8);
        absent.push((3, 200, "^a new label".to_owned()));
        let (graph, tuning) = (edges.0.iter().cloned().collect(), tuning.map(Tuning::eager));
        let mut solution = Solution::with_tuning(
            graph,
            grammar.clone(),
            Budget::new(),
            tuning.unwrap_or_default(),
        )
        .unwrap();
        let all_edges = |graph: &Graph| {
            let ids = graph.edges().map(|edge| (edge, Vec::from_iter(graph.edge_ids(edge))));
            (BTreeSet::from_iter(ids), graph.vertex_count(), graph.edge_count())
        };
        for _ in 0..12 {
            let is_added = rng.bool();
            let (from, to, label) = rng.choice(if is_added { &absent } else { &edges.0 }).unwrap();
            let change = |solution: &mut Solution| match is_added {
                true => solution.add_edge(*from, *to, label, None).map(drop),
                false => solution.remove_edge(*from, *to, label, None).map(drop),
            };
            let is_right = |solution: &Solution| {
                let right =
                    pairs(Query::new(solution.graph(), &grammar).with_engine(Engine::FastSet));
                right == solution.relation().iter().collect()
                    && (0..40)
                        .all(|to| solution.contains(*from, to) == right.contains(&(*from, to)))
            };
            let before = all_edges(solution.graph());
            solution.set_budget(match rng.u8(..8) {
                0 => Budget::new().with_memory(rng.usize(..100_000)),
                _ => stopping_at(rng.u32(..3)).0,
            });
            if change(&mut solution).is_err() {
                STOPPED.fetch_add(1, Ordering::Relaxed);
                assert!(all_edges(solution.graph()) == before && is_right(&solution));
                solution.set_budget(Budget::new());
                change(&mut solution).unwrap();
            }
            assert!(is_right(&solution));
        }
    }
    check(40, property as fn(_, _, _, _));
    assert!(STOPPED.load(Ordering::Relaxed) > 20);
}

#[test]
fn a_stream_is_the_same_in_any_memory() {
    let mut random = 1u32;
    let mut below = |bound: u32| {
        random = random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (random >> 8) % bound
    };
    let mut edge =
        |from: u32| (from, from + 1 + below(400), ["a", "a", "b", "c"][below(4) as usize]);
    // Two pieces, which the rows solve apart.
    let graph: Graph = (0..40_000).map(|at| edge(at / 5 + at / 20_000 * 5000)).collect();
    let mut condensed = 0;
    for (text, is_distinct) in
        ["S -> (a | b | c)+", "S -> (a | b)* c?", "S -> a* (b | c a) (a | c)*"]
            .into_iter()
            .zip([false, true, true])
    {
        let grammar = text.parse().unwrap();
        let query = Query::new(&graph, &grammar).with_distinct(is_distinct);
        for query in [
            query.clone(),
            query.clone().with_sources((0..14_000).step_by(3)),
            query.with_targets(3000..3200),
        ] {
            let whole = query.solve().unwrap().into_relation();
            let budget = Budget::new().with_memory(whole.heap_bytes().max(3 << 20));
            let stream = query.with_budget(budget).stream().unwrap();
            condensed += u32::from(stream.answer().is_none());
            assert_eq!(stream.count(), Ok(whole.count()));
            let blocks = stream.blocks().flat_map(|block| Vec::from_iter(block.unwrap().iter()));
            assert!(blocks.eq(whole.iter()), "{text}");
        }
    }
    assert!(condensed >= 4, "only {condensed} did not fit");
}
