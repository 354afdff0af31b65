//! Lines of fields.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use crate::{Error, Text};

/// The lines of a text that hold fields. Blanks part the fields, and double quotes hold one
/// together, with `""` for a quote. A line that begins with `#` or `%` is a comment.
pub(crate) struct Records<'a> {
    text: &'a Text,
    at: usize,
    end: usize,
    line_start: usize,
    fields: Vec<Cow<'a, str>>,
}

impl<'a> Records<'a> {
    pub(crate) fn new(text: &'a Text) -> Self {
        Self::within(text, 0..text.as_str().len())
    }

    /// `bytes` must begin and end between lines.
    pub(crate) fn within(text: &'a Text, bytes: Range<usize>) -> Self {
        Self { text, at: bytes.start, end: bytes.end, line_start: bytes.start, fields: Vec::new() }
    }

    /// Moves to the next line that has fields, and tells whether there is one.
    #[inline]
    pub(crate) fn advance(&mut self) -> Result<bool, Error> {
        let content = &self.text.as_str()[..self.end];
        let bytes = content.as_bytes();
        let mut at = self.at;
        self.fields.clear();
        self.line_start = at;
        while let Some(&byte) = bytes.get(at) {
            match byte {
                b'\n' | b'\r' if self.fields.is_empty() => {
                    at += 1;
                    self.line_start = at;
                }
                b'\n' | b'\r' => break,
                b' ' | b'\t' => at += 1,
                b'#' | b'%' if self.fields.is_empty() => {
                    at = memchr::memchr2(b'\n', b'\r', &bytes[at..]).map_or(self.end, |n| at + n);
                }
                b'"' => at = self.push_quoted(content, at + 1)?,
                _ => {
                    let start = at;
                    at += 1;
                    while bytes.get(at).is_some_and(|&byte| byte > b' ' || !is_blank(byte)) {
                        at += 1;
                    }
                    self.fields.push(Cow::Borrowed(&content[start..at]));
                }
            }
        }
        self.at = at;
        Ok(!self.fields.is_empty())
    }

    /// Takes the field that begins at `start`, after its quote, and returns where it ends.
    fn push_quoted(&mut self, content: &'a str, start: usize) -> Result<usize, Error> {
        let bytes = content.as_bytes();
        let mut at = start;
        loop {
            match memchr::memchr2(b'"', b'\n', &bytes[at..]) {
                Some(length) if bytes[at + length] == b'"' => at += length + 1,
                _ => return Err(self.error("a quote is not closed")),
            }
            match bytes.get(at) {
                Some(b'"') => at += 1,
                Some(&byte) if !is_blank(byte) => {
                    return Err(self.error("a closing quote must end its field"));
                }
                _ => break,
            }
        }
        let field = &content[start..at - 1];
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

    /// An error on the current line.
    #[cold]
    pub(crate) fn error(&self, message: impl fmt::Display) -> Error {
        self.text.error_at(self.line_start, message)
    }
}

#[inline]
fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

/// `name` as a field of an edge list: in quotes, if it would not read back without them.
///
/// ```
/// assert_eq!(cflreach_formats::quote("main"), "main");
/// assert_eq!(cflreach_formats::quote("New York"), "\"New York\"");
/// ```
pub fn quote(name: &str) -> Cow<'_, str> {
    if name.is_empty() || name.starts_with(['"', '#', '%']) || name.bytes().any(is_blank) {
        format!("\"{}\"", name.replace('"', "\"\"")).into()
    } else {
        name.into()
    }
}
