//! The questions about labelled graphs.

use std::sync::Arc;

use cflreach::cfl::{self, Brackets, Effort, Engine};
use cflreach::tc::ClosureBuilder;
use pyo3::prelude::*;

use crate::arrays::Ids;
use crate::choice::choose;
use crate::edges::Edges;
use crate::errors::exception;
use crate::grammar::Grammar;
use crate::graph::{Graph, with_one_label};
use crate::job::{Job, Work};
use crate::pairs::Pairs;

/// Which pairs are asked for. `None` is all vertices.
#[derive(Clone, FromPyObject)]
pub(crate) struct Ends {
    pub(crate) sources: Option<Vec<u32>>,
    pub(crate) targets: Option<Vec<u32>>,
    pub(crate) distinct: bool,
}

impl Ends {
    fn query<'a>(
        self,
        work: &Work,
        graph: &'a cfl::Graph,
        grammar: &'a cfl::Grammar,
    ) -> cfl::Query<'a> {
        let mut query = cfl::Query::new(graph, grammar).with_budget(work.budget.clone());
        query = self.sources.into_iter().fold(query, cfl::Query::with_sources);
        query = self.targets.into_iter().fold(query, cfl::Query::with_targets);
        query.with_distinct(self.distinct)
    }
}

pub(crate) fn engine_named(name: &str) -> PyResult<Engine> {
    let engines = [
        ("auto", Engine::Auto),
        ("closure", Engine::Closure),
        ("tiles", Engine::Tiles),
        ("fastset", Engine::FastSet),
        ("naive", Engine::Naive),
    ];
    choose("engine", name, &engines)
}

#[pyfunction]
pub(crate) fn query(
    py: Python<'_>,
    job: &Job,
    graph: &Graph,
    grammar: &Grammar,
    ends: Ends,
    engine: &str,
) -> PyResult<Pairs> {
    let (graph, grammar, engine) = (graph.clone(), grammar.shared(), engine_named(engine)?);
    job.run(py, "solving", move |work| {
        let query = ends.query(work, graph.get(), &grammar).with_engine(engine);
        Ok(Pairs::of_stream(query.stream()?)?)
    })
}

#[pyfunction]
pub(crate) fn slice(
    py: Python<'_>,
    job: &Job,
    graph: &Graph,
    grammar: &Grammar,
    ends: Ends,
) -> PyResult<Edges> {
    let (graph, grammar) = (graph.clone(), grammar.shared());
    job.run(py, "solving", move |work| {
        let edges = ends.query(work, graph.get(), &grammar).slice()?;
        Ok(Edges::listed(graph, edges.into_iter().map(|edge| (edge, false))))
    })
}

#[pyfunction]
pub(crate) fn path(
    py: Python<'_>,
    job: &Job,
    graph: &Graph,
    grammar: &Grammar,
    pair: (u32, u32),
    shortest: bool,
) -> PyResult<Option<Edges>> {
    let (graph, grammar) = (graph.clone(), grammar.shared());
    job.run(py, "solving", move |work| {
        let query = cfl::Query::new(graph.get(), &grammar).with_budget(work.budget.clone());
        let search = if shortest { cfl::Query::shortest_witness } else { cfl::Query::witness };
        let found = search(&query, pair.0, pair.1)?;
        Ok(found.map(|witness| Edges::derived(graph, witness)))
    })
}

/// It is put as a query, whose answer has the same shared rows and the same way out of too many.
#[pyfunction]
pub(crate) fn closure(
    py: Python<'_>,
    job: &Job,
    graph: &Graph,
    ends: Ends,
    strict: bool,
) -> PyResult<Pairs> {
    let graph = graph.clone();
    job.run(py, "solving", move |work| {
        let edges = graph.get().edges().map(|edge| (edge.from, edge.to));
        let plain = with_one_label(graph.get().vertex_count(), edges, "edge");
        let grammar = if strict { "S -> edge+" } else { "S -> edge*" }.parse()?;
        Ok(Pairs::of_stream(ends.query(work, &plain, &grammar).stream()?)?)
    })
}

#[pyfunction]
pub(crate) fn reduction(py: Python<'_>, job: &Job, graph: &Graph) -> PyResult<(Ids, Ids)> {
    let graph = graph.clone();
    job.run(py, "solving", move |work| {
        let edges = Vec::from_iter(graph.get().edges().map(|edge| (edge.from, edge.to)));
        let builder = ClosureBuilder::new().with_budget(work.budget.clone());
        let closure = builder.of_edges(graph.get().vertex_count(), &edges)?;
        Ok(closure.reduction_within(&work.budget)?.into_iter().unzip())
    })
}

/// A graph, and the languages that one path must be in.
#[pyclass(frozen, module = "cflreach._native")]
#[derive(Clone)]
pub(crate) struct Intersection {
    graph: Graph,
    grammars: Vec<Arc<cfl::Grammar>>,
    brackets: Brackets,
}

#[pymethods]
impl Intersection {
    #[new]
    fn new(
        graph: &Graph,
        grammars: Vec<PyRef<'_, Grammar>>,
        brackets: Vec<(String, String)>,
    ) -> PyResult<Self> {
        let add_kind = |all: Brackets, (open, close): &(String, String)| all.with_kind(open, close);
        Ok(Self {
            graph: graph.clone(),
            grammars: grammars.iter().map(|grammar| grammar.shared()).collect(),
            brackets: brackets.iter().try_fold(Brackets::new(), add_kind).map_err(exception)?,
        })
    }

    fn unmatched_brackets(&self) -> Vec<&str> {
        self.brackets.unmatched(self.graph.get())
    }

    /// The certain pairs, and the possible ones.
    fn solve(
        &self,
        py: Python<'_>,
        job: &Job,
        ends: Ends,
        effort: &str,
    ) -> PyResult<(Pairs, Pairs)> {
        let efforts = [("quick", Effort::Quick), ("full", Effort::Full)];
        let (this, effort) = (self.clone(), choose("effort", effort, &efforts)?);
        job.run(py, "solving", move |work| {
            let mut question = this.question(work).with_effort(effort).with_distinct(ends.distinct);
            question = ends.sources.into_iter().fold(question, cfl::Intersection::with_sources);
            question = ends.targets.into_iter().fold(question, cfl::Intersection::with_targets);
            let bounds = question.solve()?;
            Ok((
                Pairs::of_rows(bounds.certain().clone()),
                Pairs::of_rows(bounds.possible().clone()),
            ))
        })
    }

    fn path(&self, py: Python<'_>, job: &Job, pair: (u32, u32)) -> PyResult<Option<Edges>> {
        let this = self.clone();
        job.run(py, "solving", move |work| {
            let found = this.question(work).path(pair.0, pair.1)?;
            let walks = found.map(|path| path.into_iter().map(|walk| (walk.edge, walk.backwards)));
            Ok(walks.map(|walks| Edges::listed(this.graph, walks)))
        })
    }
}

impl Intersection {
    fn question(&self, work: &Work) -> cfl::Intersection<'_> {
        let grammars = self.grammars.iter().map(|grammar| &**grammar);
        grammars
            .fold(cfl::Intersection::new(self.graph.get()), cfl::Intersection::with_grammar)
            .with_brackets(self.brackets.clone())
            .with_budget(work.budget.clone())
    }
}
