//! Random graphs, and the solvers to try on them.

use cflreach_paths::semiring::StarSemiring;
use cflreach_paths::{Graph, Method, Solver};
use quickcheck::{Arbitrary, Gen, Testable};

/// A graph of up to `MAX` vertices, with a random byte on each edge.
#[derive(Clone, Debug)]
pub(crate) struct Sample<const MAX: u32>(pub(crate) Graph<u8>);

impl<const MAX: u32> Arbitrary for Sample<MAX> {
    fn arbitrary(random: &mut Gen) -> Self {
        let mut below = |limit: u32| u32::arbitrary(random).wrapping_mul(0x9e37_79b9) / 7 % limit;
        let count = 1 + below(MAX);
        let shape = below(4);
        let mut edges = Vec::new();
        // Uniform graphs have flat dominator trees, so most shapes start from a deep tree.
        if shape > 0 {
            edges.extend((1..count).map(|v| (v - 1 - below(v.min(2)), v, below(256) as u8)));
        }
        for _ in 0..below(if shape == 0 { 4 * count } else { count + 1 }) {
            let (u, v) = (below(count), below(count));
            let (tail, head) = match shape {
                1 => (u.min(v), u.max(v)),
                2 => (u.max(v), u.min(v)),
                _ => (u, v),
            };
            edges.push((tail, head, below(256) as u8));
        }
        Self(Graph::from_edges(count as usize, edges))
    }
}

pub(crate) fn check(tests: u64, property: impl Testable) {
    cflreach_testing::check_sized(tests, 100, property);
}

pub(crate) fn solvers() -> [Solver; 4] {
    [Method::Auto, Method::Eliminate, Method::Components, Method::Dominators]
        .map(|method| Solver::new().with_method(method))
}

pub(crate) fn vertices<L>(graph: &Graph<L>) -> std::ops::Range<u32> {
    0..graph.vertex_count() as u32
}

/// Asserts that every way to solve `graph` gives `expected[source][sink]`.
pub(crate) fn assert_all_ways<A: StarSemiring + std::fmt::Debug + 'static>(
    graph: &Graph<A>,
    expected: &[Vec<A>],
    equal: impl Fn(&A, &A) -> bool,
) {
    let compare = |way: &str, found: &[A], expected: &[A]| {
        let same = found.len() == expected.len();
        let same = same && found.iter().zip(expected).all(|(a, b)| equal(a, b));
        assert!(same, "{way}: found {found:?}, expected {expected:?}");
    };
    let all_pairs = Solver::new().all_pairs(graph).unwrap();
    let mut search = Solver::new().search(graph);
    for (source, row) in vertices(graph).zip(expected) {
        compare("all pairs", all_pairs.row(source), row);
        let mut sums = vec![A::zero(); row.len()];
        search.reached_from(source).unwrap().for_each(|(to, sum)| sums[to as usize] = sum.clone());
        compare("search", &sums, row);
    }
    for solver in solvers() {
        let factors = solver.factor(graph).unwrap();
        for (vertex, row) in vertices(graph).zip(expected) {
            let column: Vec<_> = expected.iter().map(|row| row[vertex as usize].clone()).collect();
            compare("factored", &factors.single_source(vertex), row);
            compare("reversed", &factors.single_sink(vertex), &column);
            // Each of these starts from nothing, so large graphs try a few sources only.
            if vertex < 9 {
                compare("direct", &solver.single_source(graph, vertex).unwrap(), row);
                let expressions = solver.path_expressions(graph, vertex).unwrap();
                compare("expressions", &expressions.evaluate(A::clone).unwrap(), row);
            }
        }
    }
}
