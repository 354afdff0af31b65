//! Telling a graph's format from its name and content.

use crate::{Text, dot, matrix_market, storm};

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
}

impl Format {
    /// `None` is a table whose separator is still to be found.
    pub(crate) fn detect(text: &Text) -> Option<Self> {
        let start = text.as_str().trim_start();
        Some(match text.stem_and_extension().1.as_str() {
            _ if matrix_market::has_banner(text) => Self::MatrixMarket,
            _ if ["<?xml", "<!--", "<!DOCTYPE", "<rdf:RDF"]
                .iter()
                .any(|tag| start.starts_with(tag)) =>
            {
                Self::RdfXml
            }
            "facts" => Self::Facts,
            "csv" | "tsv" | "tab" => return None,
            "dot" | "gv" => Self::Dot,
            // Lest another tool's header `ROWS COLUMNS ENTRIES` pass for an edge.
            "mtx" => Self::MatrixMarket,
            "tra" => Self::Storm,
            "ttl" | "nt" | "n3" => Self::Turtle,
            _ if looks_like_turtle(start) => Self::Turtle,
            "rdf" | "rdfs" | "owl" | "xml" => Self::RdfXml,
            _ if storm::has_model_type(text) => Self::Storm,
            _ if dot::is_recognised(text) => Self::Dot,
            _ => return None,
        })
    }
}

fn looks_like_turtle(content: &str) -> bool {
    let mut lines = content.split(['\n', '\r']).map(str::trim);
    let line = lines.find(|line| !line.is_empty() && !line.starts_with('#')).unwrap_or_default();
    let is_iri = |word: &str| word.starts_with('<') && word.ends_with('>');
    match line.split_whitespace().take(4).collect::<Vec<_>>()[..] {
        ["@prefix" | "@base", _, ..] => true,
        [keyword, _, iri, ..] if keyword.eq_ignore_ascii_case("prefix") => is_iri(iri),
        [keyword, iri] if keyword.eq_ignore_ascii_case("base") => is_iri(iri),
        [subject, predicate, _, ..] => {
            (is_iri(subject) || subject.starts_with("_:"))
                && (is_iri(predicate) || predicate == "a")
                && (line.ends_with(['.', ';', ',']) || line.contains(" . #"))
        }
        _ => false,
    }
}
