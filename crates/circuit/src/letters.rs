//! A graph as the terminals of a grammar see it.

use cflreach_cfl::{Alphabet, Grammar, Graph, Symbol};
use rustc_hash::FxHashMap;

/// A terminal with one index, which is 0 if it takes none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Letter {
    pub(crate) terminal: Symbol,
    pub(crate) index: u32,
    pub(crate) reversed: bool,
}

pub(crate) struct Letters {
    /// The edges of each terminal and index, forwards.
    edges: FxHashMap<(Symbol, u32), Vec<(u32, u32)>>,
    /// Only the indexes that an indexed terminal meets are numbered. At least 1.
    pub(crate) index_count: u32,
}

impl Letters {
    pub(crate) fn new(graph: &Graph, grammar: &Grammar) -> Self {
        let (mut edges, mut indexes) = (FxHashMap::<_, Vec<_>>::default(), FxHashMap::default());
        for walk in Alphabet::new(graph, grammar).terminal_edges(graph) {
            let fresh = indexes.len() as u32;
            let is_indexed = grammar.is_indexed(walk.symbol);
            let index = if is_indexed { *indexes.entry(walk.index).or_insert(fresh) } else { 0 };
            edges.entry((walk.symbol, index)).or_default().push((walk.from, walk.to));
        }
        Self { edges, index_count: indexes.len().max(1) as u32 }
    }

    /// Where each walk that spells `letter` begins and ends.
    pub(crate) fn walks(&self, letter: Letter) -> impl Iterator<Item = (u32, u32)> + '_ {
        let edges = self.edges.get(&(letter.terminal, letter.index)).into_iter().flatten();
        edges.map(move |&(from, to)| if letter.reversed { (to, from) } else { (from, to) })
    }
}
