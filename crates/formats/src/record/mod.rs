//! Lines of fields.

mod cutter;
mod printed;

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use self::cutter::{Cutter, line_end_length};
pub(crate) use self::printed::is_printed_pair;
pub use self::printed::{is_like_formula, quote};
use crate::advice::{Advice, Keyword};
use crate::page::Page;
use crate::place::Place;
use crate::{Error, python, word};

/// What parts the fields of a line. In all but `Facts`, double quotes hold a field together, with
/// `""` for a quote, and a line that begins with `#` or `%` is a comment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// Runs of spaces and tabs. A lone `#` begins a comment.
    Blanks,
    /// Tabs, or blanks on a line where tabs give fewer fields than this.
    TabsOrBlanks(usize),
    /// This character, as spreadsheets write. They do not quote a name such as `#1`, so a line
    /// with the separator is a comment only if a blank follows its mark.
    Sheet(char),
    /// Tabs, as Soufflé writes. There are no comments, and a field keeps its quotes and blanks.
    Facts,
}

impl Dialect {
    pub(crate) fn separator(self) -> Option<char> {
        match self {
            Self::Blanks => None,
            Self::TabsOrBlanks(_) | Self::Facts => Some('\t'),
            Self::Sheet(separator) => Some(separator),
        }
    }
}

/// A dialect, and what the user changed about it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Syntax {
    pub(crate) dialect: Dialect,
    /// Whether `#` and `%` begin comments.
    pub(crate) has_comments: Option<bool>,
    pub(crate) keeps_quotes: bool,
}

impl From<Dialect> for Syntax {
    fn from(dialect: Dialect) -> Self {
        Self { dialect, has_comments: None, keeps_quotes: false }
    }
}

/// The lines of a page that hold fields. Empty fields at the end of a line are dropped.
pub(crate) struct Records<'a> {
    page: Page<'a>,
    syntax: Syntax,
    /// The bytes that may part the fields of a plain line.
    plain_separators: [u8; 2],
    at: usize,
    line_start: usize,
    fields: Vec<Cow<'a, str>>,
    /// The number of fields before the empty ones were dropped. 0 for a plain line.
    full_width: usize,
    /// The comments so far: whole lines, and ends of lines.
    comments: Vec<Range<usize>>,
    is_inside_quotes: bool,
}

impl<'a> Records<'a> {
    pub(crate) fn new(page: Page<'a>, mut syntax: Syntax) -> Self {
        if syntax.dialect == Dialect::Facts {
            syntax.has_comments.get_or_insert(false);
            syntax.keeps_quotes = true;
        }
        let plain_separators = match syntax.dialect.separator() {
            None => *b" \t",
            Some(separator) if separator.is_ascii() => [separator as u8; 2],
            // UTF-8 has no such byte, so no line with this separator is plain.
            Some(_) => [0xff; 2],
        };
        Self {
            page,
            syntax,
            plain_separators,
            at: 0,
            line_start: 0,
            fields: Vec::new(),
            full_width: 0,
            comments: Vec::new(),
            is_inside_quotes: false,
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
        let (content, mut start) = (self.page.content, self.at);
        let (bytes, [separator, other]) = (content.as_bytes(), self.plain_separators);
        self.fields.clear();
        loop {
            let end = word::plain_end(bytes, start, separator)?;
            let is_marked = matches!(bytes[start], b'"' | b'#' | b'%' | b'(' | b'{');
            if end == start || is_marked && !self.is_plain(&bytes[start..end]) {
                return None;
            }
            self.fields.push(Cow::Borrowed(content.get(start..end)?));
            start = match bytes[end..] {
                [b'\n', ..] => end + 1,
                [b'\r', b'\n', ..] => end + 2,
                [b' ', b'\n', ..] if self.syntax.dialect != Dialect::Facts => end + 2,
                [byte, ..] if byte == separator || byte == other => {
                    start = end + 1;
                    continue;
                }
                _ => return None,
            };
            self.line_start = std::mem::replace(&mut self.at, start);
            self.full_width = 0;
            return Some(());
        }
    }

    /// Whether a word that begins with a quote, a comment's mark or a bracket is a field as it is.
    fn is_plain(&self, word: &[u8]) -> bool {
        match word[0] {
            b'"' => self.syntax.keeps_quotes,
            b'#' | b'%' => self.syntax.has_comments == Some(false),
            _ => !python::may_open(word),
        }
    }

    fn take_any_line(&mut self) -> Result<bool, Error> {
        let content = self.page.content;
        self.fields.clear();
        while self.fields.is_empty() && self.at < content.len() {
            // Files that were joined keep their byte-order marks.
            self.at = content.len() - content[self.at..].trim_start_matches('\u{feff}').len();
            self.line_start = self.at;
            if self.skip_comment() {
                continue;
            }
            let dialect = self.syntax.dialect;
            self.split(dialect.separator())?;
            if matches!(dialect, Dialect::TabsOrBlanks(least) if self.fields.len() < least) {
                self.fields.clear();
                self.at = self.line_start;
                self.split(None)?;
            }
        }
        Ok(!self.fields.is_empty())
    }

    fn skip_comment(&mut self) -> bool {
        let content = self.page.content;
        let rest = content[self.at..].trim_start_matches([' ', '\t']);
        if self.syntax.has_comments == Some(false) || !rest.starts_with(['#', '%']) {
            return false;
        }
        let line = &rest[..rest.find(['\n', '\r']).unwrap_or(rest.len())];
        if let (Dialect::Sheet(separator), None) = (self.syntax.dialect, self.syntax.has_comments)
            && line[1..].starts_with(|c: char| !c.is_whitespace() && !"#%".contains(c))
            && line.contains(separator)
        {
            return false;
        }
        self.at = content.len() - rest.len() + line.len();
        self.comments.push(self.line_start..self.at);
        true
    }

    /// Takes the fields up to the end of the line, and the end.
    fn split(&mut self, separator: Option<char>) -> Result<(), Error> {
        let (content, bytes) = (self.page.content, self.page.content.as_bytes());
        let cutter = Cutter::new(bytes, separator);
        let is_verbatim = self.syntax.dialect == Dialect::Facts;
        // After one miss no literal is sought, lest a line of brackets take quadratic time.
        let (mut filled, mut seeks_literals) = (0, separator != Some('\t'));
        loop {
            let start = if is_verbatim { self.at } else { cutter.skip_padding(self.at) };
            if bytes.get(start) == Some(&b'"') && !self.syntax.keeps_quotes {
                self.at = self.push_quoted(start, separator.is_some())?;
                if !cutter.is_plain_end(self.at) {
                    self.pass_padding_after_quote(&cutter)?;
                }
            } else {
                self.at = cutter.field_end(start);
                if seeks_literals && cutter.may_open_literal(start..self.at) {
                    let end = cutter.literal_end(content, start);
                    seeks_literals = end.is_some();
                    self.at = end.unwrap_or(self.at);
                }
                let field = &content[start..self.at];
                match field.trim() {
                    "#" if separator.is_none() && self.syntax.has_comments != Some(false) => {
                        self.at = cutter.line_end(start);
                        self.comments.push(start..self.at);
                    }
                    "" if separator.is_none() => {}
                    "" => self.fields.push("".into()),
                    _ if is_verbatim => self.fields.push(field.into()),
                    trimmed => self.fields.push(trimmed.into()),
                }
            }
            if self.fields.last().is_some_and(|field| !field.is_empty()) {
                filled = self.fields.len();
            }
            if let Some(length) = line_end_length(&bytes[self.at..]) {
                self.at += length;
                self.full_width = self.fields.len();
                self.fields.truncate(filled);
                return Ok(());
            }
            self.at += separator.map_or(1, char::len_utf8);
        }
    }

    #[cold]
    fn pass_padding_after_quote(&mut self, cutter: &Cutter<'_>) -> Result<(), Error> {
        let end = cutter.skip_padding(self.at);
        if cutter.field_end(end) != end {
            let remedy = Advice::new(
                "if quotes are part of the names, give `{}`",
                [Keyword::Quotes.is("keep")],
            );
            return Err(self
                .page
                .error_at(end, "a closing quote must end its field")
                .with_remedy(remedy));
        }
        self.at = end;
        Ok(())
    }

    /// Takes the field whose quote is at `start`, and returns where it ends.
    fn push_quoted(&mut self, start: usize, may_span_lines: bool) -> Result<usize, Error> {
        let bytes = self.page.content.as_bytes();
        let stop = if may_span_lines { b'"' } else { b'\n' };
        let mut at = start;
        while bytes.get(at) == Some(&b'"') {
            match memchr::memchr2(b'"', stop, &bytes[at + 1..]) {
                Some(length) if bytes[at + 1 + length] == b'"' => at += length + 2,
                found => {
                    self.is_inside_quotes = found.is_none();
                    return Err(self.page.error_at(start, "this quote is not closed"));
                }
            }
        }
        let mut field = &self.page.content[start + 1..at - 1];
        if field.starts_with('\'')
            && self.syntax.dialect == Dialect::Sheet(',')
            && is_like_formula(field)
        {
            // That apostrophe only keeps a spreadsheet from running the rest.
            field = &field[1..];
        }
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

    /// The number of fields on the current line, with the empty ones at its end.
    #[inline]
    pub(crate) fn width(&self) -> usize {
        self.fields.len().max(self.full_width)
    }

    /// The bytes of the current line.
    #[inline]
    pub(crate) fn span(&self) -> Range<usize> {
        self.line_start..self.at
    }

    pub(crate) fn page(&self) -> Page<'a> {
        self.page
    }

    #[inline]
    pub(crate) fn comments(&self) -> &[Range<usize>] {
        &self.comments
    }

    /// Whether the last error was a quote that the next page may close.
    pub(crate) fn is_inside_quotes(&self) -> bool {
        self.is_inside_quotes
    }

    /// Whether `field`, one of the current line's, could have had quotes and has none.
    #[cold]
    pub(crate) fn is_bare(&self, field: &str) -> bool {
        let offset = field.as_ptr().addr().wrapping_sub(self.page.content.as_ptr().addr());
        !self.syntax.keeps_quotes
            && self.span().contains(&offset)
            && !self.page.content[..offset].ends_with('"')
    }

    /// The place of the current line.
    pub(crate) fn place(&self) -> Place {
        self.page.place(self.line_start)
    }

    /// The place of `field`, one of the current line's.
    pub(crate) fn place_of(&self, field: &str) -> Place {
        let offset = field.as_ptr().addr().wrapping_sub(self.page.content.as_ptr().addr());
        self.page.place(if self.span().contains(&offset) { offset } else { self.line_start })
    }

    /// An error on the current line.
    #[cold]
    pub(crate) fn error(&self, message: impl fmt::Display) -> Error {
        self.page.error_at(self.line_start, message)
    }

    /// An error at `field`, one of the current line's.
    #[cold]
    pub(crate) fn error_in(&self, field: &str, message: impl fmt::Display) -> Error {
        self.page.error(message).at(self.place_of(field))
    }
}

#[cfg(test)]
mod tests {

    use super::*;
    use crate::Text;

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
            const PIECES: &str =
                "a|17|long_name|x| | |\t|\t|,|\n|\n|\r\n|#|é|\"q\"|\x7f|(1|)|{'k':|}|¦";
            let pieces: Vec<_> = PIECES.split('|').collect();
            let pick = |&pick: &u8| pieces[pick as usize % pieces.len()];
            let text = Text::new("", picks.iter().map(pick).collect::<String>());
            let sheets = [',', '¦'].map(Dialect::Sheet);
            let dialects = [Dialect::Blanks, Dialect::TabsOrBlanks(3), Dialect::Facts];
            dialects.into_iter().chain(sheets).all(|dialect| {
                let has_comments = [None, Some(true), Some(false)][picks.len() % 3];
                let syntax = Syntax { dialect, has_comments, keeps_quotes: picks.len() % 4 == 1 };
                let records = || Records::new(text.page(), syntax);
                lines(records(), Records::advance) == lines(records(), Records::take_any_line)
            })
        }
        cflreach_testing::check_sized(5000, 30, property as fn(_) -> _);
    }
}
