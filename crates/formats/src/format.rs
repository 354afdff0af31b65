//! Telling a graph's format from its name and content.

use crate::record::is_printed_pair;
use crate::{Text, dot, matrix_market, storm};

const XML_BEGINNINGS: [&str; 4] = ["<?xml", "<!--", "<!DOCTYPE", "<rdf:RDF"];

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
        let shown = if is_printed_pair(text, 0) { None } else { Self::by_content(text) };
        Some(match (text.stem_and_extension().1.as_str(), shown) {
            (_, Some(sure @ (Self::MatrixMarket | Self::RdfXml))) => sure,
            ("facts", _) => Self::Facts,
            ("csv" | "tsv" | "tab", _) => return None,
            ("dot" | "gv", _) => Self::Dot,
            // Lest another tool's header `ROWS COLUMNS ENTRIES` pass for an edge.
            ("mtx", _) => Self::MatrixMarket,
            ("tra", _) => Self::Storm,
            ("ttl" | "nt" | "n3", _) | (_, Some(Self::Turtle)) => Self::Turtle,
            ("rdf" | "rdfs" | "owl" | "xml", _) => Self::RdfXml,
            _ => return shown,
        })
    }

    fn by_content(text: &Text) -> Option<Self> {
        let start = text.as_str().trim_start();
        if matrix_market::has_banner(text) {
            Some(Self::MatrixMarket)
        } else if XML_BEGINNINGS.iter().any(|tag| start.starts_with(tag)) {
            Some(Self::RdfXml)
        } else if looks_like_turtle(start) {
            Some(Self::Turtle)
        } else if storm::has_model_type(text) {
            Some(Self::Storm)
        } else {
            dot::is_recognised(text).then_some(Self::Dot)
        }
    }
}

/// Its lines `c COMMENT`, `p KIND N M` and `a U V` would all pass for edges.
pub(crate) fn is_dimacs(text: &Text) -> bool {
    let mut lines = text.as_str().lines().map(|line| line.split_whitespace().take(5));
    let problem = lines.find(|words| words.clone().next().is_some_and(|first| first != "c"));
    matches!(problem.into_iter().flatten().collect::<Vec<_>>()[..], ["p", kind, n, m]
        if kind.parse::<u64>().is_err() && n.parse::<u64>().is_ok() && m.parse::<u64>().is_ok() && kind.len() > 1)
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
