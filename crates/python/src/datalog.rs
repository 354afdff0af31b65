//! Datalog programs, and their facts.

use std::sync::Arc;

use cflreach::cfl::Stream;
use cflreach::formats::datalog::{self, Evaluation, Output};
use cflreach::formats::{self, Text, read_grammar};
use cflreach_frontend::Listener;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::arrays::Ids;
use crate::errors::exception;
use crate::grammar::Grammar;
use crate::graph::{Graph, distinct_names};
use crate::job::{Job, Work};
use crate::pairs::Pairs;
use crate::questions::{Ends, engine_named};

#[pyclass(frozen, module = "cflreach._native")]
#[derive(Clone)]
pub(crate) struct Program {
    compiled: Arc<datalog::Program>,
    text: Arc<Text>,
}

impl Program {
    pub(crate) fn read(text: Text) -> Result<Self, formats::Error> {
        Ok(Self { compiled: datalog::Program::read(&text)?.into(), text: text.into() })
    }
}

#[pymethods]
impl Program {
    /// The relations that it asks for, each once.
    #[getter]
    fn outputs(&self) -> Vec<&str> {
        let mut names = Vec::new();
        for request in self.compiled.requests() {
            let name = self.compiled.name(request.relation);
            names.extend((!names.contains(&name)).then_some(name));
        }
        names
    }

    #[getter]
    fn input_files(&self) -> Vec<&str> {
        self.compiled.input_files().collect()
    }

    fn arity(&self, name: &str) -> PyResult<usize> {
        Ok(self.compiled.arity(self.compiled.relation(name).map_err(exception)?))
    }

    /// The same rules as a grammar, if they are all chains.
    fn grammar(&self, py: Python<'_>, job: &Job, start: Option<String>) -> PyResult<Grammar> {
        let text = Arc::clone(&self.text);
        job.run(py, "reading", move |_| Grammar::starting_at(read_grammar(&text)?, start, true))
    }
}

type Borrowing<'a> = datalog::Facts<'a>;

self_cell::self_cell! {
    struct Loaded {
        owner: Arc<datalog::Program>,
        #[covariant]
        dependent: Borrowing,
    }
}

#[pyclass(frozen, module = "cflreach._native")]
pub(crate) struct Facts(Arc<Loaded>);

#[derive(IntoPyObject)]
enum Held {
    Set(Ids),
    Pairs(Pairs),
}

impl Facts {
    pub(crate) fn load(
        work: &Work,
        program: Program,
        read: impl FnOnce(&datalog::Program) -> Result<datalog::Facts<'_>, formats::Error>,
    ) -> anyhow::Result<Self> {
        let loaded = Loaded::try_new(program.compiled, |program| read(program))?;
        loaded.borrow_dependent().warnings().iter().for_each(|warning| work.warn(warning));
        Ok(Self(loaded.into()))
    }
}

#[pymethods]
impl Facts {
    /// The program's constants are compared with the `names` of the vertices.
    #[new]
    fn new(
        py: Python<'_>,
        job: &Job,
        program: &Program,
        graph: &Graph,
        names: Vec<String>,
    ) -> PyResult<Self> {
        let (program, graph) = (program.clone(), graph.clone());
        job.run(py, "building", move |work| {
            Self::load(work, program, |program| {
                datalog::Facts::of_graph(
                    program,
                    graph.get(),
                    distinct_names(names),
                    graph.vocabulary(),
                )
            })
        })
    }

    #[getter]
    fn vertex_count(&self) -> usize {
        self.0.borrow_dependent().values().len()
    }

    fn names<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        PyList::new(py, self.0.borrow_dependent().values().iter())
    }

    fn id(&self, name: &str) -> Option<u32> {
        let facts = self.0.borrow_dependent();
        facts.vocabulary().vertex(facts.values(), name)
    }

    fn solve(
        &self,
        py: Python<'_>,
        job: &Job,
        relations: Vec<String>,
        ends: Ends,
        engine: &str,
    ) -> PyResult<Vec<Held>> {
        let (loaded, engine) = (Arc::clone(&self.0), engine_named(engine)?);
        job.run(py, "solving", move |work| {
            let relation = |name: &String| loaded.borrow_owner().relation(name);
            let relations = relations.iter().map(relation).collect::<Result<Vec<_>, _>>()?;
            let mut evaluation = Evaluation::new(loaded.borrow_dependent())
                .with_engine(engine)
                .with_distinct(ends.distinct)
                .with_budget(work.budget.clone());
            evaluation = ends.sources.into_iter().fold(evaluation, Evaluation::with_sources);
            evaluation = ends.targets.into_iter().fold(evaluation, Evaluation::with_targets);
            let outputs: Vec<Output<Stream>> = match relations[..] {
                [only] => vec![evaluation.stream(only)?],
                _ => evaluation.solve(&relations)?.into_iter().map(Into::into).collect(),
            };
            let held = outputs.into_iter().map(|output| match output {
                Output::Set(members) => Ok(Held::Set(members.into_iter().collect())),
                Output::Pairs(pairs) => Ok(Held::Pairs(Pairs::of_stream(pairs)?)),
            });
            held.collect()
        })
    }
}
