//! The lines of a file that are in memory.

use std::fmt;

use crate::Error;
use crate::place::{Place, printable};

/// How many characters an excerpt shows on each side of a place.
const SHOWN: usize = 60;

/// Whole lines of a file: all of them, or those that are in memory at the moment.
#[derive(Clone, Copy)]
pub(crate) struct Page<'a> {
    /// The name of the file.
    pub(crate) name: &'a str,
    pub(crate) content: &'a str,
    /// The number, in the file, of the line that `content` begins with.
    pub(crate) first_line: usize,
}

impl<'a> Page<'a> {
    /// The place of byte `offset`, in time linear in `offset`.
    #[cold]
    pub(crate) fn place(self, offset: usize) -> Place {
        let (before, after) = self.content.split_at(self.content.floor_char_boundary(offset));
        let is_inside = |c: &char| !matches!(c, '\n' | '\r');
        let lead: Vec<_> = before.chars().rev().take_while(is_inside).take(SHOWN).collect();
        let rest = after.chars().take_while(is_inside).take(SHOWN);
        let shown: String = lead.iter().rev().copied().chain(rest).map(printable).collect();
        let is_within_crlf = before.ends_with('\r') && after.starts_with('\n');
        let line = self.first_line + count_line_ends(before) - usize::from(is_within_crlf);
        let (margin, indent) = (line.to_string().len(), lead.len());
        Place { line, excerpt: format!("{line} | {shown}\n{:margin$} | {:indent$}^", "", "") }
    }

    /// An error at byte `offset`.
    #[cold]
    pub(crate) fn error_at(self, offset: usize, message: impl fmt::Display) -> Error {
        self.error(message).at(self.place(offset))
    }

    /// An error that no one line is to blame for.
    #[cold]
    pub(crate) fn error(self, message: impl fmt::Display) -> Error {
        Error::new(self.name, message)
    }

    /// The lines from the one that begins at byte `offset` on.
    pub(crate) fn starting_at(self, offset: usize) -> Self {
        let (before, content) = self.content.split_at(offset);
        Self { content, first_line: self.first_line + count_line_ends(before), ..self }
    }

    /// Each line that is not blank, without blanks at its ends, and the byte at which it begins.
    pub(crate) fn lines(self) -> impl Iterator<Item = (usize, &'a str)> {
        let Self { content, .. } = self;
        let ends = memchr::memchr2_iter(b'\n', b'\r', content.as_bytes()).chain([content.len()]);
        let mut start = 0;
        ends.filter_map(move |end| {
            // Files that were joined keep their byte-order marks.
            let line = content[start..end].trim_start_matches('\u{feff}').trim_start();
            start = end + 1;
            (!line.is_empty()).then(|| (end - line.len(), line.trim_end()))
        })
    }
}

/// A line ends with LF, CRLF or CR.
pub(crate) fn count_line_ends(text: &str) -> usize {
    let bytes = text.as_bytes();
    let feeds = memchr::memchr_iter(b'\n', bytes).count();
    if memchr::memchr(b'\r', bytes).is_none() {
        return feeds;
    }
    // Sums that fit in a byte let the compiler use whole vectors.
    let is_lone_return = |(&byte, &next): (&u8, &u8)| u8::from((byte == b'\r') & (next != b'\n'));
    let runs = bytes.chunks(128).zip(bytes[1..].chunks(128));
    let lone =
        runs.map(|(run, next)| run.iter().zip(next).map(is_lone_return).fold(0, u8::wrapping_add));
    feeds + lone.map(usize::from).sum::<usize>() + usize::from(text.ends_with('\r'))
}
