//! The options that choose where pairs begin and end.

use std::path::PathBuf;

use anyhow::Result;
use cflreach::formats::{Names, Vocabulary};
use cflreach_frontend::vertices::Condition;

use crate::context::Context;
use crate::status::Outcome;
use crate::vertices::parse_condition;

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

    /// Like --from, for each vertex whose data has that value (repeatable)
    #[arg(long, value_name = "COLUMN=VALUE", value_parser = parse_condition)]
    from_where: Vec<Condition>,

    /// Like --to, for each vertex whose data has that value (repeatable)
    #[arg(long, value_name = "COLUMN=VALUE", value_parser = parse_condition)]
    to_where: Vec<Condition>,
}

impl Ends {
    /// The chosen sources and targets, ascending and each once, of which none is avoided.
    pub(crate) fn chosen(
        &self,
        context: &Context,
        vertices: &Names,
        vocabulary: &Vocabulary,
        is_distinct: bool,
    ) -> Result<cflreach_frontend::Ends> {
        let ends = self.as_given(context, vertices, vocabulary, is_distinct)?;
        Ok(ends.avoiding(&context.known().avoided, vertices.len()))
    }

    /// The same, whether they are avoided or not.
    pub(crate) fn as_given(
        &self,
        context: &Context,
        vertices: &Names,
        vocabulary: &Vocabulary,
        is_distinct: bool,
    ) -> Result<cflreach_frontend::Ends> {
        let side = |names, file: &Option<PathBuf>, conditions| {
            let file = file.as_deref().map(|path| context.read(path)).transpose()?;
            context.known().chooser(context, vertices, vocabulary).any_of(
                names,
                file.as_ref(),
                conditions,
            )
        };
        Ok(cflreach_frontend::Ends {
            sources: side(&self.from, &self.from_file, &self.from_where)?,
            targets: side(&self.to, &self.to_file, &self.to_where)?,
            is_distinct,
        })
    }

    /// What `--from` and what `--to` name, if nothing else chooses ends.
    pub(crate) fn only_names(&self) -> Option<[&[String]; 2]> {
        let has_files = self.from_file.is_some() || self.to_file.is_some();
        (!has_files && !self.need_data()).then_some([&self.from, &self.to])
    }

    pub(crate) fn has_sources(&self) -> bool {
        !self.from.is_empty() || self.from_file.is_some() || !self.from_where.is_empty()
    }

    /// Whether one `--from` alone chooses the sources.
    pub(crate) fn has_one_source(&self) -> bool {
        self.from.len() == 1 && self.from_file.is_none() && self.from_where.is_empty()
    }

    pub(crate) fn has_one_target(&self) -> bool {
        self.to.len() == 1 && self.to_file.is_none() && self.to_where.is_empty()
    }

    /// Whether no end is chosen.
    pub(crate) fn are_all(&self) -> bool {
        matches!(self.only_names(), Some([[], []]))
    }

    pub(crate) fn need_data(&self) -> bool {
        !self.from_where.is_empty() || !self.to_where.is_empty()
    }

    /// What `--from` and `--to` name.
    pub(crate) fn names(&self) -> Vec<String> {
        [&self.from[..], &self.to].concat()
    }

    /// The names of the source and the target, if exactly one pair was asked for.
    pub(crate) fn one_pair(&self) -> Option<[&str; 2]> {
        match self.only_names()? {
            [[from], [to]] => Some([from, to]),
            _ => None,
        }
    }

    /// An empty answer is a failure only if one pair was asked for.
    pub(crate) fn outcome(&self, is_empty: impl FnOnce() -> bool) -> Outcome {
        if self.one_pair().is_some() && is_empty() { Outcome::Absent } else { Outcome::Done }
    }
}
