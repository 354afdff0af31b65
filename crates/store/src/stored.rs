//! Files that are no text, and are read in any order.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use cflreach_fastset::Budget;

use crate::Error;

/// The budget is checked after each so many bytes.
const STEP: u64 = 1 << 24;

#[derive(Debug)]
pub enum Stored {
    File(File),
    /// What came as a stream.
    Held(Vec<u8>),
}

impl Stored {
    pub fn hold(mut stream: impl Read, budget: &Budget) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        while stream.by_ref().take(STEP).read_to_end(&mut bytes).map_err(Error::new)? > 0 {
            budget.check(bytes.len()).map_err(Error::Exhausted)?;
        }
        Ok(Self::Held(bytes))
    }

    pub(crate) fn len(&self) -> u64 {
        match self {
            Self::File(file) => file.metadata().map_or(0, |it| it.len()),
            Self::Held(bytes) => bytes.len() as u64,
        }
    }

    /// So many bytes from `offset` on. No room is made for bytes that the file does not have.
    pub(crate) fn read(&self, offset: u64, length: u64) -> io::Result<Vec<u8>> {
        if offset.checked_add(length).is_none_or(|end| end > self.len()) {
            return Err(io::Error::new(io::ErrorKind::UnexpectedEof, "the file ends too soon"));
        }
        match self {
            Self::Held(bytes) => Ok(bytes[offset as usize..][..length as usize].to_vec()),
            Self::File(file) => {
                let (mut file, mut bytes) = (file, vec![0; length as usize]);
                file.seek(SeekFrom::Start(offset))?;
                file.read_exact(&mut bytes).map(|()| bytes)
            }
        }
    }
}

/// Reads on from an offset.
#[cfg(feature = "arrow")]
pub(crate) struct StoredReader(pub(crate) std::sync::Arc<Stored>, pub(crate) u64);

#[cfg(feature = "arrow")]
impl Read for StoredReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let bytes =
            self.0.read(self.1, self.0.len().saturating_sub(self.1).min(buffer.len() as u64))?;
        buffer[..bytes.len()].copy_from_slice(&bytes);
        self.1 += bytes.len() as u64;
        Ok(bytes.len())
    }
}
