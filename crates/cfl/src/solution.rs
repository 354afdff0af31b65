//! All pairs of a graph that changes.

use std::borrow::Cow;

use cflreach_fastset::{Budget, Exhausted, Relation};
use cflreach_summarize::nested::{Incremental, NewPairs};
use cflreach_support::Id;

use crate::machine::Machine;
use crate::product::{Gain, Node, Product};
use crate::tuning::Tuning;
use crate::{Alphabet, Edge, Grammar, Graph};

/// A removal starts afresh once this share of the tables is outdated.
const MOST_WASTE: f64 = 0.6;

/// A solved problem that takes new edges and vertices, and tells which pairs they add.
///
/// An addition costs the rows that it changes. To be ready for that, the first solve takes a
/// few times as long as a [`Query`](crate::Query). A removal looks through the edges at its
/// ends, and solves again the vertices that could reach it. The first edge that a terminal matches has all solved again. After an
/// error the pairs are incomplete, and later changes fail too.
///
/// ```
/// use cflreach_cfl::{Budget, Graph, Solution};
///
/// let graph: Graph = [(0, 1, "a"), (1, 2, "b")].into_iter().collect();
/// let mut solution = Solution::new(graph, "S -> a S? b".parse()?, Budget::new())?;
/// assert!(solution.add_edge(3, 0, "a", None)?.is_empty());
/// assert!(solution.add_edge(2, 4, "b", None)?.iter().eq([(3, 4)]));
///
/// solution.remove_edge(0, 1, "a", None)?;
/// assert!(!solution.contains(3, 4));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Solution {
    grammar: Grammar,
    budget: Budget,
    tuning: Tuning,
    rows: Incremental<Product<'static>>,
    /// The error that left the pairs incomplete, if any has.
    failure: Option<Exhausted>,
}

impl Solution {
    /// Solves the problem. The budget is for this and all later changes.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn new(graph: Graph, grammar: Grammar, budget: Budget) -> Result<Self, Exhausted> {
        Self::with_tuning(graph, grammar, budget, Tuning::default())
    }

    /// As [`Query::with_tuning`](crate::Query::with_tuning), and no part of the stable API.
    #[doc(hidden)]
    pub fn with_tuning(
        graph: Graph,
        grammar: Grammar,
        budget: Budget,
        tuning: Tuning,
    ) -> Result<Self, Exhausted> {
        let grammar = grammar.with_literals(&graph).unwrap_or(grammar);
        let mut rows = unsolved(graph, &grammar, &budget, &tuning);
        rows.update()?;
        Ok(Self { grammar, budget, tuning, rows, failure: None })
    }

    /// The graph as it is now.
    pub fn graph(&self) -> &Graph {
        self.rows.graph().graph()
    }

    /// Whether the pair is in the answer, in O(log vertices).
    pub fn contains(&self, from: u32, to: u32) -> bool {
        self.rows.contains(from, to)
    }

    /// A copy of all pairs, in time linear in their shared form.
    pub fn relation(&self) -> Relation {
        self.rows.relation()
    }

    /// Adds `vertex` and all smaller ones, and returns the new pairs.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn add_vertex(&mut self, vertex: u32) -> Result<NewPairs, Exhausted> {
        self.failure.map_or(Ok(()), Err)?;
        self.grow_to(vertex);
        self.update()?;
        Ok(self.rows.new_pairs())
    }

    /// Adds an edge with its vertices, and returns the new pairs. Pairs can be lost in one case
    /// only: the graph's first `x_r` label, after which `x_r` no longer walks `x` backwards.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn add_edge(
        &mut self,
        from: u32,
        to: u32,
        name: &str,
        index: Option<&str>,
    ) -> Result<NewPairs, Exhausted> {
        self.failure.map_or(Ok(()), Err)?;
        self.grow_to(from.max(to));
        let product = self.rows.graph_mut();
        let graph = product.graph_mut();
        let (known, label) = (graph.labels().len(), graph.intern_label(name, index));
        let edge = Edge { from, to, label };
        graph.insert_edge(edge);
        if graph.labels().len() > known && !product.add_label(&self.grammar) {
            let old = self.relation();
            self.solve_again()?;
            let all = self.relation();
            return Ok(all.iter().filter(|&(from, to)| !old.contains(from, to)).collect());
        }
        for gain in product.gains(edge) {
            match gain {
                Gain::Step(node, step) => self.rows.add_step(node.to_u32(), step.into()),
                Gain::Return { nodes, bracket, end } => {
                    self.rows.add_return(&numbers(nodes), bracket.to_u32(), end)
                }
            }
        }
        self.update()?;
        Ok(self.rows.new_pairs())
    }

    /// Removes an edge with its duplicates, and tells whether it was there. Its vertices and
    /// its label stay. If the grammar walks the edge, the other edges at its ends are read again.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn remove_edge(
        &mut self,
        from: u32,
        to: u32,
        name: &str,
        index: Option<&str>,
    ) -> Result<bool, Exhausted> {
        self.failure.map_or(Ok(()), Err)?;
        let product = self.rows.graph_mut();
        let Some(label) = product.graph().labels().find(name, index) else { return Ok(false) };
        let was_there = product.graph_mut().remove_edge(Edge { from, to, label });
        if was_there && !product.alphabet().of(label).0.is_empty() {
            let nodes = numbers(product.lose(Edge { from, to, label }));
            self.rows.retract(&nodes);
            if self.rows.waste() > MOST_WASTE { self.solve_again()? } else { self.update()? }
        }
        Ok(was_there)
    }

    fn grow_to(&mut self, vertex: u32) {
        for new in self.graph().vertex_count()..=vertex as usize {
            let product = self.rows.graph_mut();
            product.graph_mut().push_vertex();
            let root = product.root(new as u32);
            self.rows.watch(new as u32, root.to_u32());
        }
    }

    fn solve_again(&mut self) -> Result<(), Exhausted> {
        self.rows = unsolved(self.graph().clone(), &self.grammar, &self.budget, &self.tuning);
        self.update()
    }

    fn update(&mut self) -> Result<(), Exhausted> {
        self.rows.update().inspect_err(|&error| self.failure = Some(error))
    }
}

fn unsolved(
    graph: Graph,
    grammar: &Grammar,
    budget: &Budget,
    tuning: &Tuning,
) -> Incremental<Product<'static>> {
    let (vertex_count, alphabet) = (graph.vertex_count() as u32, Alphabet::new(&graph, grammar));
    let machine = Machine::compile(grammar, false, &|terminal| alphabet.is_matched(terminal));
    let mut rows = Incremental::new(
        Product::new(Cow::Owned(graph), alphabet, &machine).changing(),
        budget.clone(),
    )
    .with_tuning(tuning.closure.clone());
    for vertex in 0..vertex_count {
        let root = rows.graph_mut().root(vertex);
        rows.watch(vertex, root.to_u32());
    }
    rows
}

fn numbers(nodes: Vec<Node>) -> Vec<u32> {
    nodes.into_iter().map(Id::to_u32).collect()
}
