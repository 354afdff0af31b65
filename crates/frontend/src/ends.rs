//! Where the pairs of a question begin and end.

use anyhow::Result;
use cflreach::formats::advice::{Advice, Keyword};
use cflreach::formats::{Names, Vocabulary};

/// Which pairs are asked for. `None` is all vertices.
#[derive(Clone, Debug, Default)]
pub struct Ends {
    pub sources: Option<Vec<u32>>,
    pub targets: Option<Vec<u32>>,
    /// Whether the pairs (v, v) are left out.
    pub is_distinct: bool,
}

impl Ends {
    /// The same without `avoided`, which ascend. Their edges are gone, but the empty path would still join each
    /// to itself.
    #[must_use]
    pub fn avoiding(mut self, avoided: &[u32], vertex_count: usize) -> Self {
        if !avoided.is_empty() && !self.is_distinct && self.targets.is_none() {
            self.sources.get_or_insert_with(|| (0..vertex_count as u32).collect());
        }
        for ends in [&mut self.sources, &mut self.targets].into_iter().flatten() {
            ends.retain(|end| avoided.binary_search(end).is_err());
        }
        self
    }

    /// The source and the target, if there is one of each.
    pub fn only_pair(&self) -> Option<[u32; 2]> {
        match (self.sources.as_deref()?, self.targets.as_deref()?) {
            (&[from], &[to]) => Some([from, to]),
            _ => None,
        }
    }
}

/// The vertex called `name`, which may have a prefix of `vocabulary`. The error tells what may be meant.
pub fn vertex(vertices: &Names, vocabulary: &Vocabulary, name: &str) -> Result<u32, Advice> {
    vocabulary.vertex(vertices, name).ok_or_else(|| {
        let absent = Advice::from(format!("the graph has no vertex `{name}`"));
        if let Some(id) = vertices.id_by_label(name) {
            let remedy = Advice::new("`{}` makes its name", [Keyword::VertexNames.is("label")]);
            return absent
                .then(format!("; `{}` has that label, which ", vertices.name(id)))
                .then(remedy);
        }
        let is_undeclared = |(prefix, rest): &(&str, &str)| {
            !rest.starts_with('/')
                && !prefix.starts_with(['"', '_'])
                && vocabulary.iri(name).is_none()
        };
        if let Some((prefix, _)) =
            name.split_once(':').filter(|it| vocabulary.predicates().len() > 0 && is_undeclared(it))
        {
            return absent.then(format!(
                "; its file declares no prefix `{prefix}:`, so write the whole IRI"
            ));
        }
        let near = vertices.nearest(vocabulary.iri(name).as_deref().unwrap_or(name));
        absent.then(near.map_or(String::new(), |near| format!("; did you mean `{near}`?")))
    })
}
