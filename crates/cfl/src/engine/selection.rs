//! The edges of a graph that some terminals walk.

use cflreach_support::IdVec;
use cflreach_tc::{ComponentSearch, Groups, Visitor};
use rustc_hash::FxHashSet;

use crate::alphabet::LabelKind;
use crate::machine::{Action, Machine, Terminal};
use crate::{Alphabet, EdgeWalk, Graph};

pub(super) struct Selection<'a> {
    graph: &'a Graph,
    alphabet: &'a Alphabet,
    /// Whether the labels of each kind are walked forwards, and backwards.
    is_walked: IdVec<LabelKind, [bool; 2]>,
    /// Whether any are.
    directions: [bool; 2],
}

impl<'a> Selection<'a> {
    /// The edges that any move of `machine` walks.
    pub(super) fn of_machine(graph: &'a Graph, alphabet: &'a Alphabet, machine: &Machine) -> Self {
        Self::new(graph, alphabet, machine.actions().flat_map(Action::terminals))
    }

    pub(super) fn new(
        graph: &'a Graph,
        alphabet: &'a Alphabet,
        terminals: impl IntoIterator<Item = Terminal>,
    ) -> Self {
        let terminals = FxHashSet::from_iter(terminals);
        let mut is_walked = IdVec::filled(alphabet.kind_count(), [false; 2]);
        let mut directions = [false; 2];
        for (_, kind, backwards) in alphabet.walks().filter(|walk| terminals.contains(&walk.0)) {
            is_walked[kind][usize::from(backwards)] = true;
            directions[usize::from(backwards)] = true;
        }
        Self { graph, alphabet, is_walked, directions }
    }

    /// Whether no walk can come back to its start by way of another vertex.
    pub(super) fn is_acyclic(&self) -> bool {
        /// Stops at the first cycle.
        struct Cycles<'a>(&'a Selection<'a>);

        impl Visitor for Cycles<'_> {
            type Error = ();

            const KNOWS_ALL_EDGES: bool = true;

            fn successors(&mut self, vertex: u32, edges: &mut Vec<u32>) -> Result<(), ()> {
                self.0.for_each_end(vertex, |end| edges.push(end));
                Ok(())
            }

            fn component(&mut self, members: &[u32], _: &mut [u32]) -> Result<(), ()> {
                if members.len() == 1 { Ok(()) } else { Err(()) }
            }
        }

        let mut search = ComponentSearch::new(self.graph.vertex_count());
        self.graph.vertices().all(|vertex| search.run(vertex, &mut Cycles(self)).is_ok())
    }

    /// How many edges it reads to find the walks from `vertex`.
    pub(super) fn degree(&self, vertex: u32) -> usize {
        let read = [false, true].into_iter().filter(|&side| self.directions[usize::from(side)]);
        read.map(|backwards| self.graph.neighbours(vertex, backwards).len()).sum()
    }

    /// For each vertex, the end of each walk from it.
    pub(super) fn lists(&self) -> Groups<u32> {
        let (mut lists, mut ends) = (Groups::new(), Vec::new());
        for vertex in self.graph.vertices() {
            self.for_each_end(vertex, |end| ends.push(end));
            lists.push(ends.drain(..));
        }
        lists
    }

    /// Calls `visit` with the end of each walk from `vertex`.
    #[inline]
    pub(super) fn for_each_end(&self, vertex: u32, mut visit: impl FnMut(u32)) {
        self.for_each_walk(vertex, |walk| visit(walk.end()));
    }

    #[inline]
    pub(super) fn for_each_walk(&self, vertex: u32, mut visit: impl FnMut(EdgeWalk)) {
        for backwards in
            [false, true].into_iter().filter(|&side| self.directions[usize::from(side)])
        {
            for &end in self.graph.neighbours(vertex, backwards) {
                if self.is_walked[self.alphabet.kind_and_index(end.label).0][usize::from(backwards)]
                {
                    visit(EdgeWalk::new(vertex, end, backwards));
                }
            }
        }
    }
}
