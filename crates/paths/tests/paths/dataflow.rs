//! Values with a type of their own, with and without distributivity.

use std::collections::HashSet;

use cflreach_paths::Graph;
use cflreach_paths::semiring::{Algebra, Facts, GenKill, Monotone, One, Value, Zero};

use crate::sample::{Sample, assert_all_ways, check, solvers};

/// The paper's lower bound, C1: the join over all paths, by a search of (vertex, value) pairs.
fn over_all_paths<A: Algebra>(graph: &Graph<A>, initial: &[(u32, Facts<u16>)]) -> Vec<Facts<u16>>
where
    Facts<u16>: Value<A>,
{
    let mut joined = vec![Facts::unreached(); graph.vertex_count()];
    let (mut seen, mut pending) = (HashSet::new(), initial.to_vec());
    while let Some((vertex, facts)) = pending.pop() {
        if seen.insert((vertex, facts)) {
            joined[vertex as usize] = joined[vertex as usize].join(&facts);
            pending.extend(graph.edges_from(vertex).map(|(head, f)| (head, facts.apply(f))));
        }
    }
    joined
}

/// The paper's upper bound, C2: the least fixed point, iterated from a vector below it.
fn fixed_point<A: Algebra, V: Value<A>>(graph: &Graph<A>, mut values: Vec<V>) -> Vec<V> {
    loop {
        let before = values.clone();
        for (tail, head, label) in graph.edges() {
            values[head as usize] = values[head as usize].join(&values[tail as usize].apply(label));
        }
        if values == before {
            return values;
        }
    }
}

fn two_sources<L>(graph: &Graph<L>) -> [(u32, Facts<u16>); 2] {
    [(0, Facts::new(0b001)), (graph.vertex_count() as u32 / 2, Facts::new(0b010))]
}

#[test]
fn distributive_answers_are_the_join_over_all_paths() {
    fn property(Sample(graph): Sample<30>) {
        let graph = graph.map(|byte| GenKill::new(1_u16 << (byte % 8), 1 << (byte / 32)));
        let initial = two_sources(&graph);
        for solver in solvers() {
            assert_eq!(solver.solve(&graph, initial).unwrap(), over_all_paths(&graph, &initial));
        }
    }
    check(300, property as fn(_));
}

#[test]
fn other_answers_lie_between_the_two_bounds() {
    fn property(Sample(graph): Sample<12>) {
        // Sets one fact to the conjunction of two, which may be the same.
        let graph = graph.map(|byte| {
            let [a, b, target] = [byte % 4, byte / 4 % 4, byte / 16 % 4].map(|fact| 1_u16 << fact);
            let assign =
                |facts| if facts & (a | b) == a | b { facts | target } else { facts & !target };
            Monotone::<4>::new(assign).unwrap()
        });
        let initial = two_sources(&graph);
        let lower = over_all_paths(&graph, &initial);
        let upper = fixed_point(&graph, lower.clone());
        let below = |(a, b): (&Facts<u16>, &Facts<u16>)| Value::<Monotone<4>>::join(a, b) == *b;
        for solver in solvers() {
            let found = solver.solve(&graph, initial).unwrap();
            assert!(lower.iter().zip(&found).all(below) && found.iter().zip(&upper).all(below));
        }
    }
    check(1000, property as fn(_));
}

#[test]
fn the_two_bounds_can_differ() {
    let set = |fact: u16| Monotone::<3>::new(|facts| facts | fact).unwrap();
    let needs_both = Monotone::new(|facts| if facts & 3 == 3 { 7 } else { facts }).unwrap();
    let graph = Graph::from_edges(3, [(0, 1, set(1)), (0, 1, set(2)), (1, 2, needs_both)]);
    let lower = over_all_paths(&graph, &[(0, Facts::new(0))]);
    assert_eq!(lower[2], Facts::new(3));
    assert_eq!(fixed_point(&graph, lower)[2], Facts::new(7));
}

#[test]
fn products_keep_their_order_in_dense_code() {
    fn property(Sample(graph): Sample<130>) {
        // The chords make fill, so that elimination finishes on a dense array.
        let n = graph.vertex_count() as u32;
        let chords = (0..8 * n).map(|k| (k % n, k * k / 7 % n, k as u8));
        let edges = graph.edges().map(|(tail, head, &byte)| (tail, head, byte)).chain(chords);
        let graph = Graph::from_edges(n as usize, edges).map(|&byte| {
            let scrambled = (u64::from(byte) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            GenKill::new(1_u64 << (byte % 64), !(scrambled & scrambled >> 7))
        });
        let unit =
            |source| (0..n).map(move |v| if v == source { One::one() } else { Zero::zero() });
        let expected: Vec<_> = (0..n).map(|v| fixed_point(&graph, unit(v).collect())).collect();
        assert_all_ways(&graph, &expected, GenKill::eq);
    }
    check(6, property as fn(_));
}
