//! Formats that are read a line at a time, and are no tables.

pub(crate) mod adjacency;
pub(crate) mod arrows;
pub(crate) mod chains;
pub(crate) mod dimacs;
pub(crate) mod matrix_market;
mod numbered;
pub(crate) mod pairs;
pub(crate) mod sif;

use crate::Error;
use crate::account::Finding;
use crate::bytes::Blocks;
use crate::comments::{Comments, is_tight};
use crate::page::Page;
use crate::place::Occurrences;
use crate::reading::Reading;
use crate::record::{Dialect, Records, Syntax};

/// Calls `read` for each line of the file that has fields, and gives the comments.
fn for_each_record(
    head: Page<'_>,
    blocks: &mut Blocks<'_>,
    syntax: Syntax,
    mut read: impl FnMut(&Records<'_>) -> Result<(), Error>,
) -> Result<Comments, Error> {
    let mut comments = Comments::default();
    blocks.for_each_page(head, |page| {
        let mut records = Records::new(page, syntax);
        while records.advance()? {
            read(&records)?;
        }
        for span in records.comments() {
            let is_like_names = |line: &str| is_tight(line) || line.starts_with('%');
            comments.add(page, span.start, &page.content[span.clone()], is_like_names);
        }
        Ok(())
    })?;
    Ok(comments)
}

/// As [`for_each_record`], for a format whose fields are any names. It enters the comments.
fn for_each_list(
    reading: &mut Reading<'_>,
    head: Page<'_>,
    blocks: &mut Blocks<'_>,
    mut read: impl FnMut(&mut Reading<'_>, &Records<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    reading.expect_no_labels()?;
    let dialect = reading.reader.stated_dialect().unwrap_or(Dialect::Blanks);
    reading.account.separator = Some(dialect.separator().unwrap_or(' '));
    let (syntax, mut first_line) = (reading.reader.syntax(dialect), None);
    let mut odd_blanks = Occurrences::default();
    let comments = for_each_record(head, blocks, syntax, |records| {
        let is_header = first_line.is_none() && reading.reader.header == Some(true);
        first_line.get_or_insert_with(|| records.place().line);
        if is_header {
            reading.account.header_line = first_line;
            return Ok(());
        }
        if dialect == Dialect::Blanks {
            let line = &records.page().content[records.span()];
            let is_odd_blank = |c: char| c.is_whitespace() && !c.is_ascii();
            if !line.is_ascii() && !line.contains('"') && line.trim().contains(is_odd_blank) {
                odd_blanks.add(|| records.place());
            }
        }
        read(reading, records)
    })?;
    reading.account.enter_all(Finding::OddBlank, odd_blanks);
    comments.enter(reading, |comment, vertices| {
        let mut words = comment.line.split_whitespace().map(|word| word.trim_end_matches(':'));
        let is_among_lists = first_line.is_some_and(|first| first < comment.place.line);
        is_among_lists && is_tight(&comment.line) || words.any(|word| vertices.id(word).is_some())
    });
    Ok(())
}

/// The lines of `head` before the first that is no comment, without their marks.
pub(crate) fn leading_comments(head: Page<'_>) -> impl Iterator<Item = (usize, &str)> {
    let comments = head.lines().take_while(|(_, line)| line.starts_with(['#', '%']));
    comments.map(|(offset, line)| (offset, line.trim_start_matches(['#', '%']).trim_start()))
}

/// Where `name` has a colon, unless that is the first of two, as in `std::vec`.
fn lone_colon(name: &str) -> Option<usize> {
    name.find(':').filter(|&at| !name[at + 1..].starts_with(':'))
}
