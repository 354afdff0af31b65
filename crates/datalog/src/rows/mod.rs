//! Rows: sets of values that never change, and of which equal ones are stored once.
//!
//! The rows of `fastset` are made by uniting many others. Those here are mostly made from two, by union,
//! intersection or difference, and most have a single member, which needs no storage.

mod algebra;
mod store;
mod words;

pub(crate) use algebra::Rows;
pub(crate) use store::{RowId, RowStore};
pub(crate) use words::Operation;
