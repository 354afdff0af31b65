//! How far `intersect` closes the gap between its bounds, and at what cost. It takes `--graph`, the
//! graphs of `--corpus` with their published bounds, or else a generated one.

use std::path::PathBuf;

use anyhow::Result;
use xtask::corpus::{self, BRACKETS};

use crate::cases::scratch_file;
use crate::generate::programs::calls_and_fields;
use crate::options::Options;
use crate::process::Program;
use crate::table::{Table, grouped};

const OURS: [&str; 7] = ["Graph", "Quick: yes", "Left", "Cost", "Full: yes", "Left", "Cost"];
const PUBLISHED: [&str; 3] = ["Published: yes", "Left by parity", "Left at best"];

pub(super) fn run(options: &Options) -> Result<()> {
    if !options.corpus {
        let size = options.size(300, 10);
        let graph = match &options.graph {
            Some(graph) => graph.clone(),
            None => scratch_file(&format!("calls-and-fields-{size}"), calls_and_fields(size))?,
        };
        Table::new(OURS).row(cells(options, graph)?);
        return Ok(());
    }
    let table = Table::new(OURS.iter().chain(&PUBLISHED));
    for known in corpus::interleaved()?.into_iter().filter(|known| options.includes(&known.graph)) {
        let mut cells = cells(options, corpus::file(&known.graph))?;
        cells.push(grouped(known.lower));
        for (bound, seconds) in [known.parity, known.best].into_iter().zip(&known.seconds) {
            cells.push(
                bound.map_or("none".to_owned(), |it| format!("{} ({seconds} s)", grouped(it))),
            );
        }
        table.row(cells);
    }
    Ok(())
}

fn cells(options: &Options, graph: PathBuf) -> Result<Vec<String>> {
    let program = Program::new(options.product()?).arg("intersect").arg(&graph).words(BRACKETS);
    let mut cells = vec![graph.file_stem().unwrap_or_default().display().to_string()];
    for effort in ["quick", "full"] {
        let ([yes, left], cost) = program.clone().arg("--effort").arg(effort).numbers()?;
        cells.extend([grouped(yes as u64), grouped(left as u64), cost.to_string()]);
    }
    Ok(cells)
}
