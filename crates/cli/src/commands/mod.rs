//! One module for each subcommand.

mod circuit;
mod closure;
mod datalog;
mod explain;
mod inspect;
mod intersect;
mod manual;
mod path;
mod presets;
mod pushdown;
mod query;
mod save;
mod slice;
mod solve;

use crate::context::Context;
use crate::status::Outcome;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    Query(query::Arguments),
    Datalog(datalog::Arguments),
    Path(path::Arguments),
    Slice(slice::Arguments),
    Intersect(intersect::Arguments),
    Save(save::Arguments),
    Explain(explain::Arguments),
    Inspect(inspect::Arguments),
    Presets(presets::Arguments),
    Solve(solve::Solve),
    /// Print the pairs joined by any path: the transitive closure
    Closure(closure::Arguments),
    /// Print what a recursive state machine or a pushdown system can reach
    Pushdown(pushdown::Arguments),
    Circuit(circuit::Arguments),
    Completions(manual::Completions),
    Man(manual::Man),
}

impl Command {
    /// The threads that an option of its own asks for.
    pub(crate) fn threads(&self) -> Option<std::num::NonZeroUsize> {
        if let Self::Datalog(arguments) = self { arguments.threads() } else { None }
    }

    pub(crate) fn run(self, context: &Context) -> anyhow::Result<Outcome> {
        match self {
            Self::Query(arguments) => arguments.run(context),
            Self::Datalog(arguments) => arguments.run(context),
            Self::Path(arguments) => arguments.run(context),
            Self::Slice(arguments) => arguments.run(context),
            Self::Intersect(arguments) => arguments.run(context),
            Self::Save(arguments) => arguments.run(context),
            Self::Explain(arguments) => arguments.run(context),
            Self::Inspect(arguments) => arguments.run(context),
            Self::Circuit(arguments) => arguments.run(context),
            Self::Presets(arguments) => arguments.run(context),
            Self::Solve(command) => command.run(context),
            Self::Closure(arguments) => arguments.run(context),
            Self::Pushdown(arguments) => pushdown::run(&arguments, context),
            Self::Completions(arguments) => arguments.run(context),
            Self::Man(arguments) => arguments.run(),
        }
    }
}
