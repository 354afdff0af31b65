//! Grammar files.

use cflreach_cfl::{Grammar, GrammarError};

use crate::{Error, Text};

/// Reads a grammar in any notation that [`Grammar`] knows.
///
/// ```
/// use cflreach_formats::{Text, read_grammar};
///
/// let error = read_grammar(&Text::new("pairs.grammar", "S -> (a b")).unwrap_err();
/// assert_eq!((error.file(), error.line()), ("pairs.grammar", Some(1)));
/// ```
///
/// # Errors
/// The text is not a grammar.
pub fn read_grammar(text: &Text) -> Result<Grammar, Error> {
    text.as_str().parse().map_err(|error: GrammarError| match error.offset() {
        Some(offset) => text.error_at(offset, error.message()),
        None => text.error(error.message()),
    })
}
