//! Finding the line that names a table's columns.

use super::Row;
use crate::number::is_number;
use crate::page::Page;
use crate::record::Dialect;
use crate::roles::{Role, role};
use crate::{Columns, Error, GraphReader};

/// A header is sought among this many rows. Those above it are a title.
pub(super) const SOUGHT: usize = 10;

/// Why a row is taken as the header.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ground {
    /// The reader was told, or the row cannot be an edge.
    Sure,
    /// It has known names, which could be those of vertices.
    Names,
    /// Only the numbers below it give it away.
    Numbers,
}

pub(super) struct Header<'a> {
    pub(super) row: Row<'a>,
    pub(super) ground: Ground,
    /// The rows above it.
    pub(super) title: Vec<Row<'a>>,
    /// The byte at which the rows below begin.
    pub(super) end: usize,
}

impl<'a> Header<'a> {
    /// Removes the header from `rows`, with any title above it and any rule below it.
    pub(super) fn take(
        reader: &GraphReader,
        head: Page<'_>,
        dialect: Dialect,
        are_columns_numbered: bool,
        rows: &mut Vec<Row<'a>>,
    ) -> Result<Option<Self>, Error> {
        if reader.header != Some(false) && lacks_name_of_row_names(head, rows) {
            rows[0].fields.insert(0, "".into());
            rows[0].width += 1;
        }
        let found = match (&reader.columns, reader.header) {
            (Some(Columns::Named(names)), _) if !are_columns_numbered => {
                let missing = || {
                    head.error_at(0, format_args!("no header has the columns {}", names.join(", ")))
                };
                Some((find(rows, |row, _| has_all(row, names)).ok_or_else(missing)?, Ground::Sure))
            }
            (_, Some(true)) => find_stated(rows).map(|at| (at, Ground::Sure)),
            (_, Some(false)) => None,
            _ if dialect == Dialect::Facts => None,
            _ => guess(rows, dialect),
        };
        let Some((at, ground)) = found else { return Ok(None) };
        let title = rows.drain(..at).collect();
        let row = rows.remove(0);
        let end =
            if rows.first().is_some_and(is_rule) { rows.remove(0).span.end } else { row.span.end };
        Ok(Some(Self { row, ground, title, end }))
    }

    /// Whether the first column has no name, as the row names of R and pandas have none.
    pub(super) fn has_row_names(&self) -> bool {
        begins_with_row_names(&self.row)
    }

    /// The column that the user calls `name`.
    pub(super) fn position(&self, name: &str) -> Option<usize> {
        position(&self.row, name)
    }
}

/// The columns from 0, if the reader was given numbers that are no header's names.
pub(super) fn numbered_columns(reader: &GraphReader, rows: &[Row<'_>]) -> Option<Vec<usize>> {
    let Some(Columns::Named(names)) = &reader.columns else { return None };
    let numbers: Vec<_> = names
        .iter()
        .map(|name| name.trim().parse::<usize>().ok()?.checked_sub(1))
        .collect::<Option<_>>()?;
    let are_names = find(rows, |row, _| has_all(row, names)).is_some_and(|at| {
        let is_too_far = |&column: &usize| column >= rows[at].width;
        reader
            .header
            .unwrap_or_else(|| numbers.iter().any(is_too_far) || begins_with_row_names(&rows[at]))
    });
    (!are_names).then_some(numbers)
}

fn find(rows: &[Row<'_>], wanted: impl Fn(&Row<'_>, &[Row<'_>]) -> bool) -> Option<usize> {
    (0..rows.len().min(SOUGHT)).find(|&at| wanted(&rows[at], &rows[at + 1..]))
}

/// The first row that has about as many fields as the table.
fn first_full(rows: &[Row<'_>]) -> Option<usize> {
    let width = rows.last().map_or(0, |row| row.fields.len().min(3));
    find(rows, |row, _| row.fields.len() >= width)
}

/// The header of a table that is known to have one.
fn find_stated(rows: &[Row<'_>]) -> Option<usize> {
    let has_counts = |row: &Row<'_>| row.fields.iter().all(|field| is_number(field));
    let counts = rows.first().is_some_and(has_counts).then_some(0);
    let named =
        || find(rows, |row, _| has_known_names(row)).filter(|&at| !has_edge_above(rows, at));
    counts.or_else(named).or_else(|| first_full(rows))
}

fn guess(rows: &[Row<'_>], dialect: Dialect) -> Option<(usize, Ground)> {
    let named = find(rows, |row, below| is_named_header(row, below, dialect));
    if let Some(at) = named.filter(|&at| !has_edge_above(rows, at)) {
        let is_sure =
            rows[at].fields.len() > 2 && count_number_columns(&rows[at], &rows[at + 1..]) > 0;
        return Some((at, if is_sure { Ground::Sure } else { Ground::Names }));
    }
    let at = first_full(rows)?;
    let (row, below) = (&rows[at], &rows[at + 1..]);
    if begins_with_row_names(row)
        && !below.is_empty()
        && below.iter().all(|row| row.field(0).is_some())
    {
        return Some((at, Ground::Sure));
    }
    let needed = if matches!(dialect, Dialect::Sheet(_)) { 1 } else { 2 };
    let is_above_numbers = !row.has_number() && count_number_columns(row, below) >= needed;
    (is_above_numbers && !recurs(row, below)).then_some((at, Ground::Numbers))
}

/// Edges above a row are no title, and so the row is no header.
fn has_edge_above(rows: &[Row<'_>], at: usize) -> bool {
    (0..at).any(|above| {
        let [one, other, ..] = &rows[above].fields[..] else { return false };
        let is_elsewhere = |name| {
            rows[above + 1..].iter().any(|row| row.fields.iter().take(3).any(|it| it == name))
        };
        is_number(one) && is_number(other)
            || rows[above].fields.len() == rows[at].fields.len()
                && [one, other].into_iter().any(is_elsewhere)
    })
}

/// Whether `row` names a source and a target column.
pub(super) fn has_known_names(row: &Row<'_>) -> bool {
    let has = |wanted| row.fields.iter().any(|name| role(name) == Some(wanted));
    has(Role::From) && has(Role::To)
}

fn has_all(row: &Row<'_>, names: &[String]) -> bool {
    names.iter().all(|name| position(row, name).is_some())
}

fn position(row: &Row<'_>, name: &str) -> Option<usize> {
    let name = name.trim().to_lowercase();
    row.fields.iter().position(|field| super::facts::bare(field).to_lowercase() == name)
}

/// Whether a name of `row` comes again in a different row.
pub(super) fn recurs(row: &Row<'_>, below: &[Row<'_>]) -> bool {
    let others = below.iter().filter(|other| other.fields != row.fields);
    let mut fields = others.flat_map(|other| other.fields.iter().take(SOUGHT));
    fields
        .any(|field| !field.is_empty() && row.fields.iter().take(SOUGHT).any(|name| name == field))
}

/// `source`, `target`, `u` and `v` are good names for vertices too.
fn is_named_header(row: &Row<'_>, below: &[Row<'_>], dialect: Dialect) -> bool {
    if row.fields.len() == 1 {
        return role(&row.fields[0]) == Some(Role::Id)
            && below.iter().all(|row| row.fields.len() == 1);
    }
    if !has_known_names(row) {
        return false;
    }
    let all_known = row.fields.iter().all(|name| name.is_empty() || role(name).is_some());
    let is_terse = row.fields.iter().any(|name| name.eq_ignore_ascii_case("u"));
    let has_word_above_numbers = row.fields.len() > 2 && count_number_columns(row, below) > 0;
    let known = row.fields.iter().filter(|name| role(name).is_some()).count();
    row.fields.len() > 2 && (all_known || known > 3)
        || !row.has_number()
            && (has_word_above_numbers
                || !is_terse && (all_known || dialect != Dialect::Blanks) && !recurs(row, below))
}

/// How many columns have a word in `row`, and nothing but numbers below it.
pub(super) fn count_number_columns(row: &Row<'_>, below: &[Row<'_>]) -> usize {
    let below = if below.first().is_some_and(is_rule) { &below[1..] } else { below };
    let has_numbers = |&column: &usize| {
        !is_number(&row.fields[column])
            && below.iter().all(|row| row.field(column).is_some_and(is_number))
    };
    if below.is_empty() { 0 } else { (0..row.fields.len()).filter(has_numbers).count() }
}

fn begins_with_row_names(row: &Row<'_>) -> bool {
    matches!(&row.fields[..], [first, _, _, ..] if ["", "Unnamed: 0", "...1"].contains(&&**first))
        && row.fields[1..].iter().all(|name| !name.is_empty())
}

/// R's `write.table` puts names in quotes, and writes none above the row names.
fn lacks_name_of_row_names(head: Page<'_>, rows: &[Row<'_>]) -> bool {
    let [first, below @ ..] = rows else { return false };
    let is_quoted = |row: &Row<'_>| head.content[row.span.clone()].starts_with('"');
    let has_one_more = |row: &Row<'_>| row.width == first.width + 1 && is_quoted(row);
    let is_numbered = || below.iter().all(|row| row.fields[0].parse::<u64>().is_ok());
    first.width >= 2
        && !below.is_empty()
        && is_quoted(first)
        && !first.has_number()
        && below.iter().all(has_one_more)
        && (has_known_names(first) || is_numbered())
}

/// Whether `row` is a line such as `---|---`, which Markdown and database shells draw.
fn is_rule(row: &Row<'_>) -> bool {
    row.fields.iter().any(|field| field.contains("--"))
        && row.fields.iter().all(|field| field.bytes().all(|byte| b"-=+:".contains(&byte)))
}
