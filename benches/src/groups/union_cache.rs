//! The words that the closure and the bounded-stack search read, with and without the union cache.
//! The counts are the same on every machine.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::{Result, ensure};
use cflreach_summarize::{Algorithm, RsmBuilder, Solver};
use cflreach_tc::{Budget, ClosureBuilder, UnionCache};
use fastrand::Rng;

use crate::options::Options;
use crate::table::{Table, row};
use crate::timing::timed;

pub(super) fn run(options: &Options) -> Result<()> {
    let table = Table::new([
        "Search",
        "n",
        "Without the cache, million steps",
        "With it",
        "Saved",
        "With it ÷ (n³ / (64 log₂ n))",
        "Seconds without",
        "With",
    ]);
    for search in ["closure", "bounded-stack"] {
        for n in options.size(12..=15, 8..=8).map(|power| 1_u32 << power) {
            let edges = layers(n);
            let solve = if search == "closure" { closure(n, edges) } else { summaries(n, edges)? };
            let [plain, cached] = [UnionCache::Never, UnionCache::Auto].map(|cache| {
                let steps = Arc::new(AtomicU64::new(0));
                let seen = Arc::clone(&steps);
                let count = move |steps| _ = seen.fetch_max(steps, Ordering::Relaxed);
                let budget = Budget::new().with_progress(move |progress| count(progress.steps));
                let (pairs, seconds) = timed(|| solve(cache, budget));
                (pairs, steps.load(Ordering::Relaxed) as f64 / 1e6, seconds)
            });
            ensure!(plain.0? == cached.0?, "the cache changes the answer");
            let (without, with, slow, fast) = (plain.1, cached.1, plain.2, cached.2);
            let saved = 100.0 * (1.0 - with / without);
            let constant = with * 1e6 / (f64::from(n).powi(3) / 64.0 / f64::from(n).log2());
            row!(
                table,
                "{search}",
                "{n}",
                "{without:.0}",
                "{with:.0}",
                "{saved:.0}%",
                "{constant:.3}",
                "{slow:.2}",
                "{fast:.2}"
            );
        }
    }
    Ok(())
}

/// Gives the number of pairs.
type Solve = Box<dyn Fn(UnionCache, Budget) -> Result<u64>>;

/// Half of the vertices are sinks. An eighth each lead to a random eighth of those, so that no row
/// covers another or compresses. The rest each lead to three quarters of that middle layer.
fn layers(n: u32) -> Vec<(u32, u32)> {
    let (mut rng, mut edges) = (Rng::with_seed(1), Vec::new());
    let (sinks, middle, top) = (0..n / 2, n / 2..n / 8 * 5, n / 8 * 5..n);
    for (sources, targets, share) in [(middle.clone(), sinks, 0.125), (top, middle, 0.75)] {
        for from in sources {
            edges.extend(targets.clone().filter(|_| rng.f64() < share).map(|to| (from, to)));
        }
    }
    edges
}

fn closure(n: u32, edges: Vec<(u32, u32)>) -> Solve {
    Box::new(move |cache, budget| {
        let builder = ClosureBuilder::new().with_union_cache(cache).with_budget(budget);
        Ok(builder.of_edges(n as usize, &edges)?.count())
    })
}

/// The sinks are the exits of one component, and one more vertex is its entry.
fn summaries(n: u32, edges: Vec<(u32, u32)>) -> Result<Solve> {
    let mut builder = RsmBuilder::new();
    let only = builder.component("layers");
    for vertex in 0..n {
        let add = if vertex < n / 2 { RsmBuilder::exit } else { RsmBuilder::node };
        add(&mut builder, only, vertex);
    }
    let entry = builder.entry(only, "entry");
    let starts = (n / 2..n).map(|vertex| (entry, vertex));
    starts.chain(edges).for_each(|(from, to)| _ = builder.edge(from, to));
    let rsm = builder.build()?;
    Ok(Box::new(move |cache, budget| {
        let solver = Solver::new().with_algorithm(Algorithm::BoundedStack).with_budget(budget);
        Ok(solver.with_union_cache(cache).summarize(&rsm)?.exits_from(entry).len() as u64)
    }))
}
