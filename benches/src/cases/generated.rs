//! The cases that need nothing outside the repository.

use anyhow::Result;

use super::case::{Case, scratch_file};
use crate::generate::{machines, networks, programs};
use crate::options::Options;

/// A question, a kind of input, its generator and its size.
type Recipe = (&'static str, &'static str, fn(u32) -> String, u32);

/// The sizes are such that the peers need a few seconds.
const RECIPES: [Recipe; 11] = [
    ("alias", "program", programs::aliases, 200),
    ("value-flow", "program", programs::value_flow, 40_000),
    ("taint", "program", programs::value_flow, 6_000),
    ("java-points-to", "program", programs::java, 3_000),
    ("dyck", "program", programs::brackets, 5_000),
    ("generation", "roads", networks::roads, 60_000),
    ("generation", "social", networks::social, 3_000),
    ("closure", "roads", networks::roads, 10_000),
    ("closure", "social", networks::social, 4_000),
    ("closure", "forest", networks::forest, 500_000),
    ("pushdown", "program", machines::pushdown_system, 2_000),
];

pub(super) fn cases(options: &Options) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for (question, kind, generate, size) in RECIPES {
        let size = options.size(size, size.isqrt());
        let name = format!("{question}/{kind}-{size}");
        if options.includes(&name) {
            let graph = scratch_file(&name, generate(size))?;
            cases.push(Case::new(name, &graph, question.parse()?)?);
        }
    }
    Ok(cases)
}
