//! What the readers of graphs are told.

use cflreach_fastset::Budget;

use crate::record::{Dialect, Syntax};
use crate::{Columns, DecimalMark, Direction, Error, Format, Quotes, VertexNames, WeightRange};

/// A block of this size is still in the processor's cache when it is parsed, and takes a thread
/// about half a millisecond.
const BLOCK_BYTES: usize = 1 << 18;
/// The limit on vertices and on edges. It leaves room below 2³² for those of one more block.
const MOST: usize = 4_000_000_000;

/// Reads graphs, in time linear in the text. What it is not told, it tells from the file's name
/// and content. Where those leave two readings, it fails or warns, and names the choice. Each
/// result has an [`Account`](crate::Account) of that.
///
/// Vertices are numbered in the order in which they first appear. With the feature `rayon`, a
/// large table is read on rayon's current pool, and the numbers are the same.
///
/// ```
/// use cflreach_formats::{Columns, GraphReader, Source, Weights};
///
/// let source = Source::new("roads.csv", "km;nach;von\n2,5;Bonn;Köln\n".as_bytes());
/// let columns = Columns::Named(["von", "nach", "km"].map(String::from).into());
/// let roads = GraphReader::new().with_columns(columns).read_edge_list(source, Weights::Read)?;
/// assert!(roads.vertices.iter().eq(["Köln", "Bonn"]));
/// assert_eq!(roads.weights, [2.5]);
/// # Ok::<(), cflreach_formats::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct GraphReader {
    pub(crate) format: Option<Format>,
    pub(crate) columns: Option<Columns>,
    pub(crate) header: Option<bool>,
    pub(crate) separator: Option<char>,
    pub(crate) comments: Option<bool>,
    pub(crate) quotes: Option<Quotes>,
    pub(crate) decimal_mark: Option<DecimalMark>,
    pub(crate) default_weight: Option<f64>,
    pub(crate) weight_range: Option<WeightRange>,
    pub(crate) keeps_any_weights: bool,
    pub(crate) attribute: Option<String>,
    pub(crate) direction: Option<Direction>,
    pub(crate) keeps_invisible: Option<bool>,
    pub(crate) vertex_names: VertexNames,
    pub(crate) budget: Budget,
    /// Tests cut small files into many blocks.
    pub(crate) block_size: Option<usize>,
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

    /// Sets what parts the fields of a table or a list. A space stands for any run of spaces and
    /// tabs. Reading fails if it is a double quote or a line's end.
    pub fn with_separator(mut self, separator: impl Into<Option<char>>) -> Self {
        self.separator = separator.into();
        self
    }

    /// Says whether each line of a table or a list that begins with `#` or `%` is a comment, or
    /// none is.
    pub fn with_comments(mut self, has_comments: impl Into<Option<bool>>) -> Self {
        self.comments = has_comments.into();
        self
    }

    /// Says what double quotes mean in a table or a list.
    pub fn with_quotes(mut self, quotes: impl Into<Option<Quotes>>) -> Self {
        self.quotes = quotes.into();
        self
    }

    /// Sets the decimal mark of weights.
    pub fn with_decimal_mark(mut self, mark: impl Into<Option<DecimalMark>>) -> Self {
        self.decimal_mark = mark.into();
        self
    }

    /// Sets the weight of an edge that has none, which is otherwise 1. NaN is taken as `None`.
    pub fn with_default_weight(mut self, weight: impl Into<Option<f64>>) -> Self {
        self.default_weight = weight.into().filter(|weight| !weight.is_nan());
        self
    }

    /// Makes a weight outside of `range` an error with its line. A labelled graph is then read with its
    /// [`weights`](crate::LabelledGraph::weights), which no edge may lack unless there is a default.
    ///
    /// ```
    /// use cflreach_formats::{GraphReader, Source, WeightRange};
    ///
    /// let source = Source::new("roads.csv", "from,to,label,cost\nx,y,toll,2.5\n".as_bytes());
    /// let file = GraphReader::new().with_weights(WeightRange::NonNegative).read_labelled(source, None)?;
    /// assert_eq!(file.weights, [2.5]);
    /// # Ok::<(), cflreach_formats::Error>(())
    /// ```
    pub fn with_weights(mut self, range: impl Into<Option<WeightRange>>) -> Self {
        self.weight_range = range.into();
        self
    }

    /// Makes a labelled graph keep whatever [`weights`](crate::LabelledGraph::weights) its file has, with NaN for an edge
    /// that has none. That is how it is best [saved](crate::Saved::write).
    pub fn with_any_weights(mut self, keeps: bool) -> Self {
        self.keeps_any_weights = keeps;
        self
    }

    /// Names the attribute that holds an edge's label or weight in DOT, GraphML and networkx's
    /// edge lists. For DIMACS's minimum-cost flows it is `cost` or `capacity`.
    pub fn with_attribute(mut self, name: impl Into<Option<String>>) -> Self {
        self.attribute = name.into();
        self
    }

    /// Says which way edges go.
    pub fn with_direction(mut self, direction: impl Into<Option<Direction>>) -> Self {
        self.direction = direction.into();
        self
    }

    /// Says whether DOT's edges with `style=invis` are edges.
    pub fn with_invisible_edges(mut self, keeps: impl Into<Option<bool>>) -> Self {
        self.keeps_invisible = keeps.into();
        self
    }

    /// Says what names the vertices of DOT and GraphML.
    pub fn with_vertex_names(mut self, names: VertexNames) -> Self {
        self.vertex_names = names;
        self
    }

    /// Limits memory and time.
    pub fn with_budget(mut self, budget: Budget) -> Self {
        self.budget = budget;
        self
    }

    /// To be called now and then for a `file` that has `count` edges or vertices so far, which
    /// take `bytes`.
    pub(crate) fn check_limits(&self, file: &str, count: usize, bytes: usize) -> Result<(), Error> {
        if count > MOST {
            let message = format!("a graph may have at most {MOST} vertices, and as many edges");
            return Err(Error::new(file, message).limit());
        }
        self.budget.report("parsing", count as u64);
        self.budget.check(bytes).map_err(|exhausted| Error::over_budget(file, exhausted))
    }

    pub(crate) fn block_size(&self) -> usize {
        self.block_size.unwrap_or(BLOCK_BYTES)
    }

    /// `dialect`, with what this reader was told of comments and quotes.
    pub(crate) fn syntax(&self, dialect: Dialect) -> Syntax {
        let keeps_quotes = self.quotes == Some(Quotes::Keep);
        Syntax { dialect, has_comments: self.comments, keeps_quotes }
    }

    /// The dialect of the separator that this reader was given.
    pub(crate) fn stated_dialect(&self) -> Option<Dialect> {
        self.separator.map(|sign| if sign == ' ' { Dialect::Blanks } else { Dialect::Sheet(sign) })
    }
}
