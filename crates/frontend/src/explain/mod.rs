//! A grammar as it is understood, its class and bounds, and how a query would be solved.

mod facts;
mod machine;

use std::fmt;

use anyhow::Result;
use cflreach::cfl::Grammar;
use cflreach::circuit::Class;
use cflreach::formats::{LabelledGraph, list};
use serde_json::{Value, json};

use self::facts::{GrammarFacts, GraphFacts, class_json, write_class};
use self::machine::Machine;
use crate::write::Report;
use crate::{Listener, timed};

pub struct Explanation<'a> {
    grammar: GrammarFacts,
    machine: Machine<'a>,
    class: Class,
    graph: Option<GraphFacts>,
}

impl<'a> Explanation<'a> {
    /// `measures` asks for the longest of the shortest witnesses in `file`.
    pub fn new(
        grammar: &'a Grammar,
        file: Option<&LabelledGraph>,
        measures: bool,
        listener: &dyn Listener,
    ) -> Result<Self> {
        let (machine, budget) = (Machine::new(grammar, file), listener.budget_left());
        let understood = GrammarFacts::new(grammar, &budget)?;
        let mut graph = file.map(|file| GraphFacts::new(file, grammar, &machine.plan));
        if let Some((graph, file)) = graph.as_mut().zip(file).filter(|_| measures) {
            timed(listener, "measure", || graph.measure(file, grammar, &budget))?;
        }
        Ok(Self { grammar: understood, machine, class: Class::of(grammar), graph })
    }
}

/// The compiled machine, for Graphviz.
pub fn drawing(grammar: &Grammar, file: Option<&LabelledGraph>) -> String {
    fmt::from_fn(|out| Machine::new(grammar, file).write_dot(out)).to_string()
}

impl fmt::Display for Explanation<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "Grammar")?;
        self.grammar.write_text(out)?;
        writeln!(out, "Machine")?;
        self.machine.write_text(out)?;
        writeln!(out, "Bounds for n vertices")?;
        write_class(out, self.class)?;
        let Some(graph) = &self.graph else { return Ok(()) };
        writeln!(out, "Graph")?;
        graph.write_text(out)
    }
}

impl Report for Explanation<'_> {
    fn json(&self) -> Value {
        json!({
            "grammar": self.grammar.to_json(),
            "machine": self.machine.to_json(),
            "class": class_json(self.class),
            "graph": self.graph.as_ref().map(GraphFacts::to_json),
        })
    }
}

fn or_none(names: &[String]) -> String {
    if names.is_empty() { "none".to_owned() } else { list(names.iter().map(String::as_str)) }
}
