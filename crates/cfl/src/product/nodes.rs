//! Numbers for the nodes of a product.

use cflreach_support::id_type;
use rustc_hash::FxHashMap;

use super::inert::Inert;
use crate::normal_form::ANY_INDEX;
use crate::numbering::Numbering;

/// Nodes are numbered by arithmetic if that takes no more numbers than this,
const DENSE_NODES: usize = 1 << 22;
/// or than this many for each vertex. The solvers keep about 12 bytes for each number, used or not,
/// and a hash table costs several times that for each node that is used. The machines of the
/// corpus have under ten states.
const DENSE_STATES: usize = 24;

id_type! {
    /// A [`Position`], by its number.
    pub(crate) struct Node;
    /// Where a call goes on after it returns: a state, and the caller's current index.
    pub(crate) struct Resume;
    /// Counts the nodes, or the resumes, that are not numbered by arithmetic.
    struct Extra;
}

/// Where a run of the machine on the graph is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Position {
    pub(crate) vertex: u32,
    pub(crate) state: u32,
    /// The machine's current index, or [`ANY_INDEX`] while that is unset.
    pub(crate) index: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Nodes {
    states: u32,
    /// Below this vertex, a position without an index has the number `vertex * states + state`. With inert vertices
    /// it is `state * dense_vertices + vertex`, which keeps the states that those lack out of the cache.
    dense_vertices: u32,
    /// What the vertex and the state are multiplied by. One of the two is 1.
    strides: [u32; 2],
    /// Division by the other, as a multiplication.
    reciprocal: u64,
    /// All other positions, which are numbered after those.
    extra_nodes: Numbering<Extra, Position>,
    /// The first `listed` of those, by vertex.
    extra_at: FxHashMap<u32, Vec<Node>>,
    listed: u32,
    /// A resume without an index has its state's number. These are numbered after the states.
    extra_resumes: Numbering<Extra, (u32, u32)>,
    /// At these vertices, positions that do the same have one number.
    inert: Inert,
}

impl Nodes {
    pub(super) fn new(vertex_count: usize, states: usize) -> Self {
        let room = DENSE_NODES.max(DENSE_STATES * vertex_count).min(1 << 30);
        let dense_vertices = if vertex_count * states <= room { vertex_count as u32 } else { 0 };
        Self {
            states: states as u32,
            dense_vertices,
            strides: [states as u32, 1],
            reciprocal: u64::MAX / states as u64,
            extra_nodes: Numbering::default(),
            extra_at: FxHashMap::default(),
            listed: 0,
            extra_resumes: Numbering::default(),
            inert: Inert::default(),
        }
    }

    /// It changes the numbers of all nodes.
    pub(super) fn set_inert(&mut self, inert: Inert) {
        self.inert = inert;
        if self.dense_vertices > 1 {
            self.strides = [1, self.dense_vertices];
            self.reciprocal = u64::MAX / u64::from(self.dense_vertices);
        }
    }

    #[inline]
    pub(super) fn inert(&self) -> &Inert {
        &self.inert
    }

    #[inline]
    fn dense_node(&self, vertex: u32, state: u32) -> Node {
        Node(vertex * self.strides[0] + state * self.strides[1])
    }

    /// How many nodes are numbered by arithmetic.
    #[inline]
    pub(super) fn dense_count(&self) -> u32 {
        self.dense_vertices * self.states
    }

    /// The nodes that `vertex` has so far, in time linear in them and in the nodes that are new.
    pub(super) fn at(&mut self, vertex: u32) -> Vec<Node> {
        for extra in (self.listed..self.extra_nodes.len() as u32).map(Extra) {
            let node = Node(self.dense_count() + extra.0);
            self.extra_at.entry(self.extra_nodes[extra].vertex).or_default().push(node);
        }
        self.listed = self.extra_nodes.len() as u32;
        let states = if vertex < self.dense_vertices { 0..self.states } else { 0..0 };
        let dense = states.map(|state| self.dense_node(vertex, state));
        dense.chain(self.extra_at.get(&vertex).into_iter().flatten().copied()).collect()
    }

    #[inline]
    pub(super) fn node(&mut self, vertex: u32, state: u32, index: u32) -> Node {
        match self.inert.contains(vertex) {
            true => self.exact_node(vertex, self.inert.stand_in(state), ANY_INDEX),
            false => self.exact_node(vertex, state, index),
        }
    }

    /// For a position that nothing else stands in for.
    #[inline]
    pub(super) fn exact_node(&mut self, vertex: u32, state: u32, index: u32) -> Node {
        if index == ANY_INDEX && vertex < self.dense_vertices {
            return self.dense_node(vertex, state);
        }
        Node(self.dense_count() + self.extra_nodes.number(&Position { vertex, state, index }).0)
    }

    #[inline]
    pub(super) fn position(&self, Node(node): Node) -> Position {
        if let Some(extra) = node.checked_sub(self.dense_count()) {
            return self.extra_nodes[Extra(extra)];
        }
        let major = ((u128::from(self.reciprocal) * u128::from(node + 1)) >> 64) as u32;
        let (vertex, state) = match self.strides {
            [states, 1] => (major, node - major * states),
            [_, vertices] => (node - major * vertices, major),
        };
        Position { vertex, state, index: ANY_INDEX }
    }

    #[inline]
    pub(super) fn resume(&mut self, state: u32, index: u32) -> Resume {
        if index == ANY_INDEX {
            return Resume(state);
        }
        Resume(self.states + self.extra_resumes.number(&(state, index)).0)
    }

    /// The state and the index of `resume`.
    #[inline]
    pub(super) fn resume_parts(&self, Resume(resume): Resume) -> (u32, u32) {
        match resume.checked_sub(self.states) {
            None => (resume, ANY_INDEX),
            Some(extra) => self.extra_resumes[Extra(extra)],
        }
    }
}
