//! Parquet, Arrow's files and streams, and Arrow's batches in memory, through the Arrow project's crates.

mod arrays;
mod guard;
mod ipc;
mod parquet;

use arrow_array::RecordBatch;
use arrow_schema::Schema;

pub use self::guard::fault_being_decoded;
use self::guard::{Complaint, guarded};
use super::{Batch, Batches, Selection, TypedTable};
use crate::source::{Content, Frame};
use crate::{Error, Format, GraphReader, Source};

/// A batch of the ends of edges fits the processor's second cache.
const ROWS_AT_ONCE: usize = 1 << 16;

type Fault = Box<dyn std::error::Error + Send + Sync>;
type RecordBatches<'a> = Box<dyn Iterator<Item = Result<RecordBatch, Fault>> + Send + 'a>;

/// Something that holds Arrow's batches.
trait Container: Send + Sync {
    fn schema(&self) -> &Schema;

    fn read(&self, selection: Selection<'_>) -> Result<RecordBatches<'_>, Fault>;
}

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

pub(super) fn open(
    reader: &GraphReader,
    source: Source<'_>,
    format: Format,
) -> Result<Box<dyn TypedTable>, Error> {
    if let Content::Frame(frame) = source.content {
        return Ok(Box::new(ArrowTable {
            complaint: Complaint { file: source.name, what: "this table cannot be read".into() },
            container: Box::new(frame),
        }));
    }
    let (name, stored) = source.into_stored(&reader.budget)?;
    let kind = if format == Format::Parquet { "Parquet" } else { "Arrow" };
    let complaint = Complaint {
        file: name.clone(),
        what: format!("this {kind} file is damaged, cut short, or of a kind that is not read"),
    };
    let container = guarded(&complaint, || match format {
        Format::Parquet => parquet::open(stored),
        _ => ipc::open(stored),
    });
    Ok(Box::new(ArrowTable {
        container: container.map_err(|fault| Error::new(&name, fault))?,
        complaint,
    }))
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
