//! Why a pair is in the answer: a path, and the derivation of its word.

mod estimate;
mod fingerprint;
mod forest;
mod listing;
mod rules;
mod search;
mod walks;

use std::ops::Range;

use rustc_hash::FxHashSet;

pub(crate) use self::listing::Listing;
#[cfg(feature = "weights")]
pub(crate) use self::rules::{Action, Rules, letter};
pub(crate) use self::search::Parser;
use crate::{Symbol, TerminalEdge};

/// A path with a derivation of its word in the grammar as it was written.
///
/// A witness can be exponentially long, so it is kept as a DAG in which equal subtrees are
/// one node, and is read as a stream.
///
/// ```
/// use cflreach_cfl::{Graph, Query};
///
/// let graph: Graph = [(0, 1, "a"), (2, 1, "b")].into_iter().collect();
/// let grammar = "S -> a ^b".parse()?;
/// let witness = Query::new(&graph, &grammar).shortest_witness(0, 2)?.expect("a path");
/// assert_eq!(witness.length(), Some(2));
/// assert!(witness.edges().map(|walk| (walk.to, walk.backwards)).eq([(1, false), (2, true)]));
/// assert!(witness.derivation().map(|node| grammar.name(node.symbol)).eq(["S", "a", "b"]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Witness {
    /// The root is first.
    nodes: Vec<Node>,
    /// The children of all nodes, as positions in `nodes`.
    children: Vec<u32>,
}

#[derive(Clone, Debug)]
struct Node {
    shown: DerivationNode,
    /// `None` once the search's count has overflowed.
    length: Option<u64>,
    children: Range<usize>,
}

/// A node of a derivation tree: `symbol` derives the word of the path between two vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DerivationNode {
    /// How many nodes lie above it.
    pub depth: usize,
    /// A symbol of the grammar.
    pub symbol: Symbol,
    /// Whether the symbol is read backwards, as `^symbol`.
    pub reversed: bool,
    /// Where its part of the path begins.
    pub from: u32,
    /// Where its part of the path ends.
    pub to: u32,
    /// The edge, if the symbol is a terminal.
    pub edge: Option<TerminalEdge>,
}

impl Witness {
    /// The root of the derivation, which has the ends of the path.
    pub fn root(&self) -> DerivationNode {
        self.nodes[0].shown
    }

    /// The number of edges, or `None` if that is 2⁶⁴ − 1 or more.
    pub fn length(&self) -> Option<u64> {
        self.nodes[0].length
    }

    /// The edges in the order in which they are walked, in memory bounded by that of the DAG.
    pub fn edges(&self) -> impl Iterator<Item = TerminalEdge> + '_ {
        // The derivation of an empty word can be exponentially large too.
        self.preorder(|_, node| node.length != Some(0)).filter_map(|node| node.edge)
    }

    /// Each way in which the path walks an edge, once, in the order of first use. This takes
    /// time linear in the DAG, however long the path is.
    pub fn distinct_edges(&self) -> impl Iterator<Item = TerminalEdge> + '_ {
        let (mut seen, mut walked) = (vec![false; self.nodes.len()], FxHashSet::default());
        self.preorder(move |at, _| !std::mem::replace(&mut seen[at], true))
            .filter_map(|node| node.edge)
            .filter(move |walk| walked.insert((walk.edge, walk.backwards)))
    }

    /// The derivation tree in preorder. The children of a nonterminal spell a word of its body.
    pub fn derivation(&self) -> impl Iterator<Item = DerivationNode> + '_ {
        self.preorder(|_, _| true)
    }

    /// The tree, without the subtrees that `wanted` turns down.
    fn preorder<'a>(
        &'a self,
        mut wanted: impl FnMut(usize, &Node) -> bool + 'a,
    ) -> impl Iterator<Item = DerivationNode> + 'a {
        let mut waiting = vec![(0, 0)];
        std::iter::from_fn(move || {
            loop {
                let (at, depth) = waiting.pop()?;
                let node = &self.nodes[at];
                if wanted(at, node) {
                    let children = self.children[node.children.clone()].iter().rev();
                    waiting.extend(children.map(|&child| (child as usize, depth + 1)));
                    return Some(DerivationNode { depth, ..node.shown });
                }
            }
        })
    }
}
