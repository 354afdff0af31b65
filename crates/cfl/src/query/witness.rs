//! The ways to ask for the witness of a pair.

use std::collections::BTreeSet;

use cflreach_fastset::{Budget, Exhausted};

use super::Query;
use crate::request::Request;
use crate::witness::Parser;
use crate::{Edge, Grammar, Graph, Witness, plan};

/// The search for a shortest witness takes this many steps for each vertex and edge before it asks the fast engines.
/// That is about what they take.
const STEPS_BEFORE_ENGINES: u64 = 8;

impl Query<'_> {
    /// A witness for the pair, of any length, or `None` if the pair is not in the answer.
    ///
    /// The fast engine finds the pair and the few edges that it rests on. Only those are searched
    /// for a derivation, so this takes about as long as a query from `from`.
    ///
    /// ```
    /// use cflreach_cfl::{Graph, Query};
    ///
    /// let graph: Graph = [(0, 1, "a"), (1, 2, "b")].into_iter().collect();
    /// let grammar = "S -> a S b | eps".parse()?;
    /// let query = Query::new(&graph, &grammar);
    /// assert!(query.witness(0, 2)?.is_some() && query.witness(0, 1)?.is_none());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// The budget runs out.
    pub fn witness(&self, from: u32, to: u32) -> Result<Option<Witness>, Exhausted> {
        if !self.may_pair(from, to) {
            return Ok(None);
        }
        let Some(ends) = plan::trace(&self.problem, &self.request, [from, to])? else {
            return Ok(None);
        };
        self.parser_between(ends).shortest(from, to, &self.request.budget)
    }

    /// For the edges between each two `ends`, in either direction.
    pub(super) fn parser_between(&self, ends: Vec<(u32, u32)>) -> Parser {
        let ends: BTreeSet<_> = ends.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]).collect();
        let sources: BTreeSet<_> = ends.iter().map(|&(from, _)| from).collect();
        let leaving = sources.into_iter().flat_map(|from| {
            let neighbours = self.problem.graph.neighbours(from, false).iter();
            neighbours.map(move |end| Edge { from, to: end.vertex, label: end.label })
        });
        let edges = leaving.filter(|edge| ends.contains(&(edge.from, edge.to)));
        Parser::new(&self.problem, edges)
    }

    /// A witness with the fewest edges, or `None` if the pair is not in the answer. [`Witness`]
    /// has an example.
    ///
    /// This is Knuth, *A generalization of Dijkstra's algorithm* (1977), directed from `from`
    /// towards `to`. If that does not soon end, [`witness`](Self::witness) tells whether there is a path, and
    /// how long it is at most. At worst it takes O(n³ log n) time and O(n²) memory for a fixed grammar.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn shortest_witness(&self, from: u32, to: u32) -> Result<Option<Witness>, Exhausted> {
        if !self.may_pair(from, to) {
            return Ok(None);
        }
        let (parser, Request { budget, tuning, .. }) = (self.parser_of_all_edges(), &self.request);
        let most_steps = STEPS_BEFORE_ENGINES * self.problem.graph.size() * tuning.search_scale;
        if let Some(near) = parser.shortest_of_each(&[(from, to)], most_steps, budget)?.remove(0) {
            return Ok(Some(near));
        }
        let Some(any) = self.witness(from, to)? else { return Ok(None) };
        parser.shortest_up_to((from, to), any.length().unwrap_or(u64::MAX), budget)
    }

    /// The longest of the shortest witnesses, over all pairs of vertices and all nonterminals that
    /// the start symbol uses, whatever the sources and targets. Its length is the L of Shemetova and
    /// Grigorev, which bounds the depth of the parallel circuit. `None` if no nonterminal joins any pair.
    ///
    /// It derives every fact, one by one: O(n³) time and O(n²) memory for a fixed grammar.
    ///
    /// ```
    /// use cflreach_cfl::{Graph, Query};
    ///
    /// let graph: Graph = [(0, 1, "a"), (1, 2, "a"), (2, 0, "a")].into_iter().collect();
    /// let longest = Query::new(&graph, &"S -> a+".parse()?).longest_shortest_witness()?;
    /// assert_eq!(longest.and_then(|witness| witness.length()), Some(3));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// The budget runs out.
    pub fn longest_shortest_witness(&self) -> Result<Option<Witness>, Exhausted> {
        self.parser_of_all_edges().longest_shortest(&self.request.budget)
    }

    pub(super) fn may_pair(&self, from: u32, to: u32) -> bool {
        (from.max(to) as usize) < self.problem.graph.vertex_count() && self.request.allows(from, to)
    }

    fn parser_of_all_edges(&self) -> Parser {
        Parser::new(&self.problem, self.problem.graph.edges())
    }
}

/// [`Query::witness`], within a budget.
///
/// # Errors
/// The budget runs out.
#[deprecated(note = "use `Query::witness`")]
pub fn find_witness(
    graph: &Graph,
    grammar: &Grammar,
    from: u32,
    to: u32,
    budget: &Budget,
) -> Result<Option<Witness>, Exhausted> {
    Query::new(graph, grammar).with_budget(budget.clone()).witness(from, to)
}

/// [`Query::shortest_witness`], within a budget.
///
/// # Errors
/// The budget runs out.
#[deprecated(note = "use `Query::shortest_witness`")]
pub fn shortest_witness(
    graph: &Graph,
    grammar: &Grammar,
    from: u32,
    to: u32,
    budget: &Budget,
) -> Result<Option<Witness>, Exhausted> {
    Query::new(graph, grammar).with_budget(budget.clone()).shortest_witness(from, to)
}

/// [`Query::longest_shortest_witness`], within a budget.
///
/// # Errors
/// The budget runs out.
#[deprecated(note = "use `Query::longest_shortest_witness`")]
pub fn longest_shortest_witness(
    graph: &Graph,
    grammar: &Grammar,
    budget: &Budget,
) -> Result<Option<Witness>, Exhausted> {
    Query::new(graph, grammar).with_budget(budget.clone()).longest_shortest_witness()
}
