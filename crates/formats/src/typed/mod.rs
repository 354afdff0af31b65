//! Tables whose columns have names and types: Parquet, Arrow and JSON.
//!
//! Each container only hands out its [`Cells`]. Which column is what, and what a null or a repeated id means, is
//! decided in `table`, as for text.

#[cfg(feature = "arrow")]
pub(crate) mod arrow;
mod cells;
pub(crate) mod json;

pub(crate) use self::cells::{Cell, Cells, NEW, NULL};
use crate::{Error, Format, GraphReader, Source};

/// Some rows of the columns that were asked for, in that order.
pub(crate) struct Batch<'a> {
    pub(crate) len: usize,
    pub(crate) columns: Vec<Box<dyn Cells + 'a>>,
}

/// The error is a message.
pub(crate) type Batches<'a> = Box<dyn Iterator<Item = Result<Batch<'a>, String>> + Send + 'a>;

/// How a table is about to be read.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "arrow"), expect(dead_code))]
pub(crate) struct Selection<'a> {
    /// They ascend.
    pub(crate) columns: &'a [usize],
    /// Those of them that have few distinct values.
    pub(crate) repetitive: &'a [usize],
    /// If only the first so many rows will be looked at.
    pub(crate) sampled: Option<usize>,
}

pub(crate) trait TypedTable {
    /// The name of each column, and what it holds if that cannot be a name or a number.
    fn columns(&self) -> Vec<(String, Option<String>)>;

    fn batches(&self, selection: Selection<'_>) -> Result<Batches<'_>, String>;
}

/// Opens a file in one of the formats that are no text.
pub(crate) fn open(
    reader: &GraphReader,
    source: Source<'_>,
    format: Format,
) -> Result<Box<dyn TypedTable>, Error> {
    #[cfg(feature = "arrow")]
    return arrow::open(reader, source, format);
    #[cfg(not(feature = "arrow"))]
    {
        let (_, kind) = (reader, if format == Format::Parquet { "Parquet" } else { "Arrow" });
        Err(Error::new(
            &source.name,
            format_args!("reading {kind} needs a build with the feature `arrow`"),
        ))
    }
}
