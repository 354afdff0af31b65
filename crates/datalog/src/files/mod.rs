//! Files of tuples, as Soufflé reads and writes them.

mod field;
mod lines;
mod sheet;
mod writer;

pub(crate) use field::parse_field;
pub use sheet::Sheet;
pub(crate) use writer::Writer;
