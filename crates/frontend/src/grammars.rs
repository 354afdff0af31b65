//! A grammar as the user means it: from its start, and for one graph.

use anyhow::{Context as _, Result};
use cflreach::cfl::{Grammar, Graph, Preset};
use cflreach::formats::{Text, Vocabulary, fit_grammar, grammar_advice, read_grammar, read_path};

use crate::Listener;

/// The grammar in `text`, which holds a "path", the name of a "preset", or else rules of any kind.
pub fn parse_grammar(kind: &str, text: &Text) -> Result<Grammar> {
    Ok(match kind {
        "path" => read_path(text)?,
        "preset" => Preset::named(text.as_str()).context("there is no such preset")?.grammar(),
        _ => read_grammar(text)?,
    })
}

/// `grammar` from the symbol `start`, or from that relation if it was made of Datalog.
pub fn starting_at(grammar: Grammar, start: Option<&str>, is_datalog: bool) -> Result<Grammar> {
    let Some(start) = start else { return Ok(grammar) };
    // The symbol of a relation may have a prime and an index.
    let marked = ["'", "_i", "'_i"].map(|mark| format!("{start}{mark}"));
    let symbol = marked.iter().find(|name| is_datalog && grammar.head(name).is_ok());
    Ok(grammar.with_start(symbol.map_or(start, String::as_str))?)
}

/// `grammar` as it reads for `graph`. Its likely slips get a warning.
pub fn fitted(
    grammar: &Grammar,
    graph: &Graph,
    vocabulary: &Vocabulary,
    listener: &dyn Listener,
) -> Result<Grammar> {
    let grammar = fit_grammar(grammar, graph, vocabulary)?;
    grammar_advice(&grammar, graph, vocabulary).iter().for_each(|slip| listener.advise(slip));
    Ok(grammar)
}
