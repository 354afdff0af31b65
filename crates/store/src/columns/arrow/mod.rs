//! Parquet, Arrow's files and streams, and Arrow's batches in memory, through the Arrow project's crates.

mod arrays;
mod guard;
mod ipc;
mod parquet;

use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_schema::{Schema, SchemaRef};

pub use self::guard::fault_being_decoded;
use self::guard::{Complaint, guarded};
use super::{Batch, Batches, ROWS_AT_ONCE, Selection, TypedTable};
use crate::Stored;
pub use {arrow_array, arrow_schema};

type Fault = Box<dyn std::error::Error + Send + Sync>;
type RecordBatches<'a> = Box<dyn Iterator<Item = Result<RecordBatch, Fault>> + Send + 'a>;

/// Something that holds Arrow's batches.
trait Container: Send + Sync {
    fn schema(&self) -> &Schema;

    fn read(&self, selection: Selection<'_>) -> Result<RecordBatches<'_>, Fault>;
}

/// A table that is in memory.
#[derive(Clone)]
pub struct Frame(pub SchemaRef, pub Arc<[RecordBatch]>);

impl Container for Frame {
    fn schema(&self) -> &Schema {
        &self.0
    }

    fn read(&self, selection: Selection<'_>) -> Result<RecordBatches<'_>, Fault> {
        let columns = selection.columns.to_vec();
        Ok(Box::new(self.1.iter().map(move |batch| Ok(batch.project(&columns)?))))
    }
}

struct ArrowTable {
    complaint: Complaint,
    container: Box<dyn Container>,
}

impl Frame {
    /// Its faults are said to be those of `file`.
    pub fn open(self, file: String) -> Box<dyn TypedTable> {
        let complaint = Complaint { file, what: "this table cannot be read".into() };
        Box::new(ArrowTable { complaint, container: Box::new(self) })
    }
}

pub fn open_parquet(file: &str, stored: Stored) -> Result<Box<dyn TypedTable>, String> {
    open(file, "Parquet", || parquet::open(stored))
}

/// Arrow's file, or its stream.
pub fn open_ipc(file: &str, stored: Stored) -> Result<Box<dyn TypedTable>, String> {
    open(file, "Arrow", || ipc::open(stored))
}

fn open(
    file: &str,
    kind: &str,
    open: impl FnOnce() -> Result<Box<dyn Container>, Fault>,
) -> Result<Box<dyn TypedTable>, String> {
    let what = format!("this {kind} file is damaged, cut short, or of a kind that is not read");
    let complaint = Complaint { file: file.to_owned(), what };
    Ok(Box::new(ArrowTable { container: guarded(&complaint, open)?, complaint }))
}

impl TypedTable for ArrowTable {
    fn columns(&self) -> Vec<(String, Option<String>)> {
        let fields = self.container.schema().fields().iter();
        fields
            .map(|it| {
                (
                    it.name().clone(),
                    (!arrays::is_read(it.data_type())).then(|| it.data_type().to_string()),
                )
            })
            .collect()
    }

    fn batches(&self, selection: Selection<'_>) -> Result<Batches<'_>, String> {
        let (mut whole, mut rest) =
            (guarded(&self.complaint, || self.container.read(selection))?, None::<RecordBatch>);
        let size = selection.sampled.unwrap_or(ROWS_AT_ONCE);
        let mut next = move || {
            let Some(batch) = rest.take().map(Ok).or_else(|| whole.next()).transpose()? else {
                return Ok(None);
            };
            let len = batch.num_rows().min(size);
            rest = (len < batch.num_rows()).then(|| batch.slice(len, batch.num_rows() - len));
            let columns = batch.columns().iter().map(|column| arrays::cells(&column.slice(0, len)));
            Ok(Some(Batch { len, columns: columns.collect::<Result<_, Fault>>()? }))
        };
        Ok(Box::new(std::iter::from_fn(move || guarded(&self.complaint, &mut next).transpose())))
    }
}
