//! `cflreach save`

use anyhow::{Result, ensure};
use cflreach_frontend::saved::Saving;

use crate::context::Context;
use crate::problem::{Problem, Written};
use crate::status::Outcome;

const EXAMPLES: &str = "Examples:
  cflreach save examples/shop.g --preset taint --vertex-data examples/shop.csv -o shop.cfl
  cflreach query shop.cfl --from name --show file,line
  cflreach path shop.cfl --from-where role=source --to-where role=sink";

/// Save a graph with its names and data, and its answer, in one file that every command takes as its graph
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(flatten)]
    problem: Problem,
}

impl Arguments {
    pub(crate) fn run(mut self, context: &Context) -> Result<Outcome> {
        self.problem.reading.keep_any_weights();
        ensure!(context.has_output_option(), "-o FILE is required");
        ensure!(context.format().extension().is_none(), "a saved file has a format of its own");
        ensure!(
            !self.problem.reading.vertices.avoids_some(),
            "a saved graph is whole; avoid vertices when you ask it"
        );
        let written = self.problem.only_grammar(context)?;
        let grammar = written.as_ref().unwrap_or(&Written::any_path()).parse()?;
        let (mut file, grammar) = self.problem.read_graph(context, &grammar)?;
        file.data = context.known().data.clone();
        let saving = Saving::new(&file, written.map(|it| (it.saved(), &grammar)), context)?;
        context.timed("write", || context.print(|out| Ok(saving.write(out)?)))?;
        Ok(Outcome::Done)
    }
}
