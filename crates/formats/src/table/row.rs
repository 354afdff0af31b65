//! Reading the rows of one block.

use super::facts::bare;
use super::frames::{Frames, Line};
use super::layout::{Basis, Keys, Layout};
use super::tally::Tally;
use super::{Table, doubts, is_null};
use crate::advice::{Advice, Keyword};
use crate::names::Key;
use crate::number::{self, not_a_weight};
use crate::page::Page;
use crate::raw::{RawGraph, Value};
use crate::reading::{Reading, Wanted, Way};
use crate::record::{Dialect, Records, Syntax};
use crate::{Direction, Error, GraphReader, Names, Quotes, python};

/// All that is needed to read any block of a table.
pub(super) struct RowReader<'a> {
    reader: &'a GraphReader,
    pub(super) wanted: Wanted<'a>,
    pub(super) file: &'a str,
    syntax: Syntax,
    layout: &'a Layout,
    /// The number of fields in the first row.
    usual_width: Option<usize>,
    /// Whether values keep the quotes and blanks that are to be taken off.
    has_raw_values: bool,
}

impl<'a> RowReader<'a> {
    pub(super) fn new<'r: 'a>(
        reading: &Reading<'r>,
        table: &Table<'a>,
        layout: &'a Layout,
    ) -> Self {
        let Reading { reader, wanted, .. } = *reading;
        Self {
            reader,
            wanted,
            file: table.head.name,
            syntax: table.syntax,
            layout,
            usual_width: table.sample.first().map(|row| row.width),
            has_raw_values: table.syntax.dialect == Dialect::Facts
                && reader.quotes != Some(Quotes::Keep),
        }
    }

    /// Reads the rows of `page` from byte `start` on. `id_of` numbers a vertex, with the help of
    /// the graph's names.
    ///
    /// A row that ends inside quotes is an error only if the page `is_last`. Else reading stops
    /// before that row, and the result is the byte at which it begins.
    pub(super) fn read_page(
        &self,
        (page, start, is_last): (Page<'_>, usize, bool),
        graph: &mut RawGraph,
        tally: &mut Tally,
        id_of: impl Fn(&mut Names, Key<'_>) -> u32,
    ) -> Result<Option<usize>, Error> {
        let (content, layout, mut at) = (page.content, self.layout, start);
        let (mut records, mut frames) = (Records::new(page, self.syntax), Frames::new());
        // `--columns` may name one column twice.
        let is_apart = |end| ![layout.label, layout.index, layout.weight].contains(&Some(end));
        let may_learn = is_apart(layout.from) && is_apart(layout.to);
        let has_values = graph.keeps_labels || graph.keeps_weights;
        let unfinished = loop {
            let line = Line::at(content.as_bytes(), at);
            if let Some(line) = &line
                && let Some((value, width)) = frames.value(line)
            {
                let from = id_of(&mut graph.vertices, Key::Number(line.numbers[0]));
                let to = id_of(&mut graph.vertices, Key::Number(line.numbers[1]));
                graph.push(from, to, value);
                tally.add_row_of(width);
                at = line.end;
                continue;
            }
            let comments = records.comments().len();
            records.seek(at);
            match records.advance() {
                Ok(true) => at = records.span().end,
                Ok(false) => break None,
                Err(_) if records.is_inside_quotes() && !is_last => {
                    break Some(records.span().start);
                }
                Err(error) => return Err(error),
            }
            let Some(ends) = self.ends(&records) else {
                let vertex = self.without_ends(&records, tally)?;
                vertex.map(|name| id_of(&mut graph.vertices, Key::of(name)));
                continue;
            };
            let width = tally.add_row(&records);
            if matches!(content.as_bytes()[records.span().start], b'#' | b'%') {
                tally.rows_like_comments.add(|| records.place());
            }
            let from = id_of(&mut graph.vertices, Key::of(ends[0]));
            let to = id_of(&mut graph.vertices, Key::of(ends[1]));
            let way = self.way(&records, tally);
            let (value, is_final) =
                if has_values { self.value(&records, graph, tally)? } else { (Value::NONE, true) };
            match way.filter(|_| self.reader.direction == Some(Direction::Marked)) {
                None => graph.push(from, to, value),
                Some(way) => {
                    graph.push(to, from, value);
                    if way == Way::Both && from != to {
                        // Read anew, as a weight may be put right later, edge by edge.
                        let (value, _) = self.value(&records, graph, tally)?;
                        graph.push(from, to, value);
                    }
                }
            }
            if let Some(line) = &line
                && may_learn
                && is_final
                && way.is_none()
                && records.comments().len() == comments
                && records.span() == (line.spans[0].start..line.end)
                && (0..2).all(|end| std::ptr::eq(ends[end], &content[line.spans[end].clone()]))
            {
                frames.learn(line, (value, width));
            }
        };
        for span in records.comments() {
            let is_like_row =
                |line: &str| doubts::has_shape_of_row(line, self.syntax, self.usual_width);
            tally.comments.add(page, span.start, &content[span.clone()], is_like_row);
        }
        Ok(unfinished)
    }

    /// The two vertices of a row that has them, and no more fields than it may.
    #[inline]
    fn ends<'r>(&self, records: &'r Records<'_>) -> Option<[&'r str; 2]> {
        let ends = [field(records, Some(self.layout.from))?, field(records, Some(self.layout.to))?];
        (records.fields().len() <= self.layout.most_fields).then_some(ends)
    }

    /// Passes over a row that lacks an end, and gives the vertex that it names instead.
    #[cold]
    fn without_ends<'r>(
        &self,
        records: &'r Records<'_>,
        tally: &mut Tally,
    ) -> Result<Option<&'r str>, Error> {
        let Layout { from, to, vertex, most_fields, basis, .. } = *self.layout;
        let lacks = |column| field(records, Some(column)).is_none();
        if records.fields().len() > most_fields
            || from.max(to) >= records.width()
                && (basis != Basis::Names || !lacks(from) || !lacks(to))
        {
            return Err(self.wrong_width(records));
        }
        let vertex = field(records, vertex).filter(|_| lacks(from) && lacks(to));
        if vertex.is_none() {
            tally.rows_without_ends.add(|| records.place());
        }
        Ok(vertex.or(field(records, Some(from))).or(field(records, Some(to))))
    }

    #[cold]
    fn lacking(&self, records: &Records<'_>, column: usize) -> Error {
        if column >= records.width() {
            return self.wrong_width(records);
        }
        let role = self.layout.role(column);
        records.error(format_args!("field {} is empty, and should be the {role}", column + 1))
    }

    #[cold]
    fn wrong_width(&self, records: &Records<'_>) -> Error {
        let (shape, count) = (self.layout.shape(self.wanted), records.fields().len());
        let (plural, advice) = match count {
            1 => (
                "",
                Advice::new(
                    "`{}` names another separator, and `{}` takes a vertex alone",
                    [Keyword::Separator.alone(), Keyword::Format.is("adjacency")],
                ),
            ),
            _ if count > self.layout.most_fields => (
                "s",
                Advice::new(
                    "a name with a blank or a separator needs double quotes, and `{}` leaves out the rest",
                    [Keyword::Columns.is("1,2,3")],
                ),
            ),
            _ => (
                "s",
                Advice::new(
                    "`{}` names another separator, and `{}` other columns",
                    [Keyword::Separator.alone(), Keyword::Columns.alone()],
                ),
            ),
        };
        records
            .error(format_args!("expected {shape}, but found {count} field{plural}"))
            .with_remedy(advice)
    }

    /// The way that a row's mark gives its edge, if that is not forward.
    #[inline]
    fn way(&self, records: &Records<'_>, tally: &mut Tally) -> Option<Way> {
        let (column, words) = self.layout.direction?;
        let mark = field(records, Some(column))?;
        let way = Some(words.way(mark)).filter(|&way| way != Way::Forward)?;
        let (rows, first_mark) = &mut tally.marked_rows;
        if rows.count == 0 {
            mark.clone_into(first_mark);
        }
        rows.add(|| records.place());
        Some(way)
    }

    /// The value of the row that gives the next edge of `graph`, and whether that is final.
    #[inline(always)]
    fn value(
        &self,
        records: &Records<'_>,
        graph: &mut RawGraph,
        tally: &mut Tally,
    ) -> Result<(Value, bool), Error> {
        let layout = self.layout;
        let text = |column| {
            field(records, column).map(|text| if self.has_raw_values { bare(text) } else { text })
        };
        let (mut value, mut is_final) = (Value::NONE, true);
        if let Some(keys) = &layout.keys {
            value = self.value_in_dictionary(records, keys, graph, tally)?;
        } else {
            match (text(layout.label), text(layout.index), self.wanted) {
                (Some(label), index, _) => value.label = graph.labels.insert(label, index),
                (None, Some(index), Wanted::Indexes) => {
                    value.label = graph.labels.insert(index, None)
                }
                (None, _, Wanted::Terminals(..))
                    if layout.basis != Basis::Names || layout.label >= Some(records.width()) =>
                {
                    return Err(self.lacking(records, layout.label.unwrap_or_default()));
                }
                _ => {}
            }
            if let Some(weight) = text(layout.weight) {
                let read = match self.reader.decimal_mark {
                    None => tally.decimals.read(records, weight, graph.edges.len()),
                    mark => number::parse(weight, mark).map(|weight| (weight, true)),
                };
                (value.weight, is_final) = match read {
                    Some(read) => read,
                    None => (self.bad_weight(records, weight, tally)?, true),
                };
            } else if layout.needs_weights {
                return Err(records.error("the weight is empty").with_remedy(Advice::new(
                    "`{}` stands in for it",
                    [Keyword::DefaultWeight.is("NUMBER")],
                )));
            }
        }
        tally.gaps.notice(self.wanted, value, || records.place());
        Ok((value, is_final))
    }

    fn value_in_dictionary(
        &self,
        records: &Records<'_>,
        keys: &Keys,
        graph: &mut RawGraph,
        tally: &mut Tally,
    ) -> Result<Value, Error> {
        let dictionary = field(records, self.layout.label.or(self.layout.weight)).unwrap_or("{}");
        if !python::is_dictionary(dictionary) {
            return Err(records.error_in(dictionary, "expected a dictionary, as in the rows above"));
        }
        let mut value = Value::NONE;
        for (key, text) in
            python::entries(dictionary).filter(|(_, text)| !["", "None"].contains(&&**text))
        {
            if key == keys.weight
                && graph.keeps_weights
                && (!graph.keeps_labels || key != keys.label || number::is_number(&text))
            {
                value.weight = match number::parse(&text, self.reader.decimal_mark) {
                    Some(weight) => weight,
                    None => self.bad_weight(records, &text, tally)?,
                };
            } else if key == keys.label && graph.keeps_labels {
                let index = python::entries(dictionary)
                    .find(|entry| entry.0 == "index" && entry.1 != "None");
                let index = index
                    .filter(|_| matches!(self.wanted, Wanted::Terminals(..) | Wanted::Anything));
                value.label = graph.labels.insert(&text, index.as_ref().map(|entry| &*entry.1));
            } else if graph.keeps_weights
                && tally.gaps.possible_weights.is_none()
                && number::is_number(&text)
            {
                tally.gaps.suggest_attribute(&key);
            }
        }
        Ok(value)
    }

    /// It is an error where weights are needed, and else no weight.
    #[cold]
    fn bad_weight(
        &self,
        records: &Records<'_>,
        text: &str,
        tally: &mut Tally,
    ) -> Result<f64, Error> {
        let message = || not_a_weight(text, self.reader.decimal_mark);
        if self.wanted.needs_weights(self.reader) {
            let error = records.error_in(text, message());
            let may_be_header = tally.row_count() == 1
                && self.reader.header.is_none()
                && self.layout.basis != Basis::Names;
            let remedy = Advice::new(
                "if this line names the columns, give `{}`",
                [Keyword::Header.is("yes")],
            );
            return Err(
                if may_be_header && !records.fields().iter().any(|it| number::is_number(it)) {
                    error.with_remedy(remedy)
                } else {
                    error
                },
            );
        }
        tally.first_bad_weight.get_or_insert_with(|| (message(), records.place_of(text)));
        Ok(f64::NAN)
    }
}

/// The field in `column`, unless it is null or missing.
#[inline]
fn field<'r>(records: &'r Records<'_>, column: Option<usize>) -> Option<&'r str> {
    records.fields().get(column?).map(|field| &**field).filter(|field| !is_null(records, field))
}
