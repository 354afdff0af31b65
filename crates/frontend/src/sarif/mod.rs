//! Paths as a report in SARIF 2.1.0, within the limits of GitHub's code scanning.

mod places;
mod room;

use std::collections::HashMap;
use std::io::Write;

use anyhow::Result;
use cflreach::formats::advice::{Advice, Keyword};
use cflreach::formats::{LabelledGraph, VertexData};
use serde_json::{Value, json};

use self::places::{Places, escaped};
use self::room::Room;
use crate::Listener;
use crate::path::Path;
use crate::paths::Paths;

const SCHEMA: &str = "https://json.schemastore.org/sarif-2.1.0.json";
/// GitHub keeps no more results, and no more steps of a flow.
const MOST_RESULTS: usize = 5000;
const MOST_STEPS: usize = 1000;
/// A path can be exponentially long. Past this, each of its edges is looked at only once.
const LONGEST_WALKED: u64 = 1 << 20;

/// What the paths are of.
pub struct Report<'a> {
    pub file: &'a LabelledGraph,
    pub data: &'a VertexData,
    /// The name of the question, such as that of its preset or its start symbol.
    pub rule: &'a str,
    pub listener: &'a dyn Listener,
}

impl Report<'_> {
    /// Writes a result for each of `paths`.
    pub fn write(&self, paths: Paths<'_>, out: &mut dyn Write) -> Result<()> {
        let (places, mut room, mut copies) =
            (Places::new(self.file, self.data), Room::default(), HashMap::new());
        let (pair_count, mut omissions) = (paths.pair_count(), Omissions::default());
        write!(
            out,
            r#"{{"$schema":"{SCHEMA}","version":"2.1.0","runs":[{{"tool":{},"results":["#,
            self.tool()
        )?;
        for (written, found) in paths.enumerate() {
            let (ends, path) = found?;
            let identity = places.identity(ends);
            let copy = copies.entry(identity).and_modify(|count| *count += 1).or_insert(1);
            let mut result = self.result(&places, ends, &path, &mut omissions);
            result["partialFingerprints"] =
                json!({"primaryLocationLineHash": format!("{identity:016x}:{copy}")});
            let text = format!("{}\n{result}", if written == 0 { "" } else { "," });
            if written == MOST_RESULTS || !room.admits(&text)? {
                omissions.cut = Some(format!(
                    "only the first {written} paths are reported, as GitHub takes at most {MOST_RESULTS} results and \
                     10 MB gzipped, and the others are left out; {pair_count} pairs have a path"
                ));
                break;
            }
            out.write_all(text.as_bytes())?;
        }
        let notes = omissions.notes();
        notes.iter().for_each(|note| self.listener.advise(note));
        let notes = Vec::from_iter(
            notes
                .iter()
                .map(|note| json!({"level": "warning", "message": message(&note.to_string())})),
        );
        let invocation = json!({"executionSuccessful": true, "toolExecutionNotifications": notes});
        Ok(writeln!(out, "\n],\"invocations\":[{invocation}]}}]}}")?)
    }

    fn tool(&self) -> Value {
        let about = |before: &str| message(&format!("{before} {}", self.rule));
        let rule = json!({
            "id": self.rule,
            "shortDescription": about("A path that matches"),
            "fullDescription": about("A source reaches a sink by a path that matches"),
            "help": about("Follow the code flow. To remove the result, break or sanitise each path that matches"),
            "defaultConfiguration": {"level": "warning"},
        });
        json!({"driver": {"name": "cflreach", "semanticVersion": env!("CARGO_PKG_VERSION"), "rules": [rule]}})
    }

    fn result(
        &self,
        places: &Places<'_>,
        [from, to]: [u32; 2],
        path: &Path,
        omissions: &mut Omissions,
    ) -> Value {
        let is_long = path.length().0.is_none_or(|length| length > LONGEST_WALKED);
        let reached = path
            .walks(is_long)
            .map(|(edge, backwards)| if backwards { edge.from } else { edge.to });
        let mut steps = Vec::from_iter(
            [from].into_iter().chain(reached).chain([to]).filter(|&it| places.has(it)),
        );
        // Of the steps on one line the last stays, so that a flow ends at its sink.
        steps.reverse();
        steps.dedup_by_key(|vertex| places.line(*vertex));
        steps.reverse();
        omissions.shortened += usize::from(is_long || steps.len() > MOST_STEPS);
        if steps.len() > MOST_STEPS {
            steps.drain(MOST_STEPS / 2..steps.len() - MOST_STEPS / 2);
        }
        omissions.without_place += usize::from(steps.is_empty());
        let mut result = json!({
            "ruleId": self.rule,
            "ruleIndex": 0,
            "level": "warning",
            "message": message(&format!("{} reaches {}.", places.describe(from), places.describe(to))),
            "locations": [places.location(steps.last().copied().unwrap_or(to))],
        });
        if !steps.is_empty() {
            let flow = Vec::from_iter(
                steps.iter().map(|&vertex| json!({"location": places.location(vertex)})),
            );
            result["codeFlows"] = json!([{"threadFlows": [{"locations": flow}]}]);
        }
        result
    }
}

fn message(text: &str) -> Value {
    json!({"text": escaped(text)})
}

/// What a report lacks.
#[derive(Default)]
struct Omissions {
    cut: Option<String>,
    /// How many flows lack steps that have a place, and how many have no such step.
    shortened: usize,
    without_place: usize,
}

impl Omissions {
    fn notes(self) -> Vec<Advice> {
        let Self { cut, shortened, without_place } = self;
        let shortened = (shortened > 0).then(|| {
            format!("{shortened} flows have over {MOST_STEPS} steps, so those in the middle are left out")
        });
        let without_place = (without_place > 0).then(|| {
            Advice::from(format!(
                "{without_place} paths have no step with a place, and so no code flow; "
            ))
            .then(Advice::new(
                "`{}` gives the columns file, line and function",
                [Keyword::VertexData.alone()],
            ))
        });
        cut.into_iter().chain(shortened).map(Advice::from).chain(without_place).collect()
    }
}
