//! Lines of fields.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use crate::{Error, Text, word};

/// How the lines of a text are cut into fields. In all but `Facts`, double quotes hold a
/// field together, with `""` for a quote, and a line that begins with `#` or `%` is a comment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// At runs of spaces and tabs. A lone `#` begins a comment.
    Blanks,
    /// At tabs, or at blanks on a line where tabs give fewer fields than this.
    TabsOrBlanks(usize),
    /// At this byte, as spreadsheets write. They do not quote a name such as `#1`, so a line
    /// with the separator is a comment only if a blank follows its mark.
    Sheet(u8),
    /// At tabs, as Soufflé writes: no comments, and quotes count only around a whole field.
    Facts,
}

impl Dialect {
    pub(crate) fn separator(self) -> Option<u8> {
        match self {
            Self::Blanks => None,
            Self::TabsOrBlanks(_) | Self::Facts => Some(b'\t'),
            Self::Sheet(separator) => Some(separator),
        }
    }
}

/// The lines of a text that hold fields. Empty fields at the end of a line are dropped.
pub(crate) struct Records<'a> {
    text: &'a Text,
    /// The text up to where reading ends.
    content: &'a str,
    dialect: Dialect,
    at: usize,
    line_start: usize,
    fields: Vec<Cow<'a, str>>,
    tight_comments: Vec<usize>,
}

impl<'a> Records<'a> {
    pub(crate) fn new(text: &'a Text) -> Self {
        Self::within(text, Dialect::Blanks, 0..text.as_str().len())
    }

    /// `bytes` must begin and end between lines.
    pub(crate) fn within(text: &'a Text, dialect: Dialect, bytes: Range<usize>) -> Self {
        let (content, at) = (&text.as_str()[..bytes.end], bytes.start);
        Self {
            text,
            content,
            dialect,
            at,
            line_start: at,
            fields: Vec::new(),
            tight_comments: Vec::new(),
        }
    }

    /// Goes on at byte `at`, where a line begins.
    pub(crate) fn seek(&mut self, at: usize) {
        self.at = at;
    }

    /// Moves to the next line that has fields, and tells whether there is one.
    #[inline]
    pub(crate) fn advance(&mut self) -> Result<bool, Error> {
        if self.take_plain_line().is_some() { Ok(true) } else { self.take_any_line() }
    }

    /// The common case, eight bytes at a time: unquoted ASCII fields with one byte between them.
    #[inline]
    fn take_plain_line(&mut self) -> Option<()> {
        let (bytes, mut start) = (self.content.as_bytes(), self.at);
        let (separator, other) =
            self.dialect.separator().map_or((b' ', b'\t'), |only| (only, only));
        self.fields.clear();
        loop {
            let end = word::plain_end(bytes, start, separator)?;
            if end == start || matches!(bytes[start], b'"' | b'#' | b'%') {
                return None;
            }
            self.fields.push(Cow::Borrowed(self.content.get(start..end)?));
            start = match bytes[end..] {
                [b'\n', ..] => end + 1,
                [b'\r' | b' ', b'\n', ..] => end + 2,
                [byte, ..] if byte == separator || byte == other => {
                    start = end + 1;
                    continue;
                }
                _ => return None,
            };
            self.line_start = std::mem::replace(&mut self.at, start);
            return Some(());
        }
    }

    fn take_any_line(&mut self) -> Result<bool, Error> {
        self.fields.clear();
        while self.fields.is_empty() && self.at < self.content.len() {
            // Files that were joined keep their byte-order marks.
            self.at =
                self.content.len() - self.content[self.at..].trim_start_matches('\u{feff}').len();
            self.line_start = self.at;
            if self.skip_comment() {
                continue;
            }
            self.split(self.dialect.separator())?;
            if matches!(self.dialect, Dialect::TabsOrBlanks(least) if self.fields.len() < least) {
                self.fields.clear();
                self.at = self.line_start;
                self.split(None)?;
            }
        }
        Ok(!self.fields.is_empty())
    }

    fn skip_comment(&mut self) -> bool {
        let rest = self.content[self.at..].trim_start_matches([' ', '\t']);
        if self.dialect == Dialect::Facts || !rest.starts_with(['#', '%']) {
            return false;
        }
        let line = &rest[..rest.find(['\n', '\r']).unwrap_or(rest.len())];
        let is_tight = line[1..].starts_with(|c: char| !c.is_whitespace() && !"#%".contains(c));
        match self.dialect {
            Dialect::Sheet(separator) if is_tight && line.contains(char::from(separator)) => {
                return false;
            }
            _ if is_tight => self.tight_comments.push(self.at),
            _ => {}
        }
        self.at = self.content.len() - rest.len() + line.len();
        true
    }

    /// Takes the fields up to the end of the line, and the end.
    fn split(&mut self, separator: Option<u8>) -> Result<(), Error> {
        let (content, bytes) = (self.content, self.content.as_bytes());
        let is_padding = |byte: u8| matches!(byte, b' ' | b'\t') && Some(byte) != separator;
        let is_line_end = |byte: u8| matches!(byte, b'\n' | b'\r');
        let ends_field =
            |byte| is_line_end(byte) || separator.map_or(is_padding(byte), |only| byte == only);
        let find = |from: usize, wanted: &dyn Fn(u8) -> bool| {
            bytes[from..].iter().position(|&byte| wanted(byte)).map_or(bytes.len(), |at| from + at)
        };
        let mut filled = 0;
        loop {
            let start = find(self.at, &|byte| !is_padding(byte));
            if bytes.get(start) == Some(&b'"') && self.dialect != Dialect::Facts {
                let end = self.push_quoted(start, separator.is_some())?;
                self.at = find(end, &|byte| ends_field(byte) || !is_padding(byte));
                if bytes.get(self.at).is_some_and(|&byte| !ends_field(byte)) {
                    return Err(self.text.error_at(self.at, "a closing quote must end its field"));
                }
            } else {
                self.at = find(start, &ends_field);
                match content[start..self.at].trim() {
                    "#" if separator.is_none() => self.at = find(start, &is_line_end),
                    "" if separator.is_none() => {}
                    field => self.fields.push(without_quotes(field).into()),
                }
            }
            if self.fields.last().is_some_and(|field| !field.is_empty()) {
                filled = self.fields.len();
            }
            let is_last = bytes.get(self.at).is_none_or(|&byte| is_line_end(byte));
            self.at =
                bytes.len().min(self.at + 1 + usize::from(bytes[self.at..].starts_with(b"\r\n")));
            if is_last {
                self.fields.truncate(filled);
                return Ok(());
            }
        }
    }

    /// Takes the field whose quote is at `start`, and returns where it ends.
    fn push_quoted(&mut self, start: usize, may_span_lines: bool) -> Result<usize, Error> {
        let bytes = self.content.as_bytes();
        let stop = if may_span_lines { b'"' } else { b'\n' };
        let mut at = start;
        while bytes.get(at) == Some(&b'"') {
            match memchr::memchr2(b'"', stop, &bytes[at + 1..]) {
                Some(length) if bytes[at + 1 + length] == b'"' => at += length + 2,
                _ => return Err(self.text.error_at(start, "this quote is not closed")),
            }
        }
        let field = &self.content[start + 1..at - 1];
        self.fields.push(if field.contains('"') {
            field.replace("\"\"", "\"").into()
        } else {
            field.into()
        });
        Ok(at)
    }

    #[inline]
    pub(crate) fn fields(&self) -> &[Cow<'a, str>] {
        &self.fields
    }

    /// The bytes of the current line.
    pub(crate) fn span(&self) -> Range<usize> {
        self.line_start..self.at
    }

    /// Where the comments so far begin that have no blank after their mark.
    pub(crate) fn tight_comments(&self) -> &[usize] {
        &self.tight_comments
    }

    /// An error on the current line.
    #[cold]
    pub(crate) fn error(&self, message: impl fmt::Display) -> Error {
        self.text.error_at(self.line_start, message)
    }

    /// An error at `field`, one of the current line's.
    #[cold]
    pub(crate) fn error_in(&self, field: &str, message: impl fmt::Display) -> Error {
        let offset = field.as_ptr().addr().wrapping_sub(self.content.as_ptr().addr());
        self.text
            .error_at(if self.span().contains(&offset) { offset } else { self.line_start }, message)
    }
}

fn without_quotes(field: &str) -> &str {
    field.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(field)
}

/// `name` as a field of an edge list: in quotes, if it would not read back without them.
///
/// ```
/// assert_eq!(cflreach_formats::quote("main"), "main");
/// assert_eq!(cflreach_formats::quote("New York"), "\"New York\"");
/// ```
pub fn quote(name: &str) -> Cow<'_, str> {
    let is_blank = |c: char| c <= ' ' || c.is_whitespace();
    let is_like_dot_attributes = name.starts_with('[') && name.contains('=');
    if name.is_empty()
        || is_like_dot_attributes
        || name.starts_with(['"', '#', '%', '\u{feff}'])
        || name.contains(is_blank)
    {
        format!("\"{}\"", name.replace('"', "\"\"")).into()
    } else {
        name.into()
    }
}

/// Whether the line at byte `start` is two names as [`quote`] gives them, with a tab between.
/// That is how pairs are printed, and they must read back whatever else they look like.
pub(crate) fn is_printed_pair(text: &Text, start: usize) -> bool {
    let mut records = Records::within(text, Dialect::Sheet(b'\t'), start..text.as_str().len());
    records.advance().is_ok()
        && matches!(records.fields(), [from, to]
            if text.as_str()[start..].starts_with(&format!("{}\t{}\n", quote(from), quote(to))))
}

#[cfg(test)]
mod tests {
    use quickcheck::{Gen, QuickCheck};

    use super::*;

    fn lines<'a>(
        mut records: Records<'a>,
        step: fn(&mut Records<'a>) -> Result<bool, Error>,
    ) -> Result<Vec<Vec<Cow<'a, str>>>, String> {
        let mut lines = Vec::new();
        while step(&mut records).map_err(|error| error.to_string())? {
            lines.push(records.fields.clone());
        }
        Ok(lines)
    }

    #[test]
    fn the_fast_path_cuts_lines_as_the_general_one() {
        fn property(picks: Vec<u8>) -> bool {
            const PIECES: [&str; 16] = [
                "a",
                "17",
                "long_name",
                "x",
                " ",
                " ",
                "\t",
                "\t",
                ",",
                "\n",
                "\n",
                "\r\n",
                "#",
                "é",
                "\"q\"",
                "\x7f",
            ];
            let text = Text::new(
                "",
                picks.iter().map(|&pick| PIECES[pick as usize % 16]).collect::<String>(),
            );
            [Dialect::Blanks, Dialect::TabsOrBlanks(3), Dialect::Sheet(b','), Dialect::Facts]
                .into_iter()
                .all(|dialect| {
                    let records = || Records::within(&text, dialect, 0..text.as_str().len());
                    lines(records(), Records::advance) == lines(records(), Records::take_any_line)
                })
        }
        QuickCheck::new()
            .rng(Gen::from_size_and_seed(30, 1))
            .tests(5000)
            .quickcheck(property as fn(_) -> _);
    }
}
