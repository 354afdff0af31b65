//! The command line, which all groups share.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

/// Benchmarks, as Markdown tables. Without arguments it needs nothing outside the repository.
#[derive(Debug, clap::Parser)]
#[command(bin_name = "cargo xtask bench")]
pub(crate) struct Options {
    /// The groups to run [default: `peers`, or for a problem of your own `engines`]
    pub(crate) groups: Vec<String>,

    /// Run every group that needs only Rust
    #[arg(long)]
    pub(crate) all: bool,

    /// Your own graph. Without a question, it is the flow graph of `tc`, `paths` and `solve`, or the file of `reading`
    #[arg(long, value_name = "FILE")]
    pub(crate) graph: Option<PathBuf>,

    /// The grammar for your graph
    #[arg(long, value_name = "FILE", requires = "graph")]
    pub(crate) grammar: Option<PathBuf>,

    /// The preset for your graph. With lines `U V LABEL [INDEX]` in it, the peers can take part
    #[arg(long, value_name = "NAME", requires = "graph", conflicts_with = "grammar")]
    pub(crate) preset: Option<String>,

    /// Add the real inputs of benches/inputs.tsv that lie in this folder or below, under any name
    #[arg(long, value_name = "FOLDER")]
    pub(crate) inputs: Option<PathBuf>,

    /// Take the cases of the corpus in place of the generated ones
    #[arg(long)]
    pub(crate) corpus: bool,

    /// Only cases whose name contains one of these, such as `alias/`
    #[arg(long, value_name = "TEXT")]
    pub(crate) only: Vec<String>,

    /// Also time this other cflreach binary
    #[arg(long, value_name = "FILE")]
    pub(crate) beside: Option<PathBuf>,

    /// Also time a shell command, which must print the count. In it, {graph} and {grammar} are the
    /// files, and {question} is the name of the preset, `generation`, `closure` or `pushdown`
    #[arg(long, value_name = "NAME=COMMAND")]
    pub(crate) peer: Vec<String>,

    /// Stop a run after this long, and report a lower bound [default: 10 for a peer, else 60]
    #[arg(long, value_name = "SECONDS")]
    timeout: Option<f64>,

    /// Draw the table of `peers`, `command` or `circuit` as an SVG chart
    #[arg(long, value_name = "FILE")]
    pub(crate) chart: Option<PathBuf>,

    /// Run everything once, unoptimised and at a tiny size, to see that it works
    #[arg(long)]
    pub(crate) tiny: bool,

    /// Build with this profile, such as `profiling`, in place of `release`
    #[arg(long, value_name = "NAME")]
    pub(crate) profile: Option<String>,

    /// Link M4RI (Debian: libm4ri-dev) as a peer of `bmm`
    #[arg(long)]
    m4ri: bool,

    /// This is a fresh process that a group has started for one measurement.
    #[arg(long, hide = true)]
    pub(crate) worker: bool,

    /// Arguments for the group
    #[arg(last = true)]
    pub(crate) rest: Vec<String>,
}

impl Options {
    /// The command under test: `$CFLREACH`, or else the one that was built with this program.
    pub(crate) fn product(&self) -> Result<PathBuf> {
        let built = std::env::current_exe()?.with_file_name("cflreach");
        let product = std::env::var_os("CFLREACH").map_or(built, PathBuf::from);
        ensure!(product.is_file(), "there is no binary {}", product.display());
        Ok(product)
    }

    /// The user's graph, if it comes with a question.
    pub(crate) fn problem(&self) -> Option<&Path> {
        self.graph.as_deref().filter(|_| self.grammar.is_some() || self.preset.is_some())
    }

    pub(crate) fn includes(&self, case: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|text| case.contains(text))
    }

    /// `full`, or with `--tiny` the other.
    pub(crate) fn size<T>(&self, full: T, tiny: T) -> T {
        if self.tiny { tiny } else { full }
    }

    /// The seconds that a run of cflreach may take.
    pub(crate) fn timeout(&self) -> f64 {
        self.timeout.unwrap_or(60.0)
    }

    /// The seconds that a run of a peer may take.
    pub(crate) fn peer_timeout(&self) -> f64 {
        self.timeout.unwrap_or(10.0)
    }
}
