//! Data on the vertices of a graph.

use std::sync::Arc;

use cflreach::formats::{GraphReader, VertexData};
use cflreach_frontend::vertices::{self, Condition};
use pyo3::prelude::*;

use crate::arrow::Table;
use crate::errors::exception;
use crate::files::{self, File};
use crate::graph::{Graph, distinct_names};
use crate::job::Job;

#[pyclass(frozen, module = "cflreach._native")]
pub(crate) struct Data(pub(crate) Arc<VertexData>);

#[derive(FromPyObject)]
pub(crate) enum Given {
    Table(Py<Table>),
    File(File),
}

#[pymethods]
impl Data {
    /// That of the graph's own file.
    #[new]
    fn new(graph: &Graph) -> Self {
        Self(graph.parts().data.clone().into())
    }

    /// This, with a value for each of `cells`: a vertex, a column and the text.
    fn with_cells(&self, cells: Vec<(u32, String, String)>) -> Self {
        let (mut data, mut more) = ((*self.0).clone(), VertexData::default());
        cells.iter().for_each(|(vertex, column, value)| more.set(*vertex, column, value));
        data.extend(more);
        Self(data.into())
    }

    /// This, with a table about the vertices of `graph`. Those have `names` unless a file gave them.
    fn with_table(
        &self,
        py: Python<'_>,
        job: &Job,
        graph: &Graph,
        names: Option<Vec<String>>,
        table: Given,
    ) -> PyResult<Self> {
        let (mut data, graph) = ((*self.0).clone(), graph.clone());
        job.run(py, "reading", move |work| {
            let source = match &table {
                Given::Table(table) => table.get().source(),
                Given::File(file) => files::source(file, None),
            };
            let (reader, names) =
                (GraphReader::new().with_budget(work.budget.clone()), names.map(distinct_names));
            let (more, account) = reader.read_vertex_data(
                source,
                names.as_ref().unwrap_or(&graph.parts().vertices),
                graph.vocabulary(),
            )?;
            files::warn(work, &account);
            data.extend(more);
            Ok(Self(data.into()))
        })
    }

    fn meeting(&self, py: Python<'_>, job: &Job, condition: Condition) -> PyResult<Vec<u32>> {
        let data = Arc::clone(&self.0);
        job.run(py, "choosing", move |work| vertices::meeting(&data, &condition, work))
    }

    /// The value of each of so many vertices.
    fn column(&self, name: &str, vertex_count: u32) -> PyResult<Vec<Option<&str>>> {
        let column = vertices::column(&self.0, name).map_err(exception)?;
        Ok((0..vertex_count).map(|vertex| column.value(vertex)).collect())
    }
}
