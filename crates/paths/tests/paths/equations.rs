//! Linear systems with zero pivots, and steady states, in their own equations.

use cflreach_paths::semiring::{BigRational, NonNegative, Zero};
use cflreach_paths::{Graph, Solver};

use crate::numbers::inverse;
use crate::sample::{Sample, check, solvers, vertices};

fn ratio(above: i64, below: i64) -> BigRational {
    BigRational::new(above.into(), below.into())
}

fn float(number: &BigRational) -> f64 {
    let [above, below] = [number.numer(), number.denom()].map(|n| n.to_string().parse::<f64>());
    above.unwrap() / below.unwrap()
}

/// xA.
fn step(graph: &Graph<BigRational>, x: &[BigRational]) -> Vec<BigRational> {
    let mut next = vec![BigRational::zero(); x.len()];
    graph.edges().for_each(|(u, v, weight)| next[v as usize] += &x[u as usize] * weight);
    next
}

fn assert_near(found: &[f64], exact: &[BigRational]) {
    let largest = exact.iter().map(|x| float(x).abs()).fold(0.0, f64::max);
    let is_near = |(found, exact)| f64::abs(found - float(exact)) <= 1e-9 * largest;
    assert!(found.iter().zip(exact).all(is_near), "{found:?}, and not {exact:?}");
}

#[test]
fn a_system_is_refused_only_if_it_is_singular() {
    fn property(Sample(graph): Sample<9>) {
        // Tenths and thirds are rounded, so their singular systems only nearly cancel.
        for weights in [[10, 10, -10, 20, 40], [10, 1, 9, -3, 7]] {
            let exact = graph.map(|byte| ratio(weights[usize::from(byte % 5)], 10));
            let c = Vec::from_iter(vertices(&graph).map(|v| ratio(2 * i64::from(v % 3) - 1, 3)));
            let found = Solver::new().linear_exactly(&exact, (0..).zip(c.clone()));
            assert_eq!(found.is_ok(), inverse(&exact).is_some());
            if let Ok(x) = &found {
                assert!(step(&exact, x).iter().zip(&c).map(|(a, c)| a + c).eq(x.iter().cloned()));
            }
            for solver in solvers() {
                let rounded = solver.linear(&exact.map(float), (0..).zip(c.iter().map(float)));
                match (rounded, &found) {
                    (Ok(rounded), Ok(x)) => {
                        assert!(rounded.relative_residual() < 1e-9);
                        assert_near(rounded.values(), x);
                    }
                    (Err(error), Err(_)) => assert!(error.singular_vertex().is_some()),
                    (rounded, _) => panic!("{rounded:?}, but exactly {found:?}"),
                }
            }
        }
    }
    check(400, property as fn(_));
}

#[test]
fn a_large_system_without_a_diagonal_is_solved() {
    let (mut random, count) = (fastrand::Rng::with_seed(1), 300);
    let mut edges = Vec::from_iter((0..count).map(|v| (v, v, 1.0)));
    for tail in 0..count {
        let heads = [(tail + 1) % count, random.u32(..count), random.u32(..count)];
        edges.extend(heads.map(|head| (tail, head, random.f64() * 4.0 - 2.0)));
    }
    let found = Solver::new().linear(&Graph::from_edges(count as usize, edges), [(0, 1.0)]);
    assert!(found.unwrap().relative_residual() < 1e-12);
}

#[test]
fn a_steady_state_is_the_limit_of_the_discounted_visits() {
    fn property(Sample(graph): Sample<7>) {
        let weights = graph.map(|byte| ratio(i64::from(byte % 4), 1));
        let total = |v| weights.edges_from(v).map(|edge| edge.1).sum::<BigRational>();
        let moves = weights.edges().filter(|edge| !edge.2.is_zero());
        let stays = vertices(&graph).filter(|&v| total(v).is_zero()).map(|v| (v, v, ratio(1, 1)));
        let moves = moves.map(|(u, v, weight)| (u, v, weight / total(u))).chain(stays);
        let chain = Graph::from_edges(graph.vertex_count(), moves);
        // ε(1 − (1 − ε)A)⁻¹ tends to the time spent in each state, whatever the period.
        let epsilon = ratio(1, 1 << 60);
        let visits = inverse(&chain.map(|p| p * (ratio(1, 1) - &epsilon))).unwrap();
        let floats = weights.map(|weight| NonNegative::new(float(weight)));

        let mut steady_states = Vec::new();
        for (start, visits) in vertices(&graph).zip(visits) {
            let exact = Solver::new().stationary_exactly(&weights, [(start, ratio(3, 1))]).unwrap();
            assert_eq!((step(&chain, &exact), exact.iter().sum()), (exact.clone(), ratio(1, 1)));
            assert_near(&Vec::from_iter(visits.iter().map(|x| float(&(x * &epsilon)))), &exact);
            for solver in solvers() {
                let found = solver.stationary(&floats, [(start, 3.0)]).unwrap();
                assert!(found.relative_residual() < 1e-9);
                assert_near(found.values(), &exact);
            }
            steady_states.push(exact);
        }
        steady_states.dedup();
        match Solver::new().stationary(&floats, []) {
            Ok(found) => steady_states.iter().for_each(|exact| assert_near(found.values(), exact)),
            Err(error) => assert!(error.separate_states().is_some() && steady_states.len() > 1),
        }
        let alone = Solver::new().stationary_exactly(&weights, []).ok();
        assert_eq!(alone, steady_states.pop().filter(|_| steady_states.is_empty()));
    }
    check(80, property as fn(_));
}

#[test]
fn a_queue_whose_first_state_is_rarer_than_any_float_has_a_steady_state() {
    let last = 3000_u32;
    let moves = (0..=last).flat_map(|v| [(v, last.min(v + 1), 2.0), (v, v.saturating_sub(1), 1.0)]);
    let queue = Graph::from_edges(last as usize + 1, moves).map(|&rate| NonNegative::new(rate));
    let found = Solver::new().stationary(&queue, []).unwrap();
    for back in [0, 1, 900] {
        let share = found.values()[(last - back) as usize] * 2_f64.powi(back as i32 + 1);
        assert!((share - 1.0).abs() < 1e-9, "{share}");
    }
}
