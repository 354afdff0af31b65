//! Inputs from fixed seeds. The same size always gives the same input.

pub(crate) mod flow_graphs;
pub(crate) mod machines;
pub(crate) mod networks;
pub(crate) mod programs;
pub(crate) mod questions;
pub(crate) mod variants;
