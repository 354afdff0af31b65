//! Numbers for the nodes of a product.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::normal_form::ANY_INDEX;

/// Nodes are numbered by arithmetic if that takes no more numbers than this,
const DENSE_NODES: usize = 1 << 22;
/// or this many for each vertex. Otherwise they are numbered as they are met.
const DENSE_STATES: usize = 24;

/// Values, numbered as they are met.
#[derive(Clone, Debug, Default)]
struct Numbering<T> {
    values: Vec<T>,
    numbers: FxHashMap<T, u32>,
}

impl<T: Copy + Eq + Hash> Numbering<T> {
    fn number(&mut self, value: T) -> u32 {
        *self.numbers.entry(value).or_insert_with(|| {
            self.values.push(value);
            self.values.len() as u32 - 1
        })
    }
}

/// A node is a vertex, a state and the current index.
#[derive(Clone, Debug)]
pub(super) struct Nodes {
    states: u32,
    /// Division by `states`, as a multiplication.
    reciprocal: u64,
    dense_vertices: u32,
    others: Numbering<(u32, u32, u32)>,
    /// The states with an index at which calls go on.
    resumes: Numbering<(u32, u32)>,
}

impl Nodes {
    pub(super) fn new(vertex_count: usize, states: usize) -> Self {
        let room = DENSE_NODES.max(DENSE_STATES * vertex_count).min(1 << 30);
        Self {
            states: states as u32,
            reciprocal: u64::MAX / states as u64,
            dense_vertices: if vertex_count * states <= room { vertex_count as u32 } else { 0 },
            others: Numbering::default(),
            resumes: Numbering::default(),
        }
    }

    pub(super) fn dense_count(&self) -> u32 {
        self.dense_vertices * self.states
    }

    /// The nodes that `vertex` has so far.
    pub(super) fn at(&self, vertex: u32) -> impl Iterator<Item = u32> + '_ {
        let dense = if vertex < self.dense_vertices {
            vertex * self.states..(vertex + 1) * self.states
        } else {
            0..0
        };
        let others = (self.dense_count()..)
            .zip(&self.others.values)
            .filter(move |(_, parts)| parts.0 == vertex);
        dense.chain(others.map(|(node, _)| node))
    }

    /// The node at which a call with `resume` goes on after a return to `vertex`.
    #[inline]
    pub(super) fn resumed(&mut self, vertex: u32, resume: u32) -> u32 {
        let (state, index) = match resume.checked_sub(self.states) {
            None => (resume, ANY_INDEX),
            Some(other) => self.resumes.values[other as usize],
        };
        self.node(vertex, state, index)
    }

    #[inline]
    pub(super) fn node(&mut self, vertex: u32, state: u32, index: u32) -> u32 {
        if index == ANY_INDEX && vertex < self.dense_vertices {
            vertex * self.states + state
        } else {
            self.dense_vertices * self.states + self.others.number((vertex, state, index))
        }
    }

    #[inline]
    pub(super) fn parts(&self, node: u32) -> (u32, u32, u32) {
        if let Some(other) = node.checked_sub(self.dense_vertices * self.states) {
            return self.others.values[other as usize];
        }
        let vertex = ((u128::from(self.reciprocal) * u128::from(node + 1)) >> 64) as u32;
        (vertex, node - vertex * self.states, ANY_INDEX)
    }

    #[inline]
    pub(super) fn resume(&mut self, state: u32, index: u32) -> u32 {
        if index == ANY_INDEX { state } else { self.states + self.resumes.number((state, index)) }
    }
}
