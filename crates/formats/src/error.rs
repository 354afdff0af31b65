//! What went wrong in a file, and where.

use std::fmt;

use cflreach_fastset::Exhausted;

use crate::advice::Advice;
use crate::place::{Place, printable};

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
///
/// Its source is an [`Exhausted`] if a budget stopped the reading.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Box<Inner>);

#[derive(Debug, thiserror::Error)]
#[error("{}", self.advice())]
struct Inner {
    file: String,
    place: Option<Place>,
    message: Advice,
    is_limit: bool,
    #[source]
    exhausted: Option<Exhausted>,
}

impl Inner {
    fn advice(&self) -> Advice {
        located(&self.file, self.place.as_ref().map(|place| place.line), self.message.clone())
    }
}

impl Error {
    pub(crate) fn new(file: &str, message: impl fmt::Display) -> Self {
        Self::advising(file, message.to_string().into())
    }

    pub(crate) fn advising(file: &str, message: Advice) -> Self {
        let file = file.to_owned();
        Self(Box::new(Inner {
            file,
            place: None,
            message: message.map(presentable),
            is_limit: false,
            exhausted: None,
        }))
    }

    pub(crate) fn of_store(file: &str) -> impl Fn(cflreach_store::Error) -> Self {
        move |error| match error {
            cflreach_store::Error::Said(message) => Self::new(file, message),
            cflreach_store::Error::Exhausted(exhausted) => Self::over_budget(file, exhausted),
        }
    }

    pub(crate) fn over_budget(file: &str, exhausted: Exhausted) -> Self {
        let mut error = Self::new(file, "reading stopped").limit();
        error.0.exhausted = Some(exhausted);
        error
    }

    pub(crate) fn at(mut self, place: impl Into<Option<Place>>) -> Self {
        self.0.place = place.into();
        self
    }

    pub(crate) fn with_remedy(mut self, remedy: Advice) -> Self {
        self.0.message = self.0.message.then("; ").then(remedy);
        self
    }

    #[doc(hidden)]
    pub fn advice(&self) -> Advice {
        self.0.advice()
    }

    pub(crate) fn limit(mut self) -> Self {
        self.0.is_limit = true;
        self
    }

    /// What is wrong, without the file and the line.
    pub(crate) fn message(&self) -> &Advice {
        &self.0.message
    }

    pub(crate) fn place(&self) -> Option<Place> {
        self.0.place.clone()
    }

    /// The name of the file.
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.place.as_ref().map(|place| place.line)
    }

    /// Two lines for people: the line at fault, and a caret under the fault.
    pub fn excerpt(&self) -> Option<&str> {
        self.0.place.as_ref().map(|place| place.excerpt.as_str())
    }

    /// Whether the file may be sound, but is past the budget or a limit of the reader.
    pub fn is_limit(&self) -> bool {
        self.0.is_limit
    }
}

pub(crate) fn located(file: &str, line: Option<usize>, message: Advice) -> Advice {
    Advice::from(line.map_or(format!("{file}: "), |line| format!("{file}:{line}: "))).then(message)
}

/// `message`, cut to a length that can be read, and without control characters.
pub(crate) fn presentable(message: &str) -> String {
    let mut shown: String = message.chars().take(LONGEST_MESSAGE).map(printable).collect();
    if message.chars().nth(LONGEST_MESSAGE).is_some() {
        shown.push('…');
    }
    shown
}
