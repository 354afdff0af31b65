//! Tables with an edge a line: edge lists, CSV, TSV and Soufflé's facts.
//!
//! A table is read once, a block at a time, so there are three steps.
//!
//! 1. The first rows suggest the separator (`dialect`), the `header` and the columns (`layout`).
//! 2. All rows are read that way (`body`, `threads`), and a `tally` is kept of their shapes.
//! 3. The guesses are weighed against the tally and the graph. The decimal mark (`weights`) and
//!    the `label_column` are put right where they were wrong, and all other `doubts` are entered.

mod body;
mod choice;
mod declarations;
mod dialect;
mod doubts;
mod facts;
mod frames;
mod header;
mod ids;
mod label_column;
mod layout;
mod named_columns;
mod of_vertices;
mod row;
mod tally;
#[cfg(test)]
mod tests;
#[cfg(feature = "rayon")]
mod threads;
mod typed;
mod weights;

use std::borrow::Cow;
use std::ops::Range;

use self::body::Body;
use self::declarations::Declarations;
pub(crate) use self::facts::{FactNames, bare};
use self::header::Header;
pub(crate) use self::label_column::has_label_among_vertices;
use self::layout::Layout;
use self::row::RowReader;
use self::tally::Tally;
pub(crate) use self::typed::read as read_typed;
use crate::account::Finding;
use crate::bytes::Blocks;
use crate::file_name::split_name;
use crate::number::is_number;
use crate::page::Page;
use crate::place::Place;
use crate::reading::{Reading, Wanted, Way};
use crate::record::{Dialect, Records, Syntax};
use crate::roles::{Role, role};
use crate::{Column, Direction, Error, Format};

/// How many rows are looked at to guess the separator and the header.
const SAMPLED: usize = 100;

/// `format` is `None` if the separator is still to be found.
pub(crate) fn read(
    reading: &mut Reading<'_>,
    head: Page<'_>,
    blocks: &mut Blocks<'_>,
    format: Option<Format>,
) -> Result<(), Error> {
    let table = Table::open(reading, head, format)?;
    if table.settle_membership(reading) {
        return table.read_vertices(reading, blocks);
    }
    let declarations = Declarations::of(head);
    let mut layout = choice::choose(reading, &table, &declarations)?;
    // What is refused already need not be read.
    reading.account.close(reading.reader)?;

    let mut tally = Tally::default();
    table.count_comments_above(&mut tally);
    let rows = RowReader::new(reading, &table, &layout);
    let mut body = Body::new(&rows, reading, &mut tally);
    body.begin(head, table.body_start)?;
    #[cfg(feature = "rayon")]
    threads::read(&mut body, blocks)?;
    body.finish(blocks)?;

    std::mem::take(&mut tally.decimals).settle(reading, table.syntax.dialect)?;
    label_column::settle(reading, &table, &mut layout, &tally);
    table.enter_columns(reading, &layout, &tally);
    let way = declarations.enter(reading, head, tally.row_count());
    doubts::enter(reading, &table, &layout, tally);
    ids::settle(reading);
    if table.syntax.dialect == Dialect::Facts && !reading.is_member {
        FactNames::all_of(&reading.graph.vertices).strip_quotes(reading);
    }
    if way == Way::Both || reading.reader.direction == Some(Direction::Both) {
        reading.graph.mirror();
    }
    Ok(())
}

struct Row<'a> {
    fields: Vec<Cow<'a, str>>,
    /// The number of fields, with the empty ones at the end.
    width: usize,
    span: Range<usize>,
}

impl Row<'_> {
    /// The field in `column`, unless it is empty or missing.
    fn field(&self, column: usize) -> Option<&str> {
        self.fields.get(column).map(|field| &**field).filter(|field| !field.is_empty())
    }

    fn has_number(&self) -> bool {
        self.fields.iter().any(|field| is_number(field))
    }
}

/// Whether `field`, one of the current row's, stands for no value: it is empty, or the `\N` of a database's dump.
#[inline]
fn is_null(records: &Records<'_>, field: &str) -> bool {
    field.is_empty() || field == "\\N" && records.is_bare(field)
}

/// The first rows of `page` from byte `start` on, up to any that is malformed.
fn sample(page: Page<'_>, syntax: Syntax, start: usize) -> Vec<Row<'_>> {
    let mut records = Records::new(page, syntax);
    records.seek(start);
    let next = || {
        records.advance().ok()?.then(|| Row {
            fields: records.fields().to_vec(),
            width: records.width(),
            span: records.span(),
        })
    };
    std::iter::from_fn(next).take(SAMPLED).collect()
}

/// What the first block tells of a table.
struct Table<'a> {
    head: Page<'a>,
    syntax: Syntax,
    header: Option<Header<'a>>,
    /// The columns, from 0, if the reader was given them by number.
    numbered_columns: Option<Vec<usize>>,
    /// The first rows below the header.
    sample: Vec<Row<'a>>,
    /// The byte of `head` at which the rows begin.
    body_start: usize,
}

impl<'a> Table<'a> {
    fn open(
        reading: &mut Reading<'_>,
        head: Page<'a>,
        format: Option<Format>,
    ) -> Result<Self, Error> {
        let least_width = if matches!(reading.wanted, Wanted::Terminals(..)) { 3 } else { 2 };
        let (mut dialect, mut start) = dialect::choose(reading, head, format, least_width)?;
        if least_width > 2
            && sample(head, reading.reader.syntax(dialect), start).iter().all(|row| row.width == 1)
        {
            // What it lacks may be labels, and not a separator.
            (dialect, start) = dialect::choose(reading, head, format, 2)?;
        }
        let (reader, account) = (reading.reader, &mut reading.account);
        let syntax = reader.syntax(dialect);
        let mut sample = sample(head, syntax, start);
        let numbered_columns = header::numbered_columns(reader, &sample);
        let header = Header::take(reader, head, dialect, numbered_columns.is_some(), &mut sample)?;
        account.format = Some(match dialect {
            Dialect::Blanks => Format::Edges,
            Dialect::Facts => Format::Facts,
            Dialect::Sheet('\t') | Dialect::TabsOrBlanks(_) => Format::Tsv,
            Dialect::Sheet(_) => Format::Csv,
        });
        account.separator = Some(dialect.separator().unwrap_or(' '));
        account.header_line = header.as_ref().map(|header| head.place(header.row.span.start).line);
        let body_start = header.as_ref().map_or(start, |header| header.end);
        Ok(Self { head, syntax, header, numbered_columns, sample, body_start })
    }

    fn place(&self, row: &Row<'_>) -> Place {
        self.head.place(row.span.start)
    }

    /// The sample's fields in `column` that are not empty.
    fn column(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.sample.iter().filter_map(move |row| row.field(column))
    }

    /// Whether the sample has fields in `column`, and all are numbers.
    fn has_numbers_in(&self, column: usize) -> bool {
        self.column(column).next().is_some()
            && self.column(column).all(|field| is_number(facts::bare(field)))
    }

    /// The number of fields in each row of the sample, if they all have the same.
    fn even_width(&self) -> Option<usize> {
        let width = self.sample.first()?.width;
        self.sample.iter().all(|row| row.width == width).then_some(width)
    }

    /// In a folder: whether it lists vertices. If it has labels of its own, `reading` gets ready for those.
    fn settle_membership(&self, reading: &mut Reading<'_>) -> bool {
        let names = self.header.as_ref().map_or(&[][..], |header| &header.row.fields);
        if let Some(wanted) = reading
            .wanted_if_labelled
            .filter(|_| names.iter().any(|name| role(name) == Some(Role::Label)))
        {
            reading.become_part(wanted);
        }
        let is_so_named = ["node", "nodes", "vertex", "vertices"]
            .contains(&&*split_name(self.head.name).0.to_lowercase())
            && names.first().is_some_and(|first| role(first) == Some(Role::Id))
            && !self.header.as_ref().is_some_and(|header| header::has_known_names(&header.row));
        let has_one_column = self.sample.iter().all(|row| row.fields.len() == 1)
            && (names.len() < 2 || !self.sample.is_empty());
        reading.is_member && (is_so_named || has_one_column && !reading.is_part)
    }

    fn count_comments_above(&self, tally: &mut Tally) {
        let above = Page { content: &self.head.content[..self.body_start], ..self.head };
        let mut records = Records::new(above, self.syntax);
        while let Ok(true) = records.advance() {}
        for span in records.comments() {
            tally.comments.add(above, span.start, &above.content[span.clone()], |_| false);
        }
    }

    /// Reads the first column of a folder's file.
    fn read_vertices(
        &self,
        reading: &mut Reading<'_>,
        blocks: &mut Blocks<'_>,
    ) -> Result<(), Error> {
        let name = self.header.as_ref().and_then(|header| header.row.field(0)).map(String::from);
        reading.account.columns.push(Column { name, role: crate::ColumnRole::Vertex });
        let mut comments = crate::comments::Comments::default();
        blocks.for_each_page(self.head.starting_at(self.body_start), |page| {
            let mut records = Records::new(page, self.syntax);
            while records.advance()? {
                if records.fields().len()
                    > self.header.as_ref().map_or(1, |header| header.row.width)
                {
                    return Err(records.error("expected one vertex"));
                }
                reading.add_vertex(&records.fields()[0])?;
            }
            for span in records.comments() {
                comments
                    .add(page, span.start, &page.content[span.clone()], |line| !line.contains(' '));
            }
            Ok(())
        })?;
        comments.enter(reading, |comment, _| crate::comments::is_tight(&comment.line));
        Ok(())
    }

    fn enter_columns(&self, reading: &mut Reading<'_>, layout: &Layout, tally: &Tally) {
        let header = self.header.as_ref();
        let width = header.map_or(0, |header| header.row.fields.len()).max(tally.most_fields());
        let column = |column| Column {
            name: header.and_then(|header| header.row.field(column)).map(String::from),
            role: layout.role(column),
        };
        reading.account.columns = (0..width).map(column).collect();
        if let Some(title) = header.and_then(|header| header.title.first()) {
            reading
                .account
                .enter(Finding::LeftOut("the lines above the header".into()), self.place(title));
        }
    }
}
