//! Edges in the names of their file.

use std::fmt;

use cflreach::cfl::Edge;
use cflreach::formats::{LabelledGraph, quote};
use serde_json::{Value, json};

use super::format::{Column, Kind};
use super::format::{Item, Report};

/// Only the steps of a path have the last.
pub(crate) const EDGE_COLUMNS: [Column; 5] = [
    ("source", Kind::Vertex),
    ("target", Kind::Vertex),
    ("label", Kind::Text),
    ("index", Kind::Text),
    ("backwards", Kind::Flag),
];

/// An edge, and whether it is walked backwards.
pub type Walk = (Edge, bool);

/// It is displayed as it is in the file, with `^` before the label if it is walked backwards.
pub(crate) struct NamedEdge<'a> {
    pub(crate) ends: [&'a str; 2],
    pub(crate) label: &'a str,
    pub(crate) index: Option<&'a str>,
    /// `None` unless it is a step of a path.
    backwards: Option<bool>,
}

impl<'a> NamedEdge<'a> {
    pub(crate) fn new(file: &'a LabelledGraph, edge: Edge) -> Self {
        let (label, index) = file.graph.label(edge.label);
        Self {
            ends: [edge.from, edge.to].map(|end| file.vertices.name(end)),
            label,
            index,
            backwards: None,
        }
    }

    pub(crate) fn step(file: &'a LabelledGraph, (edge, backwards): Walk) -> Self {
        Self { backwards: Some(backwards), ..Self::new(file, edge) }
    }
}

impl Report for NamedEdge<'_> {
    fn json(&self) -> Value {
        let Self { ends: [from, to], label, index, backwards } = *self;
        let mut value = json!({"from": from, "to": to, "label": label, "index": index});
        backwards.into_iter().for_each(|backwards| value["backwards"] = backwards.into());
        value
    }

    fn fields(&self) -> Vec<Item<'_>> {
        let label = Some(self.label).filter(|label| !label.is_empty());
        let texts = [Some(self.ends[0]), Some(self.ends[1]), label, self.index];
        let backwards = self.backwards.as_ref().map(|backwards| Item::Number(backwards));
        texts.into_iter().map(|text| text.map_or(Item::Null, Item::Name)).chain(backwards).collect()
    }
}

impl fmt::Display for NamedEdge<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let backwards = self.backwards == Some(true);
        write!(f, "{}\t{}", quote(self.ends[0]), quote(self.ends[1]))?;
        if self.label.is_empty() && !backwards {
            return f.write_str(if f.alternate() { "\t\t" } else { "" });
        }
        write!(f, "\t{}{}", mark(backwards), quote(self.label))?;
        match self.index {
            Some(index) => write!(f, "\t{}", quote(index)),
            None => f.write_str(if f.alternate() { "\t" } else { "" }),
        }
    }
}

pub(crate) fn mark(backwards: bool) -> &'static str {
    if backwards { "^" } else { "" }
}
