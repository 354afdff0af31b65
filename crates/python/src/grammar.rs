//! Grammars, property paths and presets.

use std::borrow::Cow;
use std::sync::Arc;

use cflreach::cfl::{self, Notation, Preset};
use cflreach_frontend::query::add_absent_terms;
use cflreach_frontend::{fitted, starting_at};
use pyo3::prelude::*;

use crate::graph::Graph;
use crate::job::Job;

#[pyclass(frozen, module = "cflreach._native")]
pub(crate) struct Grammar(pub(crate) Arc<cfl::Grammar>);

impl Grammar {
    pub(crate) fn starting_at(
        grammar: cfl::Grammar,
        start: Option<String>,
    ) -> anyhow::Result<Self> {
        Ok(Self(starting_at(grammar, start.as_deref(), false)?.into()))
    }

    pub(crate) fn shared(&self) -> Arc<cfl::Grammar> {
        Arc::clone(&self.0)
    }
}

#[pymethods]
impl Grammar {
    /// The grammar as it reads for `graph`. Its likely slips get a warning.
    fn fitted(&self, py: Python<'_>, job: &Job, graph: &Graph) -> PyResult<Self> {
        let (grammar, graph) = (self.shared(), graph.clone());
        job.run(py, "matching labels", move |work| {
            Ok(Self(fitted(&grammar, graph.get(), graph.vocabulary(), work)?.into()))
        })
    }

    /// Whether `graph`, which was read without a grammar, is what reading it with this one would give.
    fn suits(&self, py: Python<'_>, graph: &Graph) -> bool {
        py.detach(|| graph.file().is_some_and(|file| file.suits(&self.0)))
    }

    /// `graph` with those of `names` that the empty path of SPARQL joins, if it lacks any.
    fn with_terms(
        &self,
        py: Python<'_>,
        job: &Job,
        graph: &Graph,
        names: Vec<String>,
    ) -> PyResult<Option<Graph>> {
        let (grammar, graph) = (self.shared(), graph.clone());
        job.run(py, "matching labels", move |work| {
            let Some(mut file) = graph.file().map(Cow::Borrowed) else { return Ok(None) };
            add_absent_terms(&mut file, &grammar, &names, work);
            Ok(matches!(file, Cow::Owned(_)).then(|| Graph::of_file(file.into_owned())))
        })
    }

    #[getter]
    fn start(&self) -> &str {
        self.0.name(self.0.start())
    }

    #[getter]
    fn terminals(&self) -> Vec<&str> {
        self.0.terminals().map(|terminal| self.0.name(terminal)).collect()
    }

    #[getter]
    fn rules(&self) -> String {
        self.0.to_string()
    }

    #[getter]
    fn is_path(&self) -> bool {
        self.0.notation() == Notation::Path
    }

    #[getter]
    fn has_wildcard(&self) -> bool {
        self.0.terminals().any(|terminal| self.0.excluded(terminal).is_some())
    }
}

/// The name and the summary of each.
#[pyfunction]
pub(crate) fn presets() -> Vec<(&'static str, &'static str)> {
    Preset::all().iter().map(|preset| (preset.name(), preset.summary())).collect()
}
