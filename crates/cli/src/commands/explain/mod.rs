//! `cflreach explain`

mod facts;
mod machine;

use anyhow::{Result, ensure};
use cflreach::cfl::Plan;
use cflreach::circuit::Class;
use serde_json::json;

use self::facts::{GrammarFacts, GraphFacts, class_json, write_class};
use self::machine::Machine;
use crate::context::Context;
use crate::problem::{GrammarFirst, list};
use crate::status::Outcome;

const EXAMPLES: &str = "Examples:
  cflreach explain examples/calls.grammar examples/calls.g
  cflreach explain -e 'S -> a S b | a b' examples/two-cycles.g --measure
  cflreach explain --preset alias --dot | dot -Tsvg > machine.svg";

/// Print a grammar as it is understood, its class and bounds, and how a query would be solved
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(flatten)]
    problem: GrammarFirst,

    /// Only draw the compiled machine, for Graphviz
    #[arg(long, conflicts_with_all = ["json", "measure"])]
    dot: bool,

    /// Find the longest of the shortest witnesses in the graph, which takes cubic time
    #[arg(long)]
    measure: bool,
}

impl Arguments {
    pub(crate) fn run(self, context: &Context) -> Result<Outcome> {
        let (file, grammar) = self.problem.read(context)?;
        ensure!(file.is_some() || !self.measure, "--measure needs a graph");
        let plan = match &file {
            Some(file) => Plan::for_graph(&file.graph, &grammar),
            None => Plan::new(&grammar),
        };
        let machine = Machine { plan: &plan, grammar: &grammar };
        if self.dot {
            context.print(|out| Ok(machine.write_dot(out)?))?;
            return Ok(Outcome::Done);
        }
        let (understood, class) =
            (GrammarFacts::new(&grammar, context.budget())?, Class::of(&grammar));
        let mut graph = file.as_ref().map(|file| GraphFacts::new(file, &grammar, &plan));
        if let Some((graph, file)) = graph.as_mut().zip(file.as_ref()).filter(|_| self.measure) {
            context.timed("measure", || graph.measure(file, &grammar, context.budget()))?;
        }
        context.print(|out| {
            if context.json() {
                let all = json!({
                    "grammar": understood.to_json(),
                    "machine": machine.to_json(),
                    "class": class_json(class),
                    "graph": graph.map(|graph| graph.to_json()),
                });
                return Ok(writeln!(out, "{all}")?);
            }
            writeln!(out, "Grammar")?;
            understood.write_text(out)?;
            writeln!(out, "Machine")?;
            machine.write_text(out)?;
            writeln!(out, "Bounds for n vertices")?;
            write_class(out, class)?;
            if let Some(graph) = graph {
                writeln!(out, "Graph")?;
                graph.write_text(out)?;
            }
            Ok(())
        })?;
        Ok(Outcome::Done)
    }
}

fn or_none(names: &[String]) -> String {
    if names.is_empty() { "none".to_owned() } else { list(names.iter().map(String::as_str)) }
}
