//! Arrow's files, which Feather's are too, and its streams.

use std::io::BufReader;
use std::sync::Arc;

use arrow_buffer::Buffer;
use arrow_ipc::reader::{FileDecoder, StreamReader, read_footer_length};
use arrow_ipc::{Block, MetadataVersion, convert, root_as_footer};
use arrow_schema::{Schema, SchemaRef};

use super::{Container, Fault, RecordBatches};
use crate::columns::Selection;
use crate::stored::{Stored, StoredReader};

const END_OF_STREAM: &[u8] = b"\xff\xff\xff\xff\0\0\0\0";

pub(super) fn open(stored: Stored) -> Result<Box<dyn Container>, Fault> {
    let last = |count: u64| stored.read(stored.len().saturating_sub(count), count);
    if stored.read(0, 6)? != b"ARROW1" {
        // The standard lets a stream end without its mark, but no writer leaves that out.
        if last(8)? != END_OF_STREAM {
            return Err("the mark of its end is missing".into());
        }
        let stored = Arc::new(stored);
        let schema = StreamReader::try_new(StoredReader(Arc::clone(&stored), 0), None)?.schema();
        return Ok(Box::new(Stream { stored, schema }));
    }
    let footer = last(10 + read_footer_length(last(10)?[..].try_into()?)? as u64)?;
    let footer = root_as_footer(&footer).map_err(|fault| fault.to_string())?;
    Ok(Box::new(File {
        schema: convert::try_fb_to_schema(footer.schema().ok_or("it has no schema")?)?.into(),
        version: footer.version(),
        dictionaries: footer.dictionaries().into_iter().flatten().copied().collect(),
        batches: footer
            .recordBatches()
            .ok_or("it has no list of batches")?
            .iter()
            .copied()
            .collect(),
        stored,
    }))
}

struct Stream {
    stored: Arc<Stored>,
    schema: SchemaRef,
}

impl Container for Stream {
    fn schema(&self) -> &Schema {
        &self.schema
    }

    fn read(&self, selection: Selection<'_>) -> Result<RecordBatches<'_>, Fault> {
        let bytes = BufReader::new(StoredReader(Arc::clone(&self.stored), 0));
        Ok(Box::new(
            StreamReader::try_new(bytes, Some(selection.columns.to_vec()))?.map(|batch| Ok(batch?)),
        ))
    }
}

/// Its blocks are fetched here, as the library would make room for any size that the footer states.
struct File {
    stored: Stored,
    schema: SchemaRef,
    version: MetadataVersion,
    dictionaries: Vec<Block>,
    batches: Vec<Block>,
}

impl File {
    fn fetch(&self, block: &Block) -> Result<Buffer, Fault> {
        let length = u64::try_from(block.bodyLength())? + u64::try_from(block.metaDataLength())?;
        Ok(Buffer::from_vec(self.stored.read(block.offset().try_into()?, length)?))
    }
}

impl Container for File {
    fn schema(&self) -> &Schema {
        &self.schema
    }

    fn read(&self, selection: Selection<'_>) -> Result<RecordBatches<'_>, Fault> {
        let mut decoder = FileDecoder::new(self.schema.clone(), self.version)
            .with_projection(selection.columns.to_vec());
        for block in &self.dictionaries {
            decoder.read_dictionary(block, &self.fetch(block)?)?;
        }
        let decode = move |block| {
            Ok(decoder
                .read_record_batch(block, &self.fetch(block)?)?
                .ok_or("a batch is missing")?)
        };
        Ok(Box::new(self.batches.iter().map(decode)))
    }
}
