//! Lines that may be other than they were taken for: headers, titles, counts and comments.

use crate::Names;
use crate::account::Finding;
use crate::comments::{Suspect, is_tight};
use crate::lines::leading_comments;
use crate::number::is_number;
use crate::page::Page;
use crate::place::Place;
use crate::raw::RawGraph;
use crate::reading::Reading;
use crate::record::{Dialect, Syntax};
use crate::roles::{Name, Role, role};
use crate::table::header::{Ground, Header, SOUGHT, count_number_columns, has_known_names, recurs};
use crate::table::layout::{Basis, Layout};
use crate::table::tally::Tally;
use crate::table::{Row, Table, sample};

/// With fewer edges, a first line often counts them by chance.
const FEWEST_COUNTED_EDGES: u64 = 4;
/// Fewer rows may have nothing but numbers by chance.
const FEWEST_TELLING_ROWS: usize = 10;

pub(super) fn doubts(
    reading: &Reading<'_>,
    table: &Table<'_>,
    layout: &Layout,
    tally: &Tally,
) -> Vec<(Finding, Place)> {
    let graph = &reading.graph;
    let found = match &table.header {
        Some(header) => [doubt_header(header, graph, layout), doubt_title(header, graph, layout)],
        None if table.syntax.dialect == Dialect::Facts => [None, None],
        None => [doubt_absent_header(table, graph, layout), doubt_counts(table, graph, tally)],
    };
    let found = found.into_iter().flatten().map(|(finding, row)| (finding, table.place(row)));
    found.chain(doubt_commented_header(table, layout)).collect()
}

fn ends(row: &Row<'_>, graph: &RawGraph, layout: &Layout) -> [Option<u32>; 2] {
    [layout.from, layout.to].map(|column| graph.vertices.id(row.field(column)?))
}

fn doubt_header<'r>(
    header: &'r Header<'_>,
    graph: &RawGraph,
    layout: &Layout,
) -> Option<(Finding, &'r Row<'r>)> {
    let finding = match (ends(&header.row, graph, layout), header.ground) {
        // Files that were joined keep their headers.
        ([Some(from), Some(to)], _)
            if graph.edges.contains(&(from, to)) && layout.basis == Basis::Names =>
        {
            Finding::HeaderLikeRow
        }
        (_, Ground::Sure) | ([None, None], Ground::Names) => return None,
        ([None, None], Ground::Numbers) if layout.basis == Basis::Names => return None,
        ([None, None], Ground::Numbers) => Finding::GuessedHeader,
        _ => Finding::HeaderLikeRow,
    };
    Some((finding, &header.row))
}

fn doubt_title<'r>(
    header: &'r Header<'_>,
    graph: &RawGraph,
    layout: &Layout,
) -> Option<(Finding, &'r Row<'r>)> {
    let is_like_row = |row: &&Row<'_>| {
        let has_ends = row.field(layout.from).is_some() && row.field(layout.to).is_some();
        has_ends
            && (row.fields.len() == header.row.fields.len()
                || ends(row, graph, layout) != [None, None])
    };
    header.title.iter().find(is_like_row).map(|row| (Finding::TitleLikeRow, row))
}

/// Spreadsheets mostly have a header, and one of unknown words looks like an edge on its own.
fn doubt_absent_header<'r>(
    table: &'r Table<'_>,
    graph: &RawGraph,
    layout: &Layout,
) -> Option<(Finding, &'r Row<'r>)> {
    let (first, below) = table.sample.split_first().filter(|(_, below)| !below.is_empty())?;
    let is_sheet = matches!(table.syntax.dialect, Dialect::Sheet(_));
    let is_alone = || {
        let [one, other] = ends(first, graph, layout);
        let has = |vertex| [one, other].contains(&Some(vertex));
        !recurs(first, below) && !graph.edges.iter().skip(1).any(|&(from, to)| has(from) || has(to))
    };
    let [from, to] =
        [layout.from, layout.to].map(|column| Name::new(first.field(column).unwrap_or_default()));
    // Without names, pandas numbers the columns.
    let counts_up = (0..).zip(&first.fields).all(|(column, field)| field.parse() == Ok(column));
    let may_be_header = match first.has_number() {
        true => counts_up && below.iter().all(|row| !row.field(0).is_some_and(is_number)),
        false if from.may_pair_with(&to) => is_sheet || is_alone(),
        false => {
            has_known_names(first)
                || (is_sheet || below.len() > 1 && count_number_columns(first, below) > 0)
                    && is_alone()
        }
    };
    if may_be_header {
        return Some((Finding::RowLikeHeader, first));
    }
    // Known names below a line that may be a title.
    let named = below
        .iter()
        .take(SOUGHT - 1)
        .find(|row| has_known_names(row) && row.field(0).is_some_and(|it| it.len() > 1));
    named.filter(|_| !first.has_number() && is_alone()).map(|row| (Finding::RowLikeHeader, row))
}

/// Many programs write the numbers of vertices and edges on the first line.
fn doubt_counts<'r>(
    table: &'r Table<'_>,
    graph: &RawGraph,
    tally: &Tally,
) -> Option<(Finding, &'r Row<'r>)> {
    let row = table.sample.first()?;
    let counts: Vec<u64> =
        row.fields.iter().map(|field| field.parse().ok()).collect::<Option<_>>()?;
    let (vertices, edges) = match counts[..] {
        [vertices, edges] => (vertices, edges),
        [rows, columns, edges] if rows == columns => (rows, edges),
        _ => return None,
    };
    let stands_out = tally.rows_of_width(row.width) == 1 && tally.row_count() > 1;
    let is_count = edges == tally.row_count() - 1
        && (edges >= FEWEST_COUNTED_EDGES || stands_out)
        && vertices >= graph.vertices.len().saturating_sub(2) as u64;
    is_count.then_some((Finding::RowLikeCounts, row))
}

/// NumPy and others write the header as a comment.
fn doubt_commented_header(table: &Table<'_>, layout: &Layout) -> Option<(Finding, Place)> {
    let is_guess = layout.basis == Basis::Order && table.header.is_none();
    let (offset, comment) = leading_comments(table.head).last().filter(|_| is_guess)?;
    let names =
        as_row(comment, table.syntax).filter(|row| Some(row.width) == table.even_width())?;
    let column = |wanted| names.fields.iter().position(|name| role(name) == Some(wanted));
    let (from, to) = (column(Role::From)?, column(Role::To)?);
    let are_all_names = names.fields.iter().all(|name| role(name).is_some());
    let value = column(Role::Label).or(column(Role::Weight));
    let numbers: Vec<_> =
        [from, to].into_iter().chain(value).map(|column| (column + 1).to_string()).collect();
    (are_all_names && (from, to) != (layout.from, layout.to)).then(|| {
        (Finding::CommentedColumns { numbers: numbers.join(",") }, table.head.place(offset))
    })
}

/// `line` as a row, even if it begins with a comment's mark.
fn as_row(line: &str, syntax: Syntax) -> Option<Row<'_>> {
    let page = Page { name: "", content: line, first_line: 1 };
    sample(page, Syntax { has_comments: Some(false), ..syntax }, 0).pop()
}

/// Whether a comment would be a row of the `usual_width`. Between blanks, a lone `#` is no name.
pub(in crate::table) fn has_shape_of_row(
    comment: &str,
    syntax: Syntax,
    usual_width: Option<usize>,
) -> bool {
    let has_separator =
        syntax.dialect.separator().is_some_and(|separator| comment.contains(separator));
    (has_separator || is_tight(comment) || comment.starts_with('%'))
        && match as_row(comment, syntax) {
            Some(row) => usual_width.is_none_or(|usual| row.width == usual) && row.fields.len() > 1,
            // A quoted name may go on in the next line.
            None => {
                syntax.dialect.separator().is_some_and(|it| comment.contains(&format!("{it}\"")))
            }
        }
}

/// Whether a comment that has the shape of a row also has the fields of one.
pub(super) fn may_be_row(comment: &Suspect, vertices: &Names, table: &Table<'_>) -> bool {
    let Some(row) = as_row(&comment.line, table.syntax) else { return true };
    let (first, second) = (&*row.fields[0], &*row.fields[1]);
    if vertices.id(first).is_some() {
        return true;
    }
    let first_row = table.sample.first();
    let is_on_top = first_row.is_none_or(|row| comment.place.line < table.place(row).line);
    let stem = |name: &str| name.trim_matches(|c: char| !c.is_alphabetic()).to_lowercase();
    let names_columns = has_known_names(&row)
        || Name::new(first).may_pair_with(&Name::new(second))
        || stem(first).len() > 1 && stem(first) == stem(second) && vertices.id(second).is_none();
    let lacks_number =
        |column| table.has_numbers_in(column) && !row.field(column).is_some_and(is_number);
    if is_on_top && names_columns || (2..row.width).any(lacks_number) {
        return false;
    }
    let is_among_numbers = !vertices.has_words();
    match table.syntax.dialect.separator().filter(|&separator| comment.line.contains(separator)) {
        _ if is_tight(&comment.line) => true,
        None => !is_among_numbers && vertices.id(second).is_some(),
        // Among numbers, `# 1,2` is an edge that was commented out.
        Some(_) if is_among_numbers && is_number(first.trim_start_matches(['#', '%', ' '])) => {
            false
        }
        Some(_) if is_among_numbers && table.sample.len() >= FEWEST_TELLING_ROWS => false,
        Some(separator) => {
            // Prose has a blank after its commas, and a table mostly has none.
            let is_padded = |line: &str| {
                line.split_once(separator).is_some_and(|(_, rest)| rest.starts_with(' '))
            };
            !is_padded(&comment.line)
                || first_row.is_some_and(|row| is_padded(&table.head.content[row.span.clone()]))
        }
    }
}

/// A spreadsheet's row `#a,b` is an edge. It may be one that was commented out, unless targets
/// have such names too.
pub(super) fn are_rows_like_comments(reading: &Reading<'_>, tally: &Tally) -> bool {
    let graph = &reading.graph;
    tally.rows_like_comments.count > 0
        && reading.account.format != Some(crate::Format::Facts)
        && !graph.edges.iter().any(|&(_, to)| graph.vertices.name(to).starts_with(['#', '%']))
}
