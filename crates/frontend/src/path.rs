//! A path that shows why a pair is joined.

use std::fmt;

use anyhow::Result;
use cflreach::cfl::{DerivationNode, Grammar, Witness};
use cflreach::formats::{ColumnRole, LabelledGraph, column_role, quote};
use serde_json::{Value, json};

use crate::query::Question;
use crate::timed;
use crate::write::{EDGE_COLUMNS, Item, NamedEdge, Report, Walk, Writer, dot, mark};

/// A deeper node of a tree shows its depth as a number, or the output would be quadratic.
const MOST_INDENTS: usize = 40;

/// The edges of a path.
pub enum Path {
    Listed(Vec<Walk>),
    /// It can be exponentially long, so its edges are made as they are read.
    Derived(Box<Witness>),
}

impl Question<'_> {
    pub fn path(&self, [from, to]: [u32; 2], is_shortest: bool) -> Result<Option<Path>> {
        let query = &self.query;
        let search =
            || if is_shortest { query.shortest_witness(from, to) } else { query.witness(from, to) };
        let path = timed(self.listener, "solve", search)?.map(|it| Path::Derived(it.into()));
        path.iter().for_each(|path| self.listener.stat("length", &path.length()));
        Ok(path)
    }
}

/// To be called where paths are ranked by their number of edges.
pub fn warn_of_weights(file: &LabelledGraph, listener: &dyn crate::Listener) {
    let mut names = file.account.columns().iter().filter_map(|column| column.name());
    if let Some(name) = names.find(|name| column_role(name) == Some(ColumnRole::Weight)) {
        listener.warn(&format_args!("a shortest path has the fewest edges, and `{name}` is left out; the algebra `shortest` adds up weights"));
    }
}

/// A number of edges, or `None` if it is past counting.
pub struct Length(pub Option<u64>);

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.0.is_none() { ">=" } else { "" }, self.0.unwrap_or(u64::MAX))
    }
}

impl Report for Length {
    fn json(&self) -> Value {
        json!(self.0)
    }
}

impl Path {
    pub fn length(&self) -> Length {
        Length(match self {
            Self::Listed(walks) => Some(walks.len() as u64),
            Self::Derived(witness) => witness.length(),
        })
    }

    /// With `skips_repeats`, a path that is far longer than the graph is still read quickly.
    pub fn walks(&self, skips_repeats: bool) -> Box<dyn Iterator<Item = Walk> + Send + '_> {
        match self {
            Self::Listed(walks) => Box::new(walks.iter().copied()),
            Self::Derived(path) if skips_repeats => {
                Box::new(path.distinct_edges().map(|it| (it.edge, it.backwards)))
            }
            Self::Derived(path) => Box::new(path.edges().map(|it| (it.edge, it.backwards))),
        }
    }

    /// With the `grammar` that it was found for, it writes the derivation too.
    pub fn write(
        &self,
        file: &LabelledGraph,
        ends: [u32; 2],
        grammar: Option<&Grammar>,
        writer: &mut Writer<'_>,
    ) -> Result<()> {
        writer.detail("from", Item::Name(file.vertices.name(ends[0])))?;
        writer.detail("to", Item::Name(file.vertices.name(ends[1])))?;
        writer.detail("length", Item::Report(&self.length()))?;
        let steps = self.walks(false).map(|walk| NamedEdge::step(file, walk));
        let (Self::Derived(witness), Some(grammar)) = (self, grammar) else {
            return writer.edges(&EDGE_COLUMNS, steps);
        };
        writer.details(|writer| writer.edges(&EDGE_COLUMNS, steps))?;
        writer.reports("tree", witness.derivation().map(|node| TreeLine { file, grammar, node }))
    }

    pub fn draw(
        &self,
        file: &LabelledGraph,
        [from, to]: [u32; 2],
        writer: &mut Writer<'_>,
    ) -> Result<()> {
        dot::edges(writer, "witness", file, [&[from], &[to]], true, || self.walks(true))
    }
}

struct TreeLine<'a> {
    file: &'a LabelledGraph,
    grammar: &'a Grammar,
    node: DerivationNode,
}

impl TreeLine<'_> {
    fn parts(&self) -> (&str, [&str; 2], Option<NamedEdge<'_>>) {
        let Self { file, grammar, node } = self;
        let edge = node.edge.map(|it| NamedEdge::step(file, (it.edge, it.backwards)));
        (grammar.name(node.symbol), [node.from, node.to].map(|end| file.vertices.name(end)), edge)
    }
}

impl fmt::Display for TreeLine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ((symbol, [from, to], edge), depth) = (self.parts(), self.node.depth);
        write!(f, "{:1$}", "", 2 * depth.min(MOST_INDENTS))?;
        if depth > MOST_INDENTS {
            write!(f, "[{depth}] ")?;
        }
        write!(f, "{}{symbol}\t", mark(self.node.reversed))?;
        match edge {
            Some(edge) => edge.fmt(f),
            None => write!(f, "{}\t{}", quote(from), quote(to)),
        }
    }
}

impl Report for TreeLine<'_> {
    fn json(&self) -> Value {
        let ((symbol, [from, to], edge), node) = (self.parts(), &self.node);
        let (depth, edge) = (node.depth, edge.map(|edge| edge.json()));
        json!({"depth": depth, "symbol": symbol, "reversed": node.reversed, "from": from, "to": to, "edge": edge})
    }
}
