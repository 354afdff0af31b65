//! `cflreach presets`

use anyhow::Result;
use cflreach::cfl::Preset;
use cflreach_frontend::write::{Both, Item};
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
        let all = Preset::all().iter();
        let page = match self.name {
            Some(preset) => Both(as_file(&preset), to_json(&preset)),
            None => Both(all.clone().map(as_line).collect(), all.map(to_json).collect()),
        };
        context.show(|writer| writer.whole(Item::Page(&page)))?;
        Ok(Outcome::Done)
    }
}

fn as_file(preset: &Preset) -> String {
    let labels =
        preset.labels().iter().map(|(label, meaning)| format!("# u v {label}: {meaning}\n"));
    format!(
        "# A pair (u, v): {}.\n{}{}",
        preset.summary(),
        String::from_iter(labels),
        preset.text()
    )
}

fn as_line(preset: &Preset) -> String {
    let labels = Vec::from_iter(preset.labels().iter().map(|label| label.0));
    format!("{}\t{}\t{}\n", preset.name(), labels.join(" "), preset.summary())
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
