//! One problem, and the command lines that solve it.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Context, Result};
use cflreach_cfl::Preset;
use xtask::workspace::target;

use crate::process::Program;

/// A question that has a name, under which a peer may know it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Question {
    Preset(Preset),
    /// The pairs that lie equally far below a common vertex, along edges `e`.
    Generation,
    /// The pairs that one or more edges join.
    Closure,
    /// The heads that a pushdown system reaches.
    Pushdown,
}

impl FromStr for Question {
    type Err = anyhow::Error;

    fn from_str(name: &str) -> Result<Self> {
        let others = [Self::Generation, Self::Closure, Self::Pushdown];
        let mut all = Preset::all().iter().copied().map(Self::Preset).chain(others);
        let found = all.find(|question| question.to_string() == name);
        found.with_context(|| format!("there is no preset `{name}`"))
    }
}

impl fmt::Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Preset(preset) => preset.name(),
            Self::Generation => "generation",
            Self::Closure => "closure",
            Self::Pushdown => "pushdown",
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub(crate) name: String,
    pub(crate) graph: PathBuf,
    /// With one, the file has lines `U V LABEL [INDEX]`, or the rules of a pushdown system.
    pub(crate) question: Option<Question>,
    /// Spellings of one language, of which the first is timed. Closure and pushdown have none.
    pub(crate) grammars: Vec<PathBuf>,
    /// Whether the command is given the preset's name. Unlike its text, that also fits a graph
    /// without the mirrored labels.
    pub(crate) names_preset: bool,
    /// The size of the answer, if it is known beforehand.
    pub(crate) count: Option<u64>,
}

impl Case {
    pub(crate) fn new(name: String, graph: &Path, question: Question) -> Result<Self> {
        let text = match question {
            Question::Preset(preset) => Some(preset.text()),
            Question::Generation => Some("S -> ^e e | ^e S e\n"),
            Question::Closure | Question::Pushdown => None,
        };
        let grammar = text.map(|text| scratch_file(&format!("{question}.grammar"), text));
        let grammars = Vec::from_iter(grammar.transpose()?);
        Ok(Self {
            name,
            graph: graph.to_owned(),
            question: Some(question),
            grammars,
            names_preset: true,
            count: None,
        })
    }

    pub(crate) fn with_grammar(name: String, graph: &Path, grammar: &Path) -> Self {
        let grammars = vec![grammar.to_owned()];
        Self {
            name,
            graph: graph.to_owned(),
            question: None,
            grammars,
            names_preset: false,
            count: None,
        }
    }

    pub(crate) fn is_query(&self) -> bool {
        !self.grammars.is_empty()
    }

    /// Whether it is a program analysis.
    pub(crate) fn has_preset(&self) -> bool {
        matches!(self.question, Some(Question::Preset(_)))
    }

    /// `binary` as it prints the whole answer.
    pub(crate) fn printing(&self, binary: &Path) -> Program {
        let with = |subcommand| Program::new(binary).arg(subcommand).arg(&self.graph);
        match (self.grammars.first(), self.question) {
            (_, Some(Question::Preset(preset))) if self.names_preset => {
                with("query").arg("--preset").arg(preset.name())
            }
            (Some(grammar), _) => with("query").arg(grammar),
            (None, Some(Question::Pushdown)) => with("pushdown"),
            (None, _) => with("closure").arg("--strict"),
        }
    }

    /// `binary` as it counts the answer.
    pub(crate) fn counting(&self, binary: &Path) -> Program {
        self.printing(binary).arg("--count").counting(self.count)
    }

    /// The same case with its count, which `binary` finds if it is not known.
    pub(crate) fn counted(self, binary: &Path, seconds: f64) -> Result<Self> {
        if self.count.is_some() {
            return Ok(self);
        }
        let (measure, printed) = self.counting(binary).limited(seconds).run_and_read()?;
        let stopped = || format!("{} has no count after {measure}: see --timeout", self.name);
        Ok(Self { count: Some(printed.trim().parse().ok().with_context(stopped)?), ..self })
    }
}

/// Writes a file under target/, where it stays for those who want to look into a case.
pub(crate) fn scratch_file(name: &str, content: impl AsRef<[u8]>) -> Result<PathBuf> {
    let folder = target().join("bench");
    std::fs::create_dir_all(&folder)?;
    let path = folder.join(name.replace('/', "-"));
    std::fs::write(&path, content)?;
    Ok(path)
}
