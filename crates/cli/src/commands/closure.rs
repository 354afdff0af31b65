//! `cflreach closure`.

use std::path::PathBuf;

use anyhow::Result;
use cflreach::formats::{EdgeList, Names, Weights};
use cflreach::tc::{Closure, ClosureBuilder, Groups};

use crate::context::Context;
use crate::ends::Ends;
use crate::input::GraphOptions;
use crate::pairs;
use crate::status::Outcome;

const EXAMPLES: &str = "Examples:
  cflreach closure examples/modules.txt --count
  cflreach closure examples/modules.txt --strict --to tls
  cflreach closure examples/modules.txt --reduction";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The graph: lines `U V`, CSV, DOT, Matrix Market, RDF or a folder; `-` is standard input
    graph: PathBuf,

    /// Ask for paths of one or more edges
    #[arg(long)]
    strict: bool,

    /// Print only the number of pairs
    #[arg(long)]
    count: bool,

    #[command(flatten)]
    ends: Ends,

    /// Print the transitive reduction: as few edges as give the same closure
    #[arg(long, conflicts_with_all = ["strict", "Ends"])]
    reduction: bool,

    #[command(flatten)]
    reading: GraphOptions,
}

pub(crate) fn run(arguments: &Arguments, context: &Context) -> Result<Outcome> {
    let EdgeList { vertices, edges, .. } =
        arguments.reading.edge_list(context, &arguments.graph, Weights::Ignore)?;
    let sources = arguments.ends.sources(context, &vertices)?;
    let targets = arguments.ends.targets(context, &vertices)?;

    let builder = ClosureBuilder::new().with_budget(context.budget().clone());
    let closure = context.timed("solve", || builder.of_edges(vertices.len(), &edges))?;
    let closure = if arguments.strict { closure.strict() } else { closure };
    drop(edges);
    context.stat("components", closure.components().len());
    context.stat("closure bytes", closure.heap_bytes());

    let sources = sources.unwrap_or_else(|| (0..vertices.len() as u32).collect());
    let answer = Answer { context, vertices: &vertices, sources: &sources, count: arguments.count };
    if arguments.reduction {
        let kept = closure.reduction_within(context.budget())?;
        let kept = Groups::from_pairs(vertices.len(), kept.iter().copied());
        answer.print(|from| kept[from].len(), |from| kept[from].iter().copied())?;
    } else if let Some(targets) = &targets {
        let row = |from| reached_among(&closure, from, targets);
        answer.print(|from| row(from).count(), row)?;
        return Ok(arguments.ends.outcome(|| row(sources[0]).next().is_none()));
    } else {
        answer.print(|from| closure.successor_count(from), |from| closure.successors(from))?;
    }
    Ok(Outcome::Done)
}

fn reached_among(closure: &Closure, from: u32, targets: &[u32]) -> impl Iterator<Item = u32> {
    targets.iter().copied().filter(move |&to| closure.reaches(from, to))
}

struct Answer<'a> {
    context: &'a Context,
    vertices: &'a Names,
    sources: &'a [u32],
    count: bool,
}

impl Answer<'_> {
    fn print<R: Iterator<Item = u32>>(
        &self,
        row_len: impl Fn(u32) -> usize + Sync,
        row: impl Fn(u32) -> R + Sync,
    ) -> Result<()> {
        if self.count {
            let pairs: u64 = self.sources.iter().map(|&from| row_len(from) as u64).sum();
            return self.context.print_count(pairs);
        }
        pairs::print(self.context, self.vertices, self.sources, row_len, row)
    }
}
