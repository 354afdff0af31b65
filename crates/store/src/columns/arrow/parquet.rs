//! Parquet files.

use std::io::BufReader;
use std::sync::Arc;

use arrow_schema::{DataType, Field, Schema};
use bytes::Bytes;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder,
};
use parquet::errors::ParquetError;
use parquet::file::reader::{ChunkReader, Length};

use super::{Container, Fault, ROWS_AT_ONCE, RecordBatches};
use crate::columns::Selection;
use crate::stored::{Stored, StoredReader};

struct ParquetFile {
    chunks: Chunks,
    metadata: ArrowReaderMetadata,
}

pub(super) fn open(stored: Stored) -> Result<Box<dyn Container>, Fault> {
    let mut chunks = Chunks { stored: stored.into(), largest_page: u64::MAX };
    let metadata = ArrowReaderMetadata::load(&chunks, ArrowReaderOptions::new())?;
    let groups = metadata.metadata().row_groups();
    let sizes =
        groups.iter().flat_map(|group| group.columns()).map(|chunk| chunk.uncompressed_size());
    chunks.largest_page = sizes.max().unwrap_or(0).try_into()?;
    if groups.iter().map(|group| i128::from(group.num_rows())).sum::<i128>()
        != metadata.metadata().file_metadata().num_rows().into()
    {
        return Err("its counts of rows disagree".into());
    }
    Ok(Box::new(ParquetFile { chunks, metadata }))
}

impl Container for ParquetFile {
    fn schema(&self) -> &Schema {
        self.metadata.schema()
    }

    fn read(&self, selection: Selection<'_>) -> Result<RecordBatches<'_>, Fault> {
        // Parquet keeps repetitive text as a dictionary, whose values then need looking up only once.
        let field = |(at, field): (usize, &Arc<Field>)| match field.data_type() {
            DataType::Utf8 | DataType::LargeUtf8 | DataType::Utf8View
                if selection.repetitive.contains(&at) =>
            {
                (**field).clone().with_data_type(DataType::Dictionary(
                    DataType::Int32.into(),
                    DataType::Utf8.into(),
                ))
            }
            _ => (**field).clone(),
        };
        let schema =
            Schema::new(Vec::from_iter(self.schema().fields().iter().enumerate().map(field)));
        let coded = ArrowReaderMetadata::try_new(
            self.metadata.metadata().clone(),
            ArrowReaderOptions::new().with_schema(schema.into()),
        );
        let builder = ParquetRecordBatchReaderBuilder::new_with_metadata(
            self.chunks.clone(),
            coded.unwrap_or_else(|_| self.metadata.clone()),
        );
        let columns =
            ProjectionMask::roots(builder.parquet_schema(), selection.columns.iter().copied());
        let mut missing = builder.metadata().file_metadata().num_rows();
        let mut batches = builder
            .with_projection(columns)
            .with_batch_size(selection.sampled.unwrap_or(ROWS_AT_ONCE))
            .build()?;
        Ok(Box::new(std::iter::from_fn(move || match batches.next() {
            Some(batch) => {
                Some(batch.inspect(|batch| missing -= batch.num_rows() as i64).map_err(Into::into))
            }
            None => (std::mem::take(&mut missing) != 0)
                .then(|| Err("it has another number of rows than it states".into())),
        })))
    }
}

#[derive(Clone)]
struct Chunks {
    stored: Arc<Stored>,
    /// No page is larger than the column chunks are said to be.
    largest_page: u64,
}

impl Length for Chunks {
    fn len(&self) -> u64 {
        self.stored.len()
    }
}

impl ChunkReader for Chunks {
    type T = BufReader<StoredReader>;

    /// The decoder calls this for the header of each page, and would make room for whatever that announces.
    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        if self
            .stored
            .read(start, 8)
            .is_ok_and(|header| announced_size(&header) > self.largest_page)
        {
            return Err(ParquetError::General(
                "a page announces more bytes than its column has".into(),
            ));
        }
        Ok(BufReader::new(StoredReader(Arc::clone(&self.stored), start)))
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        Ok(self.stored.read(start, length as u64)?.into())
    }
}

/// The second field of a page's header, which is a zigzag varint of Thrift's compact protocol.
fn announced_size(header: &[u8]) -> u64 {
    let [0x15, _, 0x15, varint @ ..] = header else { return 0 };
    let length =
        varint.iter().position(|byte| byte & 0x80 == 0).map_or(varint.len(), |last| last + 1);
    varint[..length].iter().rev().fold(0, |number, byte| number << 7 | u64::from(byte & 0x7f)) / 2
}
