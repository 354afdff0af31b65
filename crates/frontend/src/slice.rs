//! The edges that lie on some accepted path.

use anyhow::Result;
use cflreach::cfl::Edge;
use cflreach::formats::LabelledGraph;

use crate::query::Question;
use crate::write::{EDGE_COLUMNS, NamedEdge, Writer, dot};
use crate::{Ends, timed};

pub struct Slice(pub Vec<Edge>);

impl Question<'_> {
    pub fn slice(&self) -> Result<Slice> {
        let edges = timed(self.listener, "solve", || self.query.slice())?;
        self.listener.stat("edges in the slice", &edges.len());
        Ok(Slice(edges))
    }

    /// Whether it joins no pair. An empty slice does not tell, since the empty path has no edges.
    pub fn joins_nothing(&self, slice: &Slice) -> Result<bool> {
        Ok(slice.0.is_empty() && self.query.count()?.pairs() == 0)
    }
}

impl Slice {
    pub fn write(&self, file: &LabelledGraph, writer: &mut Writer<'_>) -> Result<()> {
        writer.edges(&EDGE_COLUMNS[..4], self.0.iter().map(|&edge| NamedEdge::new(file, edge)))
    }

    pub fn draw(&self, file: &LabelledGraph, ends: &Ends, writer: &mut Writer<'_>) -> Result<()> {
        let ends = [&ends.sources, &ends.targets].map(|ends| ends.as_deref().unwrap_or_default());
        dot::edges(writer, "slice", file, ends, false, || self.0.iter().map(|&edge| (edge, false)))
    }
}
