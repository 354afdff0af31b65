//! `cflreach closure`.

use std::path::PathBuf;

use anyhow::Result;
use cflreach::formats::{EdgeList, Weights};
use cflreach_frontend::closure::{Question, write_components};

use crate::context::Context;
use crate::ends::Ends;
use crate::input::GraphOptions;
use crate::status::Outcome;

const EXAMPLES: &str = "Examples:
  cflreach closure examples/modules.txt --count
  cflreach closure examples/modules.txt --strict --to tls
  cflreach closure examples/modules.txt --reduction
  cflreach closure examples/modules.txt --components";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The graph: lines `U V`, CSV, DOT, Matrix Market, RDF or a folder; `-` is standard input
    graph: PathBuf,

    /// Ask for paths of one or more edges
    #[arg(long)]
    strict: bool,

    /// Leave out the pairs (v, v)
    #[arg(long)]
    distinct: bool,

    /// Print only the number of pairs
    #[arg(long)]
    count: bool,

    #[command(flatten)]
    ends: Ends,

    /// Print the transitive reduction: as few edges as give the same closure
    #[arg(long, conflicts_with_all = ["strict", "distinct", "Ends"])]
    reduction: bool,

    /// Print `V N`, where N numbers the strong components so that no edge leads to a lower one
    #[arg(long, conflicts_with_all = ["strict", "distinct", "Ends", "reduction"])]
    components: bool,

    #[command(flatten)]
    reading: GraphOptions,
}

impl Arguments {
    pub(crate) fn run(self, context: &Context) -> Result<Outcome> {
        let EdgeList { vertices, vocabulary, edges, .. } =
            self.reading.edge_list(context, &self.graph, Weights::Ignore)?;
        let ends = self.ends.chosen(context, &vertices, &vocabulary, self.distinct)?;
        let is_sorted = ends.targets.is_some();
        let question = Question {
            vertex_count: vertices.len(),
            edges,
            ends,
            is_strict: self.strict,
            listener: context,
        };
        if self.components {
            let numbers = question.components()?;
            match self.count {
                true => context.print_count(numbers.iter().max().map_or(0, |last| last + 1)),
                false => context.show(|writer| write_components(&numbers, &vertices, writer)),
            }?;
            Ok(Outcome::Done)
        } else if self.reduction {
            let kept = question.reduction()?;
            match self.count {
                true => context.print_count(kept.len()),
                false => context.show(|writer| writer.listed(&vertices, &kept)),
            }?;
            Ok(Outcome::Done)
        } else if self.count {
            let count = question.count()?;
            context.print_count(count).map(|()| self.ends.outcome(|| count == 0))
        } else {
            let pairs = question.pairs(true)?;
            context.show(|writer| pairs.write(&vertices, is_sorted, writer))?;
            Ok(self.ends.outcome(|| pairs.count(context).is_ok_and(|count| count == 0)))
        }
    }
}
