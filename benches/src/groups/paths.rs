//! Path problems against petgraph, and how they scale.

use std::hint::black_box;

use anyhow::{Context, Result, ensure};
use cflreach_paths::semiring::Shortest;
use cflreach_paths::{Dominators, Graph, Method, Solver};
use fastrand::Rng;
use petgraph::algo::{bellman_ford, dijkstra, dominators::simple_fast, floyd_warshall};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::generate::flow_graphs::{self, length};
use crate::options::Options;
use crate::process::Program;
use crate::table::{Table, row};
use crate::timing::{fastest, runs, timed};

pub(super) fn run(options: &Options) -> Result<()> {
    if let [task, vertices] = &options.rest[..]
        && options.worker
    {
        return time_once(task, vertices.parse()?);
    }
    let (name, flow_graph) = flow_graphs::chosen(options)?;
    let size = |full: u32| options.size(full, 2 * full.isqrt());
    let random = |vertices, edges| random_graph(size(vertices), size(edges));

    let table = &Table::new(["Problem", "cflreach, ms", "petgraph, ms", "Times as fast"]);
    dominators(table, &name, &flow_graph)?;
    all_pairs(table, &random(1000, 100_000))?;
    single_source(table, &name, &flow_graph)?;
    single_source(table, "random, 10⁶ edges", &random(200_000, 1_000_000))?;
    single_source(table, "700 × 700 grid", &grid(size(700)))?;
    negative_edges(table, "random", &random(50_000, 250_000))?;
    negative_edges(table, "200 × 200 grid", &grid(size(200)))?;
    negative_edges(table, "deep and acyclic", &shuffled_band(size(20_000)))?;
    scaling(options.size([100_000, 1_000_000], [100, 1000]))
}

fn print_race(table: &Table, problem: &str, ours: f64, peer: f64) {
    let ratio = peer / ours;
    let [ours, peer] = [ours, peer].map(|seconds| seconds * 1e3);
    row!(table, "{problem}", "{ours:.2}", "{peer:.2}", "{ratio:.1}");
}

fn both_forms(graph: &Graph<f64>) -> (Graph<Shortest>, DiGraph<(), f64>) {
    let mut peer = DiGraph::new();
    (0..graph.vertex_count()).for_each(|_| _ = peer.add_node(()));
    peer.extend_with_edges(graph.edges().map(|(tail, head, &length)| (tail, head, length)));
    (graph.map(|&length| Shortest::new(length)), peer)
}

fn dominators(table: &Table, name: &str, graph: &Graph<f64>) -> Result<()> {
    let (graph, peer) = both_forms(graph);
    let (found, ours) = fastest(|| Dominators::new(&graph, 0));
    let (expected, theirs) = fastest(|| simple_fast(&peer, 0.into()));
    ensure!(peer.node_indices().all(|node| {
        found.immediate(node.index() as u32).map(NodeIndex::from)
            == expected.immediate_dominator(node)
    }));
    print_race(table, &format!("Dominators, {name} (`simple_fast`)"), ours, theirs);
    Ok(())
}

fn all_pairs(table: &Table, graph: &Graph<f64>) -> Result<()> {
    let (graph, peer) = both_forms(graph);
    let (found, ours) = fastest(|| Solver::new().all_pairs(&graph));
    let (expected, theirs) = fastest(|| floyd_warshall(&peer, |edge| *edge.weight()));
    let (found, expected) = (found?, expected.ok().context("no length is negative")?);
    ensure!(expected.iter().all(|((u, v), &d)| found.row(u.index() as u32)[v.index()].get() == d));
    print_race(table, "All pairs, 1000 vertices (`floyd_warshall`)", ours, theirs);
    Ok(())
}

fn single_source(table: &Table, name: &str, graph: &Graph<f64>) -> Result<()> {
    let (graph, peer) = both_forms(graph);
    let (found, ours) = fastest(|| Solver::new().single_source(&graph, 0));
    let (expected, theirs) = fastest(|| dijkstra(&peer, 0.into(), None, |edge| *edge.weight()));
    let found = found?;
    ensure!(expected.iter().all(|(node, &distance)| found[node.index()].get() == distance));
    print_race(table, &format!("Single source, {name} (`dijkstra`)"), ours, theirs);
    Ok(())
}

fn negative_edges(table: &Table, name: &str, graph: &Graph<f64>) -> Result<()> {
    // A height at each vertex makes edges negative, and leaves the cycles as they are.
    let height = |vertex: u32| f64::from(vertex % 200);
    let sloped = graph.edges().map(|(u, v, length)| (u, v, length + height(u) - height(v)));
    let (graph, peer) = both_forms(&Graph::from_edges(graph.vertex_count(), sloped));
    let (found, ours) = fastest(|| Solver::new().single_source(&graph, 0));
    let (expected, theirs) = fastest(|| bellman_ford(&peer, 0.into()));
    let expected = expected.ok().context("no cycle is negative")?.distances;
    ensure!(found?.into_iter().map(Shortest::get).eq(expected));
    print_race(table, &format!("Negative edges, {name} (`bellman_ford`)"), ours, theirs);
    Ok(())
}

fn scaling(sizes: [u32; 2]) -> Result<()> {
    let [small, large] = sizes.map(|size| format!("{size} vertices"));
    let table = Table::new(["Structured flow graph", &small, &large, "Growth"]);
    let graphs = sizes.map(structured_flow_graph);
    let print_times = |name: String, [small, large]: [f64; 2]| {
        let growth = large / small;
        let [small, large] = [small, large].map(|seconds| seconds * 1e3);
        row!(table, "{name}", "{small:.2}", "{large:.2}", "{growth:.1}");
    };
    for task in ["distances", "expressions"] {
        let mut best = [f64::INFINITY; 2];
        for size in [0, 1].repeat(runs(5)) {
            best[size] = best[size].min(time_in_new_process(task, sizes[size])?);
        }
        print_times(format!("Milliseconds for {task}, in a new process"), best);
        // Here the allocator reuses the small run's pages, and returns the large run's each time.
        let repeated = graphs.each_ref().map(|graph| fastest(|| by_dominators(task, graph)).1);
        print_times(format!("Milliseconds for {task}, repeated in one process"), repeated);
    }

    let [small, large] = graphs.each_ref().map(|graph| Solver::new().path_expressions(graph, 0));
    let (small, large) = (small?, large?);
    ensure!(large.evaluate(|&length| length)? == Solver::new().single_source(&graphs[1], 0)?);
    let (small, large) = (small.node_count(), large.node_count());
    let growth = large as f64 / small as f64;
    row!(table, "Nodes in the expressions", "{small}", "{large}", "{growth:.1}");
    Ok(())
}

fn by_dominators(task: &str, graph: &Graph<Shortest>) -> Result<()> {
    let solver = Solver::new().with_method(Method::Dominators);
    match task {
        "distances" => drop(black_box(solver.single_source(graph, 0)?)),
        _ => drop(black_box(solver.path_expressions(graph, 0)?)),
    }
    Ok(())
}

fn time_in_new_process(task: &str, vertices: u32) -> Result<f64> {
    let ([seconds], _) = Program::worker("paths")?.arg(task).arg(vertices.to_string()).numbers()?;
    Ok(seconds)
}

fn time_once(task: &str, vertices: u32) -> Result<()> {
    let graph = structured_flow_graph(vertices);
    let (outcome, seconds) = timed(|| by_dominators(task, &graph));
    outcome.map(|()| print!("{seconds}"))
}

fn random_graph(vertices: u32, edges: u32) -> Graph<f64> {
    let mut random = Rng::with_seed(1);
    let edge = |k| (k % vertices, random.u32(..vertices), length(&mut random));
    Graph::from_edges(vertices as usize, (0..edges).map(edge))
}

fn grid(side: u32) -> Graph<f64> {
    let mut random = Rng::with_seed(2);
    let across = (0..side * side).filter(|v| v % side > 0).map(|v| (v - 1, v));
    let down = (side..side * side).map(|v| (v - side, v));
    let streets = across.chain(down).flat_map(|(u, v)| [(u, v), (v, u)]);
    Graph::from_edges((side * side) as usize, streets.map(|(u, v)| (u, v, length(&mut random))))
}

/// Each vertex leads to four of the next fifty, but the numbers say nothing about that order.
fn shuffled_band(vertices: u32) -> Graph<f64> {
    let mut random = Rng::with_seed(4);
    let mut names: Vec<_> = (0..vertices).collect();
    random.shuffle(&mut names[1..]);
    let edge = |k: usize| {
        let (tail, head) = (k / 4, k / 4 + random.usize(1..=50));
        Some((names[tail], *names.get(head)?, length(&mut random)))
    };
    Graph::from_edges(names.len(), (0..4 * names.len()).filter_map(edge))
}

fn structured_flow_graph(vertices: u32) -> Graph<Shortest> {
    flow_graphs::structured(vertices).map(|&length| Shortest::new(length))
}
