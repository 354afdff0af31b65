//! `Query::stream` under ever tighter limits on memory, against the naive engine.
#![no_main]

use std::collections::BTreeSet;

use cflreach::Budget;
use cflreach::cfl::{Graph, Query};
use cflreach_fuzz::Choices;
use cflreach_fuzz::problems::{self, Kind};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut choices = Choices(data);
    let grammar = problems::grammar(&mut choices, Kind::Regular);
    let (vertices, is_distinct) = (choices.pick(&[12, 80, 200]), choices.pick(&[false, true]));
    let [source_step, target_step] = [(); 2].map(|()| choices.pick(&[1, 1, 2, 3]));
    let edges = problems::edges(choices, vertices);
    let graph: Graph = edges.iter().copied().collect();
    let ends = |step| (0..graph.vertex_count() as u32).step_by(step as usize);

    let mut expected = problems::expected(&graph, &grammar);
    expected.retain(|&(from, to)| from % source_step == 0 && to % target_step == 0);
    expected.retain(|(from, to)| from != to || !is_distinct);
    let mut query = Query::new(&graph, &grammar).with_distinct(is_distinct);
    if source_step > 1 {
        query = query.with_sources(ends(source_step));
    }
    if target_step > 1 {
        query = query.with_targets(ends(target_step));
    }
    let whole: Vec<_> = query.solve().unwrap().relation().iter().collect();
    assert_eq!(BTreeSet::from_iter(whole.iter().copied()), expected, "{grammar} {edges:?}");

    // Between the limit at which the rows fit and that at which nothing does, pairs come in blocks.
    for bytes in std::iter::successors(Some(1 << 20), |bytes| Some(bytes * 2 / 3)).take(16) {
        let budget = Budget::new().with_memory(bytes);
        let Ok(stream) = query.clone().with_budget(budget).stream() else { break };
        if let Ok(count) = stream.count() {
            assert_eq!(count, whole.len() as u64, "{grammar} {edges:?}");
        }
        if let Ok(blocks) = stream.blocks().collect::<Result<Vec<_>, _>>() {
            let streamed: Vec<_> = blocks.iter().flat_map(|block| block.iter()).collect();
            assert_eq!(streamed, whole, "in {bytes} bytes: {grammar} {edges:?}");
        }
    }
});
