//! Paths that spell a word of several grammars at once. docs/algorithms/intersection.md explains the
//! method.
//!
//! One language runs as it does in a query, and a finite [`guard`] stands in for the others. A
//! *lenient* guard lets too many paths pass, so it rules pairs out, and its slice removes edges. A
//! *strict* one lets too few pass, so it proves pairs. [`refine`] alternates between the two on one
//! [`case`], and [`rounds`] splits the cases that stay undecided.

mod bounds;
mod brackets;
mod case;
mod guard;
mod guarded;
mod ladder;
mod language;
mod pairs;
mod refine;
mod rounds;
mod run;
mod stacks;

use std::sync::Arc;

use cflreach_fastset::{Budget, Exhausted};

pub use self::bounds::Bounds;
pub use self::brackets::Brackets;
use self::case::Case;
use self::language::Language;
use self::refine::{Refinement, Views};
use self::run::View;
use crate::problem::Problem;
use crate::request::Request;
use crate::{EdgeWalk, Grammar, Graph, plan};

/// How hard an [`Intersection`] tries to decide its pairs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Effort {
    /// Refines all pairs together. It costs some tens of queries.
    #[default]
    Quick,
    /// Goes on with each source and then each pair alone, on all threads. It stops after a fixed
    /// amount of work: about a minute of one core, and 4 ms more for each vertex and edge.
    Full,
}

/// Which pairs of vertices are joined by one path that spells a word of each of several grammars?
///
/// That is undecidable, so the answer is two [`Bounds`]: the pairs that are certain, and those that
/// could not be ruled out. The method extends mutual refinement (Ding and Zhang, "Mutual refinements
/// of context-free language reachability", SAS 2023).
///
/// ```
/// use cflreach_cfl::{Brackets, Graph, Intersection};
///
/// // The calls match on both ways from 0, but the fields only on the way to 4.
/// let edges = [(0, 1, "call_1"), (1, 2, "put_7"), (2, 3, "ret_1"), (3, 4, "get_7"), (3, 5, "get_8")];
/// let graph: Graph = edges.into_iter().collect();
/// let brackets = Brackets::new().with_kind("call", "ret")?.with_kind("put", "get")?;
///
/// let question = Intersection::new(&graph).with_brackets(brackets).with_distinct(true);
/// let bounds = question.solve()?;
/// assert!(bounds.is_exact() && bounds.certain().iter().eq([(0, 4)]));
/// assert_eq!(question.path(0, 4)?.map(|path| path.len()), Some(4));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Intersection<'a> {
    graph: &'a Graph,
    grammars: Vec<&'a Grammar>,
    brackets: Brackets,
    effort: Effort,
    request: Request,
}

impl<'a> Intersection<'a> {
    /// All pairs that any path joins, with quick effort and without limits.
    pub fn new(graph: &'a Graph) -> Self {
        Self {
            graph,
            grammars: Vec::new(),
            brackets: Brackets::new(),
            effort: Effort::default(),
            request: Request::default(),
        }
    }

    /// The path must also spell a word of `grammar`. All grammars walk each edge in the same direction.
    pub fn with_grammar(mut self, grammar: &'a Grammar) -> Self {
        self.grammars.push(grammar);
        self
    }

    /// The path must also be balanced in each kind of `brackets`. This proves more pairs than a grammar
    /// for each kind would.
    pub fn with_brackets(mut self, brackets: Brackets) -> Self {
        self.brackets = brackets;
        self
    }

    /// Sets how hard it tries.
    pub fn with_effort(mut self, effort: Effort) -> Self {
        self.effort = effort;
        self
    }

    /// Whether to leave out the pairs (v, v).
    pub fn with_distinct(mut self, is_distinct: bool) -> Self {
        self.request.is_distinct = is_distinct;
        self
    }

    /// Keeps only pairs that begin at one of `vertices`.
    pub fn with_sources(mut self, vertices: impl IntoIterator<Item = u32>) -> Self {
        self.request.sources = Some(self.graph.vertex_set(vertices));
        self
    }

    /// Keeps only pairs that end at one of `vertices`.
    pub fn with_targets(mut self, vertices: impl IntoIterator<Item = u32>) -> Self {
        self.request.targets = Some(self.graph.vertex_set(vertices));
        self
    }

    /// Keeps only pairs from one of `sources` to one of `targets`, where `None` is all vertices.
    pub fn with_ends(mut self, sources: Option<&[u32]>, targets: Option<&[u32]>) -> Self {
        self.request.set_ends(self.graph, sources, targets);
        self
    }

    /// Limits memory and time.
    pub fn with_budget(mut self, budget: Budget) -> Self {
        self.request.budget = budget;
        self
    }

    /// Finds the bounds. Beside the cost that [`Effort`] states, it takes at worst time linear in
    /// the pairs of the first grammar, and far less where rows are much alike.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn solve(&self) -> Result<Bounds, Exhausted> {
        self.refine(false, |cases, budget| Bounds::of(&cases, budget))
    }

    /// One path from `from` to `to` that satisfies every grammar, if full effort on this pair alone
    /// finds one. It need not be the shortest.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn path(&self, from: u32, to: u32) -> Result<Option<Vec<EdgeWalk>>, Exhausted> {
        let pair = self.clone().with_sources([from]).with_targets([to]).with_effort(Effort::Full);
        pair.refine(true, |cases, _| Ok(cases.into_iter().find_map(Refinement::into_path)))
    }

    fn refine<T>(
        &self,
        keeps_path: bool,
        read: impl FnOnce(Vec<Refinement<'_>>, &Budget) -> Result<T, Exhausted>,
    ) -> Result<T, Exhausted> {
        let Self { graph, brackets, .. } = self;
        let compile = |grammar: &&Grammar| Language::new(Problem::new(graph, grammar).fitted);
        let mut languages: Vec<_> = self.grammars.iter().map(compile).collect();
        languages.extend(brackets.languages(graph));
        if languages.is_empty() {
            languages.push(brackets.nested_language(graph));
        }
        let complete = (0..languages.len()).map(|main| View {
            main: &languages[main],
            others: languages[..main].iter().chain(&languages[main + 1..]).collect(),
        });
        let nested = (brackets.kind_count() > 1).then(|| brackets.nested_language(graph));
        let partial = nested
            .iter()
            .map(|main| View { main, others: languages[..self.grammars.len()].iter().collect() });
        let views = Views { complete: complete.collect(), partial: partial.collect() };

        // All shares that are made from this one count their memory together.
        let budget = self.request.budget.shares().next().expect("endless");
        let whole =
            Refinement::new(self.whole_case(&views.complete[0], &budget)?, &views, keeps_path);
        read(rounds::refine(whole, self.effort, &budget)?, &budget)
    }

    /// The case in which all pairs of one language are open.
    fn whole_case(&self, view: &View<'_>, budget: &Budget) -> Result<Case, Exhausted> {
        let problem = Problem { graph: self.graph, fitted: Arc::clone(&view.main.fitted) };
        let request = Request { budget: budget.clone(), ..self.request.clone() };
        let (open, _) = plan::pairs(&problem, &request)?;
        budget.check(0)?;
        Ok(Case::whole(self.graph, open))
    }
}
