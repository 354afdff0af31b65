//! The ways to ask for the witness of a pair.

use cflreach_fastset::{Budget, Exhausted};

use super::Witness;
use super::search::Problem;
use crate::{Grammar, Graph};

/// A witness for the pair, of any length, or `None` if the pair is not in the answer.
///
/// ```
/// use cflreach_cfl::{Budget, Graph, find_witness};
///
/// let graph: Graph = [(0, 1, "a"), (1, 2, "b")].into_iter().collect();
/// let grammar = "S -> a S b | eps".parse()?;
/// assert!(find_witness(&graph, &grammar, 0, 2, &Budget::new())?.is_some());
/// assert!(find_witness(&graph, &grammar, 0, 1, &Budget::new())?.is_none());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// The budget runs out.
pub fn find_witness(
    graph: &Graph,
    grammar: &Grammar,
    from: u32,
    to: u32,
    budget: &Budget,
) -> Result<Option<Witness>, Exhausted> {
    Problem::new(graph, grammar, graph.edges()).shortest(from, to, budget)
}

/// A witness with the fewest edges, or `None` if the pair is not in the answer. [`Witness`]
/// has an example.
///
/// This is Knuth, *A generalization of Dijkstra's algorithm* (1977), directed from `from`
/// towards `to`. At worst it takes O(n³ log n) time and O(n²) memory for a fixed grammar.
///
/// # Errors
/// The budget runs out.
pub fn shortest_witness(
    graph: &Graph,
    grammar: &Grammar,
    from: u32,
    to: u32,
    budget: &Budget,
) -> Result<Option<Witness>, Exhausted> {
    Problem::new(graph, grammar, graph.edges()).shortest(from, to, budget)
}
