//! The graph and the grammar that several subcommands take.

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use cflreach::cfl::{Grammar, Preset};
use cflreach::formats::datalog::{Facts, Program};
use cflreach::formats::{LabelledGraph, Text, read_grammar, read_path};
use cflreach_frontend::{fitted, starting_at};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::context::Context;
use crate::input::GraphOptions;

/// What `path` asks if it is given no grammar.
const ANY_PATH: &str = "!()*";

/// What `query` may be asked.
pub(crate) enum Question {
    Grammar(Box<Grammar>),
    Program(Box<Program>),
}

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("grammar-source"))]
pub(crate) struct GrammarOptions {
    /// The grammar: `HEAD -> BODY` rules, a normal-form file, or Datalog
    #[arg(group = "grammar-source", required_unless_present_any = ["expression", "path", "preset"])]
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

impl GrammarOptions {
    fn read(&self, context: &Context) -> Result<Grammar> {
        ensure!(self.start.len() <= 1, "only `query` takes more than one --start");
        self.grammar(self.text(context)?.as_ref())
    }

    fn text(&self, context: &Context) -> Result<Option<Text>> {
        let file = self.grammar.as_ref().map(|path| context.read(path)).transpose()?;
        Ok(file.or_else(|| Some(Text::new("-e", self.expression.clone()?))))
    }

    fn grammar(&self, text: Option<&Text>) -> Result<Grammar> {
        let grammar = match (text, self.preset) {
            (Some(text), _) => read_grammar(text)?,
            (None, Some(preset)) => preset.grammar(),
            (None, None) => {
                read_path(&Text::new("--path", self.path.as_deref().unwrap_or(ANY_PATH)))?
            }
        };
        starting_at(
            grammar,
            self.start.first().map(String::as_str),
            text.is_some_and(Program::is_recognised),
        )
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
    graph: PathBuf,

    #[command(flatten)]
    grammar: GrammarOptions,

    #[command(flatten)]
    reading: GraphOptions,
}

impl Problem {
    pub(crate) fn read(&self, context: &Context) -> Result<(LabelledGraph, Grammar)> {
        self.read_graph(context, &self.grammar.read(context)?)
    }

    pub(crate) fn question(&self, context: &Context) -> Result<Question> {
        Ok(match self.grammar.text(context)? {
            Some(text) if Program::is_recognised(&text) => {
                Question::Program(cflreach_frontend::datalog::read_program(&text)?.into())
            }
            text => Question::Grammar(self.grammar.grammar(text.as_ref())?.into()),
        })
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
            let grammar = grammar.read(context)?;
            grammar.doubts().for_each(|doubt| context.warn(doubt));
            return Ok((None, grammar));
        };
        let (file, grammar) = Problem { graph, grammar, reading }.read(context)?;
        Ok((Some(file), grammar))
    }
}
