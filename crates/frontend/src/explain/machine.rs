//! The compiled machine as text, JSON and a drawing.

use std::fmt::{self, Formatter};

use cflreach::cfl::{Grammar, Plan, Step, Symbol};
use cflreach::formats::LabelledGraph;
use serde_json::{Value, json};

use crate::write::dot;

pub(super) struct Machine<'a> {
    pub(super) plan: Plan,
    grammar: &'a Grammar,
}

pub(super) fn letter(grammar: &Grammar, (terminal, reversed): (Symbol, bool)) -> String {
    format!("{}{}", if reversed { "^" } else { "" }, grammar.name(terminal))
}

impl<'a> Machine<'a> {
    pub(super) fn new(grammar: &'a Grammar, file: Option<&LabelledGraph>) -> Self {
        let plan =
            file.map_or_else(|| Plan::new(grammar), |file| Plan::for_graph(&file.graph, grammar));
        Self { plan, grammar }
    }

    fn accepting(&self) -> impl Iterator<Item = u32> {
        (0..self.plan.state_count() as u32).filter(|&state| self.plan.is_accepting(state))
    }

    /// `[3]` is a run from state 3 to an accepting state.
    fn label(&self, step: Step) -> String {
        let letter = |terminal| letter(self.grammar, terminal);
        let note = |holds, text| if holds { text } else { "" };
        match step {
            Step::Edge { terminal, indexed, .. } => {
                letter(terminal) + note(indexed, " (current index)")
            }
            Step::Bracket { open, entry, close, paired, .. } => {
                let note = note(paired, " (same index)");
                format!("{} [{entry}] {}{note}", letter(open), letter(close))
            }
            Step::Call { entry, indexed, .. } => {
                format!("[{entry}]{}", note(indexed, " (current index)"))
            }
            Step::ForgetIndex => "eps (forget the index)".to_owned(),
            _ => "eps".to_owned(),
        }
    }

    pub(super) fn write_text(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let accepting: Vec<_> = self.accepting().map(|state| state.to_string()).collect();
        writeln!(out, "  states: {}", self.plan.state_count())?;
        writeln!(out, "  accepting: {}", super::or_none(&accepting))?;
        self.plan.moves().try_for_each(|step| {
            writeln!(out, "  {} -> {}: {}", step.from, step.to, self.label(step.step))
        })
    }

    pub(super) fn to_json(&self) -> Value {
        let moves = self
            .plan
            .moves()
            .map(|step| json!({"from": step.from, "to": step.to, "label": self.label(step.step)}));
        json!({
            "states": self.plan.state_count(),
            "accepting": Value::from_iter(self.accepting()),
            "moves": Value::from_iter(moves),
        })
    }

    pub(super) fn write_dot(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "digraph machine {{\n  rankdir=LR;\n  node [shape=circle];")?;
        writeln!(out, "  0 [style=bold];")?;
        self.accepting().try_for_each(|state| writeln!(out, "  {state} [peripheries=2];"))?;
        for step in self.plan.moves() {
            let label = dot::quote(&self.label(step.step));
            let calls = matches!(step.step, Step::Bracket { .. } | Step::Call { .. });
            let style = if calls { ", style=dashed" } else { "" };
            writeln!(out, "  {} -> {} [label={label}{style}];", step.from, step.to)?;
        }
        writeln!(out, "}}")
    }
}
