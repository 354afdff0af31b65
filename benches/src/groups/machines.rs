//! `cflreach pushdown --pairs --count` on the machines that are named after `--`.

use std::path::PathBuf;

use anyhow::Result;

use crate::options::Options;
use crate::process::{Program, race};
use crate::table::{Table, grouped};

pub(super) fn run(options: &Options) -> Result<()> {
    let mut files = Vec::from_iter(options.rest.iter().map(PathBuf::from));
    if files.is_empty() {
        files.push(xtask::workspace::root().join("examples/recursion.rsm"));
    }
    let table =
        Table::new(["Machine", "Pairs", "Whole process", "In the same context", "Whole process"]);
    for file in files {
        let mut cells = vec![file.file_name().unwrap_or_default().display().to_string()];
        for context in ["", "--same-context"] {
            let program = Program::new(options.product()?).arg("pushdown").arg(&file);
            let program =
                program.words("--pairs --count").words(context).limited(options.timeout());
            let ([pairs], _) = program.numbers()?;
            cells.extend([grouped(pairs as u64), race(&[program])?[0].to_string()]);
        }
        table.row(cells);
    }
    Ok(())
}
