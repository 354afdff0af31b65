//! The graphs on which shortest witnesses are longest for a linear grammar.

use cflreach_cfl::Graph;

/// A cycle of `a` edges and a cycle of `b` edges that share vertex 0.
///
/// If the lengths p and q are coprime, `S -> a S b | a b` joins p · q pairs, and the longest of
/// their shortest witnesses has 2 · p · q edges (Hellings, 2015).
///
/// ```
/// let graph = cflreach_circuit::two_cycles(33, 32);
/// assert_eq!((graph.vertex_count(), graph.edge_count()), (64, 65));
/// ```
pub fn two_cycles(a_length: u32, b_length: u32) -> Graph {
    let cycle = |length: u32, skipped: u32, label| {
        let vertex = move |at: u32| if at.is_multiple_of(length) { 0 } else { skipped + at };
        (0..length).map(move |at| (vertex(at), vertex(at + 1), label))
    };
    cycle(a_length, 0, "a").chain(cycle(b_length, a_length.saturating_sub(1), "b")).collect()
}
