//! A grammar as the user means it: from its start, and for one graph.

use anyhow::Result;
use cflreach::cfl::{Grammar, Graph};
use cflreach::formats::{Vocabulary, fit_grammar, grammar_advice};

use crate::Listener;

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
