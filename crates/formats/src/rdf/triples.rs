//! From RDF's terms to the names of vertices.

use std::cell::OnceCell;

use memchr::memmem;
use oxrdf::{BlankNodeRef, Quad, TermRef, Triple};
use rustc_hash::FxHashSet;

use super::without_base;
use crate::page::Page;
use crate::{Error, GraphReader, Names};

/// Stands for an empty `xml:lang`, which the parser refuses.
pub(super) const NO_LANGUAGE: &str = "x-none";

const BYTES_PER_TRIPLE: usize = 100;
const CHECK_EVERY: usize = 1 << 12;

/// The distinct triples of a file, over all its graphs.
#[derive(Default)]
pub(super) struct Triples {
    pub(super) vertices: Names,
    /// Whole IRIs.
    pub(super) predicates: Names,
    /// Subject, object and predicate.
    pub(super) edges: Vec<[u32; 3]>,
    /// Each prefix that the file declares, with its IRI. In XML a prefix may have several.
    pub(super) prefixes: Vec<(String, String)>,
    pub(super) repeats: u64,
    /// How many triples were in named graphs.
    pub(super) quads: u64,
}

pub(super) struct Collector<'a> {
    reader: &'a GraphReader,
    page: Page<'a>,
    triples: Triples,
    seen: FxHashSet<[u32; 3]>,
    anonymous: Names,
    /// The long hexadecimal labels that the file gives to blank nodes.
    written_labels: OnceCell<FxHashSet<&'a [u8]>>,
}

impl<'a> Collector<'a> {
    pub(super) fn new(reader: &'a GraphReader, page: Page<'a>) -> Self {
        let (triples, seen, anonymous, written_labels) = Default::default();
        Self { reader, page, triples, seen, anonymous, written_labels }
    }

    pub(super) fn add_quad(&mut self, quad: Quad) -> Result<(), Error> {
        self.triples.quads += u64::from(!quad.graph_name.is_default_graph());
        self.add(&quad.into())
    }

    pub(super) fn add(&mut self, triple: &Triple) -> Result<(), Error> {
        let (from, to) =
            (self.vertex(triple.subject.as_ref().into()), self.vertex(triple.object.as_ref()));
        let predicate = self.triples.predicates.insert(&iri_name(triple.predicate.as_str()));
        if self.seen.insert([from, to, predicate]) {
            self.triples.edges.push([from, to, predicate]);
        } else {
            self.triples.repeats += 1;
        }
        let count = self.triples.edges.len();
        if !(count + self.triples.repeats as usize - 1).is_multiple_of(CHECK_EVERY) {
            return Ok(());
        }
        let bytes = (count * BYTES_PER_TRIPLE).max(self.triples.vertices.heap_bytes());
        self.reader.check_limits(self.page.name, count.max(self.triples.vertices.len()), bytes)
    }

    pub(super) fn finish(self) -> Triples {
        self.triples
    }

    fn vertex(&mut self, term: TermRef<'_>) -> u32 {
        match term {
            TermRef::NamedNode(node) => self.triples.vertices.insert(&iri_name(node.as_str())),
            TermRef::BlankNode(node) if self.is_anonymous(node) => {
                let number = 1 + self.anonymous.insert(node.as_str());
                self.triples.vertices.insert(&format!("_:[{number}]"))
            }
            TermRef::Literal(literal) if literal.language() == Some(NO_LANGUAGE) => self
                .triples
                .vertices
                .insert(&oxrdf::LiteralRef::new_simple_literal(literal.value()).to_string()),
            other => self.triples.vertices.insert(&other.to_string()),
        }
    }

    /// The parsers name an anonymous node by 128 random bits, and output must not vary. A label
    /// in the file may look just the same.
    fn is_anonymous(&self, node: BlankNodeRef<'_>) -> bool {
        let written =
            || self.written_labels.get_or_init(|| long_labels(self.page.content.as_bytes()));
        node.unique_id().is_some_and(|id| id > u128::from(u64::MAX))
            && !written().contains(node.as_str().as_bytes())
    }
}

fn iri_name(iri: &str) -> std::borrow::Cow<'_, str> {
    Some(without_base(iri)).filter(|name| !name.is_empty()).unwrap_or("<>".into())
}

/// The runs of more than 16 hexadecimal digits that follow `_:` or `nodeID=`.
fn long_labels(text: &[u8]) -> FxHashSet<&[u8]> {
    let starts = ["_:", "nodeID"]
        .into_iter()
        .flat_map(|mark| memmem::find_iter(text, mark).map(move |at| at + mark.len()));
    let label = |start: usize| {
        let signs = text[start..].iter().take_while(|byte| b" \t\r\n='\"".contains(byte)).count();
        let rest = &text[start + signs..];
        &rest[..rest.iter().take_while(|byte| byte.is_ascii_hexdigit()).count()]
    };
    starts.map(label).filter(|label| label.len() > 16).collect()
}
