//! The edges that a search may use, as the grammar's letters walk them.

use std::ops::Range;
use std::sync::Arc;

use cflreach_tc::Groups;

use super::rules::{Letter, Rules, letter};
use crate::normal_form::ANY_INDEX;
use crate::problem::Problem;
use crate::{Alphabet, Edge, Label, Symbol, TerminalEdge};

#[derive(Clone, Copy, Debug)]
pub(super) struct Walk {
    pub(super) letter: Letter,
    /// The label's index, or [`ANY_INDEX`] for a terminal that takes none.
    pub(super) index: u32,
    pub(super) from: u32,
    pub(super) to: u32,
    label: Label,
    backwards: bool,
}

pub(super) struct Walks {
    alphabet: Arc<Alphabet>,
    /// By source, then by letter and index.
    pub(super) all: Vec<Walk>,
    starts: Vec<usize>,
}

impl Walks {
    pub(super) fn new(
        problem: &Problem<'_>,
        rules: &Rules,
        edges: impl Iterator<Item = Edge>,
    ) -> Self {
        let (graph, grammar) = (problem.graph, problem.grammar());
        let (alphabet, mut found) = (Arc::clone(&problem.fitted.alphabet), Vec::new());
        edges.for_each(|Edge { from, to, label }| {
            let (matches, index) = alphabet.of(label);
            for &(terminal, against) in matches {
                let index = if grammar.is_indexed(terminal) { index } else { ANY_INDEX };
                for reversed in [false, true] {
                    let (letter, backwards) = (letter(terminal, reversed), reversed != against);
                    let (from, to) = if backwards { (to, from) } else { (from, to) };
                    if rules.used[letter as usize] {
                        found.push(Walk { letter, index, from, to, label, backwards });
                    }
                }
            }
        });
        let by_source =
            (0..).zip(&found).map(|(position, walk): (u32, &Walk)| (walk.from, position));
        let by_source = Groups::from_pairs(graph.vertex_count(), by_source);
        let (mut all, mut starts) = (Vec::with_capacity(found.len()), vec![0]);
        for vertex in graph.vertices() {
            let start = all.len();
            all.extend(by_source[vertex].iter().map(|&position| found[position as usize]));
            all[start..].sort_unstable_by_key(|walk| (walk.letter, walk.index));
            starts.push(all.len());
        }
        Self { alphabet, all, starts }
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The positions of the walks from `vertex` that spell `letter` and agree with `index`.
    #[inline]
    pub(super) fn leaving(&self, vertex: u32, letter: Letter, index: u32) -> Range<usize> {
        let first = self.starts[vertex as usize];
        let walks = &self.all[first..self.starts[vertex as usize + 1]];
        let compare = |walk: &Walk| {
            let either = index == ANY_INDEX || walk.index == ANY_INDEX;
            (walk.letter, if either { index } else { walk.index }).cmp(&(letter, index))
        };
        let start = walks.partition_point(|walk| compare(walk).is_lt());
        let count = walks[start..].iter().take_while(|walk| compare(walk).is_eq()).count();
        first + start..first + start + count
    }

    /// The walk at `position`, and whether its terminal is reversed.
    pub(super) fn describe(&self, position: u32) -> (TerminalEdge, bool) {
        let Walk { letter, from, to, label, backwards, .. } = self.all[position as usize];
        let (tail, head) = if backwards { (to, from) } else { (from, to) };
        let (edge, index) = (Edge { from: tail, to: head, label }, self.alphabet.of(label).1);
        let symbol = Symbol(letter / 2);
        (TerminalEdge { symbol, from, to, index, edge, backwards }, letter % 2 == 1)
    }
}
