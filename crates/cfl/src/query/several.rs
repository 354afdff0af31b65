//! The answers for several start symbols.
//!
//! Where some are solved together, each gets a copy of each source, with one edge to the original that only its words
//! may begin with. The rows of those copies are its answer.

use std::sync::Arc;

use cflreach_fastset::{Budget, Exhausted, Relation};
use cflreach_support::threads;

use super::Query;
use crate::alphabet::PRIVATE_MARK;
use crate::problem::{Fitted, Problem};
use crate::request::{Request, is_among};
use crate::{Alphabet, Edge, GrammarError, Graph, Symbol, plan};

fn mark(position: usize) -> String {
    format!("{PRIVATE_MARK}{position}")
}

impl Query<'_> {
    /// The nonterminal called `name`, for [`solve_each`](Self::solve_each).
    ///
    /// # Errors
    /// There is none.
    pub fn head(&self, name: &str) -> Result<Symbol, GrammarError> {
        self.grammar().head(name)
    }

    /// The pairs of each of `starts`, where those that have a recursive nonterminal in common are solved
    /// together. The graph is copied for that.
    ///
    /// ```
    /// use cflreach_cfl::{Graph, Query};
    ///
    /// let graph: Graph = [(0, 1, "a"), (1, 2, "b"), (2, 3, "c")].into_iter().collect();
    /// let grammar = "S -> T c; T -> a T? b".parse()?;
    /// let query = Query::new(&graph, &grammar);
    /// let answers = query.solve_each(&[query.head("S")?, query.head("T")?])?;
    /// assert!(answers[0].iter().eq([(0, 3)]) && answers[1].iter().eq([(0, 2)]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// The budget runs out.
    ///
    /// # Panics
    /// It may, if a symbol is not from [`head`](Self::head).
    pub fn solve_each(&self, starts: &[Symbol]) -> Result<Vec<Relation>, Exhausted> {
        // All copies must have numbers.
        let room = (u32::MAX as usize / self.problem.graph.vertex_count().max(1)).saturating_sub(1);
        let groups = plan::starts_to_solve_together(self.grammar(), starts);
        let (graph, alphabet) = (self.problem.graph, self.problem.alphabet());
        // Each solve reads the edges, and the grammar may know few of them.
        let matched = || graph.edges().filter(|edge| !alphabet.of(edge.label).0.is_empty());
        let is_worth_copying = groups.len() > 2 && 2 * matched().count() < graph.edge_count();
        let copy = is_worth_copying.then(|| Graph::of_edges(graph.vertex_count(), matched()));
        let solve = |(positions, share): (&[usize], Budget)| {
            let query = self.clone().with_budget(share.clone());
            let found = match Vec::from_iter(positions.iter().map(|&at| starts[at]))[..] {
                [start] => vec![query.solve_from(start, copy.as_ref().unwrap_or(graph))?],
                ref several => query.solve_copies(several)?,
            };
            // Those that were solved together share their rows.
            share.check(found[0].heap_bytes())?;
            Ok(Vec::from_iter(positions.iter().copied().zip(found)))
        };
        let jobs = groups.iter().flat_map(|group| group.chunks(room.max(1)));
        let solved =
            threads::map(u64::MAX, jobs.zip(self.request.budget.shares()).collect(), solve);
        let mut answers = vec![Relation::default(); starts.len()];
        for found in solved {
            found?.into_iter().for_each(|(at, pairs)| answers[at] = pairs);
        }
        Ok(answers)
    }

    fn solve_from(&self, start: Symbol, graph: &Graph) -> Result<Relation, Exhausted> {
        let alphabet = Arc::clone(&self.problem.fitted.alphabet);
        let fitted = Fitted::new(self.grammar().starting_at(start), alphabet);
        Ok(plan::pairs(&Problem { graph, fitted }, &self.request)?.0)
    }

    fn solve_copies(&self, starts: &[Symbol]) -> Result<Vec<Relation>, Exhausted> {
        let (Self { problem, request }, original) = (self, self.problem.graph);
        let count = original.vertex_count() as u32;
        let first_copy = |position: usize| (position as u32 + 1) * count;
        let is_source = |&vertex: &u32| is_among(request.sources.as_ref(), vertex);
        let (mut builder, mut copies) = (original.to_builder(), Vec::new());
        for position in 0..starts.len() {
            let label = builder.label(&mark(position), None);
            for vertex in original.vertices().filter(is_source) {
                builder.add_edge(first_copy(position) + vertex, vertex, label);
                copies.push(first_copy(position) + vertex);
            }
            request.budget.check(copies.len() * size_of::<Edge>())?;
        }
        let graph = builder.build_with(original.edges().map(|it| (it.from, it.to, it.label)));
        let grammar = problem.grammar().with_marked_starts(starts, mark);
        let alphabet = Arc::new(Alphabet::new(&graph, &grammar));
        let sources = request.sources.as_ref().map(|_| copies.into_iter().collect());
        let (all, _) = plan::pairs(
            &Problem { graph: &graph, fitted: Fitted::new(grammar, alphabet) },
            &Request { sources, is_distinct: false, ..request.clone() },
        )?;
        let answer = |position| all.rows_of(first_copy(position)..first_copy(position) + count);
        let answers = (0..starts.len()).map(answer);
        Ok(answers
            .map(|pairs| if request.is_distinct { pairs.distinct() } else { pairs })
            .collect())
    }
}
