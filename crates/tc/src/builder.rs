//! Settings for a closure, and the forms of graph that it takes.

use cflreach_fastset::internal::GroupCache;
use cflreach_fastset::{Backend, Budget};

use crate::error::Cause;
use crate::{Closure, Condensation, Error, Groups, UnionCache, condensation, construct};

/// Computes a [`Closure`] by Chaudhuri's search (2008, section 4.1).
///
/// For n vertices and m edges, of which r are in the transitive reduction, it takes
/// O(n + m log n + min(r, n² / log n) · n / 64) time, and O(m + n² / 64) words beside its cache. Runs of ones and equal
/// rows cost next to nothing, so real graphs take far less of both.
///
/// ```
/// use cflreach_tc::{Budget, ClosureBuilder};
///
/// // Which numbers below 1000 turn into which by halving.
/// let builder = ClosureBuilder::new().with_budget(Budget::new().with_memory(1 << 20));
/// let halving = builder.of_successors(1000, |number| [number / 2])?;
/// assert!(halving.reaches(999, 62) && !halving.reaches(999, 63));
/// # Ok::<(), cflreach_tc::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ClosureBuilder {
    budget: Budget,
    backend: Backend,
    union_cache: UnionCache,
}

impl ClosureBuilder {
    /// The best back end, and no limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Limits the computation. The union cache takes at most a quarter of the memory.
    #[must_use]
    pub fn with_budget(mut self, budget: Budget) -> Self {
        self.budget = budget;
        self
    }

    /// Forces the back end of the row unions.
    #[must_use]
    pub fn with_backend(mut self, backend: Backend) -> Self {
        self.backend = backend;
        self
    }

    /// Forces the union cache on or off, for tests and measurements. No part of the stable API.
    #[doc(hidden)]
    #[must_use]
    pub fn with_union_cache(mut self, union_cache: UnionCache) -> Self {
        self.union_cache = union_cache;
        self
    }

    /// The closure of a list of (from, to) edges, in any order and with any repeats.
    ///
    /// # Errors
    /// A vertex is not below `vertex_count`, or the budget ran out.
    pub fn of_edges(&self, vertex_count: usize, edges: &[(u32, u32)]) -> Result<Closure, Error> {
        let targets = self.grouped(vertex_count, edges)?;
        let successors = |vertex| targets[vertex].iter().copied();
        construct::closure(
            self.cache(vertex_count),
            self.backend,
            &self.budget,
            vertex_count,
            successors,
            targets.heap_bytes(),
        )
    }

    /// The closure of a graph that is given by a function, which is called once for each vertex.
    ///
    /// # Errors
    /// A vertex is not below `vertex_count`, or the budget ran out.
    pub fn of_successors<I: IntoIterator<Item = u32>>(
        &self,
        vertex_count: usize,
        successors: impl FnMut(u32) -> I,
    ) -> Result<Closure, Error> {
        self.check_size(vertex_count, 0)?;
        construct::closure(
            self.cache(vertex_count),
            self.backend,
            &self.budget,
            vertex_count,
            successors,
            0,
        )
    }

    /// The same pairs as [`of_edges`](Self::of_edges) gives, without their rows, in O(n + m log m).
    ///
    /// # Errors
    /// A vertex is not below `vertex_count`, or the budget ran out.
    pub fn condense(
        &self,
        vertex_count: usize,
        edges: &[(u32, u32)],
    ) -> Result<Condensation, Error> {
        condensation::condense(&self.grouped(vertex_count, edges)?, &self.budget)
    }

    /// For each vertex, the number of its strong component, in O(n + m log m). They count from 0, and no
    /// edge leads to a lower one.
    ///
    /// ```
    /// let numbers = cflreach_tc::ClosureBuilder::new().components(3, &[(2, 0), (0, 1), (1, 0)])?;
    /// assert_eq!(numbers, [1, 1, 0]);
    /// # Ok::<(), cflreach_tc::Error>(())
    /// ```
    ///
    /// # Errors
    /// A vertex is not below `vertex_count`, or the budget ran out.
    pub fn components(&self, vertex_count: usize, edges: &[(u32, u32)]) -> Result<Vec<u32>, Error> {
        Ok(self.condense(vertex_count, edges)?.components_of_sources())
    }

    fn cache(&self, vertex_count: usize) -> GroupCache {
        GroupCache::new(self.union_cache, vertex_count, self.backend, &self.budget)
    }

    fn grouped(&self, vertex_count: usize, edges: &[(u32, u32)]) -> Result<Groups<u32>, Error> {
        self.check_size(vertex_count, edges.len())?;
        if let Some(largest) = edges.iter().map(|&(from, _)| from).max() {
            Error::check_vertex(largest, vertex_count)?;
        }
        Ok(Groups::from_pairs(vertex_count, edges.iter().copied()))
    }

    fn check_size(&self, vertex_count: usize, edge_count: usize) -> Result<(), Error> {
        if vertex_count >= u32::MAX as usize {
            return Err(Error(Cause::TooManyVertices(vertex_count)));
        }
        Ok(self.budget.check(vertex_count.saturating_mul(24).saturating_add(edge_count * 4))?)
    }
}

impl Closure {
    /// The closure of `edges`, by [`ClosureBuilder::of_edges`] with its defaults.
    ///
    /// # Errors
    /// A vertex is not below `vertex_count`.
    pub fn of_edges(vertex_count: usize, edges: &[(u32, u32)]) -> Result<Self, Error> {
        ClosureBuilder::new().of_edges(vertex_count, edges)
    }
}
