//! A graph while it is read.

use crate::Names;
use crate::labels::Labels;

/// Stands for the label of an edge that has none.
pub(crate) const NO_LABEL: u32 = u32::MAX;

/// What an edge has beside its ends.
#[derive(Clone, Copy)]
pub(crate) struct Value {
    pub(crate) label: u32,
    /// NaN if it has none.
    pub(crate) weight: f64,
}

impl Value {
    pub(crate) const NONE: Self = Self { label: NO_LABEL, weight: f64::NAN };

    pub(crate) fn weighing(weight: f64) -> Self {
        Self { weight, ..Self::NONE }
    }
}

/// The edges in the file's order. Every kind of result is made from this.
#[derive(Default)]
pub(crate) struct RawGraph {
    pub(crate) vertices: Names,
    pub(crate) labels: Labels,
    pub(crate) edges: Vec<(u32, u32)>,
    /// Of each edge, if labels are kept.
    pub(crate) edge_labels: Vec<u32>,
    /// Of each edge, if weights are kept.
    pub(crate) weights: Vec<f64>,
    /// The positions of the edges that `mirror` has added the reverse of, at the end.
    pub(crate) mirrored: Vec<u32>,
    pub(crate) keeps_labels: bool,
    pub(crate) keeps_weights: bool,
}

impl RawGraph {
    #[inline(always)]
    pub(crate) fn push(&mut self, from: u32, to: u32, value: Value) {
        self.edges.push((from, to));
        if self.keeps_labels {
            self.edge_labels.push(value.label);
        }
        if self.keeps_weights {
            self.weights.push(value.weight);
        }
    }

    pub(crate) fn value(&self, edge: usize) -> Value {
        Value {
            label: self.edge_labels.get(edge).copied().unwrap_or(NO_LABEL),
            weight: self.weights.get(edge).copied().unwrap_or(f64::NAN),
        }
    }

    /// Adds the reverse of each edge that is no loop.
    pub(crate) fn mirror(&mut self) {
        for edge in 0..self.edges.len() {
            let (from, to) = self.edges[edge];
            if from != to {
                self.push(to, from, self.value(edge));
                self.mirrored.push(edge as u32);
            }
        }
    }

    /// Gives the vertices new names. `ids` has the new id of each.
    pub(crate) fn rename(&mut self, vertices: Names, ids: &[u32]) {
        if vertices.len() < self.vertices.len() {
            for (from, to) in &mut self.edges {
                (*from, *to) = (ids[*from as usize], ids[*to as usize]);
            }
        }
        self.vertices = vertices;
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        let values = size_of_val(&self.edge_labels[..]) + size_of_val(&self.weights[..]);
        size_of_val(&self.edges[..])
            + values
            + self.vertices.heap_bytes()
            + self.labels.heap_bytes()
    }
}
