//! Why a pair is in the answer: a path, and the derivation of its word.

#[cfg(feature = "weights")]
mod best;
mod estimate;
mod fingerprint;
mod forest;
mod listing;
mod rules;
mod search;
mod shortest;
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
    /// `None` if it is too large.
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

    /// The same with the lengths of all nodes, unless one lies below itself.
    fn measured(mut self) -> Option<Self> {
        let (mut is_met, mut is_done) =
            (vec![false; self.nodes.len()], vec![false; self.nodes.len()]);
        let mut waiting = vec![(0, false)];
        while let Some((at, is_leaving)) = waiting.pop() {
            let mut children =
                self.children[self.nodes[at].children.clone()].iter().map(|&child| child as usize);
            if is_leaving {
                let own = u64::from(self.nodes[at].shown.edge.is_some());
                let sum =
                    children.try_fold(own, |sum, child| sum.checked_add(self.nodes[child].length?));
                (self.nodes[at].length, is_done[at]) = (sum.filter(|&sum| sum < u64::MAX), true);
            } else if !std::mem::replace(&mut is_met[at], true) {
                waiting.push((at, true));
                waiting.extend(children.map(|child| (child, false)));
            } else if !is_done[at] {
                return None;
            }
        }
        Some(self)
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
