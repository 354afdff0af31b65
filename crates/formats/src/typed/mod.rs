//! Tables whose columns have names and types: Parquet, Arrow and JSON. Which column is what, and what a null or a
//! repeated id means, is decided in `table`, as for text.

pub(crate) mod json;

pub(crate) use cflreach_store::columns::*;

use crate::{Error, Format, GraphReader, Source};

/// Opens a file in one of the formats that are no text.
#[cfg(feature = "arrow")]
pub(crate) fn open(
    reader: &GraphReader,
    source: Source<'_>,
    format: Format,
) -> Result<Box<dyn TypedTable>, Error> {
    if let crate::source::Content::Frame(frame) = source.content {
        return Ok(frame.open(source.name));
    }
    let (name, stored) = source.into_stored(&reader.budget)?;
    let open = if format == Format::Parquet { arrow::open_parquet } else { arrow::open_ipc };
    open(&name, stored).map_err(|fault| Error::new(&name, fault))
}

#[cfg(not(feature = "arrow"))]
pub(crate) fn open(
    _: &GraphReader,
    source: Source<'_>,
    format: Format,
) -> Result<Box<dyn TypedTable>, Error> {
    let kind = if format == Format::Parquet { "Parquet" } else { "Arrow" };
    Err(Error::new(
        &source.name,
        format_args!("reading {kind} needs a build with the feature `arrow`"),
    ))
}
