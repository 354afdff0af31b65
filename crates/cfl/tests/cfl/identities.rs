//! Callers get their own edges and nodes back.

use cflreach_cfl::{Budget, Graph, Solution};
use cflreach_testing::check;
use cflreach_testing::grammars::Edges;

#[test]
fn an_edge_keeps_its_id_through_updates() {
    fn property(edges: Edges, changes: Edges) {
        let graph = edges.0.iter().cloned().collect();
        let mut solution =
            Solution::new(graph, "S -> a S? b".parse().unwrap(), Budget::new()).unwrap();
        let mut given = Vec::from_iter(edges.0.into_iter().map(Some));
        for (at, edge) in changes.0.into_iter().enumerate() {
            if at % 3 == 0 {
                solution.remove_edge(edge.0, edge.1, &edge.2, None).unwrap();
                given.iter_mut().for_each(|old| _ = old.take_if(|old| *old == edge));
            } else {
                solution.add_edge(edge.0, edge.1, &edge.2, None).unwrap();
                given.push(Some(edge));
            }
        }
        let (graph, mut found) = (solution.graph(), vec![None; given.len()]);
        for edge in graph.edges() {
            let spelled = (edge.from, edge.to, graph.label(edge.label).0.to_owned());
            graph.edge_ids(edge).for_each(|id| found[id.index()] = Some(spelled.clone()));
        }
        assert_eq!(found, given);
    }
    check(200, property as fn(_, _));
}

#[test]
fn an_edge_is_removed_under_any_spelling_of_its_index() {
    let spellings =
        [("call_1", None), ("call", Some("1")), ("call_i", Some("1")), ("call--1", None)];
    for ((name, index), other) in
        spellings.into_iter().flat_map(|it| spellings.map(|other| (it, other)))
    {
        let graph: Graph = [(1, 2, "ret_1")].into_iter().collect();
        let mut solution =
            Solution::new(graph, "S -> call_i ret_i".parse().unwrap(), Budget::new()).unwrap();
        assert_eq!(solution.add_edge(0, 1, name, index).unwrap().count(), 1);
        assert_eq!(solution.remove_edge(0, 1, "call", Some("2")), Ok(false));
        assert_eq!(solution.remove_edge(0, 1, other.0, other.1), Ok(true));
        assert!(!solution.contains(0, 2));
    }
}

#[cfg(feature = "petgraph")]
#[test]
fn the_holes_of_a_stable_graph_are_in_no_pair() {
    use petgraph::visit::EdgeRef;

    let mut source = petgraph::stable_graph::StableDiGraph::<(), &str>::new();
    let [hole, first, second] = [(); 3].map(|()| source.add_node(()));
    let edges = ["a", "b", "a"].map(|label| source.add_edge(first, second, label));
    source.remove_node(hole);
    let graph = cflreach_cfl::KeyedGraph::new(&source, |edge| *EdgeRef::weight(&edge));
    let grammar = "S -> a*".parse().unwrap();
    let answer = graph.query(&grammar).solve().unwrap();
    assert!(answer.count() == 3 && answer.contains(first, second) && !answer.contains(hole, hole));
    assert_eq!(graph.query(&grammar).slice().unwrap(), [edges[0], edges[2]]);
}
