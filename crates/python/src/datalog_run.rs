//! A Datalog program that is run as Soufflé runs it.

use std::path::PathBuf;
use std::sync::Arc;

use cflreach::Budget;
use cflreach::datalog::{Directive, Model, RelationId};
use cflreach::formats::Text;
use cflreach_frontend::datalog::{self as question, Setup};
use pyo3::prelude::*;

use crate::job::Job;

/// About what a field takes, here and then as an object of Python.
const FIELD_BYTES: usize = 100;

#[derive(IntoPyObject)]
pub(crate) enum Field {
    Whole(i128),
    Float(f64),
    Text(String),
}

pub(crate) type Fields = Vec<Field>;

/// The tuples of a relation, with numbers for the columns that are declared so.
pub(crate) fn fields_of(
    model: &Model,
    relation: RelationId,
    budget: &Budget,
) -> anyhow::Result<Vec<Fields>> {
    let (program, mut tuples) = (model.program(), Vec::new());
    let count = usize::try_from(model.len(relation)?).unwrap_or(usize::MAX);
    budget.check(count.saturating_mul(FIELD_BYTES * program.arity(relation)))?;
    let field = |(column, &id): (usize, &u32)| {
        let text = model.values().name(id);
        let number = || match program.is_float(relation, column) {
            true => text.parse().ok().map(Field::Float),
            false => text.parse().ok().map(Field::Whole),
        };
        program
            .is_numeric(relation, column)
            .then(number)
            .flatten()
            .unwrap_or_else(|| Field::Text(text.to_string()))
    };
    model.for_each(relation, |tuple| tuples.push(tuple.iter().enumerate().map(field).collect()))?;
    Ok(tuples)
}

#[pyclass(frozen, module = "cflreach._native")]
pub(crate) struct DatalogRun(Arc<question::Run>);

#[pymethods]
impl DatalogRun {
    /// `program` is a name and a text. A relation of `given` is not read from its file.
    #[new]
    fn new(
        py: Python<'_>,
        job: &Job,
        program: (String, String),
        folders: (PathBuf, Vec<PathBuf>),
        macros: Vec<String>,
        given: Vec<(String, Vec<Vec<String>>)>,
    ) -> PyResult<Self> {
        job.run(py, "reading", move |work| {
            let setup = Setup { facts: folders.0, includes: folders.1, macros, given };
            let program = setup.program(&Text::new(program.0, program.1), work)?;
            Ok(Self(setup.load(&program, &work.budget, work)?.into()))
        })
    }

    #[getter]
    fn outputs(&self) -> Vec<&str> {
        let program = self.0.program();
        program.outputs().iter().map(Directive::relation).map(|id| program.name(id)).collect()
    }

    fn solve(&self, py: Python<'_>, job: &Job, names: Vec<String>) -> PyResult<Vec<Vec<Fields>>> {
        let run = Arc::clone(&self.0);
        job.run(py, "solving", move |work| {
            let relations =
                names.iter().map(|name| run.relation(name)).collect::<anyhow::Result<Vec<_>>>()?;
            let solved = run.solve(&relations, work.budget.clone(), work)?;
            relations
                .into_iter()
                .map(|relation| fields_of(&solved.0, relation, &work.budget))
                .collect()
        })
    }

    fn why(
        &self,
        py: Python<'_>,
        job: &Job,
        name: String,
        fields: Vec<String>,
    ) -> PyResult<Option<String>> {
        let run = Arc::clone(&self.0);
        job.run(py, "solving", move |work| {
            Ok(run.why(&name, &fields, work.budget.clone())?.map(|it| it.to_string()))
        })
    }
}
