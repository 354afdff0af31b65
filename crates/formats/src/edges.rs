//! Graphs without labels, weighted or not.

use crate::raw::{NO_LABEL, RawGraph};
use crate::reading::Reading;
use crate::{Account, Names, VertexData, Vocabulary};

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
    /// What was read in a way that the file's author may not have meant: the account's warnings,
    /// as they are displayed.
    pub warnings: Vec<String>,
    /// How the file was read, and what was left out.
    pub account: Account,
    /// The prefixes and predicates of an RDF file.
    pub vocabulary: Vocabulary,
    /// The attributes that the file gives to vertices.
    pub data: VertexData,
}

impl EdgeList {
    /// Removes the edges of `vertices`, as [`Graph::isolate`](cflreach_cfl::Graph::isolate) does. It takes linear time.
    pub fn isolate(&mut self, vertices: impl IntoIterator<Item = u32>) {
        fn retain<T>(items: &mut Vec<T>, kept: &[bool]) {
            let mut kept = kept.iter();
            items.retain(|_| kept.next() == Some(&true));
        }
        let isolated = cflreach_fastset::DenseSet::from_iter(vertices);
        let kept = Vec::from_iter(
            self.edges.iter().map(|edge| !isolated.contains(edge.0) && !isolated.contains(edge.1)),
        );
        retain(&mut self.edges, &kept);
        retain(&mut self.weights, &kept);
        retain(&mut self.edge_labels, &kept);
    }
}

impl From<Reading<'_>> for EdgeList {
    fn from(Reading { graph, account, vocabulary, data, .. }: Reading<'_>) -> Self {
        let RawGraph { vertices, labels, edges, edge_labels, weights, .. } = graph;
        let edge_labels =
            edge_labels.into_iter().map(|id| (id != NO_LABEL).then_some(id)).collect();
        let (labels, warnings) = (labels.into_names(), account.warning_lines());
        Self { vertices, edges, weights, labels, edge_labels, warnings, account, vocabulary, data }
    }
}
