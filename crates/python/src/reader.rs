//! The bytes of a file or a folder, with the options that say how to read them.

use std::sync::Arc;

use cflreach::formats::{
    self, Columns, Direction, Encoding, Format, GraphReader, Saved, Source, Weights, datalog,
};
use cflreach_frontend::choices::{
    Choice, DECIMAL_MARKS, DIRECTIONS, KEEP_OR_DROP, QUOTES, SUMS, VERTEX_NAMES,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::arrow::Table;
use crate::choice::choose;
use crate::datalog::{Facts, Program};
use crate::files::{File, encoding, source, warn};
use crate::grammar::Grammar;
use crate::graph::{EdgeList, Graph};
use crate::job::{Job, Work};
use crate::pairs::Pairs;
use crate::questions::Ends;
use anyhow::Context as _;

/// What may be read of an edge, beside its ends.
pub(crate) const VALUES: [Choice<Weights>; 3] = [
    ("none", Weights::Ignore, ""),
    ("weights", Weights::Read, ""),
    ("labels", Weights::AsLabels, ""),
];

#[pyclass(frozen, module = "cflreach._native")]
pub(crate) struct Reader(Arc<Input>);

struct Input {
    files: Vec<File>,
    /// In place of files.
    table: Option<Table>,
    /// Its name, if the files are those of a folder.
    folder: Option<String>,
    encoding: Option<Encoding>,
    reader: GraphReader,
}

/// The keywords of `Graph.read`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Options {
    format: Option<String>,
    separator: Option<String>,
    columns: Option<Vec<String>>,
    header: Option<bool>,
    comments: Option<bool>,
    quotes: Option<String>,
    decimal: Option<String>,
    default_weight: Option<f64>,
    attribute: Option<String>,
    undirected: bool,
    direction: Option<String>,
    invisible: Option<String>,
    vertex_names: String,
    encoding: Option<String>,
}

#[pymethods]
impl Reader {
    #[new]
    fn new(files: Vec<File>, folder: Option<String>, options: Options) -> PyResult<Self> {
        let encoding = encoding(options.encoding.as_deref())?;
        Ok(Self(Arc::new(Input {
            files,
            table: None,
            folder,
            encoding,
            reader: options.reader()?,
        })))
    }

    #[staticmethod]
    fn of_table(table: &Table, options: Options) -> PyResult<Self> {
        let (files, folder, encoding) = Default::default();
        Ok(Self(Arc::new(Input {
            files,
            table: Some(table.clone()),
            folder,
            encoding,
            reader: options.reader()?,
        })))
    }

    /// If it is a saved file with an answer, the kind, the name, the text and the start of its grammar.
    #[expect(clippy::type_complexity)]
    fn saved_grammar(
        &self,
        py: Python<'_>,
        job: &Job,
    ) -> PyResult<Option<(String, String, String, Option<String>)>> {
        let input = Arc::clone(&self.0);
        job.run(py, "reading", move |work| {
            let grammar = Saved::open(input.source(), &work.budget)?
                .and_then(|saved| saved.grammar().cloned());
            Ok(grammar.map(|it| (it.kind, it.name, it.text, it.start)))
        })
    }

    fn saved_pairs(&self, py: Python<'_>, job: &Job, ends: Ends) -> PyResult<Pairs> {
        let input = Arc::clone(&self.0);
        job.run(py, "reading", move |work| {
            let mut file =
                Saved::open(input.source(), &work.budget)?.context("this is no saved file")?;
            Ok(Pairs::of_rows(cflreach_frontend::saved::pairs(&mut file, &ends.into())?))
        })
    }

    fn labelled(&self, py: Python<'_>, job: &Job, grammar: Option<&Grammar>) -> PyResult<Graph> {
        let (input, grammar) = (Arc::clone(&self.0), grammar.map(Grammar::shared));
        job.run(py, "reading", move |work| {
            let file = input.reader(work).read_labelled(input.source(), grammar.as_deref())?;
            warn(work, &file.account);
            Ok(Graph::of_file(file))
        })
    }

    /// With the weights that `algebra` needs.
    fn weighted(
        &self,
        py: Python<'_>,
        job: &Job,
        grammar: &Grammar,
        algebra: &str,
    ) -> PyResult<Graph> {
        let (input, grammar) = (Arc::clone(&self.0), grammar.shared());
        let range = choose("algebra", algebra, SUMS)?.range();
        job.run(py, "reading", move |work| {
            let file =
                input.reader(work).with_weights(range).read_labelled(input.source(), &*grammar)?;
            warn(work, &file.account);
            Ok(Graph::of_file(file))
        })
    }

    /// With whatever weights the file has.
    fn for_saving(&self, py: Python<'_>, job: &Job, grammar: &Grammar) -> PyResult<Graph> {
        let (input, grammar) = (Arc::clone(&self.0), grammar.shared());
        job.run(py, "reading", move |work| {
            let file = input
                .reader(work)
                .with_any_weights(true)
                .read_labelled(input.source(), &*grammar)?;
            warn(work, &file.account);
            Ok(Graph::of_file(file))
        })
    }

    fn facts(&self, py: Python<'_>, job: &Job, program: &Program) -> PyResult<Facts> {
        let (input, program) = (Arc::clone(&self.0), program.clone());
        job.run(py, "reading", move |work| {
            Facts::load(work, program, |program| {
                datalog::Facts::read(program, &input.reader(work), input.source())
            })
        })
    }

    fn unlabelled(&self, py: Python<'_>, job: &Job) -> PyResult<Graph> {
        let input = Arc::clone(&self.0);
        job.run(py, "reading", move |work| {
            Ok(Graph::of_list(input.edge_list(work, Weights::Ignore)?))
        })
    }

    fn edge_list(&self, py: Python<'_>, job: &Job, values: &str) -> PyResult<EdgeList> {
        let (input, weights) = (Arc::clone(&self.0), choose("values", values, &VALUES)?);
        job.run(py, "reading", move |work| Ok(EdgeList(input.edge_list(work, weights)?.into())))
    }
}

impl Input {
    fn reader(&self, work: &Work) -> GraphReader {
        self.reader.clone().with_budget(work.budget.clone())
    }

    fn source(&self) -> Source<'_> {
        let mut files = self.files.iter().map(|file| source(file, self.encoding));
        match &self.folder {
            Some(name) => Source::folder(name, files),
            None => self
                .table
                .as_ref()
                .map(Table::source)
                .or_else(|| files.next())
                .expect("the one file"),
        }
    }

    fn edge_list(&self, work: &Work, weights: Weights) -> anyhow::Result<formats::EdgeList> {
        let list = self.reader(work).read_edge_list(self.source(), weights)?;
        warn(work, &list.account);
        Ok(list)
    }
}

impl Options {
    fn reader(self) -> PyResult<GraphReader> {
        fn optional<T: Copy>(
            keyword: &str,
            name: Option<String>,
            known: &[Choice<T>],
        ) -> PyResult<Option<T>> {
            name.map(|name| choose(keyword, &name, known)).transpose()
        }
        let formats =
            Vec::from_iter(Format::all().iter().map(|&format| (format.name(), format, "")));
        let direction = match optional("direction", self.direction, DIRECTIONS)? {
            Some(_) if self.undirected => {
                return Err(PyValueError::new_err("give either undirected or direction"));
            }
            None if self.undirected => Some(Direction::Both),
            direction => direction,
        };
        Ok(GraphReader::new()
            .with_format(optional("format", self.format, &formats)?)
            .with_separator(self.separator.as_deref().map(separator).transpose()?)
            .with_columns(self.columns.map(columns).transpose()?)
            .with_header(self.header)
            .with_comments(self.comments)
            .with_quotes(optional("quotes", self.quotes, QUOTES)?)
            .with_decimal_mark(optional("decimal", self.decimal, DECIMAL_MARKS)?)
            .with_default_weight(self.default_weight)
            .with_attribute(self.attribute)
            .with_direction(direction)
            .with_invisible_edges(optional("invisible", self.invisible, KEEP_OR_DROP)?)
            .with_vertex_names(choose("vertex_names", &self.vertex_names, VERTEX_NAMES)?))
    }
}

fn separator(text: &str) -> PyResult<char> {
    match text {
        "tab" => Ok('\t'),
        "space" => Ok(' '),
        _ => text.parse().map_err(|_| PyValueError::new_err("separator must be one character")),
    }
}

fn columns(names: Vec<String>) -> PyResult<Columns> {
    match &names[..] {
        [order] => choose("columns", order, &[("uvl", false, ""), ("ulv", true, "")])
            .map(|is_between| if is_between { Columns::LabelBetween } else { Columns::LabelLast }),
        _ if (2..=4).contains(&names.len()) => Ok(Columns::Named(names)),
        _ => Err(PyValueError::new_err("columns must have two to four names or numbers")),
    }
}

#[pyfunction]
pub(crate) fn is_folder_member(name: &str) -> bool {
    GraphReader::is_folder_member(name)
}
