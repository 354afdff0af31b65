//! The options that say how a graph is read, and the reading of its file or folder.

use std::fs;
use std::path::Path;

use anyhow::{Context as _, Result, ensure};
use cflreach::cfl::Grammar;
use cflreach::formats::{
    Columns, DecimalMark, EdgeList, Format, GraphReader, LabelledGraph, Text, Weights,
};

use crate::context::Context;

#[derive(Debug, clap::Args)]
pub(crate) struct GraphOptions {
    /// The graph's format [default: told from its name and content]
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    format: Option<FormatName>,

    /// A table's columns: `uvl` (U V LABEL), `ulv` (U LABEL V), or the header's names for
    /// SOURCE,TARGET[,LABEL or WEIGHT[,INDEX]]
    #[arg(long, value_name = "ORDER", value_parser = parse_columns, help_heading = HEADING)]
    columns: Option<Columns>,

    /// Whether a line of a table names its columns
    #[arg(long, value_name = "ANSWER", help_heading = HEADING)]
    header: Option<YesOrNo>,

    /// The decimal mark of a table's weights
    #[arg(long, value_name = "MARK", help_heading = HEADING)]
    decimal: Option<MarkName>,
}

const HEADING: &str = "Reading the graph";

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum FormatName {
    Edges,
    Csv,
    Tsv,
    Facts,
    Dot,
    Mtx,
    Storm,
    Turtle,
    Ntriples,
    Rdfxml,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum YesOrNo {
    Yes,
    No,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum MarkName {
    Point,
    Comma,
}

fn parse_columns(text: &str) -> Result<Columns, &'static str> {
    let names: Vec<_> = text.split(',').map(String::from).collect();
    match text {
        "uvl" => Ok(Columns::LabelLast),
        "ulv" => Ok(Columns::LabelBetween),
        _ if (2..=4).contains(&names.len()) => Ok(Columns::Named(names)),
        _ => Err("expected `uvl`, `ulv`, or two to four names with commas between them"),
    }
}

impl GraphOptions {
    /// Reads a graph whose labels `grammar` will match.
    pub(crate) fn labelled(
        &self,
        context: &Context,
        path: &Path,
        grammar: &Grammar,
    ) -> Result<LabelledGraph> {
        let reader = self.reader(context);
        let file = context.timed("read", || {
            anyhow::Ok(match read_folder(context, path)? {
                Some(files) => reader.labelled_folder(&files, grammar)?,
                None => reader.labelled(context.read(path)?, grammar)?,
            })
        })?;
        report(context, &file.warnings, file.graph.vertex_count(), file.graph.edge_count());
        Ok(file)
    }

    pub(crate) fn edge_list(
        &self,
        context: &Context,
        path: &Path,
        weights: Weights,
    ) -> Result<EdgeList> {
        let reader = self.reader(context);
        let list = context.timed("read", || {
            anyhow::Ok(match read_folder(context, path)? {
                Some(files) => reader.edge_list_folder(&files, weights)?,
                None => reader.edge_list(&context.read(path)?, weights)?,
            })
        })?;
        report(context, &list.warnings, list.vertices.len(), list.edges.len());
        Ok(list)
    }

    fn reader(&self, context: &Context) -> GraphReader {
        let format = self.format.map(|name| match name {
            FormatName::Edges => Format::Edges,
            FormatName::Csv => Format::Csv,
            FormatName::Tsv => Format::Tsv,
            FormatName::Facts => Format::Facts,
            FormatName::Dot => Format::Dot,
            FormatName::Mtx => Format::MatrixMarket,
            FormatName::Storm => Format::Storm,
            FormatName::Turtle | FormatName::Ntriples => Format::Turtle,
            FormatName::Rdfxml => Format::RdfXml,
        });
        let mark = self.decimal.map(|name| match name {
            MarkName::Point => DecimalMark::Point,
            MarkName::Comma => DecimalMark::Comma,
        });
        GraphReader::new()
            .with_format(format)
            .with_columns(self.columns.clone())
            .with_header(self.header.map(|answer| answer == YesOrNo::Yes))
            .with_decimal_mark(mark)
            .with_budget(context.budget().clone())
    }
}

/// The files of the graph by name, if `path` is a folder.
fn read_folder(context: &Context, path: &Path) -> Result<Option<Vec<Text>>> {
    if path == Path::new("-") || !path.is_dir() {
        return Ok(None);
    }
    let entries =
        fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<_> = entries.with_context(|| format!("cannot list {}", path.display()))?;
    paths.retain(|path| GraphReader::is_folder_member(&path.to_string_lossy()) && !path.is_dir());
    paths.sort();
    ensure!(!paths.is_empty(), "{} has no .csv, .tsv, .facts or .mtx file", path.display());
    paths.iter().map(|path| context.read(path)).collect::<Result<_>>().map(Some)
}

fn report(context: &Context, warnings: &[String], vertices: usize, edges: usize) {
    warnings.iter().for_each(|warning| context.warn(warning));
    if edges == 0 {
        context.warn("the graph has no edges");
    }
    context.stat("vertices", vertices);
    context.stat("edges", edges);
}
