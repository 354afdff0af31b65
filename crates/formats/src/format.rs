//! The formats of graph files.

/// A way to write a graph in one file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// An edge a line, with blanks between the fields.
    Edges,
    /// An edge a line, with commas or semicolons between the fields.
    Csv,
    /// An edge a line, with tabs between the fields.
    Tsv,
    /// A Soufflé relation: tabs between the fields, no header and no comments.
    Facts,
    /// Graphviz's language, with or without `digraph { }` around it.
    Dot,
    /// Matrix Market's coordinate format.
    MatrixMarket,
    /// Storm's explicit transitions.
    Storm,
    /// RDF as Turtle or as N-Triples, which is a part of it. Needs the feature `rdf`.
    Turtle,
    /// RDF/XML. Needs the feature `rdf`.
    RdfXml,
    /// A vertex and all its successors a line, as in adjacency lists and make's dependencies.
    Adjacency,
    /// Words two by two, however the lines break, as tsort takes them.
    Pairs,
    /// Lines `A -> B`, where a name is all that stands on its side of the arrow.
    Arrows,
    /// GraphML.
    GraphMl,
    /// The graphs of the DIMACS challenges.
    Dimacs,
    /// PRISM's explicit transitions.
    Prism,
    /// RDF as N-Triples. It is read as Turtle. Needs the feature `rdf`.
    NTriples,
    /// RDF as N-Quads. Needs the feature `rdf`.
    NQuads,
    /// RDF as TriG. Needs the feature `rdf`.
    TriG,
    /// SVF's drawing of a value-flow graph, with the labels `a`, `call_i` and `ret_i`.
    Svf,
    /// What [`Saved::write`](crate::Saved::write) writes.
    Saved,
    /// Apache Parquet. Needs the feature `arrow`.
    Parquet,
    /// A file or a stream of Apache Arrow, or Feather. Needs the feature `arrow`.
    Arrow,
    /// JSON with an edge a line.
    JsonLines,
    /// JSON with a list of edges, such as networkx's node-link.
    NodeLink,
    /// Cytoscape's simple interaction format.
    Sif,
}

impl Format {
    /// Every format.
    pub fn all() -> &'static [Self] {
        use Format::*;
        &[
            Edges,
            Csv,
            Tsv,
            Facts,
            Adjacency,
            Pairs,
            Arrows,
            Dot,
            GraphMl,
            MatrixMarket,
            Dimacs,
            Storm,
            Prism,
            Turtle,
            NTriples,
            NQuads,
            TriG,
            RdfXml,
            Svf,
            Saved,
            Parquet,
            Arrow,
            JsonLines,
            NodeLink,
            Sif,
        ]
    }

    /// The format with this [`name`](Self::name).
    ///
    /// ```
    /// use cflreach_formats::Format;
    ///
    /// assert_eq!(Format::named("mtx"), Some(Format::MatrixMarket));
    /// ```
    pub fn named(name: &str) -> Option<Self> {
        Self::all().iter().copied().find(|format| format.name() == name)
    }

    pub(crate) fn is_table(self) -> bool {
        use Format::*;
        matches!(self, Edges | Csv | Tsv | Facts | Parquet | Arrow | JsonLines | NodeLink)
    }

    /// What the command's `--format` calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Edges => "edges",
            Self::Csv => "csv",
            Self::Tsv => "tsv",
            Self::Facts => "facts",
            Self::Adjacency => "adjacency",
            Self::Pairs => "pairs",
            Self::Arrows => "arrows",
            Self::Dot => "dot",
            Self::GraphMl => "graphml",
            Self::MatrixMarket => "mtx",
            Self::Dimacs => "dimacs",
            Self::Storm => "storm",
            Self::Prism => "prism",
            Self::Turtle => "turtle",
            Self::NTriples => "ntriples",
            Self::NQuads => "nquads",
            Self::TriG => "trig",
            Self::RdfXml => "rdfxml",
            Self::Svf => "svf",
            Self::Saved => "saved",
            Self::Parquet => "parquet",
            Self::Arrow => "arrow",
            Self::JsonLines => "jsonl",
            Self::NodeLink => "node-link",
            Self::Sif => "sif",
        }
    }
}
