//! The size of a transitive closure, against petgraph's best way to it; and the union cache.

use anyhow::Result;
use cflreach_benches::{corpus, fastest};
use cflreach_formats::{EdgeList, Weights};
use cflreach_tc::{ClosureBuilder, GraphClosure, UnionCache};
use fastrand::Rng;
use petgraph::algo::{condensation, toposort, tred};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, IntoNeighbors, Walker};

type Graph = DiGraph<(), ()>;

const VERTICES: u32 = 20_000;

fn main() -> Result<()> {
    let flow = EdgeList::read(&corpus("flowgraphs/clap-add_defaults.facts")?, Weights::Ignore)?;
    let mut graphs = vec![("clap-add_defaults.facts", Graph::from_edges(&flow.edges))];
    graphs.push(("random DAG, mean out-degree 8", random_dag(16.0 / f64::from(VERTICES))));
    graphs.push(("random DAG, edge probability 0.1", random_dag(0.1)));

    println!(
        "| Graph | Pairs | Ours, s | petgraph, s | Its best way | Ratio (bar: 10) | One `Dfs`, s |"
    );
    println!("|---|---|---|---|---|---|---|");
    for (name, graph) in &graphs {
        let (pairs, ours) = fastest(|| GraphClosure::new(graph).map(|closure| closure.count()));
        let (way, (expected, theirs)) = petgraph_best(graph);
        assert_eq!(pairs?, expected);
        println!(
            "| {name} | {expected} | {ours:.5} | {theirs:.5} | {way} | {:.1} | {:.5} |",
            theirs / ours,
            fastest(|| visit_all(graph)).1
        );
    }

    graphs.push(("three layers, short rows", layers(4000)));
    graphs.push(("three layers, long rows", layers(VERTICES)));
    println!("\n| Graph | Union cache: never, s | Always, s | Automatic, s |\n|---|---|---|---|");
    for (name, graph) in &graphs {
        let [never, always, auto] =
            [UnionCache::Never, UnionCache::Always, UnionCache::Auto].map(|cache| {
                fastest(|| ClosureBuilder::new().with_union_cache(cache).of_graph(graph)).1
            });
        println!("| {name} | {never:.4} | {always:.4} | {auto:.4} |");
    }
    Ok(())
}

/// Node numbers say nothing about the order of the graph.
fn random_dag(probability: f64) -> Graph {
    let (mut rng, mut graph) = (Rng::with_seed(1), Graph::new());
    let mut order: Vec<_> = (0..VERTICES).map(|_| graph.add_node(())).collect();
    rng.shuffle(&mut order);
    for (rank, &from) in order.iter().enumerate() {
        let targets = order[rank + 1..].iter().filter(|_| rng.f64() < probability);
        graph.extend_with_edges(targets.map(|&to| (from, to)));
    }
    graph
}

/// The cache's best case: many parents with many children, of which none reaches another.
fn layers(sinks: u32) -> Graph {
    let (mut rng, mut graph) = (Rng::with_seed(1), Graph::new());
    let (sinks, middle, top) = (0..sinks, sinks..sinks + 600, sinks + 600..sinks + 5000);
    for (sources, targets, probability) in [(middle.clone(), sinks, 0.01), (top, middle, 0.7)] {
        for from in sources {
            let chosen = targets.clone().filter(|_| rng.f64() < probability);
            graph.extend_with_edges(chosen.map(|to| (from, to)));
        }
    }
    graph
}

/// What it costs to visit each vertex once, and answer nothing.
fn visit_all(graph: &Graph) -> usize {
    let mut search = Dfs::empty(graph);
    search.stack.extend(graph.node_indices().rev());
    search.iter(graph).count()
}

/// A search from every vertex runs in full only if a sample says that it may win.
fn petgraph_best(graph: &Graph) -> (&'static str, (u64, f64)) {
    const SAMPLE_STEP: usize = 2000;
    let searches = |step| -> u64 {
        let from = |node| Dfs::new(graph, node).iter(graph).count() as u64;
        graph.node_indices().step_by(step).map(from).sum()
    };
    let mut best = match toposort(graph, None) {
        Ok(_) => ("`tred`", fastest(|| by_reduction(graph, |_| 1))),
        Err(_) => {
            let (_, copying) = fastest(|| graph.clone());
            let (pairs, seconds) = fastest(|| {
                let dag = condensation(graph.clone(), true);
                by_reduction(&dag, |members| members.len() as u64)
            });
            ("`condensation`, `tred`", (pairs, seconds - copying))
        }
    };
    if fastest(|| searches(SAMPLE_STEP)).1 * (SAMPLE_STEP as f64) < 2.0 * best.1.1 {
        let full = fastest(|| searches(1));
        if full.1 < best.1.1 {
            best = ("`Dfs`", full);
        }
    }
    best
}

fn by_reduction<N>(dag: &DiGraph<N, ()>, size: impl Fn(&N) -> u64) -> u64 {
    let order = toposort(dag, None).expect("the graph is acyclic");
    let (sorted, _) = tred::dag_to_toposorted_adjacency_list::<_, NodeIndex>(dag, &order);
    let (_, closure) = tred::dag_transitive_reduction_closure(&sorted);
    let sizes: Vec<u64> = order.iter().map(|&node| size(&dag[node])).collect();
    let reached =
        |rank| closure.neighbors(NodeIndex::new(rank)).map(|to| sizes[to.index()]).sum::<u64>();
    sizes.iter().enumerate().map(|(rank, size)| size * (size + reached(rank))).sum()
}
