//! Every way to answer a CFL query, against the naive engine.
#![no_main]

use std::collections::BTreeSet;

use cflreach::Budget;
use cflreach::cfl::{Engine, Graph, Query, Solution, Tuning};
use cflreach::semiring::{Count, Distance};
use cflreach_fuzz::problems::{self, Kind, expected, pairs};
use cflreach_fuzz::{Choices, budget};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut choices = Choices(data);
    let grammar = problems::grammar(&mut choices, Kind::Any);
    let vertices = choices.pick(&[3, 6, 12, 80]);
    let edges = problems::edges(choices, vertices);
    let Some((&(u, v, label), earlier)) = edges.split_last() else { return };
    let graph: Graph = edges.iter().copied().collect();

    let query = || Query::new(&graph, &grammar);
    let all = expected(&graph, &grammar);
    for engine in [
        Engine::Auto,
        Engine::Closure,
        Engine::Tiles,
        Engine::FastSet,
        Engine::Classes,
        Engine::Search,
    ] {
        assert_eq!(pairs(query().with_engine(engine)), all, "{engine} on {grammar} {edges:?}");
    }
    // The paths that only large graphs take by default.
    let eager = query().with_tuning(Tuning::eager(data[data.len() - 1]));
    assert_eq!(pairs(eager), all, "{grammar} {edges:?}");
    let from_u = all.iter().filter(|pair| pair.0 == u);
    assert!(pairs(query().with_sources([u])).iter().eq(from_u), "{grammar} {edges:?}");
    let to_v = all.iter().filter(|pair| pair.1 == v);
    assert!(pairs(query().with_targets([v])).iter().eq(to_v), "{grammar} {edges:?}");

    let lengths = [query().witness(v, u), query().shortest_witness(v, u)].map(|witness| {
        let witness = witness.unwrap();
        assert_eq!(witness.is_some(), all.contains(&(v, u)), "{grammar} {edges:?}");
        witness.map(|witness| witness.length().unwrap_or(u64::MAX))
    });
    assert!(lengths[1] <= lengths[0], "{grammar} {edges:?}");

    // Hops take the compiled machine, and counts the grammar as written.
    let pair = query().with_sources([v]).with_targets([u]);
    let hops = pair.sums(|_| Distance::new(1)).unwrap().to_vec().unwrap();
    assert_eq!(hops.first().map(|it| it.2), lengths[1].map(Distance::new), "{grammar} {edges:?}");
    if let Ok(counts) =
        pair.with_budget(budget()).sums(|_| Count::Exactly(1_u8)).and_then(|it| it.to_vec())
    {
        assert_eq!(counts.len(), hops.len(), "{grammar} {edges:?}");
    }

    let mut solution =
        Solution::new(earlier.iter().copied().collect(), grammar.clone(), Budget::new()).unwrap();
    solution.add_edge(u, v, label, None).unwrap();
    assert_eq!(solution.relation().iter().collect::<BTreeSet<_>>(), all, "{grammar} {edges:?}");

    // Every third edge goes, and some come back.
    let mut left = BTreeSet::from_iter(edges.iter().copied());
    for (at, &edge @ (from, to, label)) in edges.iter().enumerate().step_by(3).take(12) {
        assert_eq!(solution.remove_edge(from, to, label, None).unwrap(), left.remove(&edge));
        if at % 4 == 2 {
            solution.add_edge(from, to, label, None).unwrap();
            left.insert(edge);
        }
    }
    let last = graph.vertex_count() as u32 - 1;
    let left: Graph = left.into_iter().chain([(last, last, "unused")]).collect();
    let after = expected(&left, &grammar);
    assert_eq!(solution.relation().iter().collect::<BTreeSet<_>>(), after, "{grammar} {edges:?}");

    let slice = query().with_sources([u]).slice().unwrap();
    let slice = slice.iter().map(|edge| (edge.from, edge.to, graph.label(edge.label).0));
    let slice: Graph = slice.chain([(last, last, "unused")]).collect();
    let from_u = all.iter().filter(|pair| pair.0 == u);
    assert!(
        pairs(Query::new(&slice, &grammar).with_sources([u])).iter().eq(from_u),
        "{grammar} {edges:?}"
    );
});
