//! Closure, matrix product and the path methods, against definitions.
#![no_main]

use cflreach::bmm::{Backend, BitMatrix, Kernel, Multiplier};
use cflreach::paths::{Dominators, Graph, Method, Solver};
use cflreach::semiring::Shortest;
use cflreach::tc::Closure;
use cflreach_fuzz::Choices;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut choices = Choices(data);
    let check =
        choices.pick::<fn(usize, &[(u32, u32, u32)])>(&[closure, product, lengths, dominators]);
    let vertices = 1 + choices.below(150);
    check(vertices as usize, &choices.edges(vertices, 16));
});

/// What `source` reaches without entering `avoided`.
fn search(n: usize, edges: &[(u32, u32, u32)], source: u32, avoided: Option<u32>) -> Vec<bool> {
    let (mut seen, mut stack) = (vec![false; n], vec![source]);
    while let Some(vertex) = stack.pop() {
        if Some(vertex) != avoided && !std::mem::replace(&mut seen[vertex as usize], true) {
            stack.extend(edges.iter().filter(|edge| edge.0 == vertex).map(|edge| edge.1));
        }
    }
    seen
}

fn closure(n: usize, edges: &[(u32, u32, u32)]) {
    let pairs: Vec<_> = edges.iter().map(|&(from, to, _)| (from, to)).collect();
    let (early, late) = pairs.split_at(pairs.len() * 3 / 4);
    let mut grown = Closure::of_edges(n, early).unwrap();
    late.iter().for_each(|&(from, to)| _ = grown.insert_edge(from, to).unwrap());
    let whole = Closure::of_edges(n, &pairs).unwrap();
    let reduced = Closure::of_edges(n, &whole.reduction()).unwrap();
    let by_product = matrix(n, edges).closure().unwrap();
    for from in 0..n {
        for (to, is_reached) in search(n, edges, from as u32, None).into_iter().enumerate() {
            for closure in [&whole, &grown, &reduced] {
                assert_eq!(closure.reaches(from as u32, to as u32), is_reached);
            }
            assert_eq!(by_product.contains(from, to) || from == to, is_reached);
        }
    }
}

fn matrix(n: usize, edges: &[(u32, u32, u32)]) -> BitMatrix {
    BitMatrix::from_pairs(n, n, edges.iter().map(|edge| (edge.0 as usize, edge.1 as usize)))
        .unwrap()
}

fn product(n: usize, edges: &[(u32, u32, u32)]) {
    // Each entry is a run of ones, so that short inputs give dense matrices too.
    let mut left = BitMatrix::new(n / 2 + 1, n);
    for &(row, start, length) in edges {
        let columns = (start..start + length * length).map(|column| column as usize % n);
        columns.for_each(|column| _ = left.insert(row as usize / 2, column));
    }
    let mut expected = BitMatrix::new(left.row_count(), n);
    for &(middle, column, _) in edges {
        let rows = (0..left.row_count()).filter(|&row| left.contains(row, middle as usize));
        rows.for_each(|row| _ = expected.insert(row, column as usize));
    }
    for kernel in [Kernel::Auto, Kernel::RowUnions, Kernel::FourRussians, Kernel::Shuffles] {
        let fastest = Multiplier::new().with_kernel(kernel);
        for multiplier in [fastest.clone().with_backend(Backend::PORTABLE), fastest] {
            assert_eq!(multiplier.multiply(&left, &matrix(n, edges)).unwrap(), expected);
        }
    }
}

fn lengths(n: usize, edges: &[(u32, u32, u32)]) {
    let weight = |label: u32| f64::from(label) - 2.0;
    // Bellman and Ford: what still improves after n rounds is behind a negative cycle.
    let mut expected = vec![f64::INFINITY; n];
    expected[0] = 0.0;
    for round in 0..2 * n + 1 {
        for &(from, to, label) in edges {
            let length = expected[from as usize] + weight(label);
            if length < expected[to as usize] {
                expected[to as usize] = if round < n { length } else { f64::NEG_INFINITY };
            }
        }
    }
    let graph = Graph::from_edges(n, edges.to_vec()).map(|&label| Shortest::new(weight(label)));
    for method in [Method::Auto, Method::Eliminate, Method::Components, Method::Dominators] {
        let found = Solver::new().with_method(method).single_source(&graph, 0).unwrap();
        assert_eq!(found.iter().map(|length| length.get()).collect::<Vec<_>>(), expected);
    }
}

fn dominators(n: usize, edges: &[(u32, u32, u32)]) {
    let tree = Dominators::new(&Graph::from_edges(n, edges.to_vec()), 0);
    let reached = search(n, edges, 0, None);
    for dominator in 0..n as u32 {
        let around = search(n, edges, 0, Some(dominator));
        for vertex in (0..n).filter(|&vertex| reached[vertex]) {
            assert_eq!(tree.dominates(dominator, vertex as u32), !around[vertex]);
        }
    }
}
