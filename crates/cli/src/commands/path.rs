//! `cflreach path`

use anyhow::Result;
use cflreach_frontend::query::Question;
use cflreach_frontend::write::Item;
use cflreach_frontend::{Ends, vertex};
use clap::builder::Resettable;

use crate::context::Context;
use crate::problem::Problem;
use crate::status::Outcome;

const EXAMPLES: &str = "Examples:
  cflreach path examples/flow.g --preset value-flow --from input --to query
  cflreach path examples/modules.txt --from app --to bytes
  cflreach path program.g alias.grammar --from p --to q --shortest --tree
  cflreach path program.g alias.grammar --from p --to q --dot | dot -Tsvg > why.svg";

/// Print a path that shows why a pair is reachable, one edge a line. Without a grammar, any path will do
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("grammar", |grammar| grammar.required_unless_present(Resettable::Reset)))]
pub(crate) struct Arguments {
    #[command(flatten)]
    problem: Problem,

    /// Where the path begins
    #[arg(long, value_name = "U", allow_hyphen_values = true)]
    from: String,

    /// Where it ends. Status 1 means that there is no path
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    to: String,

    /// A path with the fewest edges
    #[arg(long)]
    shortest: bool,

    /// Print the derivation of the path's word in the grammar
    #[arg(long, group = "view")]
    tree: bool,

    /// Draw the path for Graphviz
    #[arg(long, group = "view", conflicts_with = "json")]
    dot: bool,

    /// Print only the number of edges
    #[arg(long, group = "view", visible_alias = "count")]
    length: bool,
}

impl Arguments {
    pub(crate) fn run(self, context: &Context) -> Result<Outcome> {
        let (file, grammar) = self.problem.read(context)?;
        let vertex = |name| vertex(&file.vertices, &file.vocabulary, name);
        let ends = [vertex(&self.from)?, vertex(&self.to)?];
        let question = Question::new(&file.graph, &grammar, &Ends::default(), context);
        let Some(path) = question.path(ends, self.shortest)? else {
            return context.show_no_path(format_args!(
                "no path from `{}` to `{}` matches",
                self.from, self.to
            ));
        };
        context.show(|writer| match (self.length, self.dot) {
            (true, _) => writer.member("length", Item::Report(&path.length())),
            (_, true) => path.draw(&file, ends, writer),
            _ => path.write(&file, ends, self.tree.then_some(&grammar), writer),
        })?;
        Ok(Outcome::Done)
    }
}
