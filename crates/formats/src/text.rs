//! From bytes to text: the one place that decompresses and decodes.

use std::fmt;
use std::io::Read;

use cflreach_fastset::Budget;
use flate2::read::MultiGzDecoder;

use crate::Error;

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
const CHUNK: u64 = 1 << 22;

/// The whole content of a file, decompressed and decoded, with the name that errors use.
///
/// ```
/// use cflreach_formats::Text;
///
/// let text = Text::read("edges.txt", "\u{feff}0 1\n".as_bytes(), &Default::default())?;
/// assert_eq!(text.as_str(), "0 1\n");
/// # Ok::<(), cflreach_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Text {
    name: String,
    content: String,
}

impl Text {
    /// Text that is already in memory.
    pub fn new(name: impl Into<String>, content: impl Into<String>) -> Self {
        let mut content = content.into();
        if content.starts_with('\u{feff}') {
            content.remove(0);
        }
        Self { name: name.into(), content }
    }

    /// Reads all of `reader`, gzipped or not.
    ///
    /// # Errors
    /// The reader fails, the content is not UTF-8, or the budget runs out.
    pub fn read(name: &str, mut reader: impl Read, budget: &Budget) -> Result<Self, Error> {
        let mut start = Vec::new();
        let magic = reader.by_ref().take(2).read_to_end(&mut start);
        magic.map_err(|error| Error::new(name, None, error))?;
        let whole = start.as_slice().chain(reader);
        let bytes = if start == GZIP_MAGIC {
            read_all(name, MultiGzDecoder::new(whole), budget)?
        } else {
            read_all(name, whole, budget)?
        };
        let content = String::from_utf8(bytes).map_err(|error| {
            let line = line_at(error.as_bytes(), error.utf8_error().valid_up_to());
            Error::new(name, Some(line), "this is not UTF-8 text")
        })?;
        Ok(Self::new(name, content))
    }

    /// The name of the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The content.
    pub fn as_str(&self) -> &str {
        &self.content
    }

    /// An error on the line that holds byte `offset` of the content.
    pub(crate) fn error_at(&self, offset: usize, message: impl fmt::Display) -> Error {
        Error::new(&self.name, Some(line_at(self.content.as_bytes(), offset)), message)
    }

    /// An error that no one line is to blame for.
    pub(crate) fn error(&self, message: impl fmt::Display) -> Error {
        Error::new(&self.name, None, message)
    }
}

fn line_at(bytes: &[u8], offset: usize) -> usize {
    1 + memchr::memchr_iter(b'\n', &bytes[..offset.min(bytes.len())]).count()
}

fn read_all(name: &str, mut reader: impl Read, budget: &Budget) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    loop {
        budget.check(bytes.len()).map_err(|exhausted| Error::over_budget(name, exhausted))?;
        budget.report("reading", bytes.len() as u64);
        bytes.reserve(CHUNK as usize);
        match reader.by_ref().take(CHUNK).read_to_end(&mut bytes) {
            Ok(read) if (read as u64) < CHUNK => return Ok(bytes),
            Ok(_) => {}
            Err(error) => return Err(Error::new(name, None, error)),
        }
    }
}
