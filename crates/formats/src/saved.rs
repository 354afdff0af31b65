//! A graph with its names, its data and its answer, in a file that is read on demand.

use std::collections::BTreeMap;
use std::io::{self, Write};

use cflreach_cfl::Relation;
use cflreach_fastset::Budget;
use serde::{Deserialize, Serialize};

use crate::raw::Value;
use crate::reading::{Reading, Way};
use crate::{Error, LabelledGraph, Names, Source, VertexData, Vocabulary};

type File = cflreach_store::saved::Saved<About>;

/// A grammar as its user gave it, which is how it is saved.
#[derive(Clone, Debug, Deserialize, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct SavedGrammar {
    /// `rules` for what [`read_grammar`](crate::read_grammar) takes, `path` or `preset`.
    pub kind: String,
    /// The name of its file.
    pub name: String,
    /// The rules, the property path, or the name of the preset.
    pub text: String,
    /// The start symbol, if one was named.
    pub start: Option<String>,
}

impl SavedGrammar {
    /// One of this `kind`.
    pub fn new(kind: &str, text: &crate::Text, start: Option<&str>) -> Self {
        let name = std::path::Path::new(text.name()).file_name().unwrap_or_default();
        let (name, start) = (name.to_string_lossy().into_owned(), start.map(String::from));
        Self { kind: kind.to_owned(), name, text: text.as_str().to_owned(), start }
    }
}

#[derive(Debug, Deserialize, Serialize)]
struct About {
    prefixes: BTreeMap<String, String>,
    predicates: BTreeMap<String, String>,
    grammar: Option<SavedGrammar>,
}

/// An open saved file. Each method reads only the pages that it needs, and fails if one of them is damaged.
/// A [`GraphReader`](crate::GraphReader) reads its graph.
///
/// ```
/// use cflreach_formats::cfl::Query;
/// use cflreach_formats::{GraphReader, Saved, SavedGrammar, Source, Text};
///
/// let file = GraphReader::new().read_labelled(Source::new("people", "ann bo knows\n".as_bytes()), None)?;
/// let answer = Query::new(&file.graph, &"S -> knows".parse()?).solve()?;
/// let (grammar, mut bytes) = (SavedGrammar::new("rules", &Text::new("-e", "S -> knows"), None), Vec::new());
/// Saved::write(&mut bytes, &file, Some((&grammar, answer.relation())))?;
///
/// let mut saved = Saved::open(Source::new("people.cfl", &bytes[..]), &Default::default())?.expect("a saved file");
/// let ann = saved.vertex("ann")?.expect("a vertex");
/// let known = saved.successors(ann)?;
/// assert_eq!(saved.name(known[0])?, "bo");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Saved {
    name: String,
    file: File,
}

impl Saved {
    /// Writes `file`, and any answer with the grammar that it is of. It takes O(n log n + m) for n vertices and
    /// m edges, and the size of the distinct rows.
    ///
    /// # Errors
    /// `out` fails.
    pub fn write(
        out: impl Write,
        file: &LabelledGraph,
        answer: Option<(&SavedGrammar, &Relation)>,
    ) -> io::Result<()> {
        let (Vocabulary { prefixes, predicates }, (grammar, pairs)) =
            (file.vocabulary.clone(), answer.unzip());
        let about = About { prefixes, predicates, grammar: grammar.cloned() };
        let names = Vec::from_iter(file.vertices.iter());
        File::write(out, about, &names, (&file.graph, &file.weights), &file.data.stored(), pairs)
    }

    /// Opens `source`, or gives `None` if it does not begin as a saved file does. A [file](Source::file) takes
    /// O(1), and any other source is read whole.
    ///
    /// # Errors
    /// It is damaged, cut short or of a newer version, or the budget runs out.
    pub fn open(mut source: Source<'_>, budget: &Budget) -> Result<Option<Self>, Error> {
        let is_saved = source.binary_format()? == Some(crate::Format::Saved);
        is_saved.then(|| Self::of(source, budget)).transpose()
    }

    fn of(source: Source<'_>, budget: &Budget) -> Result<Self, Error> {
        let (name, stored) = source.into_stored(budget)?;
        let file = File::open(stored, budget).map_err(Error::of_store(&name))?;
        Ok(Self { name, file })
    }

    /// The grammar of its answer, if it has one.
    pub fn grammar(&self) -> Option<&SavedGrammar> {
        self.file.about().grammar.as_ref()
    }

    /// The prefixes and predicates of the RDF file that it was made from.
    pub fn vocabulary(&self) -> Vocabulary {
        let About { prefixes, predicates, .. } = self.file.about();
        Vocabulary { prefixes: prefixes.clone(), predicates: predicates.clone() }
    }

    /// The vertex that has just this `name`, in O(log vertices).
    ///
    /// # Errors
    /// The file is damaged.
    pub fn vertex(&mut self, name: &str) -> Result<Option<u32>, Error> {
        self.file.vertex(name).map_err(Error::of_store(&self.name))
    }

    /// The name of `vertex`, in O(1).
    ///
    /// # Errors
    /// The file is damaged, or has no such vertex.
    pub fn name(&mut self, vertex: u32) -> Result<String, Error> {
        self.file.name(vertex).map_err(Error::of_store(&self.name))
    }

    /// The names of all vertices.
    ///
    /// # Errors
    /// The file is damaged, or the budget runs out.
    pub fn names(&mut self) -> Result<Names, Error> {
        let mut names = Names::new();
        self.file
            .names(|name| names.insert(name))
            .map(|()| names)
            .map_err(Error::of_store(&self.name))
    }

    /// The data of the vertices.
    ///
    /// # Errors
    /// The file is damaged, or the budget runs out.
    pub fn data(&mut self) -> Result<VertexData, Error> {
        self.file.data(VertexData::restored).map_err(Error::of_store(&self.name))
    }

    /// The vertices that its answer pairs with `source`, in time linear in them.
    ///
    /// # Errors
    /// The file is damaged, or has no answer or no such vertex.
    pub fn successors(&mut self, source: u32) -> Result<Vec<u32>, Error> {
        self.file.successors(source).map_err(Error::of_store(&self.name))
    }

    /// The pairs of its answer from one of `sources` to one of `targets`, where `None` is all vertices. It takes time
    /// linear in the vertices, and in the distinct rows of those sources.
    ///
    /// # Errors
    /// The file is damaged or has no answer, or the budget runs out.
    pub fn pairs(
        &mut self,
        sources: Option<&[u32]>,
        targets: Option<&[u32]>,
    ) -> Result<Relation, Error> {
        self.file.pairs(sources, targets).map_err(Error::of_store(&self.name))
    }
}

/// Reads the graph of a saved file.
pub(crate) fn read(reading: &mut Reading<'_>, source: Source<'_>) -> Result<(), Error> {
    let mut saved = Saved::of(source, &reading.reader.budget)?;
    (reading.graph.vertices, reading.data) = (saved.names()?, saved.data()?);
    reading.vocabulary = saved.vocabulary();
    let fail = Error::of_store(&saved.name);
    let labels = saved.file.labels().map_err(&fail)?;
    let labels = Vec::from_iter(
        labels.iter().map(|(name, index)| reading.indexed_label(name, index.as_deref())),
    );
    for ([from, to, label], weight) in saved.file.edges(labels.len()).map_err(fail)? {
        let value = Value { label: labels[label as usize], weight };
        reading.add_edge((from, to), Way::Forward, value, Default::default)?;
    }
    reading.account.has_no_lines = true;
    Ok(())
}
