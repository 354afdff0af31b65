//! `cflreach solve` on a flow graph, from its first vertex.

use anyhow::Result;

use crate::cases::scratch_file;
use crate::generate::flow_graphs;
use crate::options::Options;
use crate::process::{Program, race};
use crate::table::Table;

const ALGEBRAS: [&str; 5] =
    ["dominators", "shortest --method dominators", "regex --method dominators", "count", "visits"];

pub(super) fn run(options: &Options) -> Result<()> {
    let (name, graph) = flow_graphs::chosen(options)?;
    let lines = graph.edges().map(|(tail, head, _)| format!("{tail} {head}\n"));
    let file = scratch_file("flow-graph", String::from_iter(lines))?;
    let binaries = Vec::from_iter([options.product()?].into_iter().chain(options.beside.clone()));
    let table = Table::new(&[&name, "cflreach", "other cflreach"][..=binaries.len()]);
    for algebra in ALGEBRAS {
        let solve = |binary| {
            let program = Program::new(binary).arg("solve").arg(&file).words("--from 0 --algebra");
            program.words(algebra).limited(options.timeout())
        };
        let measures = race(&Vec::from_iter(binaries.iter().map(solve)))?;
        let others = measures[1..].iter().map(|other| other.beside(measures[0]));
        table.row([format!("`{algebra}`"), measures[0].to_string()].into_iter().chain(others));
    }
    Ok(())
}
