//! The program behind `cargo xtask bench`. README.md says how to add a group.

mod cases;
mod chart;
mod generate;
mod groups;
mod options;
mod peers;
mod process;
mod table;
mod timing;
#[expect(dead_code, reason = "only its analysis is timed")]
#[path = "../../crates/dataflow/examples/uninitialized.rs"]
mod uninitialized;

use anyhow::{Context, Result};
use clap::{CommandFactory, FromArgMatches};

use crate::groups::GROUPS;
use crate::options::Options;

fn main() -> Result<()> {
    if let [flag, rest @ ..] = &Vec::from_iter(std::env::args().skip(1))[..] {
        match flag.as_str() {
            process::MEASURE => return process::measure(rest),
            peers::SOLVE => return peers::solve(rest),
            _ => {}
        }
    }
    let names = GROUPS.iter().map(|it| clap::builder::PossibleValue::new(it.name).help(it.about));
    let names = clap::builder::PossibleValuesParser::new(names);
    let command = Options::command().mut_args(|arg| {
        if arg.get_id() == "groups" { arg.value_parser(names.clone()) } else { arg }
    });
    let options = Options::from_arg_matches(&command.get_matches())?;
    if options.tiny {
        timing::run_only_once();
    }
    if !options.worker {
        println!("{}", machine());
    }

    let usual = if options.problem().is_some() { "engines" } else { "peers" };
    let chosen = Vec::from_iter(GROUPS.iter().filter(|group| {
        options.groups.iter().any(|name| name == group.name)
            || if options.all {
                group.is_in_all
            } else {
                options.groups.is_empty() && group.name == usual
            }
    }));
    for group in &chosen {
        if chosen.len() > 1 {
            println!("\n## {}", group.name);
        }
        (group.run)(&options).with_context(|| format!("the group `{}` failed", group.name))?;
    }
    Ok(())
}

fn machine() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    let model = model.map_or(std::env::consts::ARCH, |(_, name)| name.trim());
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let kernels = cflreach_bmm::Backend::best();
    let build = if cfg!(debug_assertions) {
        " This is a debug build, so the times mean nothing."
    } else {
        ""
    };
    format!("Measured on {cores} cores of {model}, with the {kernels} kernels.{build}")
}
