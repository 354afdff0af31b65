//! What GraphML and RDF/XML share, and telling them from other XML.

mod document;
mod entities;
mod graphml;

pub(crate) use self::document::Document;
#[cfg(feature = "rdf")]
pub(crate) use self::document::Item;
pub(crate) use self::graphml::read as read_graphml;
use crate::account::Finding;
use crate::file_name::split_name;
use crate::page::Page;
use crate::reading::Reading;
use crate::{Error, Format};

const BEGINNINGS: [&str; 4] = ["<?xml", "<!--", "<!DOCTYPE", "<rdf:RDF"];
const AS_GRAPHML: &str = "save the graph as GraphML";
/// The root of each format that is not read, its name, and what to do.
const FOREIGN_ROOTS: [(&str, &str, &str); 9] = [
    ("gexf", "GEXF", AS_GRAPHML),
    ("gxl", "GXL", AS_GRAPHML),
    ("graph", "XGMML", AS_GRAPHML),
    ("DirectedGraph", "DGML", AS_GRAPHML),
    ("mxfile", "a draw.io diagram", AS_GRAPHML),
    ("svg", "an SVG picture", "give the DOT or GraphML file that it was drawn from"),
    ("html", "an HTML page", "if it was to be a download, fetch the raw file"),
    ("Ontology", "OWL/XML", "save the ontology as RDF/XML or Turtle"),
    ("TriX", "TriX", "save it as TriG or N-Quads"),
];

/// Whether `head` begins as XML does. `<init> <main>` is an edge.
pub(crate) fn is_recognised(head: Page<'_>) -> bool {
    let start = head.content.trim_start();
    if BEGINNINGS.iter().any(|tag| start.starts_with(tag)) {
        return true;
    }
    let Some((tag, _)) = start.strip_prefix('<').and_then(|rest| rest.split_once('>')) else {
        return false;
    };
    let mut words = tag.split_ascii_whitespace();
    let name = words.next().unwrap_or_default();
    name == "graphml"
        || words.any(|word| word.starts_with("xmlns"))
        || start
            .trim_end()
            .strip_suffix('>')
            .and_then(|rest| rest.strip_suffix(name))
            .is_some_and(|rest| rest.ends_with("</"))
}

/// The format that the root element names.
pub(crate) fn format(reading: &mut Reading<'_>, head: Page<'_>) -> Result<Format, Error> {
    let root = Document::root(head)?.ok_or_else(|| head.error("there is no element"))?;
    let name = root.name();
    let has = |wanted: &str| root.attribute_names().any(|name| name.ends_with(wanted));
    // RDF/XML may leave out its root, if that has one child.
    let is_resource = name == "Description" || [":about", ":ID", ":nodeID"].into_iter().any(has);
    let is_named_rdf = ["rdf", "rdfs", "owl"].contains(&split_name(head.name).1.as_str());
    let (kind, advice) = match FOREIGN_ROOTS.iter().find(|(root, ..)| *root == name) {
        _ if name == "graphml" => return Ok(Format::GraphMl),
        _ if name == "RDF" || is_resource => return Ok(Format::RdfXml),
        Some(&(_, kind, advice)) => (kind.to_owned(), advice),
        None if is_named_rdf || has("xmlns:rdf") => return Ok(Format::RdfXml),
        None => (format!("XML with the root `{name}`"), "of XML formats, GraphML and RDF/XML are"),
    };
    reading.account.enter(Finding::ForeignFormat { kind, advice }, head.place(root.offset));
    reading.account.close(reading.reader).map(|()| Format::RdfXml)
}
