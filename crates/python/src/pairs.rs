//! The pairs of an answer, in the form in which they were found.

use std::sync::{Arc, Mutex};

use cflreach::cfl::{NewPairs, Relation, Stream};
use cflreach::tc::Condensation;
use cflreach::{Budget, Exhausted};
use cflreach_frontend::choices::PER;
use cflreach_frontend::{closure, counts};
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyList};

use crate::arrays::Ids;
use crate::arrow::{self, ROWS_AT_ONCE};
use crate::choice::choose;
use crate::job::{Job, Work, lock};

type Remaining<'a> = Box<dyn Iterator<Item = (u32, u32)> + Send + 'a>;

#[pyclass(frozen, module = "cflreach._native")]
pub(crate) struct Pairs {
    #[pyo3(get)]
    count: u64,
    held: Arc<Held>,
}

enum Held {
    Rows(Relation),
    /// Rows that did not fit. The budget has no limits, as a block is linear in the graph.
    Condensed(Condensation, Budget),
    New(NewPairs),
}

impl Pairs {
    pub(crate) fn of_rows(rows: Relation) -> Self {
        Self { count: rows.count(), held: Held::Rows(rows).into() }
    }

    pub(crate) fn of_stream(stream: Stream) -> Result<Self, Exhausted> {
        let count = stream.count()?;
        let held = match stream.into_relation() {
            Ok(rows) => Held::Rows(rows),
            Err(condensation) => Held::Condensed(*condensation, Budget::new()),
        };
        Ok(Self { count, held: held.into() })
    }

    pub(crate) fn of_closure(pairs: closure::Pairs, work: &Work) -> anyhow::Result<Self> {
        let pairs = match pairs {
            closure::Pairs::Rows(rows) => return Ok(Self::of_stream(*rows)?),
            closure::Pairs::Condensed(pairs) => pairs,
        };
        // Rows that are one block anyway answer quicker.
        if let [Ok(only)] = &mut Vec::from_iter(pairs.blocks(&work.budget).take(2))[..] {
            return Ok(Self::of_rows(std::mem::take(only)));
        }
        Ok(Self {
            count: pairs.count(&work.budget)?,
            held: Held::Condensed(pairs, Budget::new()).into(),
        })
    }

    pub(crate) fn of_change(pairs: NewPairs) -> Self {
        Self { count: pairs.count(), held: Held::New(pairs).into() }
    }
}

#[pymethods]
impl Pairs {
    fn contains(&self, py: Python<'_>, source: u32, target: u32) -> bool {
        match &*self.held {
            Held::Rows(rows) => rows.contains(source, target),
            Held::Condensed(pairs, budget) => py.detach(|| {
                let pair = pairs.clone().with_sources([source]).with_targets([target]);
                expand(&pair, budget).next().is_some()
            }),
            Held::New(pairs) => pairs.iter().any(|pair| pair == (source, target)),
        }
    }

    fn successors(&self, py: Python<'_>, source: u32) -> Ids {
        match &*self.held {
            Held::Rows(rows) => rows.successors(source).collect(),
            Held::Condensed(pairs, budget) => py.detach(|| {
                expand(&pairs.clone().with_sources([source]), budget).map(|(_, to)| to).collect()
            }),
            Held::New(pairs) => {
                pairs.iter().filter(|pair| pair.0 == source).map(|(_, to)| to).collect()
            }
        }
    }

    fn predecessors(&self, py: Python<'_>, target: u32) -> Ids {
        py.detach(|| match &*self.held {
            Held::Rows(rows) => {
                rows.sources().filter(|&from| rows.contains(from, target)).collect()
            }
            Held::Condensed(pairs, budget) => expand(&pairs.clone().with_targets([target]), budget)
                .map(|(from, _)| from)
                .collect(),
            Held::New(pairs) => {
                pairs.iter().filter(|pair| pair.1 == target).map(|(from, _)| from).collect()
            }
        })
    }

    /// The vertices that are that `end` of a pair, each with the number of those.
    fn counts(&self, py: Python<'_>, job: &Job, end: &str) -> PyResult<(Ids, Vec<u64>)> {
        let (held, end) = (Arc::clone(&self.held), choose("per", end, PER)?);
        job.run(py, "counting", move |Work { budget, .. }| {
            let counts = match &*held {
                Held::Rows(rows) => counts::per(end, [Ok(rows)].into_iter(), budget),
                Held::Condensed(pairs, _) => counts::per(end, pairs.blocks(budget), budget),
                Held::New(pairs) => {
                    counts::per(end, [Ok(Relation::from_iter(pairs.iter()))].into_iter(), budget)
                }
            };
            Ok(counts?.into_iter().unzip())
        })
    }

    /// Each of `columns` has its name, whether it is of the targets, and a value for each vertex.
    fn arrow_stream<'py>(
        &self,
        py: Python<'py>,
        columns: Vec<(String, bool, Bound<'py, PyList>)>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        let mut arrays = Vec::<(bool, arrow_array::ArrayRef)>::new();
        for (_, is_of_targets, values) in &columns {
            let known = columns
                .iter()
                .zip(&arrays)
                .find(|(other, _)| other.2.is(values))
                .map(|(_, known)| known.1.clone());
            arrays.push((*is_of_targets, known.map_or_else(|| arrow::column(values), Ok)?));
        }
        let kinds = Vec::from_iter(arrays.iter().map(|array| array.1.data_type().clone()));
        let cursor = self.cursor();
        arrow::stream(py, columns.into_iter().map(|column| column.0).zip(kinds), move || {
            let ends: (Vec<_>, Vec<_>) =
                lock(&cursor.0).with_dependent_mut(|_, pairs| pairs.take(ROWS_AT_ONCE).unzip());
            arrays
                .iter()
                .map(|(is_of_targets, values)| {
                    arrow::gather(values, if *is_of_targets { &ends.1 } else { &ends.0 })
                })
                .collect()
        })
    }

    fn cursor(&self) -> PairCursor {
        let rest = Rest::new(Arc::clone(&self.held), |held| match &**held {
            Held::Rows(rows) => Box::new(rows.iter()),
            Held::Condensed(pairs, budget) => Box::new(expand(pairs, budget)),
            Held::New(pairs) => Box::new(pairs.iter()),
        });
        PairCursor(rest.into())
    }
}

fn expand<'a>(
    pairs: &'a Condensation,
    unlimited: &'a Budget,
) -> impl Iterator<Item = (u32, u32)> + 'a {
    pairs.blocks(unlimited).flat_map(|block| {
        let block = block.expect("a budget without limits");
        let sources = Vec::from_iter(block.sources());
        let row = move |from| Vec::from_iter(block.successors(from).map(|to| (from, to)));
        sources.into_iter().flat_map(row)
    })
}

self_cell::self_cell! {
    struct Rest {
        owner: Arc<Held>,
        #[not_covariant]
        dependent: Remaining,
    }
}

#[pyclass(frozen, module = "cflreach._native")]
pub(crate) struct PairCursor(Mutex<Rest>);

#[pymethods]
impl PairCursor {
    /// The sources and the targets of the next pairs. The sources ascend.
    fn take(&self, py: Python<'_>, most: usize) -> (Ids, Ids) {
        py.detach(|| lock(&self.0).with_dependent_mut(|_, pairs| pairs.take(most).unzip()))
    }
}
