//! Graphs with labels.

use cflreach_cfl::{Alphabet, Grammar, Graph, GraphBuilder};
use cflreach_store::PackedEdges;

use crate::raw::RawGraph;
use crate::reading::Reading;
use crate::table::has_label_among_vertices;
use crate::{Account, ColumnRole, Format, Names, VertexData, Vocabulary};

/// Packing adds about a tenth to the time of reading, and for fewer edges saves less than 60 MB.
const FEWEST_PACKED: usize = if cfg!(test) { 300 } else { 1 << 23 };

/// A labelled graph with the names of its vertices.
///
/// ```
/// use cflreach_formats::{LabelledGraph, Text};
///
/// let grammar = "S -> knows+".parse()?;
/// let file = LabelledGraph::read(&Text::new("people", "ann knows bo\n"), &grammar, None)?;
/// assert!(file.vertices.iter().eq(["ann", "bo"]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LabelledGraph {
    /// The names of the vertices.
    pub vertices: Names,
    /// The graph.
    pub graph: Graph,
    /// What was read in a way that the file's author may not have meant: the account's warnings,
    /// as they are displayed.
    pub warnings: Vec<String>,
    /// How the file was read, and what was left out.
    pub account: Account,
    /// The prefixes and predicates of an RDF file.
    pub vocabulary: Vocabulary,
    /// The attributes that the file gives to vertices.
    pub data: VertexData,
    /// The weight of each edge, by its [id](cflreach_cfl::EdgeId::index), if the reader was
    /// [asked for them](crate::GraphReader::with_weights).
    pub weights: Vec<f64>,
    mirrored: Vec<u32>,
    /// How many edges come before the reversed ones.
    written_count: usize,
}

impl LabelledGraph {
    /// A graph that no file gave, with the names of its `vertices`.
    ///
    /// ```
    /// let mut names = cflreach_formats::Names::new();
    /// let edge = (names.insert("ann"), names.insert("bo"), "knows");
    /// assert_eq!(cflreach_formats::LabelledGraph::new(names, [edge].into_iter().collect()).vertices.len(), 2);
    /// ```
    pub fn new(vertices: Names, graph: Graph) -> Self {
        let (warnings, account, vocabulary, data, weights, mirrored) = Default::default();
        Self {
            vertices,
            written_count: graph.edge_count(),
            graph,
            warnings,
            account,
            vocabulary,
            data,
            weights,
            mirrored,
        }
    }

    /// Which of the file's edges, counted from 0, has the [id](cflreach_cfl::EdgeId::index) `index`. In a table
    /// that is the number of its row among those with an edge, also for the reverse that
    /// [`Direction::Both`](crate::Direction::Both) adds. Any other edge that goes both ways counts as two.
    ///
    /// ```
    /// use cflreach_formats::cfl::Query;
    /// use cflreach_formats::{Direction, GraphReader, Source};
    ///
    /// let source = Source::new("roads", "x y a\ny z b\ny z b\n".as_bytes());
    /// let file = GraphReader::new().with_direction(Some(Direction::Both)).read_labelled(source, None)?;
    /// let slice = Query::new(&file.graph, &"S -> b".parse()?).with_sources([2]).slice()?;
    /// assert!(file.graph.edge_ids(slice[0]).map(|id| file.position(id.index())).eq([1, 2]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn position(&self, index: usize) -> usize {
        let original = index.checked_sub(self.written_count).and_then(|at| self.mirrored.get(at));
        original.map_or(index, |&at| at as usize)
    }

    /// Whether this graph, which was read without a grammar, surely has the edges that reading
    /// with `grammar` would give. If not, read the file again. It is linear in the names.
    ///
    /// ```
    /// use cflreach_formats::{GraphReader, Source};
    ///
    /// let source = Source::new("people", "ann knows bo\n".as_bytes());
    /// let file = GraphReader::new().read_labelled(source, None)?;
    /// assert!(file.suits(&"S -> bo".parse()?) && !file.suits(&"S -> knows".parse()?));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn suits(&self, grammar: &Grammar) -> bool {
        match self.account.format() {
            Some(Format::Dot | Format::GraphMl | Format::Svf | Format::Saved) => true,
            Some(format) if format.is_table() => {
                let is_label = |name| {
                    [false, true]
                        .into_iter()
                        .any(|indexed| Alphabet::accepts(grammar, name, indexed))
                };
                self.account.columns().iter().all(|column| column.role() != ColumnRole::LeftOut)
                    && self.graph.label_names().any(is_label)
                    && !has_label_among_vertices(&self.vertices, grammar)
            }
            _ => false,
        }
    }
}

impl From<Reading<'_>> for LabelledGraph {
    fn from(Reading { graph, account, vocabulary, data, reader, .. }: Reading<'_>) -> Self {
        let RawGraph {
            vertices, labels: read_labels, edges, edge_labels, weights, mirrored, ..
        } = graph;
        let weights = if reader.weight_range.is_some() || reader.keeps_any_weights {
            weights
        } else {
            Vec::new()
        };
        let written_count = edges.len() - mirrored.len();
        let mut builder = GraphBuilder::new();
        let labels: Vec<_> =
            read_labels.iter().map(|(name, index)| builder.label(name, index)).collect();
        drop(read_labels);
        if let Some(last) = vertices.len().checked_sub(1) {
            builder.add_vertex(last as u32);
        }
        let labelled = |[from, to, label]: [u32; 3]| (from, to, labels[label as usize]);
        let graph = if edges.len() < FEWEST_PACKED {
            let edges =
                edges.iter().zip(&edge_labels).map(|(&(from, to), &label)| [from, to, label]);
            builder.build_with(edges.map(labelled))
        } else {
            builder.build_with(PackedEdges::new(edges, edge_labels).iter().map(labelled))
        };
        Self {
            vertices,
            graph,
            warnings: account.warning_lines(),
            account,
            vocabulary,
            data,
            weights,
            mirrored,
            written_count,
        }
    }
}
