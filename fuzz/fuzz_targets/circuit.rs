//! The circuit's rules and its gates, against the naive engine.
#![no_main]

use std::collections::BTreeSet;

use cflreach::cfl::Graph;
use cflreach::circuit::{Design, saturate};
use cflreach_fuzz::problems::{self, Kind};
use cflreach_fuzz::{Choices, budget};

/// More would leave the fuzzer only a few inputs a second.
const MOST_GATES: u64 = 200_000;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut choices = Choices(data);
    let grammar = problems::grammar(&mut choices, Kind::Any);
    let vertices = 2 + choices.below(4);
    let edges = problems::edges(choices, vertices);
    let graph: Graph = edges.iter().copied().collect();
    let expected = problems::expected(&graph, &grammar);
    if let Ok(found) = saturate(&graph, &grammar, &budget()) {
        let pairs = BTreeSet::from_iter(found.pairs().iter().copied());
        assert_eq!(pairs, expected, "{grammar} {edges:?}");
    }
    let design = Design::fitting(&graph, &grammar);
    if design.forecast().is_ok_and(|forecast| forecast.gates <= MOST_GATES) {
        let pairs = design.build().unwrap().evaluate([&graph]).unwrap().remove(0);
        assert_eq!(BTreeSet::from_iter(pairs), expected, "{grammar} {edges:?}");
    }
});
