//! Tables in JSON: a row a line, or a document with a list of edges, such as networkx's node-link.

use std::borrow::Cow;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::cells::Texts;
use super::{Batch, Batches, Cell, Cells, Selection, TypedTable};
use crate::bytes::Blocks;
use crate::page::Page;
use crate::pushdown::json::{Entries, Key};
use crate::{Error, Format, GraphReader, Names};

/// Any row may bring a new key, and each column takes room for all rows.
const MOST_COLUMNS: usize = 256;
const ROWS_AT_ONCE: usize = 1 << 16;
/// What a document may call its list of edges. The last is what the command prints.
pub(crate) const LISTS: [&str; 3] = ["edges", "links", "pairs"];

/// An object, or an array whose keys are its positions.
pub(crate) type Row<'a> = Entries<'a, &'a RawValue>;

/// Which kind of JSON `head` begins as. A row is all of its line, and has no list of edges in it.
pub(crate) fn format(head: Page<'_>) -> Format {
    let (_, line) = head.lines().next().unwrap_or_default();
    let is_list = |(key, value): &(Key<'_>, &RawValue)| match key {
        Key::Name(name) => LISTS.contains(&&**name) && value.get().starts_with('['),
        Key::Number(_) => head.lines().nth(1).is_none() && value.get().starts_with(['[', '{']),
    };
    let is_row = serde_json::from_str::<Row<'_>>(line)
        .is_ok_and(|row| !row.0.is_empty() && !row.0.iter().any(is_list));
    if is_row { Format::JsonLines } else { Format::NodeLink }
}

/// All rows, since any of them may be the first with some key.
#[derive(Default)]
pub(crate) struct JsonTable {
    names: Names,
    columns: Vec<Texts>,
    len: usize,
}

impl JsonTable {
    pub(crate) fn of_lines(
        reader: &GraphReader,
        head: Page<'_>,
        blocks: &mut Blocks<'_>,
    ) -> Result<Self, Error> {
        let mut table = Self::default();
        blocks.for_each_page(head, |page| {
            page.lines().try_for_each(|(_, line)| table.push(reader, page, line, ""))
        })?;
        Ok(table)
    }

    /// The rows of the array `list`, which is a part of `page`, without the key that is `left_out`.
    pub(crate) fn of_list(
        reader: &GraphReader,
        page: Page<'_>,
        list: &str,
        left_out: &str,
    ) -> Result<Self, Error> {
        let mut table = Self::default();
        parse::<Vec<&RawValue>>(page, list)?
            .iter()
            .try_for_each(|row| table.push(reader, page, row.get(), left_out))?;
        Ok(table)
    }

    fn push(
        &mut self,
        reader: &GraphReader,
        page: Page<'_>,
        row: &str,
        left_out: &str,
    ) -> Result<(), Error> {
        for (key, value) in parse::<Row<'_>>(page, row)?.0 {
            let name = match key {
                Key::Number(at @ ..4) => ["source", "target", "label", "index"][at as usize].into(),
                ref key => key.text(),
            };
            if name == left_out {
                continue;
            }
            let column = self.names.insert(&name) as usize;
            if column == MOST_COLUMNS {
                return Err(page
                    .error_at(
                        offset(page, row),
                        format_args!("the rows may have at most {MOST_COLUMNS} keys"),
                    )
                    .limit());
            }
            self.columns.resize_with(self.names.len(), Texts::default);
            self.columns[column].put(self.len, &text(page, value)?);
        }
        self.len += 1;
        if self.len.is_multiple_of(1 << 12) {
            reader.check_limits(page.name, self.len, self.heap_bytes())
        } else {
            Ok(())
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.columns.iter().map(Texts::heap_bytes).sum()
    }
}

/// The rows of a column from this one on.
struct Rest<'a>(&'a Texts, usize);

impl Cells for Rest<'_> {
    fn get(&self, row: usize) -> Cell<'_> {
        self.0.get(self.1 + row)
    }
}

impl TypedTable for JsonTable {
    fn columns(&self) -> Vec<(String, Option<String>)> {
        self.names.iter().map(|name| (name.to_owned(), None)).collect()
    }

    fn batches(&self, selection: Selection<'_>) -> Result<Batches<'_>, String> {
        let columns = selection.columns.to_vec();
        Ok(Box::new((0..self.len).step_by(ROWS_AT_ONCE).map(move |first| {
            let columns =
                columns.iter().map(|&at| Box::new(Rest(&self.columns[at], first)) as _).collect();
            Ok(Batch { len: ROWS_AT_ONCE.min(self.len - first), columns })
        })))
    }
}

fn offset(page: Page<'_>, part: &str) -> usize {
    part.as_ptr().addr() - page.content.as_ptr().addr()
}

/// `part` is a part of `page`.
pub(crate) fn parse<'a, T: Deserialize<'a>>(page: Page<'_>, part: &'a str) -> Result<T, Error> {
    serde_json::from_str(part).map_err(|error| {
        let (at, message) = crate::pushdown::json::locate(part, &error);
        page.error_at(
            offset(page, at.unwrap_or(part)),
            format_args!("this is not valid JSON: {message}"),
        )
    })
}

/// `value` as a name, which is empty for null. An integer keeps all of its digits.
pub(crate) fn text<'a>(page: Page<'_>, value: &'a RawValue) -> Result<Cow<'a, str>, Error> {
    let written = value.get();
    Ok(match written.as_bytes() {
        b"null" => "".into(),
        [b'"', ..] if !written.contains('\\') => written[1..written.len() - 1].into(),
        [b'"', ..] => parse::<String>(page, written)?.into(),
        // A tuple of networkx is one name, however it is laid out.
        [b'[' | b'{', ..] => parse::<serde_json::Value>(page, written)?.to_string().into(),
        _ => match written.parse().ok().filter(|_| written.contains(['.', 'e', 'E'])) {
            Some(number) => Cell::Real(number).text().unwrap_or_default(),
            None => written.into(),
        },
    })
}
