//! How many operations the dominator method takes on graphs that are hard on path compression.
//! The counts are the same on every machine.

#[path = "../../../crates/paths/tests/paths/families.rs"]
mod families;

use anyhow::Result;
use cflreach_paths::{Method, Solver};
use fastrand::Rng;

use crate::options::Options;
use crate::table::{Table, row};

pub(super) fn run(options: &Options) -> Result<()> {
    let solver = Solver::new().with_method(Method::Dominators);
    let powers = options.size([10, 14, 19], [3, 4, 5]);
    let sizes = powers.map(|power| format!("{} vertices", 2 << power));
    let table = Table::new(
        [&["Expression nodes for each edge".into()], &sizes[..], &["Last / first".into()]].concat(),
    );
    for (name, member) in families::FAMILIES {
        let [small, medium, large] = powers.map(|k| -> Result<f64> {
            let graph = member(k, &mut Rng::with_seed(1));
            Ok(solver.path_expressions(&graph, 0)?.node_count() as f64 / graph.edge_count() as f64)
        });
        let (small, medium, large) = (small?, medium?, large?);
        let growth = large / small;
        row!(table, "{name}", "{small:.2}", "{medium:.2}", "{large:.2}", "{growth:.2}");
    }
    Ok(())
}
