//! The command beside the yardstick and other solvers.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use super::{Measure, Program, chart, print_machine, print_table_head, race};
use crate::corpus::{self, Case};
use crate::workspace::{output, product, shared, target};

/// The grammars for which the yardstick has a machine.
const ANALYSES: [&str; 4] = ["alias", "valueflow", "taint", "java"];

#[derive(Debug, clap::Args)]
pub(crate) struct Options {
    /// Also time a shell command, and check that it prints the count. In it, {graph} is the
    /// graph file, {grammar} our grammar file, and {analysis} alias, valueflow, taint or java
    #[arg(long, value_name = "NAME=COMMAND")]
    peer: Vec<String>,

    /// Stop a peer after this long, and report a lower bound
    #[arg(long, value_name = "SECONDS", default_value_t = 600.0)]
    peer_timeout: f64,

    /// Only cases whose name contains one of these, such as `alias/` or `x264 (taint)`
    #[arg(long, value_name = "TEXT")]
    only: Vec<String>,

    /// Draw the times as an SVG chart
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
}

pub(super) fn analysis(case: &Case) -> Option<&str> {
    case.grammars[0].strip_suffix(".grammar").filter(|name| ANALYSES.contains(name))
}

pub(super) fn name(case: &Case) -> String {
    let graph = case.graph.rsplit_once('.').map_or(&*case.graph, |(stem, _)| stem);
    match case.grammars[0].split('.').next() {
        Some(grammar) if !graph.starts_with(grammar) => format!("{graph} ({grammar})"),
        _ => graph.to_owned(),
    }
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let (product, yardstick) = (product()?, target().join("yardstick"));
    let flags = ["--edition", "2021", "-O", "-C", "target-cpu=native", "-o"];
    output(
        Command::new("rustc")
            .args(flags)
            .arg(&yardstick)
            .arg(shared().join("yardstick/yardstick.rs")),
    )?;
    let peers = options
        .peer
        .iter()
        .map(|peer| peer.split_once('=').context("expected --peer NAME=COMMAND"));
    let peers = peers.collect::<Result<Vec<_>>>()?;
    let solvers: Vec<_> = ["cflreach", "cflreach, one thread", "yardstick"]
        .into_iter()
        .chain(peers.iter().map(|peer| peer.0))
        .collect();

    print_machine();
    print_table_head(&[&["Case", "Pairs"], &solvers[..]].concat());
    let mut rows = Vec::<(String, Vec<Measure>)>::new();
    for case in corpus::cases()? {
        let is_chosen =
            options.only.is_empty() || options.only.iter().any(|text| name(&case).contains(text));
        let Some(analysis) = analysis(&case).filter(|_| is_chosen) else { continue };
        let (graph, grammar, count) =
            (corpus::file(&case.graph), corpus::grammar(&case.grammars[0]), Some(case.pairs));
        let mut programs = Vec::from(
            ["", "--threads 1"]
                .map(|flags| Program::query(&product, &graph, &grammar, flags, count)),
        );
        let [yardstick, graph, grammar] =
            [&yardstick, &graph, &grammar].map(|path| path.display().to_string());
        programs.push(Program::new([yardstick, analysis.into(), graph.clone()], count));
        programs.extend(peers.iter().map(|(_, command)| {
            let command = command
                .replace("{graph}", &graph)
                .replace("{grammar}", &grammar)
                .replace("{analysis}", analysis);
            Program::new(["sh".into(), "-c".into(), format!("exec {command}")], count)
                .limited(options.peer_timeout)
        }));
        let measures = race(&programs)?;
        let ratio = |other: &Measure| {
            format!("{other} ({}{:.1}×)", other.bound(), other.seconds / measures[0].seconds)
        };
        let cells: Vec<_> = measures[..2]
            .iter()
            .map(Measure::to_string)
            .chain(measures[2..].iter().map(ratio))
            .collect();
        println!("| {} | {} | {} |", name(&case), case.pairs, cells.join(" | "));
        rows.push((name(&case), measures));
    }
    if let Some(path) = &options.chart {
        std::fs::write(path, chart::draw(&solvers, &rows)?)?;
    }
    Ok(())
}
