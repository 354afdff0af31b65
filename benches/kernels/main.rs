//! The inner loops of each library crate, on small seeded inputs: `cargo bench --bench kernels`.
#![allow(missing_docs)]

mod fastset;

use std::hint::black_box;

use cflreach::bmm::{BitMatrix, Kernel, Multiplier};
use cflreach::cfl::{Engine, Grammar, Query};
use cflreach::formats::{Format, GraphReader, Source, Weights};
use cflreach::semiring::{Algebra, GenKill, Shortest};
use cflreach::summarize::{Configurations, PushdownBuilder, Rule};
use cflreach::{Budget, cfl, circuit, paths, summarize, tc};
use criterion::{Criterion, criterion_group, criterion_main};
use fastrand::Rng;

/// Three edges from each vertex, mostly to one of the next fifty.
fn edges(vertices: u32) -> Vec<(u32, u32)> {
    let mut random = Rng::with_seed(1);
    let edge = |at: u32| {
        let (from, back) = (at / 3, if random.u32(..50) == 0 { 50 } else { 0 });
        (from, (from + random.u32(1..50)).saturating_sub(back).min(vertices - 1))
    };
    (0..3 * vertices).map(edge).collect()
}

fn semiring(criterion: &mut Criterion) {
    fn dot<A: Algebra>(labels: &[A]) -> A {
        labels.windows(2).fold(A::zero(), |sum, pair| sum.plus(&pair[0].times(&pair[1])))
    }
    let lengths = Vec::from_iter(edges(1000).iter().map(|edge| Shortest::new(edge.1.into())));
    let transfers = Vec::from_iter(edges(1000).iter().map(|edge| GenKill::new(edge.0, edge.1)));
    criterion.bench_function("semiring/shortest", |b| b.iter(|| dot(black_box(&lengths))));
    criterion.bench_function("semiring/gen and kill", |b| b.iter(|| dot(black_box(&transfers))));
}

fn bmm(criterion: &mut Criterion) {
    let mut random = Rng::with_seed(1);
    let matrix = BitMatrix::from_fn(512, 512, |_, _| random.u32(..25) == 0);
    for kernel in [Kernel::RowUnions, Kernel::FourRussians, Kernel::Shuffles] {
        let multiplier = Multiplier::new().with_kernel(kernel);
        criterion.bench_function(&format!("bmm/{kernel:?}"), |b| {
            b.iter(|| multiplier.multiply(&matrix, &matrix).unwrap());
        });
    }
    criterion.bench_function("bmm/transpose", |b| b.iter(|| matrix.transpose()));
}

fn tc(criterion: &mut Criterion) {
    let edges = edges(5000);
    criterion
        .bench_function("tc/closure", |b| b.iter(|| tc::Closure::of_edges(5000, &edges).unwrap()));
    let condensed = tc::ClosureBuilder::new().condense(5000, &edges).unwrap();
    criterion.bench_function("tc/sweeps", |b| b.iter(|| condensed.count(&Budget::new()).unwrap()));
}

fn paths(criterion: &mut Criterion) {
    let graph = |vertices| {
        let edge = |(u, v): (u32, u32)| (u, v, Shortest::new(f64::from((u ^ v) % 100)));
        paths::Graph::from_edges(vertices as usize, edges(vertices).into_iter().map(edge))
    };
    let (small, large, solver) = (graph(100), graph(5000), paths::Solver::new());
    criterion.bench_function("paths/one source", |b| {
        b.iter(|| solver.single_source(&large, 0).unwrap())
    });
    criterion.bench_function("paths/all pairs", |b| b.iter(|| solver.all_pairs(&small).unwrap()));
    criterion.bench_function("paths/dominators", |b| b.iter(|| paths::Dominators::new(&large, 0)));
}

fn summarize(criterion: &mut Criterion) {
    let mut builder = PushdownBuilder::new();
    let states = ["p", "q"].map(|name| builder.state(name));
    let symbols = Vec::from_iter((0..300_u32).map(|name| builder.symbol(&name.to_string())));
    for (at, (top, next)) in edges(300).into_iter().enumerate() {
        let word = [symbols[next as usize], symbols[(at * 7) % 300]];
        let length = [1, 1, 2, 1, 0][at % 5];
        builder.rule(Rule::replace(
            states[at % 2],
            symbols[top as usize],
            states[at / 2 % 2],
            &word[..length],
        ));
    }
    let (system, solver) = (builder.build().unwrap(), summarize::Solver::new());
    let start = Configurations::single(&system, states[0], &symbols[..1]);
    criterion.bench_function("summarize/post*", |b| {
        b.iter(|| solver.summarize_pushdown(&system).unwrap().post_star(&start).unwrap());
    });
}

fn cfl(criterion: &mut Criterion) {
    const RULES: &str = "S -> (a | call_i S ret_i)*";
    let labels = ["a", "call_1", "a", "ret_1", "a", "call_2", "ret_2"].into_iter().cycle();
    let graph: cfl::Graph =
        edges(1000).into_iter().zip(labels).map(|((u, v), it)| (u, v, it)).collect();
    let grammar: Grammar = RULES.parse().unwrap();
    for engine in [Engine::Closure, Engine::Tiles, Engine::FastSet] {
        let query = Query::new(&graph, &grammar).with_engine(engine);
        criterion.bench_function(&format!("cfl/{engine}"), |b| b.iter(|| query.solve().unwrap()));
    }
    criterion.bench_function("cfl/parsing", |b| b.iter(|| black_box(RULES).parse::<Grammar>()));
}

fn circuit(criterion: &mut Criterion) {
    let (graph, grammar) = (circuit::two_cycles(5, 4), "S -> a S b | a b".parse().unwrap());
    criterion.bench_function("circuit/saturate", |b| {
        b.iter(|| circuit::saturate(&graph, &grammar, &Budget::new()).unwrap());
    });
}

fn formats(criterion: &mut Criterion) {
    for (format, between) in [(Format::Edges, " "), (Format::Csv, ","), (Format::Dot, " -> ")] {
        let text = String::from_iter(edges(5000).iter().map(|(u, v)| format!("{u}{between}{v}\n")));
        let reader = GraphReader::new().with_format(format);
        let source = || Source::new("graph", text.as_bytes());
        criterion.bench_function(&format!("formats/{format:?}"), |b| {
            b.iter(|| reader.read_edge_list(source(), Weights::Ignore).unwrap());
        });
    }
}

criterion_group!(
    kernels,
    fastset::words,
    fastset::rows,
    semiring,
    bmm,
    tc,
    paths,
    summarize,
    cfl,
    circuit,
    formats
);
criterion_main!(kernels);
