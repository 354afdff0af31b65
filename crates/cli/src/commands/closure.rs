//! `cflreach closure`.

use std::path::PathBuf;

use anyhow::Result;
use cflreach::formats::{EdgeList, Names, Weights};
use cflreach::tc::{Closure, ClosureBuilder, Groups};

use crate::context::{Context, vertex};
use crate::pairs;
use crate::status::Outcome;

const EXAMPLES: &str = "Examples:
  cflreach closure examples/modules.txt --count
  cflreach closure examples/modules.txt --strict --to tls
  cflreach closure examples/modules.txt --reduction";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// An edge list or a Matrix Market file, or `-` for standard input
    graph: PathBuf,

    /// Ask for paths of one or more edges
    #[arg(long)]
    strict: bool,

    /// Print only the number of pairs
    #[arg(long)]
    count: bool,

    /// Keep only pairs that start at V (repeatable)
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    from: Vec<String>,

    /// Keep only pairs that end at V (repeatable)
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    to: Vec<String>,

    /// Print the transitive reduction: as few edges as give the same closure
    #[arg(long, conflicts_with_all = ["strict", "from", "to"])]
    reduction: bool,
}

pub(crate) fn run(arguments: &Arguments, context: &Context) -> Result<Outcome> {
    let EdgeList { vertices, edges, .. } = context.timed("read", || {
        anyhow::Ok(EdgeList::read(&context.read(&arguments.graph)?, Weights::Ignore)?)
    })?;
    let (sources, targets) = (named(&vertices, &arguments.from)?, named(&vertices, &arguments.to)?);
    context.stat("vertices", vertices.len());
    context.stat("edges", edges.len());

    let builder = ClosureBuilder::new().with_budget(context.budget().clone());
    let closure = context.timed("solve", || builder.of_edges(vertices.len(), &edges))?;
    let closure = if arguments.strict { closure.strict() } else { closure };
    drop(edges);
    context.stat("components", closure.components().len());
    context.stat("closure bytes", closure.heap_bytes());

    let is_one_pair = sources.len() == 1 && targets.len() == 1;
    let sources = if sources.is_empty() { (0..vertices.len() as u32).collect() } else { sources };
    let answer = Answer { context, vertices: &vertices, sources: &sources, count: arguments.count };
    if arguments.reduction {
        let kept = Groups::from_pairs(vertices.len(), closure.reduction().iter().copied());
        answer.print(|from| kept[from].len(), |from| kept[from].iter().copied())?;
    } else if targets.is_empty() {
        answer.print(|from| closure.successor_count(from), |from| closure.successors(from))?;
    } else {
        let row = |from| reached_among(&closure, from, &targets);
        answer.print(|from| row(from).count(), row)?;
    }
    let is_absent = is_one_pair && !closure.reaches(sources[0], targets[0]);
    Ok(if is_absent { Outcome::Absent } else { Outcome::Done })
}

/// The vertices of these names, in order and each once.
fn named(vertices: &Names, names: &[String]) -> Result<Vec<u32>> {
    let mut ids = names.iter().map(|name| vertex(vertices, name)).collect::<Result<Vec<_>>>()?;
    ids.sort_unstable();
    ids.dedup();
    Ok(ids)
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
        row_len: impl Fn(u32) -> usize,
        row: impl Fn(u32) -> R + Sync,
    ) -> Result<()> {
        if self.count {
            let pairs: u64 = self.sources.iter().map(|&from| row_len(from) as u64).sum();
            return self.context.print_count(pairs);
        }
        pairs::print(self.context, self.vertices, self.sources, row_len, row)
    }
}
