//! `cflreach explain`

use anyhow::{Result, ensure};
use cflreach_frontend::explain::{Explanation, drawing};
use cflreach_frontend::write::Item;

use crate::context::Context;
use crate::problem::GrammarFirst;
use crate::status::Outcome;

const EXAMPLES: &str = "Examples:
  cflreach explain examples/calls.grammar examples/calls.g
  cflreach explain -e 'S -> a S b | a b' examples/two-cycles.g --measure
  cflreach explain --preset alias --dot | dot -Tsvg > machine.svg";

/// Print a grammar as it is understood, its class and bounds, and how a query would be solved
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(flatten)]
    problem: GrammarFirst,

    /// Only draw the compiled machine, for Graphviz
    #[arg(long, conflicts_with_all = ["json", "measure"])]
    dot: bool,

    /// Find the longest of the shortest witnesses in the graph, which takes cubic time
    #[arg(long)]
    measure: bool,
}

impl Arguments {
    pub(crate) fn run(self, context: &Context) -> Result<Outcome> {
        let (file, grammar) = self.problem.read(context)?;
        ensure!(file.is_some() || !self.measure, "--measure needs a graph");
        if self.dot {
            context.print(|out| Ok(write!(out, "{}", drawing(&grammar, file.as_ref()))?))?;
        } else {
            let explanation = Explanation::new(&grammar, file.as_ref(), self.measure, context)?;
            context.show(|writer| writer.whole(Item::Page(&explanation)))?;
        }
        Ok(Outcome::Done)
    }
}
