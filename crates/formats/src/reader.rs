//! The choices that settle how a graph is read.

use std::borrow::Borrow;

use cflreach_cfl::Grammar;
use cflreach_fastset::Budget;

use crate::format::is_dimacs;
use crate::labelled::Triples;
use crate::{DecimalMark, EdgeList, Error, Format, LabelledGraph, Text, Weights};
use crate::{dot, matrix_market, rdf, storm, table};

/// The budget is checked once in this many edges or vertices.
const CHECK_EVERY: usize = 1 << 16;

/// Which columns of a table hold what.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Columns {
    /// `U V LABEL [INDEX]`, or `U V [WEIGHT]`
    LabelLast,
    /// `U LABEL V`, or `U WEIGHT V`
    LabelBetween,
    /// The header's names for the source, the target, the label or weight, and the index.
    /// The last two may be left out.
    Named(Vec<String>),
}

/// Reads graphs, in time linear in the text. What it is not told, it tells from the file's
/// name and content; where those leave two readings, it fails and names the choice.
///
/// Vertices are numbered in the order in which they first appear. With the feature `rayon`, a
/// large table is read on rayon's current pool, and the numbers are the same.
///
/// ```
/// use cflreach_formats::{Columns, GraphReader, Text, Weights};
///
/// let text = Text::new("roads.csv", "km;nach;von\n2,5;Bonn;Köln\n");
/// let columns = Columns::Named(["von", "nach", "km"].map(String::from).into());
/// let roads = GraphReader::new().with_columns(columns).edge_list(&text, Weights::Read)?;
/// assert!(roads.vertices.iter().eq(["Köln", "Bonn"]));
/// assert_eq!(roads.weights, [2.5]);
/// # Ok::<(), cflreach_formats::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct GraphReader {
    format: Option<Format>,
    pub(crate) columns: Option<Columns>,
    pub(crate) header: Option<bool>,
    pub(crate) decimal_mark: Option<DecimalMark>,
    budget: Budget,
}

impl GraphReader {
    /// A reader that is told nothing, and has no budget.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the format.
    pub fn with_format(mut self, format: impl Into<Option<Format>>) -> Self {
        self.format = format.into();
        self
    }

    /// Sets the columns of a table.
    pub fn with_columns(mut self, columns: impl Into<Option<Columns>>) -> Self {
        self.columns = columns.into();
        self
    }

    /// Says whether a table has a line that names its columns.
    pub fn with_header(mut self, has_header: impl Into<Option<bool>>) -> Self {
        self.header = has_header.into();
        self
    }

    /// Sets the decimal mark of a table's weights.
    pub fn with_decimal_mark(mut self, mark: impl Into<Option<DecimalMark>>) -> Self {
        self.decimal_mark = mark.into();
        self
    }

    /// Limits memory and time.
    pub fn with_budget(mut self, budget: Budget) -> Self {
        self.budget = budget;
        self
    }

    /// Reads a graph to be queried with `grammar`, whose terminals tell which column holds the
    /// labels and how RDF predicates are named. A text given by value is freed before the
    /// graph is built, which lowers the peak of memory.
    ///
    /// # Errors
    /// The text is malformed or ambiguous, its format has no labels, or a limit is reached.
    pub fn labelled(
        &self,
        text: impl Borrow<Text>,
        grammar: &Grammar,
    ) -> Result<LabelledGraph, Error> {
        let triples = self.triples(text.borrow(), grammar)?;
        drop(text);
        Ok(triples.into_graph())
    }

    fn triples(&self, text: &Text, grammar: &Grammar) -> Result<Triples, Error> {
        Ok(match self.format_of(text) {
            Some(Format::Dot) => {
                Triples::from_list(text, dot::read(self, text, Weights::AsLabels)?)
            }
            Some(format @ (Format::Turtle | Format::RdfXml)) => {
                rdf::read_labelled(self, text, format, grammar)?
            }
            Some(Format::MatrixMarket | Format::Storm) => {
                return Err(text
                    .error("this format has no labels; give a folder with a file for each label"));
            }
            format => table::read_labelled(self, text, format, grammar)?,
        })
    }

    /// Reads a graph as a list of edges.
    ///
    /// # Errors
    /// The text is malformed or ambiguous, or a limit is reached.
    pub fn edge_list(&self, text: &Text, weights: Weights) -> Result<EdgeList, Error> {
        match self.format_of(text) {
            Some(Format::Dot) => dot::read(self, text, weights),
            Some(Format::MatrixMarket) => matrix_market::read(self, text, weights),
            Some(Format::Storm) => storm::read(text, weights),
            Some(format @ (Format::Turtle | Format::RdfXml)) => {
                rdf::read_list(self, text, format, weights)
            }
            None if is_dimacs(text) => Err(text.error(
                "this looks like DIMACS, which is not read: keep the `a` or `e` lines without that letter, or give --format edges",
            )),
            format => table::read_list(self, text, format, weights),
        }
    }

    pub(crate) fn format_of(&self, text: &Text) -> Option<Format> {
        self.format.or_else(|| Format::detect(text))
    }

    /// To be called at each `step` of a reading that has built `bytes` so far.
    #[inline]
    pub(crate) fn check_budget(&self, text: &Text, step: usize, bytes: usize) -> Result<(), Error> {
        if !step.is_multiple_of(CHECK_EVERY) {
            return Ok(());
        }
        self.budget.report("parsing", step as u64);
        self.budget.check(bytes).map_err(|exhausted| Error::over_budget(text.name(), exhausted))
    }
}
