//! `cflreach slice`

use anyhow::Result;
use cflreach_frontend::query::Question;

use crate::context::Context;
use crate::ends::Ends;
use crate::problem::Problem;
use crate::status::Outcome;

const EXAMPLES: &str = "Examples:
  cflreach slice examples/calls.g examples/calls.grammar --to query
  cflreach slice program.g --preset value-flow --from input --to query --dot | dot -Tsvg > chop.svg
  cflreach slice packages.tsv -e 'S -> needs+' --from app --to openssl";

/// Print each edge that lies on some path whose labels spell a word of a grammar
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(flatten)]
    problem: Problem,

    /// Print only the number of edges
    #[arg(long)]
    count: bool,

    /// Draw the edges for Graphviz
    #[arg(long, conflicts_with_all = ["count", "json"])]
    dot: bool,

    #[command(flatten)]
    ends: Ends,
}

impl Arguments {
    pub(crate) fn run(self, context: &Context) -> Result<Outcome> {
        let (file, grammar) = self.problem.read(context)?;
        let ends = self.ends.chosen(context, &file.vertices, &file.vocabulary, false)?;
        // The empty path has no edges, so there is no need to name all other vertices.
        let ends = if self.ends.are_all() { Default::default() } else { ends };
        let question = Question::new(&file.graph, &grammar, &ends, context);
        let slice = question.slice()?;
        if self.count {
            context.print_count(slice.0.len())?;
        } else if self.dot {
            context.show(|writer| slice.draw(&file, &ends, writer))?;
        } else {
            context.show(|writer| slice.write(&file, writer))?;
        }
        let is_absent = self.ends.one_pair().is_some() && question.joins_nothing(&slice)?;
        Ok(self.ends.outcome(|| is_absent))
    }
}
