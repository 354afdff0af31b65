//! A place in a text that has C's comments and strings, as DOT and Datalog do.

use std::fmt;

use crate::Error;
use crate::page::Page;

pub(crate) struct Scanner<'a> {
    page: Page<'a>,
    rest: &'a str,
    /// What begins a comment that ends with its line.
    comment_marks: &'static [&'static str],
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(page: Page<'a>, comment_marks: &'static [&'static str]) -> Self {
        Self { page, rest: page.content, comment_marks }
    }

    pub(crate) fn page(&self) -> Page<'a> {
        self.page
    }

    pub(crate) fn rest(&self) -> &'a str {
        self.rest
    }

    pub(crate) fn offset(&self) -> usize {
        self.page.content.len() - self.rest.len()
    }

    pub(crate) fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    pub(crate) fn take_line(&mut self) -> &'a str {
        self.take(self.rest.find(['\n', '\r']).unwrap_or(self.rest.len()))
    }

    /// Skips blanks, and then takes `wanted` if it is there.
    pub(crate) fn take_if(&mut self, wanted: &str) -> Result<bool, Error> {
        self.skip_blanks()?;
        Ok(self.rest.strip_prefix(wanted).map(|rest| self.rest = rest).is_some())
    }

    /// Skips comments too.
    pub(crate) fn skip_blanks(&mut self) -> Result<(), Error> {
        loop {
            self.rest = self.rest.trim_ascii_start();
            // Mostly a word or a sign follows, and one byte shows that.
            let may_skip = |byte: u8| {
                !byte.is_ascii_graphic()
                    || byte == b'/'
                    || self.comment_marks.iter().any(|mark| mark.as_bytes()[0] == byte)
            };
            if !self.rest.bytes().next().is_some_and(may_skip) {
                return Ok(());
            } else if self.rest.starts_with(char::is_whitespace) {
                self.rest = self.rest.trim_start();
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                let unclosed = || self.error("this comment is not closed");
                self.rest = comment.split_once("*/").ok_or_else(unclosed)?.1;
            } else if self.comment_marks.iter().any(|mark| self.rest.starts_with(mark)) {
                self.take_line();
            } else {
                return Ok(());
            }
        }
    }

    /// Takes a string in double quotes, and gives what is between them, escapes and all.
    pub(crate) fn quoted(&mut self) -> Result<&'a str, Error> {
        let inside = self.rest.strip_prefix('"').ok_or_else(|| self.error("expected a string"))?;
        let mut is_escaped = false;
        let closes = |byte| {
            let closes = byte == b'"' && !is_escaped;
            is_escaped = byte == b'\\' && !is_escaped;
            closes
        };
        let length = inside
            .bytes()
            .position(closes)
            .ok_or_else(|| self.error("this quote is not closed"))?;
        self.take(length + 2);
        Ok(&inside[..length])
    }

    pub(crate) fn error(&self, message: impl fmt::Display) -> Error {
        self.page.error_at(self.offset().min(self.page.content.trim_end().len()), message)
    }
}
