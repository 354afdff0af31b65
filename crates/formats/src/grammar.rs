//! Grammar files.

use cflreach_cfl::{Grammar, GrammarError};

use crate::{Error, Text, datalog};

/// Reads a grammar in any notation that [`Grammar`] knows, or as chain rules in Soufflé's
/// Datalog.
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
    if datalog::is_recognised(text) {
        let notation = datalog::translate(text)?;
        return notation.parse().map_err(|error: GrammarError| text.error(error.message()));
    }
    text.as_str().parse().map_err(|cause: GrammarError| {
        let error = match cause.offset() {
            Some(offset) => text.error_at(offset, cause.message()),
            None => text.error(cause.message()),
        };
        if cause.is_limit() { error.limit() } else { error }
    })
}
