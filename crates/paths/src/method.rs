//! The ways to solve a problem.

/// How to solve a problem on n vertices and m edges. Bounds count the algebra's operations.
/// In a semiring, all methods give the same answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Dijkstra's algorithm, Bellman and Ford's, or a worklist where the algebra declares one of
    /// them valid, and otherwise `Dominators`. [`visits`](crate::Solver::visits) and
    /// [`linear`](crate::Solver::linear) may also
    /// iterate.
    #[default]
    Auto,
    /// Sparse elimination of the whole graph in a fill-reducing order: O(n³) at worst.
    Eliminate,
    /// Elimination within each strong component: O(n + m) on an acyclic graph.
    Components,
    /// Strong components, and within each the dominator tree: O(m α(m, n)) on a reducible graph.
    /// Elimination is left only for cycles with several entries.
    Dominators,
}
