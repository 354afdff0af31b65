use cflreach_cfl::{Budget, Grammar, Graph, Query};
use cflreach_circuit::{Circuit, Design, saturate, two_cycles};
use cflreach_testing::check;

use crate::random::{Problem, naive};

fn brackets() -> Grammar {
    "S -> a S b | a b".parse().unwrap()
}

/// The circuit, unless it is too large for a quick test.
pub(crate) fn build_small(design: Design<'_>) -> Option<Circuit> {
    let forecast = design.forecast().unwrap();
    let circuit = design.with_budget(Budget::new().with_memory(16 << 20)).build().ok()?;
    assert_eq!(circuit.rounds(), forecast.rounds);
    assert!(circuit.gate_count() as u64 <= forecast.gates);
    assert!(circuit.depth() as u64 <= forecast.depth);
    Some(circuit)
}

#[test]
fn saturation_and_the_naive_engine_agree() {
    check(
        400,
        (|problem| {
            let grammar = problem.grammar();
            for graph in problem.graphs() {
                let found = saturate(&graph, &grammar, &Budget::new()).unwrap();
                assert_eq!(found.pairs(), naive(&graph, &grammar));
            }
        }) as fn(Problem<8>),
    );
}

#[test]
fn gates_and_the_naive_engine_agree() {
    fn property<const VERTICES: u32>(problem: Problem<VERTICES>) {
        let (grammar, graphs) = (problem.grammar(), problem.graphs());
        if let Some(circuit) = build_small(Design::new(&grammar, VERTICES).with_index_count(2)) {
            let expected: Vec<_> = graphs.iter().map(|graph| naive(graph, &grammar)).collect();
            assert_eq!(circuit.evaluate(&graphs).unwrap(), expected);
        }
    }
    check(200, property as fn(Problem<2>));
    check(200, property as fn(Problem<3>));
}

#[test]
fn the_rounds_for_the_measured_witness_length_are_enough() {
    check(
        200,
        (|problem| {
            let (grammar, graph) = (problem.grammar(), &problem.graphs()[0]);
            let longest = Query::new(graph, &grammar).longest_shortest_witness().unwrap();
            let length = longest.map_or(0, |witness| witness.length().unwrap());
            if let Some(circuit) =
                build_small(Design::fitting(graph, &grammar).with_witness_length(length))
            {
                assert_eq!(circuit.evaluate([graph]).unwrap(), [naive(graph, &grammar)]);
            }
        }) as fn(Problem<4>),
    );
}

#[test]
fn every_graph_on_two_vertices_has_its_own_lane() {
    let graph = |edges: u32| -> Graph {
        let present = (0..8).filter(|edge| edges >> edge & 1 == 1);
        present.map(|edge| (edge & 1, edge >> 1 & 1, ["a", "b"][edge as usize >> 2])).collect()
    };
    let graphs: Vec<_> = (0..256).map(graph).collect();
    let grammar = "S -> a S b S | b ^a".parse().unwrap();
    let expected: Vec<_> = graphs.iter().map(|graph| naive(graph, &grammar)).collect();
    assert_eq!(Design::new(&grammar, 2).build().unwrap().evaluate(&graphs).unwrap(), expected);
}

#[test]
fn too_few_rounds_miss_only_the_long_witnesses() {
    let (graph, grammar) = (two_cycles(4, 3), brackets());
    let count = |design: Design<'_>| design.build().unwrap().evaluate([&graph]).unwrap()[0].len();
    assert_eq!(count(Design::new(&grammar, 6).with_witness_length(24)), 12);
    assert_eq!(count(Design::new(&grammar, 6).with_witness_length(8)), 8);
}

#[test]
fn rounds_grow_by_two_when_the_cycles_double() {
    for (half, rounds) in [(4, 5), (8, 7), (16, 9), (32, 11)] {
        let found = saturate(&two_cycles(half + 1, half), &brackets(), &Budget::new()).unwrap();
        assert_eq!((found.pairs().len() as u32, found.rounds()), (half * (half + 1), rounds));
    }
}

#[test]
fn what_is_too_large_is_refused() {
    let (grammar, unlimited) = (brackets(), Budget::new().with_memory(usize::MAX));
    assert!(saturate(&two_cycles(1001, 1000), &grammar, &Budget::new()).is_err());
    assert!(saturate(&two_cycles(33, 32), &grammar, &Budget::new().with_memory(1 << 20)).is_err());
    assert!(Design::new(&grammar, u32::MAX).with_budget(unlimited).build().is_err());

    let circuit = Design::new(&"S -> p_i".parse().unwrap(), 2).build().unwrap();
    let refusal = |graph: Graph| circuit.evaluate([&graph]).unwrap_err().to_string();
    assert_eq!(
        refusal(two_cycles(2, 2)),
        "the graph has 3 vertices, but the circuit is built for 2"
    );
    assert!(refusal([(0, 1, "p_1"), (0, 1, "p_2")].into_iter().collect()).contains("2 indexes"));
}

#[test]
fn a_graph_without_vertices_has_no_pairs() {
    let (graph, grammar) = (two_cycles(0, 0), "S -> S a S b | eps".parse().unwrap());
    assert!(saturate(&graph, &grammar, &Budget::new()).unwrap().pairs().is_empty());
    let circuit = Design::fitting(&graph, &grammar).build().unwrap();
    assert_eq!(circuit.evaluate([&graph]).unwrap(), [[]]);
}

#[test]
fn a_size_that_overflows_is_refused_without_a_figure() {
    let message = Design::new(&brackets(), u32::MAX).build().unwrap_err().to_string();
    assert_eq!(message, "the memory limit was reached: more is needed than can be addressed");
}
