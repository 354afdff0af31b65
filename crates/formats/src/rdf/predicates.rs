//! The names by which a grammar knows predicates.

use cflreach_cfl::{Alphabet, Grammar};
use rustc_hash::FxHashMap;

use crate::{Error, Names, Text};

/// The prefixes and their namespaces.
pub(super) struct Prefixes(FxHashMap<String, String>);

/// Those that people write without declaring them, as N-Triples cannot.
impl Default for Prefixes {
    fn default() -> Self {
        let mut prefixes = Self(FxHashMap::default());
        prefixes.extend([
            ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
            ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
            ("owl", "http://www.w3.org/2002/07/owl#"),
            ("skos", "http://www.w3.org/2004/02/skos/core#"),
        ]);
        prefixes
    }
}

impl Prefixes {
    pub(super) fn extend<'a>(&mut self, prefixes: impl IntoIterator<Item = (&'a str, &'a str)>) {
        let owned =
            |(prefix, iri): (&str, &str)| (prefix.to_owned(), super::without_base(iri).to_owned());
        self.0.extend(prefixes.into_iter().map(owned));
    }

    /// The prefixed names of `iri`, the shortest first, and then the whole of it.
    fn full_names(&self, iri: &str) -> Vec<String> {
        let prefixed = |(prefix, namespace): (&String, &String)| {
            Some(format!("{prefix}:{}", iri.strip_prefix(namespace)?))
        };
        let mut names: Vec<_> = self.0.iter().filter_map(prefixed).collect();
        names.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        names.extend([format!("<{iri}>"), iri.to_owned()]);
        names
    }
}

fn local_name(iri: &str) -> &str {
    iri.rsplit(['#', '/', ':']).find(|part| !part.is_empty()).unwrap_or(iri)
}

/// For each predicate, its names that `grammar` uses, or else its local name.
pub(super) fn spell(
    text: &Text,
    predicates: &Names,
    prefixes: &Prefixes,
    grammar: &Grammar,
) -> Result<Vec<Vec<String>>, Error> {
    let is_used = |name: &str| Alphabet::accepts(grammar, name, false);
    let mut owners = FxHashMap::default();
    let spell_one = |iri| {
        let local = local_name(iri);
        let mut names = prefixes.full_names(iri);
        if is_used(local)
            && let Some(other) = owners.insert(local, names[0].clone())
        {
            let this = &names[0];
            return Err(text.error(format_args!("`{local}` fits both `{other}` and `{this}`; write the one that is meant in the grammar")));
        }
        names.retain(|name| name != local && is_used(name));
        if names.is_empty() || is_used(local) {
            names.push(local.to_owned());
        }
        Ok(names)
    };
    predicates.iter().map(spell_one).collect()
}
