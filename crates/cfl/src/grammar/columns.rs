//! The normal-form files of POCR and FastMatrixCFPQ: a head and up to two symbols a line.

use super::tokens::{EMPTY_WORDS, is_comment};
use super::{Body, Grammar, GrammarError};

/// Signs which show that a line is no rule of a normal form.
const OTHER_NOTATIONS: [&str; 11] = ["=", ":", "=>", ":=", ":-", "<-", "|", "⇒", "⟹", "↦", "←"];

enum Section {
    Production,
    /// `Insert:` and `Follow:` tell POCR which facts to store. They do not change the language.
    Hints,
    Count,
}

pub(super) fn parse(text: &str) -> Result<Grammar, GrammarError> {
    let (mut grammar, mut section) = (Grammar::empty(), Section::Production);
    let (mut start, mut end) = (None, 0);
    for raw in text.split_inclusive(['\n', '\r']) {
        end += raw.len();
        let offset = end - raw.trim_start().len();
        let mut line = raw.trim();
        if let Some((title, rest)) = line.split_once(':') {
            (section, line) = match title {
                "Production" => (Section::Production, rest),
                "Insert" | "Follow" => (Section::Hints, rest),
                "Count" => (Section::Count, rest),
                _ => (section, line),
            };
        }
        let fail = |message: &str| Err(GrammarError::at(text, offset, message));
        let fields: Vec<_> =
            line.split_whitespace().take_while(|field| !is_comment(field)).collect();
        let [head, body @ ..] = &fields[..] else { continue };
        match section {
            Section::Hints => {}
            Section::Count
                if start.is_some()
                    || !body.is_empty()
                    || head.trim_end_matches(',').contains(',') =>
            {
                return fail("`Count:` must name one symbol");
            }
            Section::Count => start = Some((head.trim_end_matches(','), offset)),
            Section::Production
                if body.len() > 2
                    || head.ends_with(':')
                    || body.iter().any(|field| OTHER_NOTATIONS.contains(field)) =>
            {
                return fail("expected `HEAD -> BODY`, or a head and at most two symbols");
            }
            Section::Production => {
                let head = grammar.intern(head, false);
                let names = body.iter().filter(|name| !EMPTY_WORDS.contains(name));
                let parts = names.map(|name| Body::Symbol(grammar.intern(name, false))).collect();
                grammar.add_rule(head, Body::Sequence(parts));
            }
        }
    }
    match start {
        Some((name, offset)) => grammar
            .with_start(name)
            .map_err(|error| GrammarError::at(text, offset, error.message())),
        None => Ok(grammar),
    }
}
