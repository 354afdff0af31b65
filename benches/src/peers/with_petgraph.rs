//! The closure in petgraph: its strong components, and `tred` on their acyclic graph.

use petgraph::algo::{condensation, toposort, tred};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::IntoNeighbors;

use super::facts::Facts;

pub(super) fn closure(facts: &Facts<'_>) -> usize {
    let mut graph = DiGraph::<bool, ()>::from_edges(facts.plain("e"));
    facts.plain("e").filter(|(u, v)| u == v).for_each(|(u, _)| graph[NodeIndex::from(u)] = true);
    let dag = condensation(graph, true);
    // A vertex reaches itself if it has a loop, or shares its component.
    let alone = dag.node_weights().filter(|has_loop| has_loop[..] == [false]).count();
    reflexive_pairs(&dag, |members| members.len() as u64) as usize - alone
}

/// The pairs of the reflexive closure of an acyclic graph, whose nodes stand for `size` vertices.
pub(crate) fn reflexive_pairs<N>(dag: &DiGraph<N, ()>, size: impl Fn(&N) -> u64) -> u64 {
    let order = toposort(dag, None).expect("the graph is acyclic");
    let (sorted, _) = tred::dag_to_toposorted_adjacency_list::<_, NodeIndex>(dag, &order);
    let (_, closure) = tred::dag_transitive_reduction_closure(&sorted);
    let sizes: Vec<u64> = order.iter().map(|&node| size(&dag[node])).collect();
    let reached =
        |rank| closure.neighbors(NodeIndex::new(rank)).map(|to| sizes[to.index()]).sum::<u64>();
    sizes.iter().enumerate().map(|(rank, size)| size * (size + reached(rank))).sum()
}
