//! The ways to ask for the witness of a pair.

use std::collections::BTreeSet;

use cflreach_fastset::{Budget, DenseSet, Exhausted};
use cflreach_support::Id;

use super::Witness;
use super::search::Problem;
use crate::attempt::{closure_solver, first_to_finish};
use crate::plan::{Attempt, Question};
use crate::tuning::Tuning;
use crate::{Edge, Engine, Grammar, Graph, tiles};

/// A witness for the pair, of any length, or `None` if the pair is not in the answer.
///
/// The fast engine finds the pair and the few edges that it rests on. Only those are searched
/// for a derivation, so this takes about as long as a query from `from`.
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
    find_witness_with(&Tuning::default(), graph, grammar, [from, to], budget)
}

/// [`find_witness`] with other thresholds. It is for this crate's tests, and no part of the stable
/// API.
#[doc(hidden)]
pub fn find_witness_with(
    tuning: &Tuning,
    graph: &Graph,
    grammar: &Grammar,
    [from, to]: [u32; 2],
    budget: &Budget,
) -> Result<Option<Witness>, Exhausted> {
    if from.max(to) as usize >= graph.vertex_count() {
        return Ok(None);
    }
    let sources = Some(&DenseSet::from_iter([from]));
    let (plan, product) =
        Question { graph, grammar, engine: Engine::Auto, sources, targets: None, tuning }.plan();
    let ends = first_to_finish(plan.attempts(), |attempt| match *attempt {
        Attempt::Closure { method, summaries_per_size } => {
            let mut solver =
                closure_solver(product.clone(), (method, summaries_per_size), tuning, budget);
            let root = solver.graph_mut().root(from);
            let steps = solver.trace(root.to_u32(), to)?.map(|trace| trace.steps());
            let vertex = |node| solver.graph().position(Id::from_u32(node)).vertex;
            Ok(steps.map(|steps| steps.iter().map(|&(a, b)| (vertex(a), vertex(b))).collect()))
        }
        Attempt::Tiles { may_give_up } => {
            let machine = plan.machine();
            tiles::Problem { product: &product, machine, may_give_up, tuning, budget }
                .trace(from, to)
        }
        Attempt::UnionFind(_) | Attempt::Naive => unreachable!("neither is chosen for one source"),
    })?;
    let Some(ends): Option<Vec<(u32, u32)>> = ends else { return Ok(None) };
    let ends: BTreeSet<_> = ends.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]).collect();
    let edges = ends.iter().flat_map(|&(from, to)| {
        let parallel = graph.neighbours(from, false).iter().filter(move |end| end.vertex == to);
        parallel.map(move |end| Edge { from, to, label: end.label })
    });
    Problem::new(graph, grammar, edges).shortest(from, to, budget)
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
