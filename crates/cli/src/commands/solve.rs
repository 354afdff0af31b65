//! `cflreach solve`: path problems in an algebra.

use std::path::PathBuf;

use anyhow::Result;
use cflreach::formats::Weights;
use cflreach::paths::Method;
use cflreach_frontend::choices::{METHODS, SUMS};
use cflreach_frontend::solve::{self, Request, Start, Sum};
use cflreach_frontend::vertex;

use crate::context::Context;
use crate::input::GraphOptions;
use crate::options::one_of;
use crate::status::Outcome;

const EXAMPLES: &str = "Examples:
  cflreach solve roads.txt --algebra shortest --from depot
  cflreach solve chain.tra --algebra visits --from 0 --to 7
  cflreach solve chain.tra --algebra stationary
  cflreach solve cfg.facts --algebra dominators --from entry";

/// Print shortest paths, path counts, dominators and other sums over the paths from a vertex
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Solve {
    /// The graph: lines `U V [WEIGHT]`, CSV, DOT, Matrix Market or Storm; `-` is standard input
    graph: PathBuf,

    /// What to compute for each vertex
    #[arg(long, value_name = "NAME", value_parser = one_of(SUMS))]
    algebra: Sum,

    /// The vertex where paths start. `stationary` needs it only if the answer depends on it
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    from: Option<String>,

    /// In place of --from, lines `V VALUE` that give c in x = xA + c, for `linear`, `visits` and
    /// `stationary`
    #[arg(long, value_name = "FILE", conflicts_with = "from")]
    constants: Option<PathBuf>,

    /// Print this vertex only, or end with status 1 if no path reaches it
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    to: Option<String>,

    /// How to solve the problem
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = one_of(METHODS))]
    method: Method,

    /// With `regex`, write each edge as `U->V` even if it has a third column
    #[arg(long)]
    name_edges: bool,

    #[command(flatten)]
    reading: GraphOptions,
}

impl Solve {
    pub(crate) fn run(self, context: &Context) -> Result<Outcome> {
        let Self { algebra, method, .. } = self;
        let weights = match algebra.weights() {
            Weights::AsLabels if self.name_edges => Weights::Ignore,
            weights => weights,
        };
        let input = self.reading.edge_list(context, &self.graph, weights)?;
        let named = |name: String| vertex(&input.vertices, &input.vocabulary, &name);
        let start = match (self.from, self.constants) {
            (Some(name), _) => Start::At(named(name)?),
            (_, Some(path)) => Start::Constants(input.vertices.read_values(&context.read(&path)?)?),
            (None, None) => Start::Anywhere,
        };
        let mut request = Request::new(algebra, start);
        (request.method, request.target) = (method, self.to.map(named).transpose()?);
        let target = request.target;
        let is_open = |vertex| !context.known().avoids(vertex);
        let is_answered = request.ask(&input, context, &|rows| {
            context.show(|writer| {
                solve::write(rows.filter(|row| is_open(row.0)), &input.vertices, writer)
            })
        })? && target.is_none_or(is_open);
        Ok(if is_answered { Outcome::Done } else { Outcome::Absent })
    }
}
