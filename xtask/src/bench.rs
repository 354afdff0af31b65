//! Builds the benchmarks of benches/ and the command, and hands over to them.

use std::process::Command;

use anyhow::{Result, ensure};

use crate::workspace::{cargo, target};

/// The benchmarks read `arguments`. Only those that decide the build matter here.
pub(crate) fn run(arguments: &[String]) -> Result<()> {
    let own =
        Vec::from_iter(arguments.iter().flat_map(|it| it.split('=')).take_while(|&it| it != "--"));
    let wants_help = own.contains(&"--help") || own.contains(&"-h");
    let profile = match own.windows(2).find(|pair| pair[0] == "--profile") {
        Some(pair) => pair[1],
        None if wants_help || own.contains(&"--tiny") => "dev",
        None => "release",
    };
    let mut build = cargo();
    build.args(["build", "--locked", "--profile", profile, "--package", "cflreach-benches"]);
    if !wants_help && std::env::var_os("CFLREACH").is_none() {
        build.args(["--package", "cflreach-cli"]);
    }
    if own.contains(&"--m4ri") {
        build.args(["--features", "cflreach-benches/m4ri"]);
    }
    ensure!(build.status()?.success(), "the benchmarks do not build");
    let folder = match profile {
        "dev" | "test" => "debug",
        "bench" => "release",
        other => other,
    };
    let status =
        Command::new(target().join(folder).join("cflreach-benches")).args(arguments).status()?;
    std::process::exit(status.code().unwrap_or(1))
}
