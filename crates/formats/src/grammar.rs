//! Grammar files.

use cflreach_cfl::{Grammar, GrammarError};

use crate::datalog::{Program, read_chains};
use crate::{Error, Text};

/// Reads a grammar in any notation that [`Grammar`] knows, or as chain rules in Soufflé's
/// Datalog. A [`Program`] takes more of that.
///
/// ```
/// use cflreach_formats::{Text, read_grammar};
///
/// let error = read_grammar(&Text::new("pairs.grammar", "S -> (a b")).unwrap_err();
/// assert_eq!((error.file(), error.line()), ("pairs.grammar", Some(1)));
///
/// let rules = Text::new("siblings.dl", "sibling(x, y) :- parent(x, p), parent(y, p).");
/// assert_eq!(read_grammar(&rules)?.to_string(), "sibling -> parent ^parent\n");
/// # Ok::<(), cflreach_formats::Error>(())
/// ```
///
/// # Errors
/// The text is not a grammar.
pub fn read_grammar(text: &Text) -> Result<Grammar, Error> {
    if Program::is_recognised(text) {
        return read_chains(text);
    }
    text.as_str().parse().map_err(|cause| located(text, &cause))
}

/// Reads a [property path](Grammar::from_path).
///
/// ```
/// let error = cflreach_formats::read_path(&cflreach_formats::Text::new("path", "a b")).unwrap_err();
/// assert_eq!(error.excerpt(), Some("1 | a b\n  |   ^"));
/// ```
///
/// # Errors
/// The text is not a path.
pub fn read_path(text: &Text) -> Result<Grammar, Error> {
    Grammar::from_path(text.as_str()).map_err(|cause| located(text, &cause))
}

fn located(text: &Text, cause: &GrammarError) -> Error {
    let error = match cause.offset() {
        Some(offset) => text.error_at(offset, cause.message()),
        None => text.error(cause.message()),
    };
    if cause.is_limit() { error.limit() } else { error }
}
