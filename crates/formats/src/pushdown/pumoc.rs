//! PuMoC's pushdown systems: `(STATE SYMBOL…)` to start, and `STATE <TOP> --> STATE <SYMBOL…>`.

use cflreach_summarize::{PushdownBuilder, Rule, State, Symbol};

use super::{Fault, PushdownFile};

pub(super) fn parse(text: &str) -> Result<PushdownFile, Fault> {
    let (mut builder, mut initial, mut has_rules) = (PushdownBuilder::new(), None, false);
    for line in text.split(['\n', '\r']).map(str::trim) {
        let first_word = line.split_whitespace().next().unwrap_or("#");
        if first_word.starts_with('#') {
            continue;
        }
        if let Some((before, after)) = line.split_once("-->") {
            let (from, top) = configuration(&mut builder, before)?;
            let &[top] = &top[..] else {
                return Err(Fault::at(before, "a rule must read exactly one symbol"));
            };
            let (to, word) = configuration(&mut builder, after)?;
            builder.rule(Rule::replace(from, top, to, word));
            has_rules = true;
        } else if let Some(inner) = line.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
            if initial.replace(configuration(&mut builder, inner)?).is_some() {
                return Err(Fault::at(line, "this is a second initial configuration"));
            }
        } else if !first_word.eq_ignore_ascii_case("ATOMS") {
            let expected =
                "expected `STATE <TOP> --> STATE <SYMBOLS>`, `(STATE SYMBOLS)` or `ATOMS`";
            return Err(Fault::at(line, expected));
        }
    }
    if initial.is_none() && !has_rules {
        return Err(Fault::anywhere("there are no rules and no initial configuration"));
    }
    let system = builder.build().map_err(Fault::anywhere)?;
    Ok(PushdownFile::System { system, initial, weighted: false })
}

/// A state and then symbols, which may be in angle brackets.
fn configuration(builder: &mut PushdownBuilder, text: &str) -> Result<(State, Vec<Symbol>), Fault> {
    let text = text.trim();
    let end = text.find(|c: char| c == '<' || c.is_whitespace()).unwrap_or(text.len());
    let (state, mut stack) = (&text[..end], text[end..].trim_start());
    if state.is_empty() {
        return Err(Fault::at(text, "expected a state"));
    }
    if let Some(opened) = stack.strip_prefix('<') {
        let unclosed = || Fault::at(stack, "expected this stack to end with `>`, and nothing more");
        stack =
            opened.strip_suffix('>').filter(|inner| !inner.contains("-->")).ok_or_else(unclosed)?;
    } else if stack.contains('>') {
        return Err(Fault::at(stack, "expected `<` before this stack"));
    }
    Ok((builder.state(state), stack.split_whitespace().map(|name| builder.symbol(name)).collect()))
}
