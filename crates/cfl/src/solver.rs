//! Many small questions about one problem.

use cflreach_fastset::{Budget, DenseSet, Exhausted, Limit, Relation};
use cflreach_summarize::nested;

use crate::engine::reached_by;
use crate::machine::is_symmetric;
use crate::problem::Problem;
use crate::product::Product;
use crate::request::Request;
use crate::tuning::Tuning;
use crate::{Grammar, Graph, plan};

/// Answers questions about single vertices, doing only the work that each needs, and keeps the
/// summaries that it finds for the next. Once those are known, a question takes time linear
/// in the part of the graph that it touches. Where mirrored labels prove the answer symmetric,
/// as in alias analysis, both directions share one set of summaries. Where rows do not repeat, the
/// summaries would be too many, and it keeps all pairs after a few questions.
///
/// ```
/// use cflreach_cfl::{Graph, Solver};
///
/// let graph: Graph = [(0, 1, "call_1"), (1, 2, "ret_1"), (1, 3, "ret_2")].into_iter().collect();
/// let grammar = "S -> (call_i S ret_i)*".parse()?;
/// let mut solver = Solver::new(&graph, &grammar);
/// assert!(solver.reaches(0, 2)? && !solver.reaches(0, 3)?);
/// assert_eq!(solver.predecessors(2)?, [0, 2]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Solver<'a> {
    problem: Problem<'a>,
    request: Request,
    /// Forwards and backwards, each made when it is first needed.
    directions: [Option<nested::Solver<Product<'a>>>; 2],
    is_symmetric: Option<bool>,
    /// How many questions there have been since closure gave up.
    solved_alone: u32,
    all_pairs: Option<Relation>,
}

impl<'a> Solver<'a> {
    /// A solver without limits, which has done nothing yet.
    pub fn new(graph: &'a Graph, grammar: &'a Grammar) -> Self {
        Self::unsolved(Problem::new(graph, grammar), Request::default())
    }

    fn unsolved(problem: Problem<'a>, request: Request) -> Self {
        let directions = [None, None];
        Self { problem, request, directions, is_symmetric: None, solved_alone: 0, all_pairs: None }
    }

    /// Sets one budget for all later questions, and forgets what was found so far.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self::unsolved(self.problem, Request { budget, ..self.request })
    }

    /// As [`Query::with_tuning`](crate::Query::with_tuning), and like it no part of the stable API.
    #[doc(hidden)]
    #[must_use]
    pub fn with_tuning(self, tuning: Tuning) -> Self {
        Self::unsolved(self.problem, Request { tuning, ..self.request })
    }

    /// Whether the pair is in the answer. It stops as soon as it knows.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn reaches(&mut self, from: u32, to: u32) -> Result<bool, Exhausted> {
        Ok(self.ask(from, false, Some(to))?.contains(to))
    }

    /// The vertices at which the pairs of `from` end, in ascending order.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn successors(&mut self, from: u32) -> Result<Vec<u32>, Exhausted> {
        Ok(self.ask(from, false, None)?.iter().collect())
    }

    /// The vertices at which the pairs of `to` begin, in ascending order.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn predecessors(&mut self, to: u32) -> Result<Vec<u32>, Exhausted> {
        Ok(self.ask(to, true, None)?.iter().collect())
    }

    /// The other ends of the pairs of `vertex`, or enough of them to tell whether `goal` is one.
    fn ask(
        &mut self,
        vertex: u32,
        backwards: bool,
        goal: Option<u32>,
    ) -> Result<DenseSet, Exhausted> {
        if vertex as usize >= self.problem.graph.vertex_count() {
            return Ok(DenseSet::new());
        }
        if self.solved_alone == 0 {
            match self.search(vertex, backwards, goal) {
                Err(exhausted) if exhausted.limit() == Limit::Work => {
                    self.directions = [None, None]
                }
                found => return found,
            }
        }
        self.solved_alone = self.solved_alone.saturating_add(1);
        let (alone, for_vertex) = (&mut Relation::default(), self.request_for(vertex, backwards));
        let pairs = match &mut self.all_pairs {
            Some(all) => all,
            all if self.solved_alone > plan::questions_to_solve_alone(&self.problem) => {
                all.insert(plan::pairs(&self.problem, &self.request)?.0)
            }
            _ => {
                *alone = plan::pairs(&self.problem, &for_vertex)?.0;
                alone
            }
        };
        Ok(match goal {
            Some(goal) => pairs.contains(vertex, goal).then_some(goal).into_iter().collect(),
            None if backwards => {
                pairs.sources().filter(|&from| pairs.contains(from, vertex)).collect()
            }
            None => pairs.successors(vertex).collect(),
        })
    }

    fn search(
        &mut self,
        vertex: u32,
        mut backwards: bool,
        goal: Option<u32>,
    ) -> Result<DenseSet, Exhausted> {
        if self.directions[usize::from(!backwards)].is_some() {
            let Problem { graph, fitted } = &self.problem;
            backwards ^= *self.is_symmetric.get_or_insert_with(|| {
                is_symmetric(graph, &fitted.alphabet, [false, true].map(|way| fitted.machine(way)))
            });
        }
        let solver = match self.directions[usize::from(backwards)].take() {
            Some(solver) => solver,
            None => plan::resumable(&self.problem, &self.request_for(vertex, backwards)),
        };
        let solver = self.directions[usize::from(backwards)].insert(solver);
        reached_by(solver, vertex, |target| Some(target) == goal)
    }

    fn request_for(&self, vertex: u32, backwards: bool) -> Request {
        let only = Some(DenseSet::from_iter([vertex]));
        let (sources, targets) = if backwards { (None, only) } else { (only, None) };
        Request { sources, targets, ..self.request.clone() }
    }
}
