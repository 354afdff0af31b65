//! Answers that are tables, in the formats that hold nothing else.

use std::borrow::Cow;
use std::io::Write;

use anyhow::Result;

use super::format::Item;

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Names of vertices, whose data can be shown.
    Vertex,
    Text,
    Integer,
    Real,
    Flag,
}

pub type Column = (&'static str, Kind);

/// Begins a table with these columns.
pub type Begin = fn(&mut dyn Write, &[(String, Kind)]) -> Result<Box<dyn Table>>;

/// A table that has been begun.
pub trait Table {
    /// There is a field for each column.
    fn row(&mut self, out: &mut dyn Write, fields: &[Item<'_>]) -> Result<()>;

    fn finish(self: Box<Self>, _out: &mut dyn Write) -> Result<()> {
        Ok(())
    }
}

impl<'a> Item<'a> {
    /// A field as plain text.
    pub(super) fn text(self) -> Option<Cow<'a, str>> {
        match self {
            Self::Name(text) | Self::Word(text) => Some(text.into()),
            Self::Number(number) => Some(number.to_string().into()),
            Self::Report(report) | Self::Page(report) => Some(report.to_string().into()),
            Self::Null | Self::Row(_) => None,
        }
    }

    /// The fields of a row.
    pub(super) fn fields(self) -> Cow<'a, [Item<'a>]> {
        match self {
            Self::Row(fields) => fields.into(),
            Self::Report(report) => report.fields().into(),
            Self::Page(_) => Cow::default(),
            only => vec![only].into(),
        }
    }
}
