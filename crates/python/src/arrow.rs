//! Tables that come and go through Arrow's C stream interface, in the capsules of its protocol for Python.

use std::ffi::CStr;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema, from_ffi};
use arrow_array::ffi_stream::{ArrayStreamReader, FFI_ArrowArrayStream};
use arrow_array::types::{Float64Type, Int64Type};
use arrow_array::{
    Array, ArrayRef, Float64Array, Int64Array, RecordBatch, RecordBatchIterator, StringViewArray,
    make_array,
};
use arrow_schema::{ArrowError, DataType, Field, Schema, SchemaRef};
use cflreach::formats::{Source, column_role};
use pyo3::exceptions::{PyKeyError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyCapsule, PyFloat, PyList};

use crate::errors::exception;

/// The rows of a batch that goes out.
pub(crate) const ROWS_AT_ONCE: usize = 1 << 18;
const STREAM: &CStr = c"arrow_array_stream";

/// All batches of a stream, which are not copied.
#[pyclass(frozen, module = "cflreach._native")]
#[derive(Clone)]
pub(crate) struct Table {
    schema: SchemaRef,
    batches: Arc<[RecordBatch]>,
}

impl Table {
    pub(crate) fn source(&self) -> Source<'static> {
        Source::batches("<table>", self.schema.clone(), Arc::clone(&self.batches))
    }

    /// Arrays of structs are tables, and any other is one column.
    fn of_arrays(kind: &DataType, arrays: Vec<ArrayRef>) -> Result<Self, ArrowError> {
        let fields = match kind {
            DataType::Struct(fields) => fields.clone(),
            _ => vec![Field::new("vertex", kind.clone(), true)].into(),
        };
        let schema = Arc::new(Schema::new(fields));
        let batch = |array: ArrayRef| {
            // The interface checks nothing of what it is given.
            array.to_data().validate()?;
            let columns =
                array.as_struct_opt().map_or_else(|| vec![array.clone()], |rows| rows.flatten().1);
            RecordBatch::try_new(Arc::clone(&schema), columns)
        };
        Ok(Self { batches: arrays.into_iter().map(batch).collect::<Result<_, _>>()?, schema })
    }
}

#[pymethods]
impl Table {
    /// `given` has `__arrow_c_stream__` or `__arrow_c_array__`.
    #[new]
    #[expect(unsafe_code)]
    fn new(py: Python<'_>, given: &Bound<'_, PyAny>) -> PyResult<Self> {
        if !given.hasattr("__arrow_c_stream__")? {
            let (schema, array): (Bound<'_, PyCapsule>, Bound<'_, PyCapsule>) =
                given.call_method0("__arrow_c_array__")?.extract()?;
            let (kind, data) = (
                schema.pointer_checked(Some(c"arrow_schema"))?,
                array.pointer_checked(Some(c"arrow_array"))?,
            );
            // SAFETY: by the protocol, capsules of these names hold these structures, and both capsules live on. The array
            // is moved out, and its capsule is left with a released one.
            let data = unsafe {
                from_ffi(
                    FFI_ArrowArray::from_raw(data.cast().as_ptr()),
                    kind.cast::<FFI_ArrowSchema>().as_ref(),
                )
            };
            let array = make_array(data.map_err(exception)?);
            return Self::of_arrays(&array.data_type().clone(), vec![array]).map_err(exception);
        }
        let capsule = given.call_method0("__arrow_c_stream__")?.cast_into::<PyCapsule>()?;
        // SAFETY: by the protocol, a capsule of this name holds a stream. That is moved out, and the capsule is left with
        // a released one.
        let stream = unsafe {
            FFI_ArrowArrayStream::from_raw(capsule.pointer_checked(Some(STREAM))?.cast().as_ptr())
        };
        // A producer may need other threads to take the GIL.
        let read = py.detach(|| {
            let arrays = ArrayStreamReader::try_new(stream)?;
            Self::of_arrays(
                &arrow_array::ArrayReader::field(&arrays).data_type().clone(),
                arrays.collect::<Result<_, _>>()?,
            )
        });
        read.map_err(exception)
    }

    /// The table with each of `columns` under the name of its role, and without the others that have such a name.
    fn with_roles(&self, columns: Vec<(String, String)>) -> PyResult<Self> {
        let is_taken = |name: &str| {
            columns
                .iter()
                .any(|(column, role)| column == name || column_role(role) == column_role(name))
        };
        let fields = self.schema.fields();
        let mut kept = Vec::new();
        for (column, role) in &columns {
            let missing = || {
                PyKeyError::new_err(format!(
                    "the table has no column '{column}'; its columns are {:?}",
                    Vec::from_iter(fields.iter().map(|it| it.name()))
                ))
            };
            kept.push((fields.find(column).ok_or_else(missing)?.0, role.as_str()));
        }
        kept.extend(
            fields
                .iter()
                .map(|field| field.name().as_str())
                .enumerate()
                .filter(|(_, name)| !is_taken(name)),
        );
        // An index that stands before the label would pass for the numbers of the rows.
        kept.sort_by_key(|&(_, name)| {
            name == "index" && columns.iter().any(|(_, role)| role == name)
        });
        let schema = Arc::new(Schema::new(Vec::from_iter(
            kept.iter().map(|&(at, name)| (*fields[at]).clone().with_name(name)),
        )));
        let renamed = |batch: &RecordBatch| {
            RecordBatch::try_new(
                Arc::clone(&schema),
                kept.iter().map(|it| batch.column(it.0).clone()).collect(),
            )
        };
        Ok(Self {
            batches: self
                .batches
                .iter()
                .map(renamed)
                .collect::<Result<_, _>>()
                .map_err(exception)?,
            schema,
        })
    }

    /// Each column's name, and whether it holds "integers", "floats", "flags" or something "other".
    fn kinds(&self) -> Vec<(&str, &'static str)> {
        fn kind(of: &DataType) -> &'static str {
            match of {
                DataType::Dictionary(_, values) => kind(values),
                DataType::Boolean => "flags",
                DataType::Null | DataType::Decimal128(_, 0) => "integers",
                _ if of.is_integer() => "integers",
                _ if of.is_floating() => "floats",
                _ => "other",
            }
        }
        self.schema
            .fields()
            .iter()
            .map(|field| (field.name().as_str(), kind(field.data_type())))
            .collect()
    }

    /// The distinct names in its one column.
    fn names(&self) -> PyResult<Vec<String>> {
        let name = self
            .schema
            .fields()
            .first()
            .filter(|_| self.schema.fields().len() == 1)
            .map(|field| field.name().clone());
        let name =
            name.ok_or_else(|| PyValueError::new_err("a list of vertices has one column"))?;
        let loops = self
            .with_roles(["source", "target"].map(|role| (name.clone(), role.to_owned())).into())?;
        let list = cflreach::formats::GraphReader::new()
            .read_edge_list(loops.source(), cflreach::formats::Weights::Ignore);
        Ok(list.map_err(exception)?.vertices.iter().map(String::from).collect())
    }

    /// As a file of Arrow's stream format.
    fn to_bytes(&self) -> PyResult<Vec<u8>> {
        let mut writer = arrow_ipc::writer::StreamWriter::try_new(Vec::new(), &self.schema)
            .map_err(exception)?;
        self.batches
            .iter()
            .try_for_each(|batch| writer.write(batch))
            .and_then(|()| writer.into_inner())
            .map_err(exception)
    }
}

/// A value for each vertex.
pub(crate) fn column(values: &Bound<'_, PyList>) -> PyResult<ArrayRef> {
    let numbers = values
        .iter()
        .map(|value| value.extract::<i64>().ok().filter(|_| !value.is_instance_of::<PyBool>()));
    if let Some(numbers) = numbers.collect::<Option<Vec<_>>>().filter(|numbers| !numbers.is_empty())
    {
        return Ok(Arc::new(Int64Array::from(numbers)));
    } else if values.iter().any(|value| value.is_instance_of::<PyFloat>())
        && let Ok(numbers) = values.extract::<Vec<f64>>()
    {
        return Ok(Arc::new(Float64Array::from(numbers)));
    }
    let texts = values.extract::<Vec<Option<String>>>().map_err(|_| {
        PyTypeError::new_err("for Arrow the vertices must all be strings, or all numbers of 64 bits; `to_numpy(ids=True)` takes any")
    })?;
    Ok(Arc::new(StringViewArray::from_iter(texts)))
}

/// The values that a [`column`] has for `vertices`. No text is copied.
pub(crate) fn gather(values: &ArrayRef, vertices: &[u32]) -> ArrayRef {
    fn pick<T: Copy>(values: &[T], vertices: &[u32]) -> Vec<T> {
        vertices.iter().map(|&vertex| values[vertex as usize]).collect()
    }
    if let Some(numbers) = values.as_primitive_opt::<Int64Type>() {
        return Arc::new(Int64Array::from(pick(numbers.values(), vertices)));
    } else if let Some(numbers) = values.as_primitive_opt::<Float64Type>() {
        return Arc::new(Float64Array::from(pick(numbers.values(), vertices)));
    }
    let texts = values.as_string_view();
    let nulls = texts
        .nulls()
        .map(|nulls| vertices.iter().map(|&vertex| nulls.is_valid(vertex as usize)).collect());
    #[expect(unsafe_code)]
    // SAFETY: each view is one of a valid array, whose buffers it keeps, and there are as many nulls as views.
    Arc::new(unsafe {
        StringViewArray::new_unchecked(
            pick(texts.views(), vertices).into(),
            texts.data_buffers().clone(),
            nulls,
        )
    })
}

/// A stream with these columns. `next` gives their arrays for some rows, which are none at the end.
pub(crate) fn stream<'py>(
    py: Python<'py>,
    columns: impl Iterator<Item = (String, DataType)>,
    mut next: impl FnMut() -> Vec<ArrayRef> + Send + 'static,
) -> PyResult<Bound<'py, PyCapsule>> {
    let schema = Arc::new(Schema::new(Vec::from_iter(
        columns.map(|(name, kind)| Field::new(name, kind, true)),
    )));
    let of_batches = Arc::clone(&schema);
    let batches = std::iter::from_fn(move || Some(next()).filter(|arrays| !arrays[0].is_empty()));
    let batches = batches.map(move |arrays| RecordBatch::try_new(Arc::clone(&of_batches), arrays));
    PyCapsule::new_with_value(
        py,
        FFI_ArrowArrayStream::new(Box::new(RecordBatchIterator::new(batches, schema))),
        STREAM,
    )
}
