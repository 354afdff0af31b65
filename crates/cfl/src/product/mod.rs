//! The product of a graph and a machine, made node by node as an engine asks for it.
//!
//! A *node* is a vertex together with a state of the machine. A move of the machine that walks an
//! edge becomes a step between two nodes, and a move that calls becomes a call of a node. So the
//! pair (u, v) is in the answer exactly if the node (u, start) reaches v in an accepting state.

mod as_nested;
mod brackets;
mod changes;
mod inert;
mod moves;
mod nodes;
mod tables;

use std::borrow::Cow;
use std::sync::Arc;

use cflreach_fastset::{Budget, DenseSet, Exhausted};

pub(crate) use self::brackets::Bracket;
pub(crate) use self::changes::Gain;
use self::inert::Inert;
use self::nodes::Nodes;
pub(crate) use self::nodes::{Node, Position, Resume};
pub(crate) use self::tables::Tables;
use crate::graph::Neighbour;
use crate::machine::{Action, Machine};
use crate::normal_form::ANY_INDEX;
use crate::{Alphabet, EdgeWalk, Graph, Label};

/// A way to leave a node.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    Local(Node),
    /// Runs from `entry`, returns with `bracket`, and goes on from there in `resume`.
    Call {
        entry: Node,
        bracket: Bracket,
        resume: Resume,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Product<'a> {
    graph: Cow<'a, Graph>,
    tables: Arc<Tables>,
    nodes: Nodes,
    /// Whether the graph may gain edges.
    is_changing: bool,
    /// Vertices that have gained a closing edge, which spares looking through their other edges.
    gained_closing_edge: DenseSet,
    /// The only vertices at which pairs may end, if not all may.
    targets: Option<DenseSet>,
}

impl<'a> Product<'a> {
    pub(crate) fn new(graph: Cow<'a, Graph>, tables: Arc<Tables>) -> Self {
        Self {
            nodes: Nodes::new(graph.vertex_count(), tables.moves.states().len()),
            graph,
            tables,
            is_changing: false,
            gained_closing_edge: DenseSet::new(),
            targets: None,
        }
    }

    /// The product of the same graph with another machine for the same language.
    pub(crate) fn with_machine(&self, machine: &Machine) -> Product<'_> {
        let tables = Tables::new(Arc::clone(&self.tables.alphabet), machine);
        Product::new(Cow::Borrowed(self.graph()), Arc::new(tables))
    }

    /// Lets pairs end only at `targets`.
    pub(crate) fn with_targets(self, targets: Option<DenseSet>) -> Self {
        Self { targets, ..self }
    }

    /// Reads the whole graph to find its [inert] vertices, at which it then has fewer nodes. The pairs stay the
    /// same, but a path of nodes is no longer a run of the machine. No node may have been asked for yet.
    pub(crate) fn simplify_inert(&mut self, budget: &Budget) -> Result<(), Exhausted> {
        if let Some(inert) = Inert::of(self, budget)? {
            self.nodes.set_inert(inert);
        }
        Ok(())
    }

    pub(crate) fn graph(&self) -> &Graph {
        &self.graph
    }

    pub(crate) fn alphabet(&self) -> &Alphabet {
        &self.tables.alphabet
    }

    /// How many nodes have their numbers from the start. Others follow as they are met.
    pub(crate) fn dense_node_count(&self) -> usize {
        self.nodes.dense_count() as usize
    }

    /// How many brackets there are, [`Bracket::NO_EDGE`] included.
    pub(crate) fn bracket_count(&self) -> usize {
        self.tables.bracket_count()
    }

    #[inline]
    pub(crate) fn node(&mut self, Position { vertex, state, index }: Position) -> Node {
        self.nodes.node(vertex, state, index)
    }

    #[inline]
    pub(crate) fn position(&self, node: Node) -> Position {
        self.nodes.position(node)
    }

    /// The node at which paths from `vertex` begin.
    #[inline]
    pub(crate) fn root(&mut self, vertex: u32) -> Node {
        self.nodes.node(vertex, 0, ANY_INDEX)
    }

    /// The state and the index with which a call with `resume` goes on.
    #[inline]
    pub(crate) fn resumed_parts(&self, resume: Resume) -> (u32, u32) {
        self.nodes.resume_parts(resume)
    }

    /// The node at which a call with `resume` goes on after a return to `vertex`.
    #[inline]
    pub(crate) fn resumed(&mut self, vertex: u32, resume: Resume) -> Node {
        let (state, index) = self.nodes.resume_parts(resume);
        self.nodes.node(vertex, state, index)
    }

    /// Calls `visit` with each way to leave `node`, and the edge that it walks.
    #[inline]
    pub(crate) fn for_each_step(
        &mut self,
        node: Node,
        mut visit: impl FnMut(Step, Option<EdgeWalk>),
    ) {
        let Self { graph, tables, nodes, .. } = self;
        let position @ Position { vertex, state, .. } = nodes.position(node);
        let facts = &tables.moves.states()[state as usize];
        for backwards in [false, true].into_iter().filter(|&side| facts.walks[usize::from(side)]) {
            for &end in graph.neighbours(vertex, backwards) {
                let walk = Some(EdgeWalk::new(vertex, end, backwards));
                tables.for_each_walk(position, end, backwards, nodes, |step| visit(step, walk));
            }
        }
        self.for_each_stay(position, |step| visit(step, None));
    }

    /// Calls `visit` with each node that follows `state` at an inert `vertex`. It gives the steps of
    /// [`for_each_step`](Self::for_each_step), sooner.
    #[inline]
    fn for_each_inert_step(&mut self, vertex: u32, state: u32, mut visit: impl FnMut(Node)) {
        let Self { graph, tables, nodes, .. } = self;
        let walks = tables.moves.states()[state as usize].walks;
        for backwards in [false, true].into_iter().filter(|&side| walks[usize::from(side)]) {
            for end in graph.neighbours(vertex, backwards) {
                let walk = (tables.alphabet.kind_and_index(end.label).0, backwards);
                if nodes.inert().loops_on(state, walk) {
                    visit(nodes.exact_node(end.vertex, state, ANY_INDEX));
                }
            }
        }
    }

    /// Calls `visit` with each way to leave a position that walks no edge.
    #[inline]
    pub(crate) fn for_each_stay(&mut self, position: Position, mut visit: impl FnMut(Step)) {
        let (Self { tables, nodes, .. }, Position { vertex, state, index: current }) =
            (self, position);
        for &(action, to) in &tables.moves.states()[state as usize].stays {
            match action {
                Action::Call { entry, indexed } => {
                    // A callee that shares an index which is still unset is tried with each one.
                    let is_unset = indexed && current == ANY_INDEX;
                    let last = tables.alphabet.index_count() - 1;
                    for index in if is_unset { 0..=last } else { current..=current } {
                        let entry =
                            nodes.node(vertex, entry, if indexed { index } else { ANY_INDEX });
                        let resume = nodes.resume(to, index);
                        visit(Step::Call { entry, bracket: Bracket::NO_EDGE, resume });
                    }
                }
                Action::ForgetIndex => visit(Step::Local(nodes.node(vertex, to, ANY_INDEX))),
                _ => visit(Step::Local(nodes.node(vertex, to, current))),
            }
        }
    }

    /// Calls `visit` with each step that an edge to `end` would give `node`.
    pub(crate) fn for_each_step_by(
        &mut self,
        node: Node,
        end: Neighbour,
        backwards: bool,
        visit: impl FnMut(Step),
    ) {
        self.tables.for_each_walk(
            self.nodes.position(node),
            end,
            backwards,
            &mut self.nodes,
            visit,
        );
    }

    /// Whether the machine can walk an edge with `label` in this direction.
    #[inline]
    pub(crate) fn walks(&self, label: Label, backwards: bool) -> bool {
        !self.tables.moves.uses(self.alphabet().kind_and_index(label).0, backwards).is_empty()
    }

    /// The directions in which the machine walks any edge, where `true` is backwards.
    pub(crate) fn directions(&self) -> impl Iterator<Item = bool> {
        let moves = &self.tables.moves;
        [false, true].into_iter().filter(|&backwards| {
            moves.closes(backwards)
                || moves.states().iter().any(|state| state.walks[usize::from(backwards)])
        })
    }

    /// Whether a word of the grammar may end at `node`.
    #[cfg(feature = "weights")]
    pub(crate) fn ends_word(&self, node: Node) -> bool {
        self.tables.moves.states()[self.position(node).state as usize].ends_word
    }

    /// Whether a callee that was entered by an edge may end at `node`.
    #[cfg(feature = "weights")]
    #[inline]
    pub(crate) fn ends_bracket(&self, node: Node) -> bool {
        self.tables.moves.states()[self.position(node).state as usize].ends_bracket
    }

    /// Whether a callee that returns with `bracket` may end at `node`.
    pub(crate) fn ends_call(&self, node: Node, bracket: Bracket) -> bool {
        let state = &self.tables.moves.states()[self.position(node).state as usize];
        if bracket == Bracket::NO_EDGE { state.ends_plain_call } else { state.ends_bracket }
    }

    /// The brackets that an edge with `label` closes, if it is walked in this direction.
    pub(crate) fn closed_brackets(
        &self,
        label: Label,
        backwards: bool,
    ) -> impl Iterator<Item = Bracket> {
        self.tables.closed_brackets(label, backwards)
    }

    /// Calls `visit` with each edge that can close a bracket at `vertex`, and that bracket.
    #[inline]
    pub(crate) fn for_each_closing_edge(
        &self,
        vertex: u32,
        mut visit: impl FnMut(Bracket, EdgeWalk),
    ) {
        for walk in self.closing_edges(vertex) {
            self.closed_brackets(walk.edge.label, walk.backwards)
                .for_each(|bracket| visit(bracket, walk));
        }
    }

    /// The edges at `vertex` that some closer walks.
    #[inline]
    fn closing_edges(&self, vertex: u32) -> impl Iterator<Item = EdgeWalk> {
        let directions =
            [false, true].into_iter().filter(|&backwards| self.tables.moves.closes(backwards));
        directions.flat_map(move |backwards| {
            let ends = self.graph.neighbours(vertex, backwards).iter();
            let closing = ends.filter(move |end| self.tables.closes(end.label, backwards));
            closing.map(move |&end| EdgeWalk::new(vertex, end, backwards))
        })
    }
}
