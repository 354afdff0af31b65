//! What the labels of an RDF file stand for.

use std::collections::BTreeMap;

use crate::Names;
use crate::predicates::WELL_KNOWN;

/// The prefixes that an RDF file declares, and the predicate behind each label. It is empty for
/// the other formats.
///
/// ```
/// # #[cfg(feature = "rdf")] {
/// use cflreach_formats::{LabelledGraph, Text};
///
/// let text = Text::new("zoo.ttl", "@prefix zoo: <urn:zoo:> . zoo:cat zoo:eats zoo:fish .");
/// let file = LabelledGraph::read(&text, &"S -> eats".parse()?, None)?;
/// assert_eq!(file.vocabulary.namespace("zoo"), Some("urn:zoo:"));
/// assert_eq!(file.vocabulary.predicate("eats"), Some("urn:zoo:eats"));
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    pub(crate) prefixes: BTreeMap<String, String>,
    pub(crate) predicates: BTreeMap<String, String>,
}

impl Vocabulary {
    /// Each declared prefix, without its colon, and its IRI, in the order of the prefixes. Of a
    /// prefix that is declared twice, Turtle's last IRI counts, and XML's first.
    pub fn prefixes(&self) -> impl ExactSizeIterator<Item = (&str, &str)> {
        self.prefixes.iter().map(|(prefix, iri)| (prefix.as_str(), iri.as_str()))
    }

    /// The IRI that the file declares for `prefix`.
    pub fn namespace(&self, prefix: &str) -> Option<&str> {
        self.prefixes.get(prefix).map(String::as_str)
    }

    /// The one of `vertices` that is called `name`, or else whose IRI `name` writes in `<>` or with a
    /// prefix. A literal may be spelled in any way that Turtle allows between double quotes.
    pub fn vertex(&self, vertices: &Names, name: &str) -> Option<u32> {
        let bracketed = || vertices.id(&format!("<{}>", self.iri(name)?));
        let literal =
            || vertices.id(&name_of_literal(name, self).filter(|_| !self.predicates.is_empty())?);
        vertices
            .id(name)
            .or_else(|| vertices.id(&self.iri(name)?))
            .or_else(bracketed)
            .or_else(literal)
    }

    /// The IRI that `name` writes in `<>`, or with a prefix that is declared or is one of `rdf`, `rdfs`,
    /// `owl` and `skos`.
    pub fn iri(&self, name: &str) -> Option<String> {
        if let Some(iri) = name.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')) {
            // Outside RDF, `<init>` is no relative IRI.
            return (iri.contains(':') || !self.predicates.is_empty()).then(|| iri.to_owned());
        }
        let (prefix, local) = name.split_once(':')?;
        Some(format!("{}{}", self.any_namespace(prefix)?, local.replace('\\', "")))
    }

    pub(crate) fn knows(&self, prefix: &str) -> bool {
        self.any_namespace(prefix).is_some()
    }

    fn any_namespace(&self, prefix: &str) -> Option<&str> {
        let well_known = || Some(WELL_KNOWN.iter().find(|known| known.0 == prefix)?.1);
        self.namespace(prefix).or_else(well_known)
    }

    /// Each label, and the whole IRI of its predicate, in the order of the labels. A predicate has
    /// several labels if a grammar spells it in several ways.
    pub fn predicates(&self) -> impl ExactSizeIterator<Item = (&str, &str)> {
        self.predicates.iter().map(|(label, iri)| (label.as_str(), iri.as_str()))
    }

    /// The whole IRI, without `<>`, of the predicate that has this label.
    pub fn predicate(&self, label: &str) -> Option<&str> {
        self.predicates.get(label).map(String::as_str)
    }
}

/// The name of the vertex that Turtle would make of `literal`, however that is spelled.
#[cfg(feature = "rdf")]
fn name_of_literal(literal: &str, vocabulary: &Vocabulary) -> Option<String> {
    let typed = literal
        .rsplit_once("\"^^")
        .and_then(|(text, kind)| Some(format!("{text}\"^^<{}>", vocabulary.iri(kind)?)));
    Some(typed.as_deref().unwrap_or(literal).parse::<oxrdf::Literal>().ok()?.to_string())
}

#[cfg(not(feature = "rdf"))]
fn name_of_literal(_: &str, _: &Vocabulary) -> Option<String> {
    None
}
