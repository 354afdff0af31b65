//! Every benchmark. A group is a file here with a function `run`, and a line in the list below.

use anyhow::Result;

use crate::options::Options;

mod bmm;
mod brackets;
mod circuit;
mod cliffs;
mod comparison;
mod dataflow;
mod datalog;
mod engines;
mod kernels;
mod machines;
mod operations;
mod paths;
mod questions;
mod reading;
mod robustness;
mod scale;
mod scripts;
mod slices;
mod solve;
mod summarize;
mod tc;
mod union_cache;
mod updates;
mod weights;

type Run = fn(&Options) -> Result<()>;

pub(crate) struct Group {
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    pub(crate) run: Run,
    /// Whether it needs only Rust and the repository, so that `--all` and CI run it.
    pub(crate) is_in_all: bool,
}

const fn rust(name: &'static str, run: Run, about: &'static str) -> Group {
    Group { name, about, run, is_in_all: true }
}

const fn python(name: &'static str, run: Run, about: &'static str) -> Group {
    Group { name, about, run, is_in_all: false }
}

pub(crate) const GROUPS: &[Group] = &[
    rust("peers", comparison::with_peers, "The command beside ascent, datafrog and petgraph"),
    rust("command", comparison::alone, "The same cases, beside only --beside and --peer"),
    rust("datalog", datalog::run, "`datalog` beside ascent"),
    rust("dataflow", dataflow::run, "dataflow beside ascent; after --, more .icfg files"),
    rust("engines", engines::run, "Each engine on each case"),
    rust("cliffs", cliffs::run, "Seeded questions: the worst for `auto`, and for growth"),
    rust("robustness", robustness::run, "Spellings, the order of the input, and printing"),
    rust("scale", scale::run, "Copies of one graph, and answers that do not fit in memory"),
    rust("slices", slices::run, "`slice` beside `query`"),
    rust("brackets", brackets::run, "`intersect` with two kinds of bracket"),
    rust("solve", solve::run, "`solve` on a flow graph"),
    rust("weights", weights::run, "`solve` under a grammar, beside `query` and Dijkstra"),
    rust("machines", machines::run, "`pushdown --pairs --count` on the machines after --"),
    rust("questions", questions::run, "cfl: one source, one witness, one more edge"),
    rust("updates", updates::run, "cfl: long streams of changes"),
    rust("reading", reading::run, "formats: bytes a second"),
    rust("tc", tc::run, "tc beside petgraph"),
    rust("union-cache", union_cache::run, "tc and summarize: the words that the cache saves"),
    rust("bmm", bmm::run, "bmm beside sgemm, and with --m4ri beside M4RI"),
    rust("summarize", summarize::run, "summarize's algorithms; after --, PDAAAL's program"),
    rust("paths", paths::run, "paths beside petgraph"),
    rust("operations", operations::run, "paths: the size of path expressions"),
    rust("circuit", circuit::run, "circuit: rounds, gates and depth"),
    rust("kernels", kernels::run, "The kernels of each crate, by criterion"),
    python("markov", scripts::markov, "Markov chains beside scipy"),
    python("property-paths", scripts::property_paths, "Beside pyoxigraph, DuckDB and Kùzu"),
    python("distances", scripts::distances, "All distances beside scipy and rustworkx"),
    python("conformance", scripts::conformance, "Property paths against pyoxigraph's answers"),
    python("python", scripts::package, "The Python package beside networkx"),
];
