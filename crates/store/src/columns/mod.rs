//! Tables whose columns have names and types. Each container only hands out its [`Cells`].

#[cfg(feature = "arrow")]
pub mod arrow;
mod cells;
mod texts;

pub use self::cells::{Cell, Cells};
pub use self::texts::TextTable;

/// A batch of the ends of edges fits the processor's second cache.
const ROWS_AT_ONCE: usize = 1 << 16;

/// Some rows of the columns that were asked for, in that order.
pub struct Batch<'a> {
    pub len: usize,
    pub columns: Vec<Box<dyn Cells + 'a>>,
}

/// The error is a message.
pub type Batches<'a> = Box<dyn Iterator<Item = Result<Batch<'a>, String>> + Send + 'a>;

/// How a table is about to be read.
#[derive(Clone, Copy)]
pub struct Selection<'a> {
    /// They ascend.
    pub columns: &'a [usize],
    /// Those of them that have few distinct values.
    pub repetitive: &'a [usize],
    /// If only the first so many rows will be looked at.
    pub sampled: Option<usize>,
}

pub trait TypedTable {
    /// The name of each column, and what it holds if that cannot be a name or a number.
    fn columns(&self) -> Vec<(String, Option<String>)>;

    fn batches(&self, selection: Selection<'_>) -> Result<Batches<'_>, String>;
}
