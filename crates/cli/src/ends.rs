//! The options that choose where pairs begin and end.

use std::path::{Path, PathBuf};

use anyhow::Result;
use cflreach::formats::{Names, Vocabulary};
use cflreach_frontend::vertex;

use crate::context::Context;
use crate::status::Outcome;

#[derive(Debug, clap::Args)]
pub(crate) struct Ends {
    /// Only pairs that begin at V (repeatable)
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    from: Vec<String>,

    /// Only pairs that end at V (repeatable). With one --from and one --to, status 1 means
    /// unreachable
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    to: Vec<String>,

    /// Like --from, for each vertex in FILE, one a line
    #[arg(long, value_name = "FILE")]
    from_file: Option<PathBuf>,

    /// Like --to, for each vertex in FILE, one a line
    #[arg(long, value_name = "FILE")]
    to_file: Option<PathBuf>,
}

impl Ends {
    /// The chosen sources and targets, ascending and each once.
    pub(crate) fn chosen(
        &self,
        context: &Context,
        vertices: &Names,
        vocabulary: &Vocabulary,
        is_distinct: bool,
    ) -> Result<cflreach_frontend::Ends> {
        let side = |names, file| chosen(context, (vertices, vocabulary), names, file);
        let sources = side(&self.from, self.from_file.as_deref())?;
        Ok(cflreach_frontend::Ends {
            sources,
            targets: side(&self.to, self.to_file.as_deref())?,
            is_distinct,
        })
    }

    /// What `--from` and `--to` name.
    pub(crate) fn names(&self) -> Vec<String> {
        [&self.from[..], &self.to].concat()
    }

    /// The names of the source and the target, if exactly one pair was asked for.
    pub(crate) fn one_pair(&self) -> Option<[&str; 2]> {
        match (&self.from[..], &self.to[..], &self.from_file, &self.to_file) {
            ([from], [to], None, None) => Some([from, to]),
            _ => None,
        }
    }

    /// An empty answer is a failure only if one pair was asked for.
    pub(crate) fn outcome(&self, is_empty: impl FnOnce() -> bool) -> Outcome {
        if self.one_pair().is_some() && is_empty() { Outcome::Absent } else { Outcome::Done }
    }
}

fn chosen(
    context: &Context,
    (vertices, vocabulary): (&Names, &Vocabulary),
    names: &[String],
    file: Option<&Path>,
) -> Result<Option<Vec<u32>>> {
    let mut chosen = names
        .iter()
        .map(|name| vertex(vertices, vocabulary, name))
        .collect::<Result<Vec<_>, _>>()?;
    if let Some(path) = file {
        chosen.extend(vertices.read_ids_in(&context.read(path)?, vocabulary)?);
    }
    chosen.sort_unstable();
    chosen.dedup();
    Ok((file.is_some() || !names.is_empty()).then_some(chosen))
}
