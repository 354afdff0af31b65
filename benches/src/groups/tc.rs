//! The size of a transitive closure, against petgraph's best way to it; and the union cache.

use anyhow::Result;
use cflreach_tc::{ClosureBuilder, GraphClosure, UnionCache};
use fastrand::Rng;
use petgraph::algo::{condensation, toposort};
use petgraph::graph::DiGraph;
use petgraph::visit::{Dfs, Walker};

use crate::generate::flow_graphs;
use crate::options::Options;
use crate::peers::reflexive_pairs;
use crate::table::{Table, row};
use crate::timing::fastest;

type Graph = DiGraph<(), ()>;

pub(super) fn run(options: &Options) -> Result<()> {
    let (vertices, (name, flow)) = (options.size(20_000, 200), flow_graphs::chosen(options)?);
    let mut graphs = vec![(&*name, Graph::from_edges(flow.edges().map(|(u, v, _)| (u, v))))];
    graphs
        .push(("random DAG, mean out-degree 8", random_dag(vertices, 16.0 / f64::from(vertices))));
    graphs.push(("random DAG, edge probability 0.1", random_dag(vertices, 0.1)));

    let table = Table::new([
        "Graph",
        "Pairs",
        "Ours, s",
        "petgraph, s",
        "Its best way",
        "Ratio",
        "One `Dfs`, s",
    ]);
    for (name, graph) in &graphs {
        let (pairs, ours) = fastest(|| GraphClosure::new(graph).map(|closure| closure.count()));
        let (way, (expected, theirs)) = petgraph_best(graph);
        assert_eq!(pairs?, expected);
        let (ratio, (_, search)) = (theirs / ours, fastest(|| visit_all(graph)));
        row!(
            table,
            "{name}",
            "{expected}",
            "{ours:.5}",
            "{theirs:.5}",
            "{way}",
            "{ratio:.1}",
            "{search:.5}"
        );
    }

    let table = Table::new(["Graph", "Union cache: never, s", "Always, s", "Automatic, s"]);
    for (name, graph) in &graphs {
        let [never, always, auto] =
            [UnionCache::Never, UnionCache::Always, UnionCache::Auto].map(|cache| {
                fastest(|| ClosureBuilder::new().with_union_cache(cache).of_graph(graph)).1
            });
        row!(table, "{name}", "{never:.4}", "{always:.4}", "{auto:.4}");
    }
    Ok(())
}

/// Node numbers say nothing about the order of the graph.
fn random_dag(vertices: u32, probability: f64) -> Graph {
    let (mut rng, mut graph) = (Rng::with_seed(1), Graph::new());
    let mut order: Vec<_> = (0..vertices).map(|_| graph.add_node(())).collect();
    rng.shuffle(&mut order);
    for (rank, &from) in order.iter().enumerate() {
        let targets = order[rank + 1..].iter().filter(|_| rng.f64() < probability);
        graph.extend_with_edges(targets.map(|&to| (from, to)));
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
        Ok(_) => ("`tred`", fastest(|| reflexive_pairs(graph, |_| 1))),
        Err(_) => {
            let (_, copying) = fastest(|| graph.clone());
            let (pairs, seconds) = fastest(|| {
                let dag = condensation(graph.clone(), true);
                reflexive_pairs(&dag, |members| members.len() as u64)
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
