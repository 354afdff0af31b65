//! Datalog programs, and their facts.

use std::sync::Arc;

use cflreach::formats::datalog::{self, Output};
use cflreach::formats::{self, Text};
use cflreach_frontend::Listener;
use cflreach_frontend::datalog::{self as question, Answer, Narrowing, Tuples};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::arrays::Ids;
use crate::datalog_run::{Fields, fields_of};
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
}

impl Program {
    pub(crate) fn read(text: Text) -> Result<Self, formats::Error> {
        Ok(Self { compiled: question::read_program(&text)?.into() })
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

    fn is_given_as_pairs(&self, name: &str) -> PyResult<bool> {
        Ok(question::is_given_as_pairs(
            &self.compiled,
            self.compiled.relation(name).map_err(exception)?,
        ))
    }

    /// The same rules as a grammar, if they are all chains.
    fn grammar(&self, py: Python<'_>, job: &Job, start: Option<String>) -> PyResult<Grammar> {
        let program = Arc::clone(&self.compiled);
        job.run(py, "reading", move |_| {
            let start = start.map(|name| program.relation(&name)).transpose()?;
            Grammar::starting_at(
                program.rules().to_grammar(start.map(Into::into)).map_err(formats::Error::from)?,
                None,
            )
        })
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
    Tuples(Vec<Fields>),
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
            let narrowing = Narrowing {
                sources: ends.sources,
                targets: ends.targets,
                is_distinct: ends.distinct,
                engine,
            };
            let answers = question::ask(
                loaded.borrow_dependent(),
                &relations,
                narrowing,
                work.budget.clone(),
                work,
            )?;
            let held = answers.into_iter().map(|answer| match answer {
                Answer::Vertices(Output::Set(members)) => {
                    Ok(Held::Set(members.into_iter().collect()))
                }
                Answer::Vertices(Output::Pairs(pairs)) => Ok(Held::Pairs(Pairs::of_stream(pairs)?)),
                Answer::Tuples(Tuples { model, relation }) => {
                    Ok(Held::Tuples(fields_of(&model, relation, &work.budget)?))
                }
            });
            held.collect()
        })
    }
}
