//! `cflreach inspect`

use std::path::PathBuf;

use anyhow::Result;
use cflreach_frontend::inspect::Summary;
use cflreach_frontend::write::Item;

use crate::context::Context;
use crate::input::FileOptions;
use crate::status::Outcome;

const EXAMPLES: &str = "Examples:
  cflreach inspect examples/calls.g
  cflreach inspect export.csv --columns from,to,cost
  cflreach inspect ontology.ttl --json";

/// Print how a graph file is read, what is left out of it, and what the graph then has
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The graph, in any format, or a folder; `-` is standard input
    graph: PathBuf,

    /// How many of the first edges to print
    #[arg(long, value_name = "N", default_value = "5")]
    edges: usize,

    #[command(flatten)]
    reading: FileOptions,
}

impl Arguments {
    pub(crate) fn run(self, context: &Context) -> Result<Outcome> {
        let summary = Summary(self.reading.inspect(context, &self.graph)?, self.edges);
        context.show(|writer| writer.whole(Item::Page(&summary)))?;
        Ok(Outcome::Done)
    }
}
