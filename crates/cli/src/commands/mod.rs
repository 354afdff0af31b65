//! One module for each subcommand.

use crate::context::Context;
use crate::status::Outcome;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {}

impl Command {
    pub(crate) fn run(self, context: &Context) -> anyhow::Result<Outcome> {
        match self {}
    }
}
