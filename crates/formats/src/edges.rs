//! Graphs without labels, weighted or not.

use crate::{Error, GraphReader, Names, Text};

/// What to do with the columns after the two vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weights {
    /// Pass them over.
    Ignore,
    /// Read the third as a weight. A missing one is 1.
    Read,
    /// Read labels: the third column of an edge list, or those that the format has.
    AsLabels,
}

/// A directed graph as a file lists it, parallel edges included.
///
/// ```
/// use cflreach_formats::{EdgeList, Text, Weights};
///
/// let graph = EdgeList::read(&Text::new("roads", "a b 2.5\nb c\n"), Weights::Read)?;
/// assert_eq!(graph.edges, [(0, 1), (1, 2)]);
/// assert_eq!(graph.weights, [2.5, 1.0]);
/// # Ok::<(), cflreach_formats::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct EdgeList {
    /// The names of the vertices.
    pub vertices: Names,
    /// The source and target of each edge.
    pub edges: Vec<(u32, u32)>,
    /// The weight of each edge, never NaN. Empty if weights were ignored.
    pub weights: Vec<f64>,
    /// The names of the labels.
    pub labels: Names,
    /// The label of each edge, where it has one. Empty unless labels were read.
    pub edge_labels: Vec<Option<u32>>,
    /// What was read in a way that the file's author may not have meant.
    pub warnings: Vec<String>,
}

impl EdgeList {
    /// Reads a graph in any [`Format`](crate::Format), as a new [`GraphReader`] does.
    ///
    /// # Errors
    /// The text is malformed or ambiguous.
    pub fn read(text: &Text, weights: Weights) -> Result<Self, Error> {
        GraphReader::new().edge_list(text, weights)
    }

    /// Adds what comes later in the input.
    pub(crate) fn append(&mut self, later: Self) {
        let (vertices, labels) =
            (self.vertices.merge(&later.vertices), self.labels.merge(&later.labels));
        let vertex = |id: u32| vertices[id as usize];
        self.edges.extend(later.edges.iter().map(|&(from, to)| (vertex(from), vertex(to))));
        self.weights.extend(later.weights);
        self.edge_labels
            .extend(later.edge_labels.iter().map(|label| label.map(|id| labels[id as usize])));
        self.warnings.extend(later.warnings);
    }

    /// Keeps what `weights` asks for, of a graph that has labels alone.
    #[cfg(feature = "rdf")]
    pub(crate) fn with_unit_weights(mut self, weights: Weights) -> Self {
        if weights != Weights::AsLabels {
            (self.labels, self.edge_labels) = Default::default();
        }
        if weights == Weights::Read {
            self.weights = vec![1.0; self.edges.len()];
        }
        self
    }
}
