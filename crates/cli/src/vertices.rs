//! The options that give vertices data, and keep paths away from some.

use std::path::PathBuf;

use anyhow::Result;
use cflreach::formats::{GraphReader, Names, VertexData, Vocabulary};
use cflreach_frontend::choices::UNKNOWN;
use cflreach_frontend::vertices::{Condition, Shown};

use crate::context::Context;
use crate::known::Known;
use crate::options::one_of;

const HEADING: &str = "Vertices";

#[derive(Debug, clap::Args)]
pub(crate) struct VertexOptions {
    /// A table with a header, whose first column names vertices (repeatable)
    #[arg(long, value_name = "TABLE", help_heading = HEADING)]
    vertex_data: Vec<PathBuf>,

    /// No path may touch V, at its ends or between them (repeatable)
    #[arg(long, value_name = "V", allow_hyphen_values = true, help_heading = HEADING)]
    avoid: Vec<String>,

    /// Like --avoid, for each vertex in FILE, one a line
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    avoid_file: Option<PathBuf>,

    /// Like --avoid, for each vertex whose data has that value (repeatable)
    #[arg(long, value_name = "COLUMN=VALUE", value_parser = parse_condition, help_heading = HEADING)]
    avoid_where: Vec<Condition>,

    /// What becomes of a name that the graph lacks; `skip` only warns
    #[arg(long, value_name = "ACTION", default_value = "error", action = clap::ArgAction::Set, value_parser = one_of(UNKNOWN), help_heading = HEADING)]
    unknown: bool,

    /// Add these columns of data for each vertex that is printed
    #[arg(long, value_name = "COLUMN,...", value_delimiter = ',', help_heading = HEADING)]
    show: Vec<String>,
}

pub(crate) fn parse_condition(text: &str) -> Result<Condition, &'static str> {
    let (column, value) =
        text.split_once('=').ok_or("expected a column and a value, such as `role=source`")?;
    Ok((column.to_owned(), value.to_owned()))
}

impl VertexOptions {
    pub(crate) fn avoids_some(&self) -> bool {
        !self.avoid.is_empty() || self.avoid_file.is_some() || !self.avoid_where.is_empty()
    }

    pub(crate) fn are_about_data(&self) -> bool {
        !self.vertex_data.is_empty() || !self.show.is_empty()
    }

    /// Tells `context` of a graph's `vertices`, to which its file gives `data`.
    pub(crate) fn apply(
        &self,
        context: &Context,
        vertices: &Names,
        vocabulary: &Vocabulary,
        data: VertexData,
    ) -> Result<()> {
        let mut known = Known { data, skips_unknown: self.unknown, ..Known::default() };
        let reader = GraphReader::new().with_budget(context.budget().clone());
        for path in &self.vertex_data {
            let read = || {
                anyhow::Ok(reader.read_vertex_data(context.open(path)?, vertices, vocabulary)?)
            };
            let (data, account) = context.timed("read data", read)?;
            account.warnings().for_each(|warning| context.warn(warning));
            known.data.extend(data);
        }
        let file = self.avoid_file.as_deref().map(|path| context.read(path)).transpose()?;
        let avoided = known.chooser(context, vertices, vocabulary).any_of(
            &self.avoid,
            file.as_ref(),
            &self.avoid_where,
        )?;
        known.avoided = avoided.unwrap_or_default();
        known.shown = (!self.show.is_empty())
            .then(|| Shown::new(vertices, &known.data, &self.show))
            .transpose()?;
        context.learn(known);
        Ok(())
    }
}
