//! The graph and the grammar that several subcommands take.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use cflreach::cfl::{Alphabet, Grammar, Graph, Preset};
use cflreach::formats::{Columns, LabelledGraph, Text, read_grammar};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::context::Context;

/// How many names a warning lists.
const LISTED: usize = 20;

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("grammar-source").required(true))]
pub(crate) struct GrammarOptions {
    /// The grammar: `HEAD -> BODY` rules, or a normal-form file
    #[arg(group = "grammar-source")]
    grammar: Option<PathBuf>,

    /// The grammar itself, in place of a file, with `;` between rules
    #[arg(short = 'e', long, value_name = "RULES", group = "grammar-source")]
    expression: Option<String>,

    /// A grammar that `cflreach presets` lists, in place of a file
    #[arg(long, value_name = "NAME", group = "grammar-source", value_parser = preset_parser())]
    preset: Option<Preset>,

    /// The start symbol [default: the first head]
    #[arg(long, value_name = "SYMBOL")]
    start: Option<String>,
}

impl GrammarOptions {
    pub(crate) fn read(&self, context: &Context) -> Result<Grammar> {
        let text = match (&self.grammar, self.preset) {
            (Some(path), _) => context.read(path)?,
            (None, Some(preset)) => Text::new(preset.name(), preset.text().to_owned()),
            (None, None) => Text::new("-e", self.expression.clone().unwrap_or_default()),
        };
        let grammar = read_grammar(&text)?;
        Ok(match &self.start {
            Some(start) => grammar.with_start(start)?,
            None => grammar,
        })
    }
}

pub(crate) fn preset_parser() -> impl TypedValueParser<Value = Preset> {
    PossibleValuesParser::new(Preset::all().iter().map(Preset::name))
        .try_map(|name| Preset::named(&name).ok_or("no such preset"))
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum ColumnOrder {
    /// U V LABEL [INDEX]
    Uvl,
    /// U LABEL V
    Ulv,
}

#[derive(Debug, clap::Args)]
pub(crate) struct Problem {
    /// The graph: an edge list, `U V LABEL [INDEX]` or `U LABEL V`; `-` is standard input
    graph: PathBuf,

    #[command(flatten)]
    grammar: GrammarOptions,

    /// The order of the graph's columns [default: told from the grammar's labels]
    #[arg(long, value_name = "ORDER")]
    columns: Option<ColumnOrder>,
}

impl Problem {
    pub(crate) fn read(&self, context: &Context) -> Result<(LabelledGraph, Grammar)> {
        if self.graph == Path::new("-") && self.grammar.grammar.as_ref() == Some(&self.graph) {
            bail!("the graph and the grammar cannot both be standard input");
        }
        let grammar = self.grammar.read(context)?;
        let columns = self.columns.map(|order| match order {
            ColumnOrder::Uvl => Columns::LabelLast,
            ColumnOrder::Ulv => Columns::LabelBetween,
        });
        let read =
            || anyhow::Ok(LabelledGraph::read(&context.read(&self.graph)?, &grammar, columns)?);
        let file = context.timed("read", read)?;
        context.stat("vertices", file.graph.vertex_count());
        context.stat("edges", file.graph.edge_count());
        warn_of_silent_zero(context, &file.graph, &grammar);
        Ok((file, grammar))
    }
}

fn warn_of_silent_zero(context: &Context, graph: &Graph, grammar: &Grammar) {
    let alphabet = Alphabet::new(graph, grammar);
    if graph.edge_count() == 0 {
        context.warn("the graph has no edges");
    } else if grammar.terminals().next().is_some()
        && !grammar.terminals().any(|terminal| alphabet.is_matched(terminal))
    {
        let terminals = list(grammar.terminals().map(|terminal| grammar.name(terminal)));
        let labels = list(graph.label_names());
        context.warn(format_args!("none of the grammar's labels ({terminals}) occurs in the graph, whose labels are: {labels}"));
    }
}

fn list<'a>(mut names: impl Iterator<Item = &'a str>) -> String {
    let listed = names.by_ref().take(LISTED).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 => listed,
        more => format!("{listed} and {more} more"),
    }
}
