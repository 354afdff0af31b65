//! A graph with its names, its data and its answer, in a file that is read on demand.
//! docs/formats/saved.md describes the format.

mod answer;
mod pages;

use std::collections::BTreeMap;
use std::io::{self, Write};

use cflreach_cfl::Relation;
use cflreach_fastset::Budget;
use rustc_hash::FxHashMap;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use self::pages::{PageWriter, Pages, Section, numbers};
use crate::raw::Value;
use crate::reading::{Reading, Way};
use crate::{Error, LabelledGraph, Names, Source, VertexData, Vocabulary};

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
struct Description {
    vertices: u32,
    prefixes: BTreeMap<String, String>,
    predicates: BTreeMap<String, String>,
    grammar: Option<SavedGrammar>,
    /// How many columns each part of the answer has.
    parts: Vec<u32>,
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
    pages: Pages,
    description: Description,
    budget: Budget,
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
        let LabelledGraph { vertices, graph, vocabulary, data, .. } = file;
        let none = Relation::default();
        let pairs = answer.map_or(&none, |it| it.1);
        let description = Description {
            vertices: vertices.len() as u32,
            prefixes: vocabulary.prefixes.clone(),
            predicates: vocabulary.predicates.clone(),
            grammar: answer.map(|it| it.0.clone()),
            parts: pairs.parts().map(|(_, columns)| columns.len() as u32).collect(),
        };
        let mut pages = PageWriter::new(out);
        pages.section(Section::Description, |out| Ok(serde_json::to_writer(out, &description)?))?;
        let mut end = 0;
        pages.section(Section::NameEnds, |out| {
            vertices.iter().try_for_each(|name| {
                end += name.len() as u64;
                out.write_all(&end.to_le_bytes())
            })
        })?;
        pages.section(Section::NameText, |out| {
            vertices.iter().try_for_each(|it| out.write_all(it.as_bytes()))
        })?;
        let mut by_name = Vec::from_iter(0..description.vertices);
        by_name.sort_unstable_by_key(|&vertex| vertices.name(vertex));
        pages.section(Section::ByName, |out| out.write_numbers(by_name))?;

        let mut used =
            Vec::from_iter(rustc_hash::FxHashSet::from_iter(graph.edges().map(|edge| edge.label)));
        used.sort_unstable();
        // A label without edges still tells how a grammar reads.
        let names =
            rustc_hash::FxHashSet::from_iter(used.iter().map(|&label| graph.label(label).0));
        let unused =
            graph.label_names().filter(|name| !names.contains(name)).map(|name| (name, None));
        let labels = Vec::from_iter(used.iter().map(|&label| graph.label(label)).chain(unused));
        pages.section(Section::Labels, |out| Ok(serde_json::to_writer(out, &labels)?))?;
        let places = FxHashMap::from_iter(used.into_iter().zip(0..));
        let edges = graph.edges().flat_map(|edge| [edge.from, edge.to, places[&edge.label]]);
        pages.section(Section::Edges, |out| out.write_numbers(edges))?;
        pages.section(Section::Weights, |out| write_weights(out, file))?;
        pages.section(Section::Data, |out| Ok(serde_json::to_writer(out, &data.stored())?))?;
        answer::write(&mut pages, pairs, if answer.is_some() { description.vertices } else { 0 })?;
        pages.finish()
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
        let mut pages = Pages::open(name, stored)?;
        let description: Description = parse(&mut pages, Section::Description)?;
        if pages.len(Section::NameEnds) != 8 * u64::from(description.vertices) {
            return Err(pages.damaged());
        }
        Ok(Self { pages, description, budget: budget.clone() })
    }

    /// The grammar of its answer, if it has one.
    pub fn grammar(&self) -> Option<&SavedGrammar> {
        self.description.grammar.as_ref()
    }

    /// The prefixes and predicates of the RDF file that it was made from.
    pub fn vocabulary(&self) -> Vocabulary {
        let Description { prefixes, predicates, .. } = &self.description;
        Vocabulary { prefixes: prefixes.clone(), predicates: predicates.clone() }
    }

    /// The vertex that has just this `name`, in O(log vertices).
    ///
    /// # Errors
    /// The file is damaged.
    pub fn vertex(&mut self, name: &str) -> Result<Option<u32>, Error> {
        let mut places = 0..u64::from(self.description.vertices);
        while !places.is_empty() {
            let middle = places.start.midpoint(places.end);
            let vertex = self.pages.read(Section::ByName, 4 * middle..4 * middle + 4)?;
            let vertex = numbers(&vertex).sum();
            match self.name(vertex)?.as_str().cmp(name) {
                std::cmp::Ordering::Less => places.start = middle + 1,
                std::cmp::Ordering::Equal => return Ok(Some(vertex)),
                std::cmp::Ordering::Greater => places.end = middle,
            }
        }
        Ok(None)
    }

    /// The name of `vertex`, in O(1).
    ///
    /// # Errors
    /// The file is damaged, or has no such vertex.
    pub fn name(&mut self, vertex: u32) -> Result<String, Error> {
        let vertex = u64::from(vertex);
        let ends =
            self.pages.read(Section::NameEnds, 8 * vertex.saturating_sub(1)..8 * vertex + 8)?;
        let mut ends = ends.as_chunks().0.iter().rev().map(|&end| u64::from_le_bytes(end));
        let (end, start) = (ends.next().unwrap_or(0), ends.next().unwrap_or(0));
        String::from_utf8(self.pages.read(Section::NameText, start..end)?)
            .map_err(|_| self.pages.damaged())
    }

    /// The names of all vertices.
    ///
    /// # Errors
    /// The file is damaged, or the budget runs out.
    pub fn names(&mut self) -> Result<Names, Error> {
        self.check_room(
            3 * (self.pages.len(Section::NameEnds) + self.pages.len(Section::NameText)),
        )?;
        let (ends, text) =
            (self.pages.read_all(Section::NameEnds)?, self.pages.read_all(Section::NameText)?);
        let (text, mut names, mut start) =
            (str::from_utf8(&text).unwrap_or_default(), Names::new(), 0);
        for (vertex, &end) in (0..).zip(ends.as_chunks().0) {
            let end = u64::from_le_bytes(end) as usize;
            if text.get(start..end).map(|name| names.insert(name)) != Some(vertex) {
                return Err(self.pages.damaged());
            }
            start = end;
        }
        Ok(names)
    }

    /// The data of the vertices.
    ///
    /// # Errors
    /// The file is damaged, or the budget runs out.
    pub fn data(&mut self) -> Result<VertexData, Error> {
        self.check_room(3 * self.pages.len(Section::Data))?;
        let columns = parse(&mut self.pages, Section::Data)?;
        VertexData::restored(columns, self.description.vertices).ok_or_else(|| self.pages.damaged())
    }

    fn check_room(&self, bytes: u64) -> Result<(), Error> {
        self.budget
            .check(bytes as usize)
            .map_err(|exhausted| Error::over_budget(&self.pages.name, exhausted))
    }
}

/// In the order of the graph's edges, and not of their ids.
fn write_weights(
    out: &mut impl Write,
    LabelledGraph { graph, weights, .. }: &LabelledGraph,
) -> io::Result<()> {
    if weights.iter().all(|weight| weight.is_nan()) {
        return Ok(());
    }
    let (mut source, mut copies) = (0, FxHashMap::default());
    graph.edges().try_for_each(|edge| {
        if std::mem::replace(&mut source, edge.from) != edge.from {
            copies = FxHashMap::default();
        }
        let id = copies.entry(edge).or_insert_with(|| graph.edge_ids(edge)).next();
        out.write_all(&id.and_then(|id| weights.get(id.index())).unwrap_or(&f64::NAN).to_le_bytes())
    })
}

fn parse<T: DeserializeOwned>(pages: &mut Pages, section: Section) -> Result<T, Error> {
    serde_json::from_slice(&pages.read_all(section)?).map_err(|_| pages.damaged())
}

/// Reads the graph of a saved file.
pub(crate) fn read(reading: &mut Reading<'_>, source: Source<'_>) -> Result<(), Error> {
    let mut saved = Saved::of(source, &reading.reader.budget)?;
    (reading.graph.vertices, reading.data) = (saved.names()?, saved.data()?);
    reading.vocabulary = saved.vocabulary();
    saved.check_room(2 * saved.pages.len(Section::Edges))?;
    let pages = &mut saved.pages;
    let labels: Vec<(String, Option<String>)> = parse(pages, Section::Labels)?;
    let labels = Vec::from_iter(
        labels.iter().map(|(name, index)| reading.indexed_label(name, index.as_deref())),
    );
    let (edges, weights) = (pages.read_all(Section::Edges)?, pages.read_all(Section::Weights)?);
    let mut weights = weights.as_chunks().0.iter().copied().map(f64::from_le_bytes);
    for edge in edges.as_chunks::<4>().0.as_chunks().0 {
        let [from, to, label] = edge.map(u32::from_le_bytes);
        let label =
            labels.get(label as usize).filter(|_| from.max(to) < saved.description.vertices);
        let value = Value {
            label: *label.ok_or_else(|| pages.damaged())?,
            weight: weights.next().unwrap_or(f64::NAN),
        };
        reading.add_edge((from, to), Way::Forward, value, Default::default)?;
    }
    reading.account.has_no_lines = true;
    Ok(())
}
