//! Graphs without labels, weighted or not.

use crate::record::Records;
use crate::{Error, Names, Text, matrix_market, storm};

/// What to do with the columns after the two vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weights {
    /// Pass them over.
    Ignore,
    /// Read the third as a weight. A missing one is 1.
    Read,
    /// Read the third column of an edge list as a label. Other formats have none.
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
}

impl EdgeList {
    /// Reads lines `U V [WEIGHT]`, or Matrix Market or a Storm .tra file if the text is one.
    ///
    /// # Errors
    /// A line is malformed.
    pub fn read(text: &Text, weights: Weights) -> Result<Self, Error> {
        if matrix_market::has_banner(text) {
            return matrix_market::read(text, weights);
        }
        if storm::is_transition_file(text) {
            return storm::read(text, weights);
        }
        let mut graph = Self::default();
        let mut records = Records::new(text);
        while records.advance()? {
            let [from, to, rest @ ..] = records.fields() else {
                return Err(records.error("expected two vertices, but found one field"));
            };
            graph.edges.push((graph.vertices.insert(from), graph.vertices.insert(to)));
            match (weights, rest) {
                (Weights::Ignore, _) => {}
                (Weights::Read, []) => graph.weights.push(1.0),
                (Weights::Read, [weight]) => graph.weights.push(parse_weight(&records, weight)?),
                (Weights::AsLabels, [] | [_]) => {
                    graph.edge_labels.push(rest.first().map(|label| graph.labels.insert(label)));
                }
                (Weights::Read | Weights::AsLabels, _) => {
                    return Err(records.error("expected `U V [WEIGHT]`, but found more fields"));
                }
            }
        }
        Ok(graph)
    }
}

pub(crate) fn parse_weight(records: &Records<'_>, field: &str) -> Result<f64, Error> {
    match field.parse::<f64>() {
        Ok(weight) if !weight.is_nan() => Ok(weight),
        _ => Err(records.error(format_args!("the weight `{field}` is not a number"))),
    }
}
