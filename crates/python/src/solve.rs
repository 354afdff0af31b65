//! Path problems in an algebra.

use std::cell::RefCell;
use std::sync::Arc;

use cflreach_frontend::choices::{METHODS, SUMS};
use cflreach_frontend::solve::{Request, Start, Value};
use num_bigint::BigUint;
use pyo3::prelude::*;

use crate::arrays::Ids;
use crate::choice::choose;
use crate::graph::EdgeList;
use crate::job::Job;
use crate::reader::VALUES;

#[derive(IntoPyObject)]
pub(crate) enum OwnedValue {
    Real(f64),
    Integer(BigUint),
    Vertex(u32),
    Expression(String),
}

impl OwnedValue {
    /// With the bytes that it holds on the heap.
    fn of(value: Value<'_>) -> (Self, usize) {
        match value {
            Value::Real(number) => (Self::Real(number), 0),
            Value::Integer(number) => (Self::Integer(number.clone()), number.bits() as usize / 8),
            Value::Vertex(vertex) => (Self::Vertex(vertex), 0),
            Value::Expression(text) => {
                let bytes = text.len();
                (Self::Expression(text), bytes)
            }
        }
    }
}

#[pyfunction]
pub(crate) fn values_needed(algebra: &str) -> PyResult<&'static str> {
    let needed = choose("algebra", algebra, SUMS)?.weights();
    Ok(VALUES.iter().find(|it| it.1 == needed).map_or("none", |it| it.0))
}

#[derive(FromPyObject)]
pub(crate) enum GivenStart {
    Vertex(u32),
    Constants(Vec<(u32, f64)>),
}

/// The reached vertices, and their values.
#[pyfunction]
pub(crate) fn solve(
    py: Python<'_>,
    job: &Job,
    graph: &EdgeList,
    algebra: &str,
    method: &str,
    start: Option<GivenStart>,
    target: Option<u32>,
) -> PyResult<(Ids, Vec<OwnedValue>)> {
    let start = match start {
        None => Start::Anywhere,
        Some(GivenStart::Vertex(source)) => Start::At(source),
        Some(GivenStart::Constants(constants)) => Start::Constants(constants),
    };
    let mut request = Request::new(choose("algebra", algebra, SUMS)?, start);
    (request.method, request.target) = (choose("method", method, METHODS)?, target);
    let input = Arc::clone(&graph.0);
    job.run(py, "solving", move |work| {
        cflreach_frontend::solve::warn_of_rates(request.sum, &input, work);
        let found = RefCell::<(Ids, Vec<OwnedValue>)>::default();
        request.ask(&input, work, &|rows| {
            let mut held = 0;
            for (vertex, value) in rows {
                let (value, bytes) = OwnedValue::of(value);
                // Python gets a copy.
                held += 2 * (size_of::<OwnedValue>() + bytes);
                work.budget.check(held)?;
                found.borrow_mut().extend([(vertex, value)]);
            }
            Ok(())
        })?;
        Ok(found.into_inner())
    })
}
