//! A graph with its names, its data and its answer, in a file that is read on demand.
//! docs/formats/saved.md describes the format.

mod answer;
mod pages;

use std::io::{self, Write};

use cflreach_cfl::{Graph, Relation};
use cflreach_fastset::Budget;
use rustc_hash::FxHashMap;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub use self::pages::MAGIC;
use self::pages::{PageWriter, Pages, Section, numbers};
use crate::{Error, Stored};

/// A name and any index.
pub type Label = (String, Option<String>);

#[derive(Debug, Deserialize, Serialize)]
struct Description<A> {
    vertices: u32,
    #[serde(flatten)]
    about: A,
    /// How many columns each part of the answer has.
    parts: Vec<u32>,
}

/// An open file, with what its writer said about it. Each method reads only the pages that it needs.
#[derive(Debug)]
pub struct Saved<A> {
    pages: Pages,
    description: Description<A>,
    budget: Budget,
}

impl<A: DeserializeOwned + Serialize> Saved<A> {
    /// The `weights` are by the ids of the edges.
    pub fn write(
        out: impl Write,
        about: A,
        names: &[&str],
        (graph, weights): (&Graph, &[f64]),
        data: &impl Serialize,
        answer: Option<&Relation>,
    ) -> io::Result<()> {
        let none = Relation::default();
        let pairs = answer.unwrap_or(&none);
        let parts = pairs.parts().map(|(_, columns)| columns.len() as u32).collect();
        let description = Description { vertices: names.len() as u32, about, parts };
        let mut pages = PageWriter::new(out);
        pages.section(Section::Description, |out| Ok(serde_json::to_writer(out, &description)?))?;
        let mut end = 0;
        pages.section(Section::NameEnds, |out| {
            names.iter().try_for_each(|name| {
                end += name.len() as u64;
                out.write_all(&end.to_le_bytes())
            })
        })?;
        pages.section(Section::NameText, |out| {
            names.iter().try_for_each(|it| out.write_all(it.as_bytes()))
        })?;
        let mut by_name = Vec::from_iter(0..description.vertices);
        by_name.sort_unstable_by_key(|&vertex| names[vertex as usize]);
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
        pages.section(Section::Weights, |out| write_weights(out, graph, weights))?;
        pages.section(Section::Data, |out| Ok(serde_json::to_writer(out, data)?))?;
        answer::write(&mut pages, pairs, if answer.is_some() { description.vertices } else { 0 })?;
        pages.finish()
    }

    pub fn open(stored: Stored, budget: &Budget) -> Result<Self, Error> {
        let mut pages = Pages::open(stored)?;
        let description: Description<A> = parse(&mut pages, Section::Description)?;
        if pages.len(Section::NameEnds) != 8 * u64::from(description.vertices) {
            return Err(pages.damaged());
        }
        Ok(Self { pages, description, budget: budget.clone() })
    }
}

impl<A> Saved<A> {
    pub fn about(&self) -> &A {
        &self.description.about
    }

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

    pub fn name(&mut self, vertex: u32) -> Result<String, Error> {
        let vertex = u64::from(vertex);
        let ends =
            self.pages.read(Section::NameEnds, 8 * vertex.saturating_sub(1)..8 * vertex + 8)?;
        let mut ends = ends.as_chunks().0.iter().rev().map(|&end| u64::from_le_bytes(end));
        let (end, start) = (ends.next().unwrap_or(0), ends.next().unwrap_or(0));
        String::from_utf8(self.pages.read(Section::NameText, start..end)?)
            .map_err(|_| self.pages.damaged())
    }

    /// `insert` gives each name its id, which must be the next.
    pub fn names(&mut self, mut insert: impl FnMut(&str) -> u32) -> Result<(), Error> {
        self.check_room(
            3 * (self.pages.len(Section::NameEnds) + self.pages.len(Section::NameText)),
        )?;
        let (ends, text) =
            (self.pages.read_all(Section::NameEnds)?, self.pages.read_all(Section::NameText)?);
        let (text, mut start) = (str::from_utf8(&text).unwrap_or_default(), 0);
        for (vertex, &end) in (0..).zip(ends.as_chunks().0) {
            let end = u64::from_le_bytes(end) as usize;
            if text.get(start..end).map(&mut insert) != Some(vertex) {
                return Err(self.pages.damaged());
            }
            start = end;
        }
        Ok(())
    }

    /// `restore` gets the data as they were written and the number of vertices, and gives `None` unless they fit.
    pub fn data<D: DeserializeOwned, T>(
        &mut self,
        restore: impl FnOnce(D, u32) -> Option<T>,
    ) -> Result<T, Error> {
        self.check_room(3 * self.pages.len(Section::Data))?;
        let data = parse(&mut self.pages, Section::Data)?;
        restore(data, self.description.vertices).ok_or_else(|| self.pages.damaged())
    }

    pub fn labels(&mut self) -> Result<Vec<Label>, Error> {
        parse(&mut self.pages, Section::Labels)
    }

    /// The source, the target and the place among so many labels of each edge, and its weight or NaN.
    pub fn edges(
        &mut self,
        label_count: usize,
    ) -> Result<impl Iterator<Item = ([u32; 3], f64)> + use<A>, Error> {
        self.check_room(2 * self.pages.len(Section::Edges))?;
        let (edges, weights) =
            (self.pages.read_all(Section::Edges)?, self.pages.read_all(Section::Weights)?);
        let places = 0..edges.len() / size_of::<[u32; 3]>();
        let edge = move |at: usize| {
            let fields: [[u8; 4]; 3] = edges.as_chunks().0.as_chunks().0[at];
            let weight = weights.as_chunks().0.get(at).copied().map(f64::from_le_bytes);
            (fields.map(u32::from_le_bytes), weight.unwrap_or(f64::NAN))
        };
        let is_sound = places.clone().map(&edge).all(|([from, to, label], _)| {
            from.max(to) < self.description.vertices && (label as usize) < label_count
        });
        is_sound.then(|| places.map(edge)).ok_or_else(|| self.pages.damaged())
    }

    fn check_room(&self, bytes: u64) -> Result<(), Error> {
        self.budget.check(bytes as usize).map_err(Error::Exhausted)
    }
}

/// In the order of the graph's edges, and not of their ids.
fn write_weights(out: &mut impl Write, graph: &Graph, weights: &[f64]) -> io::Result<()> {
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
