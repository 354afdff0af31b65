//! What the engines really allocate, beside their budget. It is a test binary of its own, since it counts all threads.

use cflreach_cfl::{Budget, Engine, Grammar, Graph, Query};
use peak_alloc::PeakAlloc;

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

const MIB: usize = 1 << 20;
const ENGINES: [Engine; 7] = [
    Engine::Auto,
    Engine::Closure,
    Engine::FastSet,
    Engine::Naive,
    Engine::Tiles,
    Engine::Classes,
    Engine::Search,
];

#[test]
fn no_engine_peaks_far_above_its_budget() {
    let mut rng = fastrand::Rng::with_seed(1);
    let edge = |_| (rng.u32(..100_000), rng.u32(..100_000), ["a", "b", "c", "d"][rng.usize(..4)]);
    let graph: Graph = (0..400_000).map(edge).collect();
    for text in [
        "S -> (a S b | c S d)*",
        "S -> (a | ^b) S? (^a | b)",
        "S -> (a | b | ^c){1,12}",
        "S -> a | b S S | c",
    ] {
        let grammar: Grammar = text.parse().unwrap();
        for (engine, allowed) in
            ENGINES.into_iter().flat_map(|it| [2, 8, 24].map(|mib| (it, mib * MIB)))
        {
            // A copy has not made its edges backwards yet.
            let graph = graph.clone();
            let query = Query::new(&graph, &grammar)
                .with_engine(engine)
                .with_budget(Budget::new().with_memory(allowed));
            ALLOCATOR.reset_peak_usage();
            let before = ALLOCATOR.current_usage();
            drop(query.solve());
            let peak = ALLOCATOR.peak_usage() - before;
            assert!(
                peak <= allowed * 3 / 2 + 4 * MIB,
                "{engine} took {peak} of {allowed} bytes on {text}"
            );
        }
    }
}
