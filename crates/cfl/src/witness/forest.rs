//! All ways in which a search has reached its items.
//!
//! A *node* of the forest is an item or an edge, and stands for a set of paths. A *way* makes paths of a node from
//! those of one other node, or by joining those of two.

use cflreach_tc::Groups;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::EdgeWalk;

/// A node, and perhaps one whose paths follow its paths.
type Way = (u32, Option<u32>);

/// How a node gets paths that have an edge.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Origin {
    /// It is this edge.
    Leaf(u32),
    /// From such a path of each of these nodes, so both halves are shorter than the whole.
    Join(u32, u32),
}

pub(crate) struct Forest {
    /// The length of each node's shortest path. The items come first, then the leaves, and last the root.
    shortest: Vec<u64>,
    ways: Groups<Way>,
    first_leaf: u32,
    leaves: Vec<EdgeWalk>,
}

pub(super) struct ForestBuilder {
    shortest: Vec<u64>,
    ways: Vec<(u32, Way)>,
    leaves: Vec<EdgeWalk>,
    numbers: FxHashMap<EdgeWalk, u32>,
}

impl ForestBuilder {
    /// `shortest` has the least length of each item.
    pub(super) fn new(shortest: Vec<u64>) -> Self {
        Self { shortest, ways: Vec::new(), leaves: Vec::new(), numbers: FxHashMap::default() }
    }

    /// The node of `walk`, whichever terminal matches it.
    pub(super) fn leaf(&mut self, walk: EdgeWalk) -> u32 {
        *self.numbers.entry(walk).or_insert_with(|| {
            self.leaves.push(walk);
            self.shortest.push(1);
            self.shortest.len() as u32 - 1
        })
    }

    pub(super) fn add_way(&mut self, node: u32, first: u32, last: Option<u32>) {
        self.ways.push((node, (first, last)));
    }

    /// The root has the paths of all of `whole`.
    pub(super) fn build(mut self, whole: &[u32]) -> Forest {
        let root = self.shortest.len() as u32;
        let least = whole.iter().map(|&node| self.shortest[node as usize]).min();
        self.shortest.push(least.unwrap_or(u64::MAX));
        self.ways.extend(whole.iter().map(|&node| (root, (node, None))));
        Forest {
            ways: Groups::from_pairs(self.shortest.len(), self.ways.iter().copied()),
            first_leaf: root - self.leaves.len() as u32,
            shortest: self.shortest,
            leaves: self.leaves,
        }
    }
}

impl Forest {
    pub(super) fn root(&self) -> u32 {
        self.shortest.len() as u32 - 1
    }

    pub(super) fn has_empty_path(&self, node: u32) -> bool {
        self.shortest[node as usize] == 0
    }

    pub(super) fn walk(&self, leaf: u32) -> EdgeWalk {
        self.leaves[(leaf - self.first_leaf) as usize]
    }

    /// The origins of `node`, and of all nodes whose paths it has unchanged. Only those can form a cycle that
    /// adds no edge, so the origins form none.
    pub(super) fn origins(&self, node: u32) -> Vec<Origin> {
        let (mut origins, mut seen, mut waiting) = (Vec::new(), FxHashSet::default(), vec![node]);
        while let Some(node) = waiting.pop() {
            if !seen.insert(node) {
                continue;
            }
            if (self.first_leaf..self.root()).contains(&node) {
                origins.push(Origin::Leaf(node));
            }
            for &(first, last) in &self.ways[node] {
                origins.extend(last.map(|last| Origin::Join(first, last)));
                waiting.extend(last.is_none_or(|last| self.has_empty_path(last)).then_some(first));
                waiting.extend(last.filter(|_| self.has_empty_path(first)));
            }
        }
        origins.sort_unstable();
        origins.dedup();
        origins
    }

    /// The length of the shortest path of `node` that has an edge.
    pub(super) fn shortest_with_edge(&self, node: u32) -> Option<u64> {
        let of = |node: u32| Some(self.shortest[node as usize]).filter(|&length| length > 0);
        // If a half may be empty, the other half alone is a shorter path of `node`.
        let length = |origin| match origin {
            Origin::Leaf(_) => Some(1),
            Origin::Join(first, last) => Some(of(first)?.saturating_add(of(last)?)),
        };
        of(node).or_else(|| self.origins(node).into_iter().filter_map(length).min())
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of_val(&self.shortest[..]) + self.ways.heap_bytes() + size_of_val(&self.leaves[..])
    }
}
