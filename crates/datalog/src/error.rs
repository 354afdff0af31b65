//! What went wrong, and where.

use std::fmt;

use cflreach_fastset::Exhausted;

/// How many characters an excerpt shows on each side of a fault.
const SHOWN: usize = 60;
/// Messages quote the input, and a field may be of any length.
const LONGEST_MESSAGE: usize = 600;

/// A fault in a program or its facts, or a budget that ran out.
///
/// ```
/// let error = cflreach_datalog::Program::parse("p.dl", ".decl a(x: number)\na(y).").unwrap_err();
/// assert_eq!(error.to_string(), "p.dl:2:3: nothing in the body gives `y` its values");
/// assert_eq!(error.excerpt(), Some("2 | a(y).\n  |   ^"));
/// ```
#[derive(Clone, Debug)]
pub struct Error(Box<Inner>);

#[derive(Clone, Debug, Default)]
struct Inner {
    file: String,
    /// The line, the column and the excerpt.
    place: Option<(usize, usize, String)>,
    message: String,
    is_limit: bool,
    exhausted: Option<Exhausted>,
}

impl Error {
    pub(crate) fn new(file: &str, message: impl fmt::Display) -> Self {
        let message = message.to_string();
        let mut shown: String = message.chars().take(LONGEST_MESSAGE).map(printable).collect();
        shown.extend(message.chars().nth(LONGEST_MESSAGE).map(|_| '…'));
        Self(Box::new(Inner { file: file.to_owned(), message: shown, ..Inner::default() }))
    }

    /// Places the error at byte `offset` of `text`, which is on the line `line` of its file.
    pub(crate) fn at(mut self, text: &[u8], offset: usize, line: usize) -> Self {
        let (before, after) = text.split_at(offset.min(text.len()));
        let start = memchr::memrchr2(b'\n', b'\r', before).map_or(0, |at| at + 1);
        let end = memchr::memchr2(b'\n', b'\r', after).unwrap_or(after.len());
        let [before, after] = [&before[start..], &after[..end]].map(String::from_utf8_lossy);
        let column = before.chars().count();
        let lead = before.chars().skip(column.saturating_sub(SHOWN));
        let shown: String = lead.chain(after.chars().take(SHOWN)).map(printable).collect();
        let (margin, indent) = (line.to_string().len(), column.min(SHOWN));
        let excerpt = format!("{line} | {shown}\n{:margin$} | {:indent$}^", "", "");
        self.0.place = Some((line, column + 1, excerpt));
        self
    }

    pub(crate) fn limit(mut self) -> Self {
        self.0.is_limit = true;
        self
    }

    /// The name of the file at fault. It is empty if a budget ran out.
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.place.as_ref().map(|place| place.0)
    }

    /// The column at fault, in characters from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.place.as_ref().map(|place| place.1)
    }

    /// Two lines for people: the line at fault, and a caret under the fault.
    pub fn excerpt(&self) -> Option<&str> {
        self.0.place.as_ref().map(|place| place.2.as_str())
    }

    /// What is wrong, without the file and the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Whether the input may be sound, but is past the budget or a limit of this crate.
    pub fn is_limit(&self) -> bool {
        self.0.is_limit
    }

    /// The part of the budget that ran out, if one did. It is also the error's source.
    pub fn exhausted(&self) -> Option<&Exhausted> {
        self.0.exhausted.as_ref()
    }
}

impl From<Exhausted> for Error {
    #[cold]
    fn from(exhausted: Exhausted) -> Self {
        let mut error = Self::new("", "the evaluation stopped").limit();
        error.0.exhausted = Some(exhausted);
        error
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Inner { file, place, message, .. } = &*self.0;
        match place {
            Some((line, column, _)) => write!(f, "{file}:{line}:{column}: {message}"),
            None if file.is_empty() => f.write_str(message),
            None => write!(f, "{file}: {message}"),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(self.0.exhausted.as_ref()?)
    }
}

/// Keeps the input from steering the terminal.
fn printable(c: char) -> char {
    match c {
        '\t' | '\n' | '\r' => ' ',
        c if c.is_control() => char::REPLACEMENT_CHARACTER,
        c => c,
    }
}
