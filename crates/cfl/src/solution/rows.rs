//! Rows that follow the changes of a graph.

use std::borrow::Cow;
use std::sync::Arc;

use cflreach_fastset::{Exhausted, Relation};
use cflreach_summarize::nested::{Incremental, NewPairs};
use cflreach_support::Id;

use crate::problem::{Fitted, Fitting, Problem};
use crate::product::{Gain, Node, Product};
use crate::request::{Request, with_room_to_grow};
use crate::{Edge, Grammar, Graph};

/// A removal starts afresh once this share of the tables is outdated.
const MOST_WASTE: f64 = 0.6;

/// What a graph has just gained or lost.
#[derive(Clone, Debug, Default)]
pub(super) struct Change {
    pub(super) gained: Option<Edge>,
    /// Each with the number of its copies.
    pub(super) lost: Vec<(Edge, usize)>,
    /// How many vertices and labels the graph had before.
    pub(super) vertex_count: usize,
    pub(super) label_count: usize,
}

#[derive(Clone, Debug)]
pub(super) struct LiveRows {
    pub(super) rows: Incremental<Product<'static>>,
    fitted: Arc<Fitted>,
    fitting: Fitting,
}

impl LiveRows {
    /// Rows that have yet to be updated for the first time.
    pub(super) fn new(graph: Graph, grammar: &Grammar, request: &Request) -> Self {
        let (Problem { fitted, .. }, fitting) = Problem::with_fitting(&graph, grammar);
        let product = fitted.product(Cow::Owned(graph), false).changing();
        let rows = Incremental::new(product, with_room_to_grow(&request.budget));
        let mut live =
            Self { rows: rows.with_tuning(request.tuning.closure.clone()), fitted, fitting };
        live.watch_from(0);
        live
    }

    pub(super) fn graph_mut(&mut self) -> &mut Graph {
        self.rows.graph_mut().graph_mut()
    }

    /// The graph, and the pairs of the last update that succeeded.
    pub(super) fn take_apart(&mut self) -> (Graph, Relation) {
        (std::mem::replace(self.graph_mut(), Graph::empty()), self.rows.relation())
    }

    /// The new pairs, or `None` if the rows must be made afresh.
    pub(super) fn follow(&mut self, change: &Change) -> Option<Result<NewPairs, Exhausted>> {
        let product = self.rows.graph_mut();
        if product.graph().labels().len() > change.label_count
            && !(self.fitting.add_label(product.graph()) && product.add_label(&self.fitted.grammar))
        {
            return None;
        }
        self.watch_from(change.vertex_count);
        for gain in change.gained.map(|edge| self.rows.graph_mut().gains(edge)).unwrap_or_default()
        {
            match gain {
                Gain::Step(node, step) => self.rows.add_step(node.to_u32(), step.into()),
                Gain::Return { nodes, bracket, end } => {
                    self.rows.add_return(&numbers(nodes), bracket.to_u32(), end)
                }
            }
        }
        if !change.lost.is_empty() {
            let product = self.rows.graph_mut();
            let nodes = change.lost.iter().flat_map(|&(edge, _)| product.lose(edge)).collect();
            self.rows.retract(&numbers(nodes));
            return (self.rows.waste() <= MOST_WASTE)
                .then(|| self.rows.update().map(|()| NewPairs::default()));
        }
        Some(self.rows.update().map(|()| self.rows.new_pairs()))
    }

    fn watch_from(&mut self, first: usize) {
        for vertex in self.rows.graph().graph().vertices().skip(first) {
            let root = self.rows.graph_mut().root(vertex);
            self.rows.watch(vertex, root.to_u32());
        }
    }
}

fn numbers(nodes: Vec<Node>) -> Vec<u32> {
    nodes.into_iter().map(Id::to_u32).collect()
}
