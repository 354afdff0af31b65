//! What a machine does with one edge. Products with parts of a graph share these tables.

use std::sync::Arc;

use super::brackets::Brackets;
use super::moves::{Moves, Walk};
use super::nodes::Nodes;
use super::{Bracket, Position, Step};
use crate::graph::Neighbour;
use crate::machine::Machine;
use crate::normal_form::{ANY_INDEX, unify};
use crate::{Alphabet, Label};

#[derive(Clone, Debug)]
pub(crate) struct Tables {
    pub(super) alphabet: Arc<Alphabet>,
    pub(super) moves: Moves,
    brackets: Brackets,
}

impl Tables {
    pub(crate) fn new(alphabet: Arc<Alphabet>, machine: &Machine) -> Self {
        let moves = Moves::new(machine, &alphabet);
        let mut tables = Self { alphabet, moves, brackets: Brackets::default() };
        tables.number_brackets(0, false);
        tables
    }

    /// Numbers the brackets that the labels from `first` on can close. With `awaited`, it numbers
    /// those that they open too, since in a graph that grows the closing edge may come later.
    pub(super) fn number_brackets(&mut self, first: usize, awaited: bool) {
        for &(kind, index) in &self.alphabet.labels()[first..] {
            for uses in [false, true].map(|backwards| self.moves.uses(kind, backwards)) {
                uses.closers().iter().for_each(|&closer| self.brackets.add(closer, index));
                if awaited {
                    uses.awaited_closers().for_each(|closer| self.brackets.add(closer, index));
                }
            }
        }
    }

    pub(super) fn bracket_count(&self) -> usize {
        self.brackets.len()
    }

    /// Calls `visit` with each step from a position that walks the edge to a neighbour.
    #[inline(always)]
    pub(super) fn for_each_walk(
        &self,
        Position { state, index: current, .. }: Position,
        Neighbour { vertex: end, label }: Neighbour,
        backwards: bool,
        nodes: &mut Nodes,
        mut visit: impl FnMut(Step),
    ) {
        let (kind, index) = self.alphabet.kind_and_index(label);
        for step in self.moves.uses(kind, backwards).moves_from(state) {
            match step.walk {
                Walk::Plain => visit(Step::Local(nodes.node(end, step.to, current))),
                Walk::Indexed => {
                    let Some(index) = unify(current, index) else { continue };
                    visit(Step::Local(nodes.node(end, step.to, index)));
                }
                Walk::Open { entry, closer, paired } => {
                    let Some(bracket) = self.brackets.find((closer, paired), index) else {
                        continue;
                    };
                    let entry = nodes.node(end, entry, ANY_INDEX);
                    visit(Step::Call { entry, bracket, resume: nodes.resume(step.to, current) });
                }
            }
        }
    }

    /// Whether an edge with `label` closes some bracket, if it is walked in this direction.
    #[inline]
    pub(super) fn closes(&self, label: Label, backwards: bool) -> bool {
        !self.moves.uses(self.alphabet.kind_and_index(label).0, backwards).closers().is_empty()
    }

    /// The brackets that an edge with `label` closes, if it is walked in this direction.
    #[inline]
    pub(super) fn closed_brackets(
        &self,
        label: Label,
        backwards: bool,
    ) -> impl Iterator<Item = Bracket> {
        let (kind, index) = self.alphabet.kind_and_index(label);
        let closers = self.moves.uses(kind, backwards).closers().iter();
        closers.filter_map(move |&closer| self.brackets.find(closer, index))
    }
}
