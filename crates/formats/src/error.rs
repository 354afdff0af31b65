//! What went wrong in a file, and where.

use std::fmt;

use cflreach_fastset::Exhausted;

/// How many characters an excerpt shows on each side of the fault.
const SHOWN: usize = 60;
/// Messages quote the input, and a field may be of any length.
const LONGEST_MESSAGE: usize = 600;

/// A file that cannot be read, with its name and, where one is at fault, the line.
///
/// ```
/// use cflreach_formats::{EdgeList, Text, Weights};
///
/// let error = EdgeList::read(&Text::new("roads", "a b 1\nb c far\n"), Weights::Read).unwrap_err();
/// assert_eq!(error.to_string(), "roads:2: the weight `far` is not a number");
/// assert_eq!(error.excerpt(), Some("2 | b c far\n  |     ^"));
/// ```
#[derive(Debug)]
pub struct Error(Box<Inner>);

#[derive(Debug)]
struct Inner {
    file: String,
    /// The line's number and its excerpt.
    place: Option<(usize, String)>,
    message: String,
    is_limit: bool,
    exhausted: Option<Exhausted>,
}

impl Error {
    pub(crate) fn new(file: &str, message: impl fmt::Display) -> Self {
        let message = message.to_string();
        let mut shown: String = message.chars().take(LONGEST_MESSAGE).map(printable).collect();
        if message.chars().nth(LONGEST_MESSAGE).is_some() {
            shown.push('…');
        }
        let file = file.to_owned();
        Self(Box::new(Inner {
            file,
            place: None,
            message: shown,
            is_limit: false,
            exhausted: None,
        }))
    }

    pub(crate) fn over_budget(file: &str, exhausted: Exhausted) -> Self {
        let mut error = Self::new(file, "reading stopped").limit();
        error.0.exhausted = Some(exhausted);
        error
    }

    /// Blames byte `offset` of `content`.
    pub(crate) fn at(mut self, content: &str, offset: usize) -> Self {
        let (before, after) = content.split_at(content.floor_char_boundary(offset));
        let is_inside = |c: &char| !matches!(c, '\n' | '\r');
        let lead: Vec<_> = before.chars().rev().take_while(is_inside).take(SHOWN).collect();
        let rest = after.chars().take_while(is_inside).take(SHOWN);
        let shown: String = lead.iter().rev().copied().chain(rest).map(printable).collect();
        let line = line_at(content, before.len());
        let (margin, indent) = (line.to_string().len(), lead.len());
        self.0.place = Some((line, format!("{line} | {shown}\n{:margin$} | {:indent$}^", "", "")));
        self
    }

    pub(crate) fn limit(mut self) -> Self {
        self.0.is_limit = true;
        self
    }

    /// The name of the file.
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.place.as_ref().map(|(line, _)| *line)
    }

    /// Two lines for people: the line at fault, and a caret under the fault.
    pub fn excerpt(&self) -> Option<&str> {
        self.0.place.as_ref().map(|(_, excerpt)| excerpt.as_str())
    }

    /// Whether the file may be sound, but is past the budget or a limit of the reader.
    pub fn is_limit(&self) -> bool {
        self.0.is_limit
    }
}

/// The line that holds byte `offset`. A line ends with LF, CRLF or CR.
pub(crate) fn line_at(content: &str, offset: usize) -> usize {
    let bytes = content.as_bytes();
    let ends = memchr::memchr2_iter(b'\n', b'\r', &bytes[..offset]);
    1 + ends.filter(|&at| !bytes[at..].starts_with(b"\r\n")).count()
}

/// Keeps the input from steering the terminal.
fn printable(c: char) -> char {
    match c {
        '\t' | '\n' | '\r' => ' ',
        c if c.is_control() => char::REPLACEMENT_CHARACTER,
        c => c,
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Inner { file, message, .. } = &*self.0;
        match self.line() {
            Some(line) => write!(f, "{file}:{line}: {message}"),
            None => write!(f, "{file}: {message}"),
        }
    }
}

/// The source is an [`Exhausted`] if a budget stopped the reading.
impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.exhausted.as_ref().map(|exhausted| exhausted as _)
    }
}
