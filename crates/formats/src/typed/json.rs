//! Tables in JSON: a row a line, or a document with a list of edges, such as networkx's node-link.

use std::borrow::Cow;

use cflreach_store::columns::{Cell, TextTable};
use serde::Deserialize;
use serde_json::value::RawValue;

use crate::bytes::Blocks;
use crate::page::Page;
use crate::pushdown::json::{Entries, Key};
use crate::roles::{Role, role};
use crate::{Error, Format, GraphReader};

/// Any row may bring a new key, and each column takes room for all rows.
const MOST_COLUMNS: usize = 256;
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
    // One object alone, such as a package's manifest, is a row only if it names a source.
    let may_be_row = |(key, _): &(Key<'_>, &RawValue)| {
        matches!(key, Key::Number(_))
            || head.lines().nth(1).is_some()
            || role(&key.text()) == Some(Role::From)
    };
    let is_row = serde_json::from_str::<Row<'_>>(line)
        .is_ok_and(|row| row.0.iter().any(may_be_row) && !row.0.iter().any(is_list));
    if is_row { Format::JsonLines } else { Format::NodeLink }
}

/// All rows, since any of them may be the first with some key.
pub(crate) fn of_lines(
    reader: &GraphReader,
    head: Page<'_>,
    blocks: &mut Blocks<'_>,
) -> Result<TextTable, Error> {
    let mut table = TextTable::default();
    blocks.for_each_page(head, |page| {
        page.lines().try_for_each(|(_, line)| push(&mut table, reader, page, line, ""))
    })?;
    Ok(table)
}

/// The rows of the array `list`, which is a part of `page`, without the key that is `left_out`.
pub(crate) fn of_list(
    reader: &GraphReader,
    page: Page<'_>,
    list: &str,
    left_out: &str,
) -> Result<TextTable, Error> {
    let mut table = TextTable::default();
    for row in parse::<Vec<&RawValue>>(page, list)? {
        push(&mut table, reader, page, row.get(), left_out)?;
    }
    Ok(table)
}

fn push(
    table: &mut TextTable,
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
        if name != left_out && table.put(&name, &text(page, value)?) == MOST_COLUMNS {
            let message = format!("the rows may have at most {MOST_COLUMNS} keys");
            return Err(page.error_at(offset(page, row), message).limit());
        }
    }
    match table.end_row() {
        rows if rows.is_multiple_of(1 << 12) => {
            reader.check_limits(page.name, rows, table.heap_bytes())
        }
        _ => Ok(()),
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
