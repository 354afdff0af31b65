//! Many small questions about one problem.

use std::borrow::Cow;

use std::ops::ControlFlow;

use cflreach_fastset::{Budget, DenseSet, Exhausted, Relation};
use cflreach_summarize::nested;
use cflreach_support::Id;

use crate::attempt::{Stop, closure_solver};
use crate::machine::is_symmetric;
use crate::plan::{Attempt, Question};
use crate::product::{Node, Product};
use crate::tuning::Tuning;
use crate::{Engine, Grammar, Graph, Query};

/// Where summaries are too many to keep, this many questions are solved each on its own. After that
/// all pairs are found once, which on the networks of the corpus costs about as much as a few.
const ALONE_UP_TO: u32 = 4;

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
    graph: &'a Graph,
    grammar: Cow<'a, Grammar>,
    budget: Budget,
    /// Forwards and backwards, each made when it is first needed.
    directions: [Option<nested::Solver<Product<'a>>>; 2],
    is_symmetric: Option<bool>,
    /// How many questions there have been since closure gave up.
    solved_alone: u32,
    all_pairs: Option<Relation>,
    tuning: Tuning,
}

impl<'a> Solver<'a> {
    /// A solver without limits, which has done nothing yet.
    pub fn new(graph: &'a Graph, grammar: &'a Grammar) -> Self {
        Self::unsolved(graph, grammar.for_graph(graph))
    }

    fn unsolved(graph: &'a Graph, grammar: Cow<'a, Grammar>) -> Self {
        Self {
            graph,
            grammar,
            budget: Budget::new(),
            directions: [None, None],
            is_symmetric: None,
            solved_alone: 0,
            all_pairs: None,
            tuning: Tuning::default(),
        }
    }

    /// Sets one budget for all later questions, and forgets what was found so far.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, tuning: self.tuning, ..Self::unsolved(self.graph, self.grammar) }
    }

    /// As [`Query::with_tuning`], and like it no part of the stable API.
    #[doc(hidden)]
    #[must_use]
    pub fn with_tuning(self, tuning: Tuning) -> Self {
        Self { tuning, ..self }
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
        if vertex as usize >= self.graph.vertex_count() {
            return Ok(DenseSet::new());
        }
        if self.solved_alone == 0 {
            match self.search(vertex, backwards, goal).map_err(Stop::from) {
                Ok(found) => return Ok(found),
                Err(Stop::Exhausted(exhausted)) => return Err(exhausted),
                Err(Stop::GaveUp) => self.directions = [None, None],
            }
        }
        self.solved_alone = self.solved_alone.saturating_add(1);
        let query = Query::new(self.graph, &self.grammar).with_budget(self.budget.clone());
        let query = query.with_tuning(self.tuning.clone());
        let alone;
        let pairs = match &mut self.all_pairs {
            Some(all) => &*all,
            all if self.solved_alone > ALONE_UP_TO => all.insert(query.solve()?.into_relation()),
            _ => {
                let query = if backwards {
                    query.with_targets([vertex])
                } else {
                    query.with_sources([vertex])
                };
                alone = query.solve()?.into_relation();
                &alone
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
            backwards ^=
                *self.is_symmetric.get_or_insert_with(|| is_symmetric(self.graph, &self.grammar));
        }
        let solver = self.directions[usize::from(backwards)].get_or_insert_with(|| {
            let start = DenseSet::from_iter([vertex]);
            let (sources, targets) =
                if backwards { (None, Some(&start)) } else { (Some(&start), None) };
            let (graph, grammar, tuning) = (self.graph, &*self.grammar, &self.tuning);
            let (plan, product) =
                Question { graph, grammar, engine: Engine::Auto, sources, targets, tuning }.plan();
            let settings = plan.attempts().iter().find_map(|attempt| match *attempt {
                Attempt::Closure { method, summaries_per_size } => {
                    Some((method, summaries_per_size))
                }
                _ => None,
            });
            closure_solver(product, settings.unwrap_or_default(), tuning, &self.budget)
        });
        let root = solver.graph_mut().root(vertex);
        targets(solver, root, |target| Some(target) == goal)
    }
}

/// The targets of `root`, of those met until `is_last` says so.
pub(crate) fn targets(
    solver: &mut nested::Solver<Product<'_>>,
    root: Node,
    mut is_last: impl FnMut(u32) -> bool,
) -> Result<DenseSet, Exhausted> {
    let mut found = DenseSet::new();
    let _ = solver.search([root.to_u32()], |target| {
        if found.insert(target) && is_last(target) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    })?;
    Ok(found)
}
