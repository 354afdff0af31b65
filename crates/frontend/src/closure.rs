//! The pairs joined by any path, and the fewest edges that join the same.

use anyhow::Result;
use cflreach::cfl::{Grammar, Graph, GraphBuilder, Stream};
use cflreach::formats::Names;
use cflreach::tc::{Closure, ClosureBuilder, Condensation, Limit};

use crate::write::{Item, Writer};
use crate::{Ends, Listener, query, timed};

/// Up to this many sources, or targets, are one sweep of a condensation.
const ONE_SWEEP: usize = 512;

pub struct Question<'a> {
    pub vertex_count: usize,
    pub edges: Vec<(u32, u32)>,
    pub ends: Ends,
    /// Whether a path needs an edge.
    pub is_strict: bool,
    pub listener: &'a dyn Listener,
}

pub enum Pairs {
    Rows(Box<Stream>),
    /// Their rows are made as they are read.
    Condensed(Condensation),
}

impl Question<'_> {
    /// With many ends it is a query, which does only the work that they need.
    pub fn count(self) -> Result<u64> {
        let listener = self.listener;
        if self.ends_are(|count| count > ONE_SWEEP) && !self.ends_are(|count| count <= ONE_SWEEP) {
            return self.by_query(|question| question.count());
        }
        self.pairs(false)?.count(listener)
    }

    /// If `is_ordered` and there are no targets, each row has the order that it has in the whole closure.
    pub fn pairs(self, is_ordered: bool) -> Result<Pairs> {
        if self.ends_are(|count| count <= ONE_SWEEP) {
            return self.condensed();
        }
        if self.ends.targets.is_some() || self.ends.sources.is_some() && !is_ordered {
            return self.by_query(|question| Ok(Pairs::Rows(question.pairs()?.into())));
        }
        // Rows are given up while there is still room to go on without them.
        let closure = match self.whole(2) {
            Err(error) if error.exhausted().is_some_and(|it| it.limit() == Limit::Memory) => {
                return self.condensed();
            }
            closure => {
                if self.is_strict {
                    closure?.strict()
                } else {
                    closure?
                }
            }
        };
        drop(self.edges);
        let rows = match self.ends.sources {
            Some(sources) => closure.into_relation(sources),
            None => closure.into_relation(0..self.vertex_count as u32),
        };
        Ok(Pairs::Rows(
            Stream::from(if self.ends.is_distinct { rows.distinct() } else { rows }).into(),
        ))
    }

    /// The transitive reduction.
    pub fn reduction(self) -> Result<Vec<(u32, u32)>> {
        let closure = self.whole(1)?;
        drop(self.edges);
        Ok(closure.reduction_within(&self.listener.budget_left())?)
    }

    /// For each vertex, the number of its strong component. No edge leads to a lower one.
    pub fn components(self) -> Result<Vec<u32>> {
        let builder = ClosureBuilder::new().with_budget(self.listener.budget_left());
        Ok(timed(self.listener, "solve", || builder.components(self.vertex_count, &self.edges))?)
    }

    /// Whether the number of chosen sources, or that of chosen targets, passes `test`.
    fn ends_are(&self, test: impl Fn(usize) -> bool) -> bool {
        [&self.ends.sources, &self.ends.targets].into_iter().flatten().any(|ends| test(ends.len()))
    }

    /// It may take one of `shares` of the memory.
    fn whole(&self, shares: usize) -> Result<Closure, cflreach::tc::Error> {
        let mut budget = self.listener.budget_left();
        if let Some(bytes) = budget.memory() {
            budget = budget.with_memory_in_use(bytes - bytes / shares);
        }
        let builder = ClosureBuilder::new().with_budget(budget);
        let closure =
            timed(self.listener, "solve", || builder.of_edges(self.vertex_count, &self.edges))?;
        self.listener.stat("components", &closure.components().len());
        self.listener.stat("closure bytes", &closure.heap_bytes());
        Ok(closure)
    }

    fn condensed(self) -> Result<Pairs> {
        let builder = ClosureBuilder::new().with_budget(self.listener.budget_left());
        let mut pairs =
            timed(self.listener, "condense", || builder.condense(self.vertex_count, &self.edges))?;
        pairs = self.ends.sources.into_iter().fold(pairs, Condensation::with_sources);
        pairs = self.ends.targets.into_iter().fold(pairs, Condensation::with_targets);
        pairs = if self.is_strict { pairs.strict() } else { pairs };
        Ok(Pairs::Condensed(if self.ends.is_distinct { pairs.distinct() } else { pairs }))
    }

    fn by_query<T>(self, ask: impl FnOnce(query::Question<'_>) -> Result<T>) -> Result<T> {
        let graph = with_one_label(self.vertex_count, self.edges, "edge");
        let grammar: Grammar = if self.is_strict { "S -> edge+" } else { "S -> edge*" }.parse()?;
        ask(query::Question::new(&graph, &grammar, &self.ends, self.listener))
    }
}

impl Pairs {
    pub fn count(&self, listener: &dyn Listener) -> Result<u64> {
        Ok(match self {
            Self::Rows(rows) => rows.count(),
            Self::Condensed(pairs) => {
                timed(listener, "count", || pairs.count(&listener.budget_left()))
            }
        }?)
    }

    /// `is_sorted` asks for the targets of each source in ascending order.
    pub fn write(&self, vertices: &Names, is_sorted: bool, writer: &mut Writer<'_>) -> Result<()> {
        let budget = writer.budget().clone();
        match self {
            Self::Rows(rows) => writer.blocks(vertices, rows.blocks(), is_sorted),
            Self::Condensed(pairs) => writer.blocks(vertices, pairs.blocks(&budget), false),
        }
    }
}

/// Writes each vertex with the number of its component.
pub fn write_components(numbers: &[u32], vertices: &Names, writer: &mut Writer<'_>) -> Result<()> {
    writer.list("components", |writer| {
        vertices.iter().zip(numbers).try_for_each(|(name, number)| {
            writer.element(Item::Row(&[Item::Name(name), Item::Number(number)]))
        })
    })
}

pub fn with_one_label(vertex_count: usize, edges: Vec<(u32, u32)>, label: &str) -> Graph {
    let mut builder = GraphBuilder::new();
    if let Some(last) = vertex_count.checked_sub(1) {
        builder.add_vertex(last as u32);
    }
    let label = builder.label(label, None);
    builder.build_with(edges.iter().map(|&(from, to)| (from, to, label)))
}
