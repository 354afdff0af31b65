//! Which edge each input of a circuit stands for.

use cflreach_cfl::{Grammar, Symbol};

use crate::letters::Letter;

/// An input of a [`Circuit`](crate::Circuit): whether the graph has this edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Input {
    /// The terminal that the edge matches.
    pub terminal: Symbol,
    /// For an indexed terminal, which of the circuit's indexes the edge has.
    pub index: Option<u32>,
    /// The vertex that it leaves.
    pub from: u32,
    /// The vertex that it enters.
    pub to: u32,
}

/// A square of inputs for each terminal and index.
#[derive(Clone, Debug)]
pub(super) struct Inputs {
    pub(super) vertex_count: u32,
    pub(super) index_count: u32,
    /// Forwards, in ascending order.
    pub(super) letters: Vec<Letter>,
}

impl Inputs {
    pub(super) fn new(grammar: &Grammar, vertex_count: u32, index_count: u32) -> Self {
        let letters = grammar.terminals().flat_map(|terminal| {
            let copies = if grammar.is_indexed(terminal) { index_count } else { 1 };
            (0..copies).map(move |index| Letter { terminal, index, reversed: false })
        });
        Self { vertex_count, index_count, letters: letters.collect() }
    }

    pub(super) fn len(&self) -> usize {
        self.letters.len() * (self.vertex_count as usize).pow(2)
    }

    /// The input that says whether `letter` leads from one vertex to the other.
    pub(super) fn position(&self, letter: Letter, (from, to): (u32, u32)) -> usize {
        let (from, to) = if letter.reversed { (to, from) } else { (from, to) };
        let forwards = Letter { reversed: false, ..letter };
        let square = self.letters.partition_point(|&other| other < forwards);
        let side = self.vertex_count as usize;
        (square * side + from as usize) * side + to as usize
    }

    /// All pairs of vertices, in ascending order.
    pub(super) fn pairs(&self) -> impl Iterator<Item = (u32, u32)> + use<> {
        let side = self.vertex_count;
        (0..side).flat_map(move |from| (0..side).map(move |to| (from, to)))
    }
}
