//! The entry point: `Solver` holds the settings, and chooses an algorithm for each problem.

use std::marker::PhantomData;

use cflreach_semiring::{NonNegative, Star, StarSemiring, Value};

use crate::numeric::{self, Sum};
use crate::relax::{Iteration, dijkstra, sweeps};
use crate::sequence::{Direct, Sequencer};
use crate::{AllPairs, Budget, Error, Estimate, Factorization, Graph, Method, PathExpressions};

/// Solves path problems by the methods of Tarjan, "Solving Path Problems on Directed
/// Graphs" (1975).
///
/// ```
/// use cflreach_paths::{Graph, Method, Solver, semiring::Count};
///
/// let edges = [(0, 1), (0, 1), (1, 2), (0, 2)].map(|(u, v)| (u, v, Count::Exactly(1_u64)));
/// let solver = Solver::new().with_method(Method::Components);
/// let counts = solver.single_source(&Graph::from_edges(3, edges), 0)?;
/// assert_eq!(counts[2], Count::Exactly(3));
/// # Ok::<(), cflreach_paths::Error>(())
/// ```
///
/// Every computation returns an [`Error`] if a star that it needs does not exist or the budget
/// runs out, and panics if it is given a vertex out of range.
#[derive(Clone, Debug, Default)]
pub struct Solver {
    method: Method,
    budget: Budget,
}

impl Solver {
    /// A solver with the automatic method and no limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the method.
    #[must_use]
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets the limits. Memory that labels and values own on the heap is not counted.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// For each vertex, the sum of the paths from `source` to it, which is 0 if there is none.
    pub fn single_source<A: Star>(&self, graph: &Graph<A>, source: u32) -> Result<Vec<A>, Error> {
        self.solve(graph, [(source, A::one())])
    }

    /// For each vertex, the join of the `initial` values as the paths to it carry them there:
    /// the solution of x = xA + c. Only the part of the graph that they reach is solved.
    /// For floats, [`visits`](Self::visits) and [`linear`](Self::linear) are more accurate, and
    /// faster on a large graph without structure.
    ///
    /// ```
    /// use cflreach_paths::semiring::{Facts, GenKill};
    /// use cflreach_paths::{Graph, Solver};
    ///
    /// let graph = Graph::from_edges(2, [(0, 1, GenKill::new(0b10_u8, 0b01))]);
    /// let facts = Solver::new().solve(&graph, [(0, Facts::new(0b01))])?;
    /// assert_eq!(facts[1], Facts::new(0b10));
    /// # Ok::<(), cflreach_paths::Error>(())
    /// ```
    pub fn solve<A: Star, V: Value<A>>(
        &self,
        graph: &Graph<A>,
        initial: impl IntoIterator<Item = (u32, V)>,
    ) -> Result<Vec<V>, Error> {
        let initial: Vec<_> = initial.into_iter().filter(|(_, x)| !x.is_unreached()).collect();
        let sources: Vec<_> = initial.iter().map(|&(source, _)| source).collect();
        if self.method == Method::Auto {
            if let Some(values) = dijkstra(graph, &initial, &self.budget)? {
                return Ok(values);
            }
            if let Some(values) = sweeps(graph, &initial, &self.budget)? {
                return Ok(values);
            }
            if let Some(mut iteration) = Iteration::new(graph, &initial)
                && iteration.run(&sources, &self.budget)?
            {
                return Ok(iteration.values);
            }
        }
        Ok(self.factor_from(graph, &sources)?.solve(initial))
    }

    /// For each vertex, the sum over the paths to it of the product of their weights, times the
    /// `initial` value at their start. In a Markov chain, that is the expected number of visits.
    /// A sum that diverges is ∞.
    ///
    /// This is [`solve`](Self::solve) for [`NonNegative`], with two things that only numbers allow:
    ///
    /// - Where a vertex's weights add up to 1 or less, elimination subtracts nothing (Grassmann,
    ///   Taksar and Heyman, 1985). So a chain may be left with any probability, however small.
    /// - With the feature `iterative`, [`Method::Auto`] turns to iteration in a strong component
    ///   that elimination would fill in. Each round takes O(m) to O(m log n) time, where
    ///   elimination takes up to O(n³). The [`Estimate`] bounds the error that is left.
    ///
    /// ```
    /// use cflreach_paths::{Graph, Solver, semiring::NonNegative};
    ///
    /// let chain = Graph::from_edges(3, [(0, 1, 1.0), (1, 0, 1.0), (0, 2, 1e-30)]);
    /// let visits = Solver::new().visits(&chain.map(|&p| NonNegative::new(p)), [(0, 1.0)])?;
    /// assert!((visits.values()[2] - 1.0).abs() < 1e-15 && visits.is_accurate(2));
    /// # Ok::<(), cflreach_paths::Error>(())
    /// ```
    ///
    /// # Panics
    /// An initial value is negative or NaN.
    pub fn visits(
        &self,
        graph: &Graph<NonNegative>,
        initial: impl IntoIterator<Item = (u32, f64)>,
    ) -> Result<Estimate, Error> {
        let initial: Vec<_> = initial.into_iter().collect();
        assert!(initial.iter().all(|&(_, value)| value >= 0.0), "initial values must be 0 or more");
        let graph = graph.map(|weight| weight.get());
        numeric::solve(&graph, &initial, Sum::Series, self.method, &self.budget)
    }

    /// The solution of x = xA + c over the reals, where `initial` gives the entries of c.
    ///
    /// It is found in the same ways as [`visits`](Self::visits), but weights may be negative, and
    /// the sum over the paths need not converge. Rows are not exchanged, so a pivot may be small
    /// or singular in a system that has a solution: see [`Estimate::relative_residual`].
    ///
    /// ```
    /// use cflreach_paths::{Graph, Solver};
    ///
    /// let matrix = Graph::from_edges(2, [(0, 1, 3.0), (1, 0, -1.0)]);
    /// assert_eq!(Solver::new().linear(&matrix, [(0, 1.0)])?.values(), [0.25, 0.75]);
    /// # Ok::<(), cflreach_paths::Error>(())
    /// ```
    pub fn linear(
        &self,
        graph: &Graph<f64>,
        initial: impl IntoIterator<Item = (u32, f64)>,
    ) -> Result<Estimate, Error> {
        let initial: Vec<_> = initial.into_iter().collect();
        numeric::solve(graph, &initial, Sum::Equations, self.method, &self.budget)
    }

    /// Does once the work that all problems on `graph` share. A flow graph is factored fastest
    /// if its entry is vertex 0 or has no entering edge.
    pub fn factor<A: Star>(&self, graph: &Graph<A>) -> Result<Factorization<A>, Error> {
        let mut entered = vec![false; graph.vertex_count()];
        graph.heads().iter().for_each(|&head| entered[head as usize] = true);
        let entries = graph.vertices().filter(|&vertex| !entered[vertex as usize]);
        self.factor_from(graph, &entries.chain(graph.vertices()).collect::<Vec<_>>())
    }

    fn factor_from<A: Star>(
        &self,
        graph: &Graph<A>,
        sources: &[u32],
    ) -> Result<Factorization<A>, Error> {
        // An edge labelled 0 is no path, and must not hold a component together.
        if graph.labels().iter().any(A::is_zero) {
            return self.factor_from(&graph.filter(|_, _, label| !label.is_zero()), sources);
        }
        let mut sequencer = Sequencer::new(Direct(PhantomData), &self.budget);
        sequencer.sequence(graph, |edge| graph.labels()[edge].clone(), sources, self.method)?;
        Ok(Factorization { vertex_count: graph.vertex_count(), steps: sequencer.steps })
    }

    /// The sum of the paths between every two vertices, by dense blocked elimination in O(n³)
    /// time and O(n²) space, whatever the method. On a large sparse graph, [`factor`](Self::factor)
    /// and a solve for each source are faster.
    pub fn all_pairs<A: StarSemiring + 'static>(
        &self,
        graph: &Graph<A>,
    ) -> Result<AllPairs<A>, Error> {
        AllPairs::new(graph, &self.budget)
    }

    /// For each vertex, a regular expression over the edges for the paths from `source` to it.
    pub fn path_expressions<'g, L>(
        &self,
        graph: &'g Graph<L>,
        source: u32,
    ) -> Result<PathExpressions<'g, L>, Error> {
        PathExpressions::new(graph, source, self.method, &self.budget)
    }

    /// The vertices, in order, of a cycle that `source` reaches and that improves a value each
    /// time round: for shortest paths, a negative cycle. It takes O(nm) time at worst.
    ///
    /// An algebra without a [`rank`](cflreach_semiring::Algebra::rank) gives `None`. So may a
    /// cycle behind an unbounded label, and a graph where rounding makes a cycle's sign uncertain.
    ///
    /// ```
    /// use cflreach_paths::{Graph, Solver, semiring::Shortest};
    ///
    /// let graph = Graph::from_edges(3, [(0, 1, 1.0), (1, 2, -3.0), (2, 1, 2.0)]);
    /// let cycle = Solver::new().improving_cycle(&graph.map(|&w| Shortest::new(w)), 0)?;
    /// assert_eq!(cycle, Some(vec![1, 2]));
    /// # Ok::<(), cflreach_paths::Error>(())
    /// ```
    pub fn improving_cycle<A: Star>(
        &self,
        graph: &Graph<A>,
        source: u32,
    ) -> Result<Option<Vec<u32>>, Error> {
        let Some(mut iteration) = Iteration::new(graph, &[(source, A::one())]) else {
            return Ok(None);
        };
        iteration.run(&[source], &self.budget)?;
        Ok(iteration.first_cycle.map(|mut cycle| {
            let least = (0..cycle.len()).min_by_key(|&place| cycle[place]);
            cycle.rotate_left(least.unwrap_or(0));
            cycle
        }))
    }
}
