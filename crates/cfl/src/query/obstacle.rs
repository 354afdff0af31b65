//! Why a pair is not in the answer.

use std::collections::VecDeque;
use std::sync::Arc;

use cflreach_fastset::{DenseSet, Exhausted};

use super::Query;
use crate::graph::Neighbour;
use crate::problem::{Fitted, Problem};
use crate::request::Request;
use crate::{Alphabet, EdgeWalk, plan};

/// What keeps the two vertices of a pair apart. See [`Query::obstacle`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// No path joins them, whatever its labels.
    Unconnected,
    /// The beginning of a word gets to the target, but no whole word does.
    Unfinished,
    /// No word begins with a path to the target.
    Refused {
        /// Of the vertices that the beginning of a word gets to, one that is nearest to the target.
        reached: u32,
        /// The next step from there, with which no word goes on.
        step: EdgeWalk,
        /// How many edges are left from `reached`.
        remaining: u32,
    },
}

impl Query<'_> {
    /// Why no accepted path leads from `from` to `to`, given that none does. A path may go against those edges
    /// that the grammar can walk backwards. It costs a query from `from` for the prefixes of the grammar's words.
    ///
    /// ```
    /// use cflreach_cfl::{Graph, Obstacle, Query};
    ///
    /// let graph: Graph = [(0, 1, "call_1"), (1, 2, "ret_2"), (2, 3, "a")].into_iter().collect();
    /// let grammar = "S -> (a | call_i S ret_i)*".parse()?;
    /// let query = Query::new(&graph, &grammar);
    /// assert!(matches!(query.obstacle(0, 3)?, Obstacle::Refused { reached: 1, remaining: 2, .. }));
    /// assert_eq!((query.obstacle(0, 1)?, query.obstacle(1, 0)?), (Obstacle::Unfinished, Obstacle::Unconnected));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// The budget runs out.
    pub fn obstacle(&self, from: u32, to: u32) -> Result<Obstacle, Exhausted> {
        let graph = self.problem.graph;
        if from.max(to) as usize >= graph.vertex_count() {
            return Ok(Obstacle::Unconnected);
        }
        let nearest_first = self.steps_towards(to);
        if from != to && nearest_first.iter().all(|step| step.0 != from) {
            return Ok(Obstacle::Unconnected);
        }
        let prefixes = self.grammar().prefixes();
        let alphabet = Arc::new(Alphabet::new(graph, &prefixes));
        let (sources, budget) = (Some(DenseSet::from_iter([from])), self.request.budget.clone());
        let problem = Problem { graph, fitted: Fitted::new(prefixes, alphabet) };
        let (pairs, _) = plan::pairs(&problem, &Request { sources, budget, ..Request::default() })?;
        let is_reached = |vertex| vertex == from || pairs.contains(from, vertex);
        Ok(match nearest_first.into_iter().find(|step| is_reached(step.0)) {
            Some((reached, step, remaining)) if !is_reached(to) => {
                Obstacle::Refused { reached, step, remaining }
            }
            _ => Obstacle::Unfinished,
        })
    }

    /// Each other vertex with a path to `target`, with the first step and the length of a shortest one.
    fn steps_towards(&self, target: u32) -> Vec<(u32, EdgeWalk, u32)> {
        let (graph, reversed) = (self.problem.graph, self.grammar().directions());
        let goes_backwards = |label| {
            let matches = self.problem.alphabet().of(label).0;
            matches.iter().any(|&(terminal, against)| reversed.contains(&(terminal, !against)))
        };
        let (mut steps, mut seen) = (Vec::new(), DenseSet::from_iter([target]));
        let mut waiting = VecDeque::from([(target, 0)]);
        while let Some((end, length)) = waiting.pop_front() {
            for backwards in [false, true] {
                for &Neighbour { vertex, label } in graph.neighbours(end, !backwards) {
                    if (!backwards || goes_backwards(label)) && seen.insert(vertex) {
                        let step =
                            EdgeWalk::new(vertex, Neighbour { vertex: end, label }, backwards);
                        steps.push((vertex, step, length + 1));
                        waiting.push_back((vertex, length + 1));
                    }
                }
            }
        }
        steps
    }
}
