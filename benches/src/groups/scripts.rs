//! The groups whose peers are Python packages. Each is a script of benches/scripts, which says what
//! it needs, and runs in the `python3` of the path. Arguments after `--` go to the script.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use xtask::corpus;
use xtask::workspace::root;

use crate::options::Options;
use crate::table::Table;

pub(super) fn markov(options: &Options) -> Result<()> {
    run(options, "markov.py", None)
}

pub(super) fn distances(options: &Options) -> Result<()> {
    run(options, "distances.py", None)
}

pub(super) fn property_paths(options: &Options) -> Result<()> {
    run(options, "property_paths.py", Some(corpus::file("")))
}

pub(super) fn conformance(options: &Options) -> Result<()> {
    run(options, "path_conformance.py", None)
}

pub(super) fn package(options: &Options) -> Result<()> {
    run(options, "python_package.py", Some(corpus::file("")))
}

/// A script prints its table with tabs between the cells. Other lines are passed on.
fn run(options: &Options, script: &str, inputs: Option<PathBuf>) -> Result<()> {
    ensure!(inputs.as_ref().is_none_or(|folder| folder.is_dir()), "it needs the corpus");
    let mut command = Command::new("python3");
    command.arg("-Bu").arg(root().join("benches/scripts").join(script)).arg(options.product()?);
    command.args(inputs).args(&options.rest).stdout(Stdio::piped());
    let mut child = command.spawn().context("cannot run python3")?;
    let mut table = None::<Table>;
    for line in BufReader::new(child.stdout.take().context("it has no output")?).lines() {
        let line = line?;
        match &table {
            _ if !line.contains('\t') => println!("{line}"),
            None => table = Some(Table::new(line.split('\t'))),
            Some(table) => table.row(line.split('\t')),
        }
    }
    ensure!(child.wait()?.success(), "{script} failed");
    Ok(())
}
