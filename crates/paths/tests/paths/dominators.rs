//! Dominators against petgraph's, and reducibility against its definition by T1 and T2.

use std::collections::BTreeSet;

use cflreach_paths::Dominators;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::sample::{Sample, check, vertices};

/// Whether dropping loops, and merging vertices into their only predecessors, leaves no edge.
fn collapses(mut edges: BTreeSet<(u32, u32)>, root: u32) -> bool {
    loop {
        edges.retain(|&(tail, head)| tail != head);
        let sole = |head| head != root && edges.iter().filter(|edge| edge.1 == head).count() == 1;
        let Some(&(kept, merged)) = edges.iter().find(|edge| sole(edge.1)) else {
            return edges.is_empty();
        };
        let rename = |vertex| if vertex == merged { kept } else { vertex };
        edges = edges.iter().map(|&(tail, head)| (rename(tail), rename(head))).collect();
    }
}

#[test]
fn dominators_match_petgraph() {
    fn property(Sample(graph): Sample<40>, root: u32) {
        let root = root % graph.vertex_count().min(3) as u32;
        let mut peer = DiGraph::<(), ()>::new();
        vertices(&graph).for_each(|_| _ = peer.add_node(()));
        peer.extend_with_edges(graph.edges().map(|(tail, head, _)| (tail, head)));
        let expected = petgraph::algo::dominators::simple_fast(&peer, root.into());

        let found = Dominators::new(&graph, root);
        let frontiers = found.frontiers(&graph);
        for vertex in vertices(&graph) {
            let children = expected.immediately_dominated_by(vertex.into());
            let mut own: Vec<_> = found.children(vertex).map(NodeIndex::from).collect();
            own.sort_unstable();
            assert!(own.iter().eq(&BTreeSet::from_iter(children)));
            let leaving = graph.edges().filter(|&(tail, head, _)| {
                found.dominates(vertex, tail) && (head == vertex || !found.dominates(vertex, head))
            });
            let frontier: BTreeSet<_> = leaving.map(|(_, head, _)| head).collect();
            assert!(frontiers[vertex as usize].iter().eq(&frontier));

            let immediate = found.immediate(vertex).map(NodeIndex::from);
            assert_eq!(immediate, expected.immediate_dominator(vertex.into()));
            let all = vertices(&graph).filter(|&other| found.dominates(other, vertex));
            let expected = expected.dominators(vertex.into()).into_iter().flatten();
            assert_eq!(all.map(NodeIndex::from).collect::<BTreeSet<_>>(), expected.collect());
        }
        let reached = graph.edges().filter(|&(tail, ..)| found.dominates(root, tail));
        let reached = reached.map(|(tail, head, _)| (tail, head)).collect();
        assert_eq!(found.is_reducible(), collapses(reached, root));
    }
    check(2000, property as fn(_, _));
}

#[cfg(feature = "petgraph")]
#[test]
fn petgraph_graphs_keep_their_indices_and_loops() {
    let edges = [(1, 2, 'a'), (2, 2, 'b'), (0, 1, 'c')];
    let mut peer = petgraph::stable_graph::StableUnGraph::<(), char>::from_edges(edges);
    peer.remove_node(0.into());
    let graph = cflreach_paths::Graph::from_petgraph(&peer, |edge| *edge.weight());
    let found: BTreeSet<_> = graph.edges().collect();
    assert_eq!(found, [(1, 2, &'a'), (2, 1, &'a'), (2, 2, &'b')].into());
    assert_eq!(graph.edge_count(), 3);
}
