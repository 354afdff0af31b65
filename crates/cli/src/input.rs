//! The options that say how a graph is read, and the reading of its file or folder.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};
use cflreach::cfl::Grammar;
use cflreach::formats::datalog::{Facts, Program};
use cflreach::formats::{
    self, Account, Columns, DecimalMark, Direction, EdgeList, Format, GraphReader, Inspection,
    LabelledGraph, Quotes, Source, VertexNames, WeightRange, Weights,
};
use cflreach_frontend::choices::{
    Choice, DECIMAL_MARKS, DIRECTIONS, KEEP_OR_DROP, QUOTES, VERTEX_NAMES,
};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::context::Context;
use crate::options::one_of;
use crate::vertices::VertexOptions;

#[derive(Debug, clap::Args)]
pub(crate) struct GraphOptions {
    #[command(flatten)]
    pub(crate) vertices: VertexOptions,

    #[command(flatten)]
    file: FileOptions,
}

impl GraphOptions {
    /// Makes all that is read from now on have weights in `range`, if there is one.
    pub(crate) fn want_weights(&mut self, range: Option<WeightRange>) {
        self.file.weight_range = range;
    }

    /// Makes it have whatever weights its file has.
    pub(crate) fn keep_any_weights(&mut self) {
        self.file.keeps_any_weights = true;
    }
}

#[derive(Debug, clap::Args)]
pub(crate) struct FileOptions {
    #[arg(skip)]
    weight_range: Option<WeightRange>,
    #[arg(skip)]
    keeps_any_weights: bool,

    /// The graph's format [default: told from its name and content]
    #[arg(long, value_name = "NAME", value_parser = format_parser(), help_heading = HEADING)]
    format: Option<Format>,

    /// What parts a table's fields: one character, `tab`, or `space` for any run of blanks
    #[arg(long, value_name = "CHAR", value_parser = parse_separator, help_heading = HEADING)]
    separator: Option<char>,

    /// A table's columns: `uvl` (U V LABEL), `ulv` (U LABEL V), or the header's names or the
    /// numbers from 1 of SOURCE,TARGET[,LABEL or WEIGHT[,INDEX]]
    #[arg(long, value_name = "ORDER", value_parser = parse_columns, help_heading = HEADING)]
    columns: Option<Columns>,

    /// Whether a line of a table names its columns
    #[arg(long, value_name = "ANSWER", value_parser = one_of(YES_OR_NO), help_heading = HEADING)]
    header: Option<bool>,

    /// Whether the lines that begin with # or % are comments
    #[arg(long, value_name = "ANSWER", value_parser = one_of(YES_OR_NO), help_heading = HEADING)]
    comments: Option<bool>,

    /// Whether double quotes around a field are part of it
    #[arg(long, value_name = "ACTION", value_parser = one_of(QUOTES), help_heading = HEADING)]
    quotes: Option<Quotes>,

    /// The decimal mark of weights
    #[arg(long, value_name = "MARK", value_parser = one_of(DECIMAL_MARKS), help_heading = HEADING)]
    decimal: Option<DecimalMark>,

    /// The weight of an edge that has none [default: 1]
    #[arg(long, value_name = "NUMBER", value_parser = parse_weight, allow_negative_numbers = true, help_heading = HEADING)]
    default_weight: Option<f64>,

    /// The attribute that holds an edge's label or weight in DOT, GraphML and networkx's lists
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    attribute: Option<String>,

    /// Let every edge go both ways
    #[arg(long, help_heading = HEADING)]
    undirected: bool,

    /// Which way an edge goes that has a mark such as DOT's dir=back, or `Undirected` in a table
    #[arg(long, value_name = "WAY", conflicts_with = "undirected", value_parser = one_of(DIRECTIONS), help_heading = HEADING)]
    direction: Option<Direction>,

    /// What becomes of DOT's edges with style=invis
    #[arg(long, value_name = "ACTION", value_parser = one_of(KEEP_OR_DROP), help_heading = HEADING)]
    invisible: Option<bool>,

    /// What names the vertices of DOT and GraphML [default: id]
    #[arg(long, value_name = "KIND", value_parser = one_of(VERTEX_NAMES), help_heading = HEADING)]
    vertex_names: Option<VertexNames>,
}

const HEADING: &str = "Reading the graph";
const YES_OR_NO: &[Choice<bool>] = &[("yes", true, ""), ("no", false, "")];

fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::all().iter().map(|format| format.name()))
        .try_map(|name| Format::named(&name).ok_or("no such format"))
}

fn parse_separator(text: &str) -> Result<char, &'static str> {
    match (text, text.parse()) {
        ("tab" | "\\t", _) => Ok('\t'),
        ("space", _) => Ok(' '),
        (_, Ok('"' | '\n' | '\r') | Err(_)) => {
            Err("expected `tab`, `space`, or one character that is no double quote")
        }
        (_, Ok(separator)) => Ok(separator),
    }
}

fn parse_weight(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|weight: &f64| !weight.is_nan()).ok_or("expected a number")
}

fn parse_columns(text: &str) -> Result<Columns, &'static str> {
    let names: Vec<_> = text.split(',').map(String::from).collect();
    match text {
        "uvl" => Ok(Columns::LabelLast),
        "ulv" => Ok(Columns::LabelBetween),
        _ if (2..=4).contains(&names.len()) => Ok(Columns::Named(names)),
        _ => Err("expected `uvl`, `ulv`, or two to four names or numbers with commas between them"),
    }
}

impl GraphOptions {
    /// Reads a graph whose labels `grammar` will match. The avoided vertices have no edges in it.
    pub(crate) fn labelled(
        &self,
        context: &Context,
        path: &Path,
        grammar: &Grammar,
    ) -> Result<LabelledGraph> {
        let mut file = self.whole(context, path, grammar)?;
        if self.vertices.avoids_some() {
            file.graph.isolate(context.known().avoided.iter().copied());
        }
        Ok(file)
    }

    /// The same with all edges. The data of its vertices goes to `context`.
    pub(crate) fn whole(
        &self,
        context: &Context,
        path: &Path,
        grammar: &Grammar,
    ) -> Result<LabelledGraph> {
        let mut file = self
            .file
            .read(context, path, |reader, source| reader.read_labelled(source, grammar))?;
        report(context, &file.account, file.graph.vertex_count(), file.graph.edge_count());
        self.vertices.apply(
            context,
            &file.vertices,
            &file.vocabulary,
            std::mem::take(&mut file.data),
        )?;
        Ok(file)
    }

    pub(crate) fn facts<'p>(
        &self,
        context: &Context,
        path: &Path,
        program: &'p Program,
    ) -> Result<Facts<'p>> {
        let source = open(context, path, Some(program))?;
        let facts =
            context.timed("read", || Facts::read(program, &self.file.reader(context), source))?;
        facts.warnings().iter().for_each(|warning| context.warn(warning));
        context.stat("vertices", facts.values().len());
        context.stat("edges", facts.fact_count());
        self.vertices.apply(context, facts.values(), facts.vocabulary(), Default::default())?;
        Ok(facts)
    }

    pub(crate) fn edge_list(
        &self,
        context: &Context,
        path: &Path,
        weights: Weights,
    ) -> Result<EdgeList> {
        let mut list = self
            .file
            .read(context, path, |reader, source| reader.read_edge_list(source, weights))?;
        report(context, &list.account, list.vertices.len(), list.edges.len());
        self.vertices.apply(
            context,
            &list.vertices,
            &list.vocabulary,
            std::mem::take(&mut list.data),
        )?;
        if self.vertices.avoids_some() {
            list.isolate(context.known().avoided.iter().copied());
        }
        Ok(list)
    }

    /// Whether the edges are to be other than a saved file has them.
    pub(crate) fn changes_edges(&self) -> bool {
        self.vertices.avoids_some() || self.file.undirected
    }
}

impl FileOptions {
    pub(crate) fn inspect(&self, context: &Context, path: &Path) -> Result<Inspection> {
        let found = self.read(context, path, GraphReader::inspect)?;
        report(context, found.account(), found.vertices().len(), found.edges().len());
        Ok(found)
    }

    fn read<T>(
        &self,
        context: &Context,
        path: &Path,
        read: impl FnOnce(&GraphReader, Source<'_>) -> Result<T, formats::Error>,
    ) -> Result<T> {
        context.timed("read", || Ok(read(&self.reader(context), open(context, path, None)?)?))
    }

    fn reader(&self, context: &Context) -> GraphReader {
        GraphReader::new()
            .with_format(self.format)
            .with_separator(self.separator)
            .with_columns(self.columns.clone())
            .with_header(self.header)
            .with_comments(self.comments)
            .with_quotes(self.quotes)
            .with_decimal_mark(self.decimal)
            .with_default_weight(self.default_weight)
            .with_weights(self.weight_range)
            .with_any_weights(self.keeps_any_weights)
            .with_attribute(self.attribute.clone())
            .with_direction(if self.undirected { Some(Direction::Both) } else { self.direction })
            .with_invisible_edges(self.invisible)
            .with_vertex_names(self.vertex_names.unwrap_or(VertexNames::Id))
            .with_budget(context.budget().clone())
    }
}

/// A file, or the files of a folder by name. A `program` may name others below it.
fn open(context: &Context, path: &Path, program: Option<&Program>) -> Result<Source<'static>> {
    if path == Path::new("-") || !path.is_dir() {
        return context.open(path);
    }
    let (mut paths, mut folders) = (Vec::new(), vec![path.to_owned()]);
    while let Some(folder) = folders.pop() {
        for entry in
            fs::read_dir(&folder).with_context(|| format!("cannot list {}", folder.display()))?
        {
            let entry = entry?;
            // A table may be partitioned into folders such as `year=2020`.
            match entry.path().is_dir() {
                false => paths.push(entry.path()),
                true if entry.file_type()?.is_dir()
                    && entry.file_name().to_string_lossy().contains('=') =>
                {
                    folders.push(entry.path())
                }
                true => {}
            }
        }
    }
    let named = program.into_iter().flat_map(Program::input_files).map(|file| path.join(file));
    paths.extend(named.filter(|file| file.is_file()));
    paths.sort();
    paths.dedup();
    let has_member =
        paths.iter().any(|path| GraphReader::is_folder_member(&path.to_string_lossy()));
    ensure!(
        has_member || program.is_some(),
        "{} has no .csv, .tsv, .facts or .mtx file, and no Parquet, Arrow or JSON lines",
        path.display()
    );
    let open = |path: PathBuf| {
        let name = path.display().to_string();
        Source::new(name, Unopened { path, file: None }).with_encoding(context.encoding())
    };
    Ok(Source::folder(path.display().to_string(), paths.into_iter().map(open)))
}

/// A file that is opened when it is first read, as a folder may have more than can be open at once.
struct Unopened {
    path: PathBuf,
    file: Option<File>,
}

impl Read for Unopened {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.file {
            Some(file) => file.read(buffer),
            unopened => unopened.insert(File::open(&self.path)?).read(buffer),
        }
    }
}

fn report(context: &Context, account: &Account, vertices: usize, edges: usize) {
    account.warnings().for_each(|warning| context.warn(warning));
    if edges == 0 {
        context.warn("the graph has no edges");
    }
    context.stat("vertices", vertices);
    context.stat("edges", edges);
}
