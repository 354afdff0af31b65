//! `cflreach completions` and `cflreach man`

use std::fs;
use std::path::PathBuf;

use anyhow::{Context as _, Result};
use clap::CommandFactory;

use crate::context::Context;
use crate::status::Outcome;

const COMPLETIONS_EXAMPLES: &str = "Examples:
  cflreach completions bash -o ~/.local/share/bash-completion/completions/cflreach
  cflreach completions fish -o ~/.config/fish/completions/cflreach.fish";

const MAN_EXAMPLES: &str = "Examples:
  cflreach man ~/.local/share/man/man1";

/// Print the script that lets a shell complete the options
#[derive(Debug, clap::Args)]
#[command(after_help = COMPLETIONS_EXAMPLES)]
pub(crate) struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

impl Completions {
    pub(crate) fn run(self, context: &Context) -> Result<Outcome> {
        // The generator panics if it cannot write.
        let mut script = Vec::new();
        clap_complete::generate(
            self.shell,
            &mut crate::Arguments::command(),
            "cflreach",
            &mut script,
        );
        context.print(|out| Ok(out.write_all(&script)?))?;
        Ok(Outcome::Done)
    }
}

/// Write the manual pages
#[derive(Debug, clap::Args)]
#[command(after_help = MAN_EXAMPLES)]
pub(crate) struct Man {
    /// The folder for cflreach.1 and a page for each subcommand
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl Man {
    pub(crate) fn run(self) -> Result<Outcome> {
        fs::create_dir_all(&self.folder)
            .and_then(|()| clap_mangen::generate_to(crate::Arguments::command(), &self.folder))
            .with_context(|| format!("cannot write to {}", self.folder.display()))?;
        Ok(Outcome::Done)
    }
}
