//! Paths for many pairs, or several for one.

use std::collections::BTreeSet;
use std::fmt;

use anyhow::Result;
use cflreach::cfl::{self, PathChoice};
use cflreach::formats::LabelledGraph;
use serde_json::{Value, json};

use crate::path::Path;
use crate::query::Question;
use crate::solve::Sum;
use crate::timed;
use crate::write::{EDGE_COLUMNS, Item, Kind, NamedEdge, Report, Writer, dot};

/// About what an edge takes as a value of JSON.
const BYTES_PER_JSON_EDGE: u64 = 1024;

/// A path after its ends.
pub type Found = Result<([u32; 2], Path)>;

/// They are found as they are read.
pub struct Paths<'a> {
    pair_count: u64,
    found: Box<dyn Iterator<Item = Found> + 'a>,
}

impl<'a> Question<'a> {
    pub fn paths(&self, choice: PathChoice) -> Result<Paths<'a>> {
        let (pair_count, found) = self.each_path(choice)?;
        Ok(Paths { pair_count, found })
    }

    /// How many pairs have a path, and the [paths](Self::paths) in a form that can change threads.
    pub fn each_path(
        &self,
        choice: PathChoice,
    ) -> Result<(u64, Box<dyn Iterator<Item = Found> + Send + 'a>)> {
        let paths = timed(self.listener, "solve", || self.query.paths(choice))?;
        let listed = |walks: Vec<cfl::EdgeWalk>| {
            Path::Listed(walks.iter().map(|it| (it.edge, it.backwards)).collect())
        };
        let pair_count = paths.pairs().count();
        let found = paths.map(move |path| {
            let path = path?;
            Ok((
                path.ends().into(),
                path.into_witness().map_or_else(listed, |it| Path::Derived(it.into())),
            ))
        });
        Ok((pair_count, Box::new(found)))
    }

    /// A [best path](Self::best_path) for each pair.
    pub fn best_paths(&'a self, sum: Sum, file: &'a LabelledGraph) -> Result<Paths<'a>> {
        sum.expect_best_path()?;
        let pairs = timed(self.listener, "solve", || self.query.solve())?.into_relation();
        let (pair_count, sources) = (pairs.count(), Vec::from_iter(pairs.sources()));
        let ends = sources.into_iter().flat_map(move |from| {
            BTreeSet::from_iter(pairs.successors(from)).into_iter().map(move |to| [from, to])
        });
        let best = move |ends| Ok(self.best_path(ends, sum, file)?.map(|(path, _)| (ends, path)));
        Ok(Paths { pair_count, found: Box::new(ends.map(best).filter_map(Result::transpose)) })
    }
}

impl Iterator for Paths<'_> {
    type Item = Found;

    fn next(&mut self) -> Option<Self::Item> {
        self.found.next()
    }
}

impl Paths<'_> {
    /// How many pairs have a path.
    pub fn pair_count(&self) -> u64 {
        self.pair_count
    }

    /// Writes each edge after the number of its path. Programs get each path as one object.
    pub fn write(self, file: &LabelledGraph, writer: &mut Writer<'_>) -> Result<()> {
        let columns = [&[("path", Kind::Integer)][..], &EDGE_COLUMNS].concat();
        writer.table("paths", &columns, |writer| {
            for (number, found) in (1..).zip(self) {
                let (ends, path) = found?;
                let mut steps =
                    path.walks(false).map(|walk| Step(number, NamedEdge::step(file, walk)));
                if !writer.has_details() {
                    steps.try_for_each(|step| writer.element(Item::Report(&step)))?;
                    continue;
                }
                let length = path.length().0;
                writer.budget().check(
                    length.unwrap_or(u64::MAX).saturating_mul(BYTES_PER_JSON_EDGE) as usize,
                )?;
                let [from, to] = ends.map(|end| file.vertices.name(end));
                let edges = Vec::from_iter(steps.map(|step| writer.json_with_data(&step)));
                let whole = json!({"from": from, "to": to, "length": length, "edges": edges});
                writer.element(Item::Page(&crate::write::Both(String::new(), whole)))?;
            }
            Ok(())
        })
    }

    /// Writes the ends and the number of edges of each.
    pub fn write_lengths(mut self, file: &LabelledGraph, writer: &mut Writer<'_>) -> Result<()> {
        let columns =
            [("source", Kind::Vertex), ("target", Kind::Vertex), ("length", Kind::Integer)];
        writer.table("lengths", &columns, |writer| {
            self.try_for_each(|found| {
                let (ends, path) = found?;
                let [from, to] = ends.map(|end| Item::Name(file.vertices.name(end)));
                writer.element(Item::Row(&[from, to, Item::Report(&path.length())]))
            })
        })
    }

    /// Draws each edge that is on one of them.
    pub fn draw(self, file: &LabelledGraph, writer: &mut Writer<'_>) -> Result<()> {
        let (mut walks, mut ends) = (BTreeSet::new(), [BTreeSet::new(), BTreeSet::new()]);
        for found in self {
            let (own, path) = found?;
            walks.extend(path.walks(true));
            ends.iter_mut().zip(own).for_each(|(all, end)| _ = all.insert(end));
        }
        let [sources, targets] = ends.map(Vec::from_iter);
        dot::edges(writer, "paths", file, [&sources, &targets], false, || walks.iter().copied())
    }
}

/// An edge of the path with this number.
struct Step<'a>(u64, NamedEdge<'a>);

impl fmt::Display for Step<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\t", self.0)?;
        self.1.fmt(f)
    }
}

impl Report for Step<'_> {
    fn json(&self) -> Value {
        self.1.json()
    }

    fn fields(&self) -> Vec<Item<'_>> {
        [vec![Item::Number(&self.0)], self.1.fields()].concat()
    }
}
