//! Keywords that take one of a few names.

use cflreach_frontend::choices::{Choice, named};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// The value that `known` has for `name`.
pub(crate) fn choose<T: Copy>(keyword: &str, name: &str, known: &[Choice<T>]) -> PyResult<T> {
    named(known, name).ok_or_else(|| {
        let names: Vec<_> = known.iter().map(|(name, ..)| format!("'{name}'")).collect();
        PyValueError::new_err(format!("{keyword} is '{name}', not one of {}", names.join(", ")))
    })
}
