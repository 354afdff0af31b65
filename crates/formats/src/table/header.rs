//! The line that names a table's columns.

use super::{Layout, Row};
use crate::number::is_number;
use crate::record::Dialect;
use crate::{Columns, Error, GraphReader, Names, Text};

/// A header is sought among this many rows. Those above it are a title.
const SOUGHT: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    From,
    To,
    Label,
    Index,
    Weight,
    /// The first column of a list of vertices, or a row's own number.
    Id,
}

fn role(name: &str) -> Option<Role> {
    let name: String =
        name.chars().filter(|c| c.is_alphanumeric()).collect::<String>().to_lowercase();
    let stem = ["id", "name", "node", "vertex"].iter().fold(name.as_str(), |name, suffix| {
        name.strip_suffix(suffix).filter(|stem| !stem.is_empty()).unwrap_or(name)
    });
    Some(match (stem.strip_prefix("edge").unwrap_or(stem), name.as_str()) {
        ("source" | "src" | "from" | "origin" | "subject" | "caller", _) | (_, "u" | "startid") => {
            Role::From
        }
        ("target" | "dst" | "dest" | "destination" | "to" | "object" | "callee", _)
        | (_, "v" | "endid") => Role::To,
        ("label" | "predicate" | "relation" | "type" | "kind", _) => Role::Label,
        ("index", _) => Role::Index,
        ("weight" | "cost" | "length" | "distance" | "capacity" | "probability" | "value", _) => {
            Role::Weight
        }
        ("id" | "node" | "vertex" | "name", _) => Role::Id,
        _ => return None,
    })
}

/// Whether `row` names a source and a target column.
pub(super) fn has_known_names(row: &Row<'_>) -> bool {
    [Role::From, Role::To]
        .iter()
        .all(|&wanted| row.fields.iter().any(|name| role(name) == Some(wanted)))
}

pub(super) struct Header<'a> {
    row: Row<'a>,
    /// Whether only the numbers below it gave it away.
    is_guessed: bool,
}

impl<'a> Header<'a> {
    /// Removes the header from `rows`, with any title above it.
    pub(super) fn take(
        reader: &GraphReader,
        text: &Text,
        dialect: Dialect,
        rows: &mut Vec<Row<'a>>,
    ) -> Result<Option<Self>, Error> {
        let find = |wanted: &dyn Fn(&Row<'_>, &[Row<'_>]) -> bool| {
            (0..rows.len().min(SOUGHT)).find(|&at| wanted(&rows[at], &rows[at + 1..]))
        };
        let width = rows.last().map_or(0, |row| row.fields.len().min(3));
        let first_full = || find(&|row, _| row.fields.len() >= width);
        let (found, is_guessed) = match (&reader.columns, reader.header) {
            (Some(Columns::Named(names)), _) => {
                let has_all = |row: &Row<'_>, _: &[Row<'_>]| {
                    names.iter().all(|name| position(row, name).is_some())
                };
                let missing = || {
                    text.error_at(0, format_args!("no header has the columns {}", names.join(", ")))
                };
                (Some(find(&has_all).ok_or_else(missing)?), false)
            }
            (_, Some(true)) => {
                let has_counts = |row: &Row<'_>| row.fields.iter().all(|field| is_number(field));
                let counts = rows.first().is_some_and(has_counts).then_some(0);
                (counts.or_else(|| find(&|row, _| has_known_names(row))).or_else(first_full), false)
            }
            (_, Some(false)) => (None, false),
            _ if dialect == Dialect::Facts => (None, false),
            _ => match find(&|row, below| is_named_header(row, below, dialect)) {
                // Edges above it are no title.
                Some(at)
                    if !rows[..at]
                        .iter()
                        .any(|row| row.fields.iter().take(2).all(|field| is_number(field))) =>
                {
                    (Some(at), false)
                }
                _ => (
                    first_full()
                        .filter(|&at| is_above_numbers(&rows[at], &rows[at + 1..], dialect)),
                    true,
                ),
            },
        };
        Ok(found.and_then(|at| rows.drain(..=at).next_back()).map(|row| Self { row, is_guessed }))
    }

    /// The byte at which the rows below begin.
    pub(super) fn end(&self) -> usize {
        self.row.span.end
    }

    pub(super) fn column(&self, wanted: Role) -> Option<usize> {
        // Gephi writes `Type` for directedness, beside `Label`.
        let is_vague = |column: &usize| self.row.fields[*column].eq_ignore_ascii_case("type");
        self.columns()
            .filter(|&column| role(&self.row.fields[column]) == Some(wanted))
            .min_by_key(is_vague)
    }

    fn columns(&self) -> std::ops::Range<usize> {
        0..self.row.fields.len()
    }

    /// The layout that the names give, if they do. The `value` column, if wanted and not
    /// named, is the one unknown column, or the one of them that `could_be_value`.
    pub(super) fn layout(
        &self,
        text: &Text,
        columns: Option<&Columns>,
        value: Option<Role>,
        could_be_value: impl Fn(usize) -> bool,
    ) -> Result<Option<Layout>, Error> {
        let ambiguous = || {
            let message = "say which of these columns to read, as in `--columns SOURCE,TARGET,LABEL` or `--columns SOURCE,TARGET,WEIGHT`";
            text.error_at(self.row.span.start, message)
        };
        let [from, to, value, index] = match columns {
            Some(Columns::Named(names)) => {
                [0, 1, 2, 3].map(|at| position(&self.row, names.get(at)?))
            }
            Some(_) => return Ok(None),
            None if !has_known_names(&self.row) => return Ok(None),
            None => {
                let is_unknown = |name: &str| !name.is_empty() && role(name).is_none();
                let mut unknown: Vec<_> =
                    self.columns().filter(|&at| is_unknown(&self.row.fields[at])).collect();
                if unknown.len() > 1 {
                    unknown.retain(|&column| could_be_value(column));
                }
                let value = match value.map(|role| self.column(role)) {
                    Some(None) if unknown.len() > 1 => return Err(ambiguous()),
                    Some(named) => named.or(unknown.first().copied()),
                    None => None,
                };
                // An index before the label numbers the rows.
                let index = self.column(Role::Index).filter(|&index| Some(index) > value);
                [self.column(Role::From), self.column(Role::To), value, index]
            }
        };
        let (from, to) = from.zip(to).ok_or_else(ambiguous)?;
        let least_fields = 1 + from.max(to).max(value.unwrap_or(0));
        let most_fields = self.row.fields.len();
        Ok(Some(Layout {
            from,
            to,
            value,
            index,
            least_fields,
            most_fields,
            shape: "the columns of the header",
        }))
    }

    pub(super) fn doubt(&self, text: &Text, layout: &Layout, vertices: &Names) -> Option<String> {
        let is_vertex = |column: usize| {
            self.row.fields.get(column).and_then(|name| vertices.id(name)).is_some()
        };
        let message = if is_vertex(layout.from) && is_vertex(layout.to) {
            "this line is taken as a header, yet its names are vertices too; remove any copy of it, or use `--header no`"
        } else if self.is_guessed {
            "this line is taken as a header; `--header yes` or `--header no` settles it"
        } else {
            return None;
        };
        Some(text.warning_at(self.row.span.start, message))
    }
}

fn position(row: &Row<'_>, name: &str) -> Option<usize> {
    row.fields.iter().position(|field| field.to_lowercase() == name.trim().to_lowercase())
}

/// Whether a name of `row` comes again in a different row.
fn recurs(row: &Row<'_>, below: &[Row<'_>]) -> bool {
    let others = below.iter().filter(|other| other.fields != row.fields);
    let mut fields = others.flat_map(|other| other.fields.iter().take(SOUGHT));
    fields
        .any(|field| !field.is_empty() && row.fields.iter().take(SOUGHT).any(|name| name == field))
}

/// `source`, `target`, `u` and `v` are good names for vertices too.
fn is_named_header(row: &Row<'_>, below: &[Row<'_>], dialect: Dialect) -> bool {
    let all_known = row.fields.iter().all(|name| name.is_empty() || role(name).is_some());
    let is_terse = row.fields.iter().any(|name| name.eq_ignore_ascii_case("u"));
    if row.fields.len() == 1 {
        return role(&row.fields[0]) == Some(Role::Id)
            && below.iter().all(|row| row.fields.len() == 1);
    }
    has_known_names(row)
        && if all_known && row.fields.len() > 2 {
            true
        } else {
            !is_terse
                && (all_known || dialect != Dialect::Blanks)
                && !row.fields.iter().any(|name| is_number(name))
                && !recurs(row, below)
        }
}

/// Whether `row` has only words, where the rows below have numbers.
fn is_above_numbers(row: &Row<'_>, below: &[Row<'_>], dialect: Dialect) -> bool {
    let has_numbers = |&column: &usize| {
        below.iter().all(|row| row.fields.get(column).is_some_and(|field| is_number(field)))
    };
    let needed = if matches!(dialect, Dialect::Sheet(_)) { 1 } else { 2 };
    !below.is_empty()
        && !row.fields.iter().any(|field| is_number(field))
        && (0..row.fields.len()).filter(has_numbers).count() >= needed
        && !recurs(row, below)
}

/// Spreadsheets mostly have a header, and one of unknown words looks like an edge on its own.
pub(super) fn doubt_absence(text: &Text, dialect: Dialect, rows: &[Row<'_>]) -> Option<String> {
    let (first, below) = rows.split_first().filter(|(_, below)| !below.is_empty())?;
    let message = "this line is taken as an edge; `--header yes` or `--header no` settles it";
    (matches!(dialect, Dialect::Sheet(_))
        && !first.fields.iter().any(|field| is_number(field))
        && !recurs(first, below))
    .then(|| text.warning_at(first.span.start, message))
}
