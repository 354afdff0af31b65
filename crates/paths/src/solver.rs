//! The entry point: `Solver` holds the settings, and chooses an algorithm for each problem.

use std::marker::PhantomData;

use cflreach_semiring::{DivisionRing, NonNegative, Star, StarSemiring, Value};

use crate::numeric::{self, Sum};
use crate::relax::{Iteration, dijkstra, sweeps};
use crate::sequence::{Direct, Sequencer};
use crate::{
    AllPairs, Budget, Error, Estimate, Factorization, Graph, Method, PathExpressions, chain,
    pivoting,
};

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

    pub(crate) fn budget(&self) -> &Budget {
        &self.budget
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
    /// the sum over the paths need not converge. A strong component that meets a singular or small
    /// pivot is eliminated again with exchanges of equations, in up to O(n³) time. So the error
    /// of a singular pivot means that the part which c reaches has no single solution.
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

    /// As [`linear`](Self::linear), for numbers without rounding, such as rationals or a finite
    /// field. Unlike [`solve`](Self::solve), it exchanges equations, and so fails only if the part
    /// that c reaches has no single solution. It takes up to O(n³) operations, whatever the method.
    ///
    /// ```
    /// use cflreach_paths::{Graph, Solver};
    ///
    /// let matrix = Graph::from_edges(2, [(0, 0, 1.0), (1, 1, 1.0), (0, 1, 4.0), (1, 0, 1.0)]);
    /// assert!(Solver::new().single_source(&matrix, 0).is_err());
    /// assert_eq!(Solver::new().linear_exactly(&matrix, [(0, 1.0)])?, [0.0, -1.0]);
    /// # Ok::<(), cflreach_paths::Error>(())
    /// ```
    pub fn linear_exactly<A: DivisionRing>(
        &self,
        graph: &Graph<A>,
        initial: impl IntoIterator<Item = (u32, A)>,
    ) -> Result<Vec<A>, Error> {
        pivoting::solve_exactly(graph, initial.into_iter().collect(), &self.budget)
    }

    /// The share of its time that a Markov chain spends in each state in the long run (Tarjan 1975,
    /// section 8). The chain may be periodic or reducible. It costs what [`visits`](Self::visits)
    /// does, and is as accurate.
    ///
    /// A state takes its edges in proportion to their weights, and one without any stays where it
    /// is. The chain starts in proportion to `initial`. That may be empty if the start makes no
    /// difference; if it does, the error has [`separate_states`](Error::separate_states).
    ///
    /// ```
    /// use cflreach_paths::{Graph, Solver, semiring::NonNegative};
    ///
    /// let edges = [(0, 1, 0.5), (0, 3, 0.5), (1, 2, 1.0), (2, 1, 1.0)];
    /// let chain = Graph::from_edges(4, edges).map(|&p| NonNegative::new(p));
    /// assert_eq!(Solver::new().stationary(&chain, [(0, 1.0)])?.values(), [0.0, 0.25, 0.25, 0.5]);
    /// assert!(Solver::new().stationary(&chain, []).is_err());
    /// # Ok::<(), cflreach_paths::Error>(())
    /// ```
    ///
    /// # Panics
    /// A weight or an initial value is infinite, or the latter is negative or NaN.
    pub fn stationary(
        &self,
        chain: &Graph<NonNegative>,
        initial: impl IntoIterator<Item = (u32, f64)>,
    ) -> Result<Estimate, Error> {
        let (chain, initial) = (chain.map(|weight| weight.get()), Vec::from_iter(initial));
        let mut numbers = chain.labels().iter().chain(initial.iter().map(|(_, value)| value));
        assert!(numbers.all(|x| (0.0..f64::INFINITY).contains(x)), "not finite and 0 or more");
        numeric::stationary(&chain, &initial, self.method, &self.budget)
    }

    /// As [`stationary`](Self::stationary), for numbers without rounding, none of them negative.
    /// It costs what [`linear_exactly`](Self::linear_exactly) does.
    pub fn stationary_exactly<A: DivisionRing>(
        &self,
        chain: &Graph<A>,
        initial: impl IntoIterator<Item = (u32, A)>,
    ) -> Result<Vec<A>, Error> {
        chain::stationary_exactly(chain, initial.into_iter().collect(), &self.budget)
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
