//! What an output format must be able to spell.

use std::borrow::Cow;
use std::fmt::{self, Debug, Display};
use std::io::{self, Write};

use anyhow::Result;
use serde_json::Value;

/// Something with a layout of its own for people, which it displays, and one for programs.
pub trait Report: Display {
    fn json(&self) -> Value;

    /// Its fields, if it is a row of a table. With `{:#}` it then displays even the empty ones.
    fn fields(&self) -> Vec<Item<'_>> {
        Vec::new()
    }
}

/// Lines for people, and a value for programs.
pub struct Both(pub String, pub Value);

impl Display for Both {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Report for Both {
    fn json(&self) -> Value {
        self.1.clone()
    }
}

/// A small part of an answer.
#[derive(Clone, Copy)]
pub enum Item<'a> {
    /// The user's own text.
    Name(&'a str),
    /// Text that needs no quotes in a line.
    Word(&'a str),
    Number(&'a dyn Display),
    /// A field without a value.
    Null,
    Row(&'a [Item<'a>]),
    Report(&'a dyn Report),
    /// A report that displays whole lines.
    Page(&'a dyn Report),
}

impl Item<'_> {
    /// About how many names it is worth in time.
    pub(super) fn weight(self) -> u64 {
        match self {
            Self::Row(items) => items.iter().map(|item| item.weight()).sum(),
            Self::Word(text) => 1 + text.len() as u64 / 16,
            _ => 1,
        }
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

/// A place between the items of an answer.
#[derive(Clone, Copy)]
pub enum Mark<'a> {
    Member {
        key: &'a str,
        is_first: bool,
    },
    List,
    Element {
        is_first: bool,
    },
    EndOfList,
    /// After the last member.
    End,
    /// After an answer that is one item.
    EndOfWhole,
}

/// An output format.
pub trait Format: Debug + Sync {
    fn item(&self, out: &mut dyn Write, item: Item<'_>) -> io::Result<()>;

    fn mark(&self, out: &mut dyn Write, mark: Mark<'_>) -> io::Result<()>;

    /// Whether it is for programs, which are also given what people know from their question.
    fn has_details(&self) -> bool;

    /// How the name of a file ends, if the format decides that.
    fn extension(&self) -> Option<&'static str>;

    /// How it begins a table, if it writes nothing else.
    fn table(&self) -> Option<Begin> {
        None
    }

    /// Whether [`name`](Self::name) and [`row_signs`](Self::row_signs) spell its pairs.
    fn spells_pairs(&self) -> bool {
        true
    }

    /// For pairs, which are put together from parts: how a name is spelled, and what stands before, between
    /// and after the names of a row.
    fn name<'a>(&self, name: &'a str) -> Cow<'a, str>;
    fn row_signs(&self) -> (&'static str, u8, u8);
}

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
