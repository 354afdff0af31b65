//! `cargo xtask`: checks, benchmarks and packaging.
#![forbid(unsafe_code)]

mod answers;
mod bench;
mod checker;
mod compat;
mod cycles;
mod datalog;
mod dist;
mod features;
mod interleaved;
mod layers;

use clap::Parser;
use xtask::workspace;

#[derive(Debug, Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Check the command against the known answers in ../shared/corpus
    Corpus,
    /// Check that the libraries and the documented commands of the release still work
    Compat {
        /// Skip the libraries, whose checker takes minutes to build
        #[arg(long)]
        commands_only: bool,
    },
    /// Run benchmarks. `cargo xtask bench --help` lists them
    #[command(disable_help_flag = true)]
    Bench {
        #[arg(allow_hyphen_values = true)]
        arguments: Vec<String>,
    },
    /// Check that each crate depends only on what its layer allows, and that no modules import each other
    Layers,
    /// Check that each crate builds with no feature, and with each one alone
    Features,
    /// Build an archive with the binary, licences, completions and man pages
    Dist,
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Corpus => answers::check(),
        Task::Compat { commands_only } => compat::check(commands_only),
        // As they were typed, since clap would drop a `--`.
        Task::Bench { .. } => bench::run(&Vec::from_iter(std::env::args().skip(2))),
        Task::Layers => layers::check(),
        Task::Features => features::check(),
        Task::Dist => dist::build(),
    }
}
