//! The criterion benchmarks of benches/kernels, as a table. Arguments after `--` go to criterion.

use anyhow::{Result, ensure};
use xtask::workspace::{cargo, output};

use crate::options::Options;
use crate::table::Table;

pub(super) fn run(options: &Options) -> Result<()> {
    let mut command = cargo();
    command.args(["bench", "--quiet", "--locked", "--package", "cflreach-kernels"]);
    let profile = options.profile.as_deref().or(options.tiny.then_some("dev"));
    command.args(profile.map(|name| format!("--profile={name}")));
    command.args(["--", "--output-format", "bencher"]).args(&options.rest);
    if options.tiny {
        command.args(["--sample-size=10", "--nresamples=1001"]);
        command.args(["--warm-up-time=0.001", "--measurement-time=0.001", "--discard-baseline"]);
    }
    let printed = output(&mut command)?;
    let rows = Vec::from_iter(printed.lines().filter_map(|line| {
        let (name, time) = line.strip_prefix("test ")?.split_once(" ... bench:")?;
        Some([name, time.trim()])
    }));
    ensure!(!rows.is_empty(), "criterion has measured nothing: {printed}");
    let table = Table::new(["Kernel", "Time"]);
    rows.into_iter().for_each(|row| table.row(row));
    Ok(())
}
