//! `cflreach solve`: path problems in an algebra.

use std::path::PathBuf;

use anyhow::Result;
use cflreach::formats::{Vocabulary, Weights};
use cflreach::paths::Method;
use cflreach_frontend::choices::{ALGEBRAS, METHODS};
use cflreach_frontend::solve::{self, Algebra, Question};
use cflreach_frontend::vertex;

use crate::context::Context;
use crate::input::GraphOptions;
use crate::options::one_of;
use crate::status::Outcome;

const EXAMPLES: &str = "Examples:
  cflreach solve roads.txt --algebra shortest --from depot
  cflreach solve chain.tra --algebra visits --from 0 --to 7
  cflreach solve cfg.facts --algebra dominators --from entry";

/// Print shortest paths, path counts, dominators and other sums over the paths from a vertex
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Solve {
    /// The graph: lines `U V [WEIGHT]`, CSV, DOT, Matrix Market or Storm; `-` is standard input
    graph: PathBuf,

    /// What to compute for each vertex
    #[arg(long, value_name = "NAME", value_parser = one_of(ALGEBRAS))]
    algebra: Algebra,

    /// The vertex where paths start
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    from: String,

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
        let source = vertex(&input.vertices, &Vocabulary::default(), &self.from)?;
        let target = self
            .to
            .map(|name| vertex(&input.vertices, &Vocabulary::default(), &name))
            .transpose()?;
        let question = Question { algebra, method, source, target };
        let is_answered = question.ask(&input, context, &|rows| {
            context.show(|writer| solve::write(rows, &input.vertices, writer))
        })?;
        Ok(if is_answered { Outcome::Done } else { Outcome::Absent })
    }
}
