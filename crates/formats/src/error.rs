//! What went wrong in a file, and where.

use std::fmt;

use cflreach_fastset::Exhausted;

/// A file that cannot be read, with its name and, where one is at fault, the line.
#[derive(Debug)]
pub struct Error(Box<Inner>);

#[derive(Debug)]
struct Inner {
    file: String,
    line: Option<usize>,
    message: String,
    exhausted: Option<Exhausted>,
}

impl Error {
    pub(crate) fn new(file: &str, line: Option<usize>, message: impl fmt::Display) -> Self {
        let (file, message) = (file.to_owned(), message.to_string());
        Self(Box::new(Inner { file, line, message, exhausted: None }))
    }

    pub(crate) fn over_budget(file: &str, exhausted: Exhausted) -> Self {
        let mut error = Self::new(file, None, "reading stopped");
        error.0.exhausted = Some(exhausted);
        error
    }

    /// The name of the file.
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Inner { file, line, message, .. } = &*self.0;
        match line {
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
