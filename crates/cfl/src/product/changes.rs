//! A product whose graph gains and loses edges.

use std::sync::Arc;

use super::{Bracket, Node, Product, Step};
use crate::graph::Neighbour;
use crate::machine::Action;
use crate::{Edge, Grammar, Graph};

/// What one more edge adds to a product.
pub(crate) enum Gain {
    Step(Node, Step),
    /// The exit at `nodes` returns with `bracket` to the vertex `end`.
    Return {
        nodes: Vec<Node>,
        bracket: Bracket,
        end: u32,
    },
}

impl Product<'_> {
    /// Allows the graph to gain edges, and makes the end of each word an exit.
    pub(crate) fn changing(mut self) -> Self {
        self.is_changing = true;
        Arc::make_mut(&mut self.tables).number_brackets(0, true);
        self
    }

    pub(crate) fn graph_mut(&mut self) -> &mut Graph {
        self.graph.to_mut()
    }

    /// Takes note that the graph has just lost an edge, and returns the nodes that could walk it.
    pub(crate) fn lose(&mut self, Edge { from, to, label }: Edge) -> Vec<Node> {
        let mut nodes = Vec::new();
        for (start, backwards) in [(from, false), (to, true)] {
            if self.walks(label, backwards) {
                self.gained_closing_edge.remove(start);
                nodes.extend(self.nodes.at(start));
            }
        }
        nodes
    }

    /// Takes in the newest label of the graph, unless it changes what the machine or the old labels
    /// mean. The product must then be made afresh.
    pub(crate) fn add_label(&mut self, grammar: &Grammar) -> bool {
        let tables = Arc::make_mut(&mut self.tables);
        let (known_labels, known_indexes) =
            (tables.alphabet.labels().len(), tables.alphabet.index_count());
        if !Arc::make_mut(&mut tables.alphabet).add_label(&self.graph, grammar) {
            return false;
        }
        tables.number_brackets(known_labels, true);
        let mut stays = tables.moves.states().iter().flat_map(|state| &state.stays);
        let tries_each_index =
            |stay: &(Action, u32)| matches!(stay.0, Action::Call { indexed: true, .. });
        tables.alphabet.index_count() == known_indexes || !stays.any(tries_each_index)
    }

    /// What `edge`, which the graph has just gained, adds to the nodes that there are so far.
    pub(crate) fn gains(&mut self, Edge { from, to, label }: Edge) -> Vec<Gain> {
        let mut gains = Vec::new();
        for (start, end, backwards) in [(from, to, false), (to, from, true)] {
            let at_start = self.nodes.at(start);
            for &node in &at_start {
                let end = Neighbour { vertex: end, label };
                self.for_each_step_by(node, end, backwards, |step| {
                    gains.push(Gain::Step(node, step))
                });
            }
            for bracket in self.tables.closed_brackets(label, backwards) {
                self.gained_closing_edge.insert(start);
                gains.push(Gain::Return { nodes: at_start.clone(), bracket, end });
            }
        }
        gains
    }
}
