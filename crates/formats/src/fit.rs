//! A grammar in the labels of one file.

use cflreach_cfl::{Alphabet, Grammar, Graph, Notation};

use crate::{Error, Names, Vocabulary, predicates};

/// The grammar [as it reads for `graph`](Grammar::for_graph), with its IRIs, prefixed names and local
/// names resolved. The graph may have been read with this grammar or without one. It takes time linear in
/// the labels and the grammar.
///
/// In a path, `a` is `rdf:type`. Outside RDF it is the label `a` if there is one, and else `type`.
///
/// ```
/// # #[cfg(feature = "rdf")] {
/// use cflreach_formats::cfl::{Grammar, Query};
/// use cflreach_formats::{GraphReader, Source, fit_grammar};
///
/// let turtle = "@prefix : <urn:zoo:> . :rex a :Dog . :Dog :kindOf :Animal .";
/// let file = GraphReader::new().read_labelled(Source::new("zoo.ttl", turtle.as_bytes()), None)?;
/// let path = fit_grammar(&Grammar::from_path("a/:kindOf*")?, &file.graph, &file.vocabulary)?;
/// let rex = file.vocabulary.vertex(&file.vertices, ":rex");
/// assert_eq!(Query::new(&file.graph, &path).with_sources(rex).solve()?.relation().count(), 2);
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// A local name fits several predicates.
pub fn fit_grammar(
    grammar: &Grammar,
    graph: &Graph,
    vocabulary: &Vocabulary,
) -> Result<Grammar, Error> {
    let mut fitted = grammar.for_graph(graph).into_owned();
    let (mut iris, mut aliases) = (Names::new(), Vec::new());
    let ids: Vec<_> = vocabulary.predicates().map(|(_, iri)| iris.insert(iri)).collect();
    let prefixes = Vec::from_iter(vocabulary.prefixes.clone());
    let spellings = predicates::spell("the grammar", &iris, &prefixes, &fitted)?;
    for ((label, _), id) in vocabulary.predicates().zip(ids) {
        aliases.extend(spellings[id as usize].iter().map(|name| (label.to_owned(), name.clone())));
    }
    if iris.is_empty() && fitted.notation() == Notation::Path {
        let alphabet = Alphabet::new(graph, &fitted);
        let bracketed = |name: &str| Some(name.strip_prefix('<')?.strip_suffix('>')?.to_owned());
        for name in
            fitted.terminals().filter(|&it| !alphabet.is_matched(it)).map(|it| fitted.name(it))
        {
            let iri = if name == "a" {
                Some(predicates::TYPE.to_owned())
            } else {
                bracketed(name).or_else(|| vocabulary.iri(name))
            };
            let short = ["type", "rdf:type"].into_iter().filter(|_| name == "a").map(str::to_owned);
            let whole = iri.into_iter().flat_map(|iri| [format!("<{iri}>"), iri]);
            aliases.extend(whole.chain(short).map(|label| (label, name.to_owned())));
        }
    }
    for (label, name) in aliases {
        fitted = fitted.with_alias(&label, &name);
    }
    Ok(fitted)
}
