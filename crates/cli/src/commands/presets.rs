//! `cflreach presets`

use anyhow::Result;
use cflreach::cfl::Preset;
use serde_json::{Value, json};

use crate::context::Context;
use crate::problem::preset_parser;
use crate::status::Outcome;

/// List the grammars that --preset names, with the labels that each expects
#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    /// Print this preset as a grammar file, with what its labels mean
    #[arg(value_parser = preset_parser())]
    name: Option<Preset>,
}

impl Arguments {
    pub(crate) fn run(self, context: &Context) -> Result<Outcome> {
        context.print(|out| {
            match (self.name, context.json()) {
                (Some(preset), true) => writeln!(out, "{}", to_json(&preset))?,
                (None, true) => {
                    writeln!(out, "{}", Value::from_iter(Preset::all().iter().map(to_json)))?
                }
                (Some(preset), false) => {
                    writeln!(out, "# A pair (u, v): {}.", preset.summary())?;
                    for (label, meaning) in preset.labels() {
                        writeln!(out, "# u v {label}: {meaning}")?;
                    }
                    write!(out, "{}", preset.text())?;
                }
                (None, false) => {
                    for preset in Preset::all() {
                        let labels: Vec<_> = preset.labels().iter().map(|label| label.0).collect();
                        let (name, summary) = (preset.name(), preset.summary());
                        writeln!(out, "{name}\t{}\t{summary}", labels.join(" "))?;
                    }
                }
            }
            Ok(())
        })?;
        Ok(Outcome::Done)
    }
}

fn to_json(preset: &Preset) -> Value {
    let labels =
        preset.labels().iter().map(|(label, meaning)| json!({"label": label, "meaning": meaning}));
    json!({
        "name": preset.name(),
        "summary": preset.summary(),
        "labels": Value::from_iter(labels),
        "grammar": preset.text(),
    })
}
