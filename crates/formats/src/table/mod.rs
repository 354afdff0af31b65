//! Tables with an edge a line: edge lists, CSV, TSV and Soufflé's facts.

mod body;
mod dialect;
mod frames;
mod header;
mod labelled;
mod list;

use std::borrow::Cow;
use std::ops::Range;

pub(crate) use labelled::read_labelled;
pub(crate) use list::{read_list, read_relation};

use self::header::{Header, Role};
use crate::record::{Dialect, Records};
use crate::{Error, Format, GraphReader, Names, Text};

/// How many rows are looked at to tell the separator and the header.
const SAMPLED: usize = 100;

struct Row<'a> {
    fields: Vec<Cow<'a, str>>,
    span: Range<usize>,
}

/// The first rows of `text` from byte `start` on, up to any that is malformed.
fn sample(text: &Text, dialect: Dialect, start: usize) -> Vec<Row<'_>> {
    let mut records = Records::within(text, dialect, start..text.as_str().len());
    let next = || {
        records
            .advance()
            .ok()?
            .then(|| Row { fields: records.fields().to_vec(), span: records.span() })
    };
    std::iter::from_fn(next).take(SAMPLED).collect()
}

/// Where a row has the parts of an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Layout {
    from: usize,
    to: usize,
    /// The label or the weight.
    value: Option<usize>,
    index: Option<usize>,
    least_fields: usize,
    most_fields: usize,
    /// The row, as a message describes it.
    shape: &'static str,
}

impl Layout {
    const fn by_place(to: usize, value: usize, fields: [usize; 2], shape: &'static str) -> Self {
        let [least_fields, most_fields] = fields;
        Self { from: 0, to, value: Some(value), index: Some(3), least_fields, most_fields, shape }
    }

    /// The two vertices of a row that has the right number of fields.
    #[inline]
    fn ends<'r>(&self, records: &'r Records<'_>) -> Result<[&'r str; 2], Error> {
        let count = records.fields().len();
        if count < self.least_fields || count > self.most_fields {
            let (shape, plural) = (self.shape, if count == 1 { "" } else { "s" });
            return Err(
                records.error(format_args!("expected {shape}, but found {count} field{plural}"))
            );
        }
        Ok([filled(records, self.from)?, filled(records, self.to)?])
    }
}

#[inline]
fn filled<'r>(records: &'r Records<'_>, column: usize) -> Result<&'r str, Error> {
    optional(records, Some(column))
        .ok_or_else(|| records.error(format_args!("field {} is empty", column + 1)))
}

#[inline]
fn optional<'r>(records: &'r Records<'_>, column: Option<usize>) -> Option<&'r str> {
    records.fields().get(column?).map(|field| &**field).filter(|field| !field.is_empty())
}

struct Table<'a> {
    reader: &'a GraphReader,
    text: &'a Text,
    dialect: Dialect,
    header: Option<Header<'a>>,
    /// The first rows below the header.
    sample: Vec<Row<'a>>,
    body: Range<usize>,
}

impl<'a> Table<'a> {
    /// Finds the separator and the header of a table whose rows need `width` fields.
    fn open(
        reader: &'a GraphReader,
        text: &'a Text,
        format: Option<Format>,
        width: usize,
    ) -> Result<Self, Error> {
        let (dialect, start) = dialect::detect(text, format, width)?;
        let mut sample = sample(text, dialect, start);
        let header = Header::take(reader, text, dialect, &mut sample)?;
        let body = header.as_ref().map_or(start, Header::end)..text.as_str().len();
        Ok(Self { reader, text, dialect, header, sample, body })
    }

    /// The layout that the header's names give, if there is a header and they give one.
    fn named_layout(
        &self,
        value: Option<Role>,
        could_be_value: impl Fn(usize) -> bool,
    ) -> Result<Option<Layout>, Error> {
        let Some(header) = &self.header else { return Ok(None) };
        header.layout(self.text, self.reader.columns.as_ref(), value, could_be_value)
    }

    fn records(&self) -> Records<'a> {
        Records::within(self.text, self.dialect, self.body.clone())
    }

    fn doubt_header(&self, layout: &Layout, vertices: &Names) -> Option<String> {
        match &self.header {
            Some(header) => header.doubt(self.text, layout, vertices),
            None if self.reader.header.is_some() => None,
            None => header::doubt_absence(self.text, self.dialect, &self.sample),
        }
    }

    /// A line such as `#1 #2 a` may be an edge.
    fn doubt_comments(&self, layout: &Layout, comments: &[usize]) -> Option<String> {
        let width = self.sample.first().map_or(layout.least_fields, |row| row.fields.len());
        let is_like_a_row = |&&start: &&usize| {
            let line = self.text.as_str()[start..].split(['\n', '\r']).next();
            line.is_some_and(|line| line.split_whitespace().count() == width)
        };
        let message = "this line is taken as a comment; if it is an edge, put its first name in double quotes";
        comments.iter().find(is_like_a_row).map(|&start| self.text.warning_at(start, message))
    }
}
