//! A bound on what XML's entities expand to. The parser has none.

use rustc_hash::FxHashMap;

use crate::{Error, Text};

/// Entities may add this many times the size of the document, and `ALLOWANCE` bytes.
const GROWTH: usize = 20;
const ALLOWANCE: usize = 16 << 20;

pub(super) fn check(text: &Text) -> Result<(), Error> {
    let content = text.as_str();
    let mut sizes = FxHashMap::default();
    let expanded = |sizes: &FxHashMap<&str, usize>, part: &str| {
        let names = part.split('&').skip(1).filter_map(|rest| Some(rest.split_once(';')?.0));
        names.filter_map(|name| sizes.get(name).copied()).fold(0, usize::saturating_add)
    };
    let mut offset = 0;
    let mut total = 0usize;
    // The parser cuts declarations at `<` too.
    for part in content.split('<') {
        let start = offset;
        offset += part.len() + 1;
        let added = expanded(&sizes, part);
        total = total.saturating_add(added);
        if total > ALLOWANCE + GROWTH * content.len() {
            let message = format!("entities may expand a document at most {GROWTH} times");
            return Err(text.error_at(start, message).limit());
        }
        let Some(declaration) = part.strip_prefix("!ENTITY") else { continue };
        let declaration = declaration.trim_start();
        let mut words = declaration
            .strip_prefix('%')
            .unwrap_or(declaration)
            .trim_start()
            .split_ascii_whitespace();
        let name = words.next().unwrap_or_default();
        if matches!(words.next(), Some("SYSTEM" | "PUBLIC")) {
            return Err(text.error_at(start, "external entities are not read"));
        }
        // The parser may pass over this declaration, as it does in a comment.
        let size = sizes.entry(name).or_default();
        *size = (part.len() + added).max(*size);
    }
    Ok(())
}
