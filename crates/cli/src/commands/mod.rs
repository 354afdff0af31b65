//! One module for each subcommand.

mod solve;

use crate::context::Context;
use crate::status::Outcome;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    Solve(solve::Solve),
}

impl Command {
    pub(crate) fn run(self, context: &Context) -> anyhow::Result<Outcome> {
        match self {
            Self::Solve(command) => command.run(context),
        }
    }
}
