//! Tables without named columns, whose fields may not be those of one edge a row.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use crate::account::Finding;
use crate::number::is_number;
use crate::place::Place;
use crate::python::is_dictionary;
use crate::raw::RawGraph;
use crate::reading::{Reading, Wanted};
use crate::record::{Dialect, is_printed_pair};
use crate::roles::Name;
use crate::table::layout::{Basis, Layout};
use crate::table::tally::Tally;
use crate::table::{Row, Table};

const FOREIGN_COMMENT_MARKS: [&str; 4] = ["//", "/*", ";", "--"];

/// The likeliest other reading, if there is one.
pub(super) fn doubt(
    reading: &Reading<'_>,
    table: &Table<'_>,
    layout: &Layout,
    tally: &Tally,
) -> Option<(Finding, Place)> {
    if layout.basis != Basis::Order || table.syntax.dialect == Dialect::Facts {
        return None;
    }
    let first = table.sample.first()?;
    let fields = Fields::new(&reading.graph, table, tally);
    if fields.is_matrix() {
        return Some((Finding::AdjacencyMatrix, table.place(first)));
    } else if (layout.from, layout.to) != (0, 1) {
        return None;
    }
    let is_between_blanks = table.syntax.dialect == Dialect::Blanks;
    let is_comment = |row: &&Row<'_>| FOREIGN_COMMENT_MARKS.contains(&&*row.fields[0]);
    if let Some(row) = table.sample.iter().find(is_comment).filter(|_| is_between_blanks) {
        return Some((Finding::ForeignComment(row.fields[0].to_string()), table.place(row)));
    }
    let reads_all = matches!(reading.wanted, Wanted::Terminals(..) | Wanted::Indexes);
    let finding = match fields.sign_in_names() {
        Some(sign) => Finding::SignInNames(sign),
        None if fields.are_rows_in_brackets() => Finding::BracketsInNames,
        None if is_between_blanks && fields.is_indented_tree() => Finding::IndentedTree,
        None if fields.has_row_numbers() => Finding::RowNumbers,
        None if reads_all || reading.is_member => return None,
        None if fields.has_labels_between() => Finding::LabelsBetween { is_sure: false },
        None if matches!(reading.wanted, Wanted::Nothing | Wanted::Anything) => {
            return fields.unread_fields();
        }
        None => return None,
    };
    Some((finding, table.place(first)))
}

/// The distinct fields after the second.
struct Unread<'a> {
    numbers: Vec<&'a str>,
    words: Vec<&'a str>,
}

impl Unread<'_> {
    fn are_whole_numbers(&self) -> bool {
        self.words.is_empty() && self.numbers.iter().all(|number| number.parse::<u64>().is_ok())
    }
}

/// The first rows and the first row of each width, beside the graph of all rows.
struct Fields<'a> {
    graph: &'a RawGraph,
    table: &'a Table<'a>,
    tally: &'a Tally,
    rows: Vec<Vec<&'a str>>,
    /// The number of edges that leave each vertex, up to 2.
    out_degrees: OnceCell<Vec<u8>>,
}

impl<'a> Fields<'a> {
    fn new(graph: &'a RawGraph, table: &'a Table<'a>, tally: &'a Tally) -> Self {
        let sampled =
            table.sample.iter().map(|row| row.fields.iter().map(|field| &**field).collect());
        let later = tally
            .examples()
            .filter(|example| table.sample.iter().all(|row| row.width != example.width));
        let later = later.map(|example| example.fields.iter().map(String::as_str).collect());
        Self {
            graph,
            table,
            tally,
            rows: sampled.chain(later).collect(),
            out_degrees: OnceCell::new(),
        }
    }

    fn column(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.rows
            .iter()
            .filter_map(move |row| row.get(column).copied())
            .filter(|field| !field.is_empty())
    }

    fn distinct(&self, column: usize) -> usize {
        self.column(column).collect::<FxHashSet<_>>().len()
    }

    fn is_vertex(&self, name: &str) -> bool {
        self.graph.vertices.id(name).is_some()
    }

    fn out_degrees(&self) -> &[u8] {
        self.out_degrees.get_or_init(|| {
            let mut degrees = vec![0u8; self.graph.vertices.len()];
            for &(from, _) in &self.graph.edges {
                degrees[from as usize] = 2.min(degrees[from as usize] + 1);
            }
            degrees
        })
    }

    fn is_source(&self, name: &str) -> bool {
        self.graph.vertices.id(name).is_some_and(|vertex| self.out_degrees()[vertex as usize] > 0)
    }

    /// An adjacency list has one line for each vertex.
    fn has_each_source_once(&self) -> bool {
        self.distinct(0) == self.rows.len() && self.out_degrees().iter().all(|&degree| degree < 2)
    }

    fn only_width(&self) -> Option<usize> {
        let mut widths = self.tally.widths();
        widths.next().filter(|_| widths.next().is_none())
    }

    /// A square of numbers with zeros on its diagonal or nothing above 1, or rows that begin with
    /// the header's names.
    fn is_matrix(&self) -> bool {
        if let Some(header) = self.table.header.as_ref().filter(|header| header.has_row_names()) {
            let mut names = header.row.fields[1..].iter().zip(self.column(0));
            return self.tally.row_count() + 1 == header.row.width as u64
                && names.all(|(above, left)| above == left);
        }
        let mut fields = self.rows.iter().flatten();
        let is_zero = |field: &&str| field.parse() == Ok(0.0);
        self.only_width().is_some_and(|width| width >= 3 && width as u64 == self.tally.row_count())
            && fields.clone().all(|field| is_number(field))
            && (fields.all(|field| is_zero(field) || field.parse() == Ok(1.0))
                || self.rows.iter().enumerate().all(|(at, row)| row.get(at).is_some_and(is_zero)))
    }

    /// The sign that ends each source or each target between blanks, as in `app: main.o`.
    fn sign_in_names(&self) -> Option<char> {
        let is_marked = |column, sign| self.column(column).all(|name| name.ends_with(sign));
        let is_unmarked =
            |column, sign| !self.column(column).any(|name| name.ends_with(sign) && name.len() > 1);
        let is_in_one_column = |&sign: &char| {
            is_marked(0, sign) && is_unmarked(1, sign)
                || is_marked(1, sign) && is_unmarked(0, sign)
                || sign == ':' && is_marked(0, sign)
        };
        let is_between_blanks = !matches!(self.table.syntax.dialect, Dialect::Sheet(_))
            && !is_printed_pair(self.table.head, self.table.sample[0].span.start);
        [':', ',', ';'].into_iter().filter(|_| is_between_blanks).find(is_in_one_column)
    }

    /// Whether the rows are such as `(1,2)` or `edge(1,2).`
    fn are_rows_in_brackets(&self) -> bool {
        let is_cut = |row: &Vec<&str>| {
            let opens = row[0].matches(['(', '[']).count() > row[0].matches([')', ']']).count();
            opens && row[1..].iter().any(|field| field.contains([')', ']']))
        };
        self.rows.iter().all(is_cut)
    }

    fn is_indented_tree(&self) -> bool {
        let is_indented =
            |row: &Row<'_>| self.table.head.content[row.span.clone()].starts_with([' ', '\t']);
        !is_indented(&self.table.sample[0])
            && self.table.sample.iter().any(is_indented)
            && !self.column(0).any(is_number)
            && !self.column(1).any(|name| self.is_source(name))
    }

    /// Whether the header calls the first of several columns an id, or it counts up beside two
    /// columns of words.
    fn has_row_numbers(&self) -> bool {
        let numbers: Option<Vec<u64>> =
            self.table.column(0).map(|field| field.parse().ok()).collect();
        let counts_up = numbers.is_some_and(|it| {
            it.len() > 1
                && it[0] <= 1
                && it.windows(2).all(|pair| pair[1].checked_sub(1) == Some(pair[0]))
        });
        let name = self.table.header.as_ref().and_then(|header| header.row.field(0));
        let is_named = name.is_some_and(|name| {
            ["id", "index"].contains(&Name::new(name).letters())
                || counts_up
                    && ["#", "x", "row", "no", "nr", "rowid"].contains(&&*name.to_lowercase())
        });
        let has_words = |column| !self.column(column).any(is_number);
        self.only_width() >= Some(3) && (is_named || counts_up && has_words(1) && has_words(2))
    }

    /// Whether the rows are like `ann knows bo`, or have a sign between two names.
    fn has_labels_between(&self) -> bool {
        let is_sign = |field: &str| !field.contains(char::is_alphanumeric);
        let repeats_like_labels = || {
            2 * self.distinct(1) <= self.rows.len()
                && self.distinct(1) < self.distinct(2)
                && !self.column(2).any(|field| is_number(field) || is_dictionary(field))
        };
        self.only_width() == Some(3)
            && !self.column(1).any(is_number)
            && (self.column(1).all(is_sign)
                || self.column(2).any(|name| self.is_source(name))
                || repeats_like_labels())
            && !self.column(1).any(|name| self.is_source(name))
    }

    /// Fields after the second are left out in silence if they look like labels, indexes or weights.
    fn unread_fields(&self) -> Option<(Finding, Place)> {
        let widths: Vec<_> = self.tally.widths().collect();
        let header_width = self.table.header.as_ref().map_or(0, |header| header.row.width);
        let unread = self.rows.iter().flat_map(|row| row.iter().skip(2).copied());
        let unread: FxHashSet<_> =
            unread.filter(|field| !field.is_empty() && !is_dictionary(field)).collect();
        if unread.is_empty() || self.tally.most_fields() <= header_width {
            return None;
        }
        let (numbers, words) = unread.into_iter().partition(|field| is_number(field));
        let unread = Unread { numbers, words };
        let finding = if self.are_vertices(&unread, &widths) {
            Finding::MoreVertices
        } else if self.are_values(&unread, &widths) {
            return None;
        } else {
            Finding::MoreWords
        };
        let is_blamed = |&&width: &&usize| width > 2 && !self.have_most_rows(width);
        let width = widths.iter().find(is_blamed).or(widths.last())?;
        Some((finding, self.tally.first_place(*width)?))
    }

    fn have_most_rows(&self, width: usize) -> bool {
        2 * self.tally.rows_of_width(width) >= self.tally.row_count()
    }

    fn are_targets_numbers(&self) -> bool {
        self.column(1).all(is_number)
    }

    /// Whether the unread fields look like more successors, or more pairs.
    fn are_vertices(&self, unread: &Unread<'_>, widths: &[usize]) -> bool {
        let count = |fields: &[&str]| fields.iter().filter(|field| self.is_vertex(field)).count();
        if let known @ 1.. = count(&unread.words) {
            return 2 * known >= unread.words.len() || self.has_each_source_once();
        }
        // A weight is often the number of some vertex, so numbers need more than that.
        let has_vertex_in = |column| self.column(column).any(|field| self.is_vertex(field));
        unread.are_whole_numbers()
            && self.are_targets_numbers()
            && match *widths {
                [3] => false,
                [4] if self.rows.len() > 1 => {
                    2 * count(&unread.numbers) > unread.numbers.len()
                        && has_vertex_in(2)
                        && has_vertex_in(3)
                }
                [_] => count(&unread.numbers) > 0,
                [2, 3] => self.has_each_source_once(),
                _ => true,
            }
    }

    /// Whether the unread fields look like what other commands read, and not like the rest of
    /// names that have blanks.
    fn are_values(&self, unread: &Unread<'_>, widths: &[usize]) -> bool {
        let has_words_in = |column| self.column(column).any(|field| !is_number(field));
        let has_only_words_in = |column| !self.column(column).any(is_number);
        // Labels repeat, and edges mostly meet.
        let third_repeats = || self.distinct(2) < self.rows.len();
        let edges_meet = || self.column(1).any(|name| self.is_source(name));
        let are_numbered = self.are_targets_numbers();
        match *widths {
            [3] => {
                are_numbered
                    || !has_only_words_in(2)
                    || self.rows.len() < 3
                    || third_repeats()
                    || edges_meet()
            }
            [_] => are_numbered || !has_only_words_in(2) || !has_words_in(3) || third_repeats(),
            // `U V LABEL [INDEX]`
            [3, 4] => {
                has_only_words_in(2)
                    && (are_numbered || !has_words_in(3) || self.has_word_indexes())
            }
            // `U V [WEIGHT]`
            [2, 3] if unread.words.is_empty() => {
                are_numbered || !unread.are_whole_numbers() || self.have_most_rows(3)
            }
            // `U V [LABEL]`
            [2, 3] => are_numbered && unread.numbers.is_empty() && self.have_most_rows(3),
            _ => false,
        }
    }

    /// Whether words in the fourth column are indexes, and not labels that a blank in a name moved
    /// there, nor successors in an adjacency list.
    fn has_word_indexes(&self) -> bool {
        let labels: FxHashSet<_> = self.column(2).collect();
        !self.column(3).any(|index| labels.contains(index)) && !self.has_each_source_once()
    }
}
