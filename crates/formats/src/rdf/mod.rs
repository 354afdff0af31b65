//! RDF: each triple is an edge from its subject to its object, labelled with its predicate.

mod entities;
mod predicates;

use cflreach_cfl::Grammar;
use oxrdf::{BlankNodeRef, TermRef, Triple};
use oxrdfxml::RdfXmlParser;
use oxttl::TurtleParser;
use rustc_hash::FxHashSet;

use self::predicates::Prefixes;
use crate::labelled::Triples;
use crate::{EdgeList, Error, Format, GraphReader, Names, Text, Weights};

/// Relative IRIs are resolved against this, which is then taken off again.
const BASE: &str = "relative:/";
const BYTES_PER_TRIPLE: usize = 100;

pub(crate) fn read_list(
    reader: &GraphReader,
    text: &Text,
    format: Format,
    weights: Weights,
) -> Result<EdgeList, Error> {
    Ok(Document::read(reader, text, format)?.list.with_unit_weights(weights))
}

pub(crate) fn read_labelled(
    reader: &GraphReader,
    text: &Text,
    format: Format,
    grammar: &Grammar,
) -> Result<Triples, Error> {
    let Document { list, prefixes, .. } = Document::read(reader, text, format)?;
    let spellings = predicates::spell(text, &list.labels, &prefixes, grammar)?;
    let mut triples = Triples { vertices: list.vertices, ..Triples::default() };
    for (&(from, to), &predicate) in list.edges.iter().zip(list.edge_labels.iter().flatten()) {
        for name in &spellings[predicate as usize] {
            triples.edges.push([from, to, triples.labels.insert(name, None)]);
        }
    }
    Ok(triples)
}

#[derive(Default)]
struct Document {
    /// Its labels are whole IRIs.
    list: EdgeList,
    prefixes: Prefixes,
    /// A graph is a set of triples.
    seen: FxHashSet<[u32; 3]>,
    anonymous: Names,
}

impl Document {
    fn read(reader: &GraphReader, text: &Text, format: Format) -> Result<Self, Error> {
        let mut document = Self::default();
        if format == Format::RdfXml {
            document.read_xml(reader, text)?;
        } else {
            document.read_turtle(reader, text)?;
        }
        Ok(document)
    }

    fn read_turtle(&mut self, reader: &GraphReader, text: &Text) -> Result<(), Error> {
        let parser = TurtleParser::new().with_base_iri(BASE).map_err(|error| text.error(error))?;
        let mut triples = parser.for_slice(text.as_str());
        for triple in &mut triples {
            let triple = triple.map_err(|error| {
                text.error_at(error.location().start.offset as usize, error.message())
            })?;
            self.add(reader, text, &triple)?;
        }
        self.prefixes.extend(triples.prefixes());
        Ok(())
    }

    fn read_xml(&mut self, reader: &GraphReader, text: &Text) -> Result<(), Error> {
        entities::check(text)?;
        // The text is decoded already, whatever encoding it declares.
        let whole = text.as_str();
        let declaration =
            whole.trim_start().strip_prefix("<?xml").and_then(|rest| rest.split_once("?>"));
        let content = declaration.map_or(whole, |(_, content)| content);
        let parser = RdfXmlParser::new().with_base_iri(BASE).map_err(|error| text.error(error))?;
        let mut triples = parser.for_slice(content);
        while let Some(triple) = triples.next() {
            let offset = whole.len() - content.len() + triples.buffer_position() as usize;
            self.add(
                reader,
                text,
                &triple.map_err(|error| text.error_at(offset.saturating_sub(1), error))?,
            )?;
            // Namespaces go out of scope, and those of the root are there from the start.
            if self.list.edges.len() == 1 {
                self.prefixes.extend(triples.prefixes());
            }
        }
        Ok(())
    }

    fn add(&mut self, reader: &GraphReader, text: &Text, triple: &Triple) -> Result<(), Error> {
        let (from, to) =
            (self.vertex(triple.subject.as_ref().into()), self.vertex(triple.object.as_ref()));
        let label = self.list.labels.insert(without_base(triple.predicate.as_str()));
        let count = self.list.edges.len();
        if self.seen.insert([from, to, label]) {
            self.list.edges.push((from, to));
            self.list.edge_labels.push(Some(label));
        }
        reader.check_budget(text, count, count * BYTES_PER_TRIPLE)
    }

    fn vertex(&mut self, term: TermRef<'_>) -> u32 {
        match term {
            TermRef::NamedNode(node) => {
                self.list.vertices.insert(match without_base(node.as_str()) {
                    "" => "<>",
                    iri => iri,
                })
            }
            TermRef::BlankNode(node) if is_random(node) => self
                .list
                .vertices
                .insert(&format!("_:[{}]", 1 + self.anonymous.insert(node.as_str()))),
            other => self.list.vertices.insert(&other.to_string()),
        }
    }
}

fn without_base(iri: &str) -> &str {
    iri.strip_prefix(BASE).unwrap_or(iri)
}

/// The parsers name an anonymous node by 128 random bits, and output must not vary.
fn is_random(node: BlankNodeRef<'_>) -> bool {
    node.unique_id().is_some_and(|id| id > u128::from(u64::MAX))
}
