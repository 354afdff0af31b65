//! The graph and the grammar that several subcommands take.

use std::path::PathBuf;

use anyhow::{Context as _, Result, bail, ensure};
use cflreach::cfl::{Grammar, Preset};
use cflreach::formats::datalog::{Facts, Program};
use cflreach::formats::{LabelledGraph, Saved, SavedGrammar, Text};
use cflreach_frontend::{fitted, parse_grammar, starting_at};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::context::Context;
use crate::input::GraphOptions;

/// What `path` asks if it is given no grammar.
const ANY_PATH: &str = "!()*";
const NO_GRAMMAR: &str = "a grammar is required: give its file, or one of -e, --path and --preset";

/// What `query` may be asked.
pub(crate) enum Question {
    Grammar(Box<Grammar>),
    Program(Box<Program>),
}

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("grammar-source"))]
pub(crate) struct GrammarOptions {
    /// The grammar: `HEAD -> BODY` rules, a normal-form file, or Datalog. A saved graph has its own
    #[arg(group = "grammar-source")]
    grammar: Option<PathBuf>,

    /// The grammar itself, in place of a file, with `;` between rules
    #[arg(short = 'e', long, value_name = "RULES", group = "grammar-source")]
    expression: Option<String>,

    /// A property path of SPARQL, such as `a/rdfs:subClassOf*`, in place of a grammar
    #[arg(long, value_name = "EXPR", group = "grammar-source")]
    path: Option<String>,

    /// A grammar that `cflreach presets` lists, in place of a file
    #[arg(long, value_name = "NAME", group = "grammar-source", value_parser = preset_parser())]
    preset: Option<Preset>,

    /// The start symbol or relation, which `query` takes several of [default: the first head]
    #[arg(long, value_name = "SYMBOL")]
    start: Vec<String>,
}

/// A grammar as it was given.
pub(crate) struct Written {
    /// As [`parse_grammar`] takes it.
    kind: String,
    text: Text,
    start: Option<String>,
}

impl Written {
    pub(crate) fn any_path() -> Self {
        Self { kind: "path".into(), text: Text::new("--path", ANY_PATH), start: None }
    }

    pub(crate) fn parse(&self) -> Result<Grammar> {
        starting_at(
            parse_grammar(&self.kind, &self.text)?,
            self.start.as_deref(),
            self.is_datalog(),
        )
    }

    pub(crate) fn preset(&self) -> Option<&str> {
        (self.kind == "preset").then(|| self.text.as_str())
    }

    pub(crate) fn saved(&self) -> SavedGrammar {
        SavedGrammar::new(&self.kind, &self.text, self.start.as_deref())
    }

    fn is_datalog(&self) -> bool {
        self.kind == "rules" && Program::is_recognised(&self.text)
    }
}

impl GrammarOptions {
    fn is_given(&self) -> bool {
        self.grammar.is_some()
            || self.expression.is_some()
            || self.path.is_some()
            || self.preset.is_some()
    }

    fn written(&self, context: &Context) -> Result<Option<Written>> {
        let (kind, text) = match self {
            Self { grammar: Some(file), .. } => ("rules", context.read(file)?),
            Self { expression: Some(rules), .. } => ("rules", Text::new("-e", rules)),
            Self { path: Some(path), .. } => ("path", Text::new("--path", path)),
            Self { preset: Some(preset), .. } => ("preset", Text::new("--preset", preset.name())),
            _ => return Ok(None),
        };
        Ok(Some(Written { kind: kind.into(), text, start: self.start.first().cloned() }))
    }

    fn expect_one_start(&self) -> Result<()> {
        ensure!(self.start.len() <= 1, "only `query` takes more than one --start");
        Ok(())
    }
}

pub(crate) fn preset_parser() -> impl TypedValueParser<Value = Preset> {
    PossibleValuesParser::new(Preset::all().iter().map(Preset::name))
        .try_map(|name| Preset::named(&name).ok_or("no such preset"))
}

#[derive(Debug, clap::Args)]
pub(crate) struct Problem {
    /// The graph: lines `U V LABEL [INDEX]` or `U LABEL V`, CSV, DOT, RDF, or a folder with a
    /// file for each label; `-` is standard input
    pub(crate) graph: PathBuf,

    #[command(flatten)]
    grammar: GrammarOptions,

    #[command(flatten)]
    pub(crate) reading: GraphOptions,
}

impl Problem {
    pub(crate) fn read(&self, context: &Context) -> Result<(LabelledGraph, Grammar)> {
        self.read_graph(context, &self.only_grammar(context)?.context(NO_GRAMMAR)?.parse()?)
    }

    /// For the commands that take one start symbol.
    pub(crate) fn only_grammar(&self, context: &Context) -> Result<Option<Written>> {
        self.grammar.expect_one_start()?;
        self.written(context)
    }

    /// The grammar that was given, or else the one that the graph was saved with.
    fn written(&self, context: &Context) -> Result<Option<Written>> {
        if self.grammar.is_given() {
            return self.grammar.written(context);
        }
        Ok(self.saved(context)?.as_ref().and_then(Saved::grammar).map(|saved| Written {
            kind: saved.kind.clone(),
            text: Text::new(&saved.name, &saved.text),
            start: self.grammar.start.first().or(saved.start.as_ref()).cloned(),
        }))
    }

    /// The graph's file, if that was saved with the answer to just this question.
    pub(crate) fn saved_answer(&self, context: &Context) -> Result<Option<Saved>> {
        let is_other =
            self.grammar.is_given() || !self.starts().is_empty() || self.reading.changes_edges();
        Ok(if is_other {
            None
        } else {
            self.saved(context)?.filter(|saved| saved.grammar().is_some())
        })
    }

    /// Only a regular file can be looked at before it is read.
    fn saved(&self, context: &Context) -> Result<Option<Saved>> {
        let is_file = self.graph.is_file() && self.graph.as_os_str() != "-";
        Ok(if is_file { Saved::open(context.open(&self.graph)?, context.budget())? } else { None })
    }

    pub(crate) fn question(&self, context: &Context) -> Result<Question> {
        let written = self.written(context)?.context(NO_GRAMMAR)?;
        if !written.is_datalog() {
            return Ok(Question::Grammar(written.parse()?.into()));
        } else if self.reading.vertices.avoids_some() {
            let grammar =
                written.parse().context("only a program that follows paths can avoid vertices")?;
            return Ok(Question::Grammar(grammar.into()));
        }
        Ok(Question::Program(cflreach_frontend::datalog::read_program(&written.text)?.into()))
    }

    /// As [`read_graph`](Self::read_graph), with the edges of the avoided vertices.
    pub(crate) fn read_whole_graph(
        &self,
        context: &Context,
        grammar: &Grammar,
    ) -> Result<(LabelledGraph, Grammar)> {
        let file = self.reading.whole(context, &self.graph, grammar)?;
        let grammar = fitted(grammar, &file.graph, &file.vocabulary, context)?;
        Ok((file, grammar))
    }

    pub(crate) fn starts(&self) -> &[String] {
        &self.grammar.start
    }

    /// The graph, and `grammar` as it reads for that.
    pub(crate) fn read_graph(
        &self,
        context: &Context,
        grammar: &Grammar,
    ) -> Result<(LabelledGraph, Grammar)> {
        let file = self.reading.labelled(context, &self.graph, grammar)?;
        let grammar = fitted(grammar, &file.graph, &file.vocabulary, context)?;
        Ok((file, grammar))
    }

    pub(crate) fn read_facts<'p>(
        &self,
        context: &Context,
        program: &'p Program,
    ) -> Result<Facts<'p>> {
        self.reading.facts(context, &self.graph, program)
    }
}

/// A grammar, and then perhaps a graph.
#[derive(Debug, clap::Args)]
#[command(mut_group("grammar-source", |group| group.multiple(true)))]
#[command(mut_arg("preset", |preset| preset.conflicts_with("expression")))]
#[command(mut_arg("path", |path| path.conflicts_with_all(["expression", "preset"])))]
pub(crate) struct GrammarFirst {
    #[command(flatten)]
    grammar: GrammarOptions,

    /// A graph, in any format that `query` reads
    graph: Option<PathBuf>,

    #[command(flatten)]
    reading: GraphOptions,
}

impl GrammarFirst {
    pub(crate) fn read(self, context: &Context) -> Result<(Option<LabelledGraph>, Grammar)> {
        let Self { mut grammar, mut graph, reading } = self;
        if grammar.expression.is_some() || grammar.path.is_some() || grammar.preset.is_some() {
            if graph.is_some() {
                bail!("with -e, --path or --preset, the only file is the graph");
            }
            graph = grammar.grammar.take();
        }
        let Some(graph) = graph else {
            grammar.expect_one_start()?;
            let grammar = grammar.written(context)?.context(NO_GRAMMAR)?.parse()?;
            grammar.doubts().for_each(|doubt| context.warn(doubt));
            return Ok((None, grammar));
        };
        let (file, grammar) = Problem { graph, grammar, reading }.read(context)?;
        Ok((Some(file), grammar))
    }
}
