//! The `cflreach` command: arguments, progress and printing.
#![forbid(unsafe_code)]

mod answers;
mod commands;
mod context;
mod destination;
mod draft;
mod ends;
mod input;
mod known;
mod messages;
mod options;
mod output;
mod patient;
mod problem;
mod status;
mod vertices;
mod watchdog;

use std::process::ExitCode;

use clap::Parser;

use crate::context::Context;

/// Path questions on graphs: CFL-reachability, pushdown reachability, transitive closure
/// and algebraic path problems.
#[derive(Debug, Parser)]
#[command(name = "cflreach", version, after_help = status::HELP)]
struct Arguments {
    #[command(subcommand)]
    command: commands::Command,
    #[command(flatten)]
    common: options::Common,
}

fn main() -> ExitCode {
    let Arguments { command, mut common } = Arguments::parse();
    common.threads = common.threads.or(command.threads());
    status::catch_failed_allocations();
    status::report(Context::new(common).and_then(|context| command.run(&context)))
}
