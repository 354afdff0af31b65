//! From bytes to text: the one place that decompresses and decodes.

use std::fmt;
use std::io::Read;
use std::path::Path;

use cflreach_fastset::Budget;
use flate2::read::MultiGzDecoder;

use crate::encoding::{self, Encoding};
use crate::error::{Error, line_at};

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
const CHUNK: usize = 1 << 22;
const LONGEST_LINE: usize = 128 << 20;
/// No text of this size lists 2³² names or edges.
pub(crate) const LARGEST_TEXT: u64 = 8 << 30;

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
        // Editors mark a marked file again, and DOS ended its files with Ctrl-Z.
        content.drain(..content.len() - content.trim_start_matches('\u{feff}').len());
        content.truncate(content.trim_end_matches('\x1a').len());
        Self { name: name.into(), content }
    }

    /// Reads all of `reader`: UTF-8 or UTF-16, gzipped or not.
    ///
    /// # Errors
    /// The reader fails, the content is not such text, a line is over 128 MiB, the whole is
    /// over 8 GiB, or the budget runs out.
    pub fn read(name: &str, reader: impl Read, budget: &Budget) -> Result<Self, Error> {
        Self::read_encoded(name, reader, None, budget)
    }

    /// As [`Text::read`], with an encoding for content that is neither UTF-8 nor UTF-16.
    ///
    /// # Errors
    /// As for [`Text::read`].
    pub fn read_encoded(
        name: &str,
        mut reader: impl Read,
        fallback: Option<Encoding>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let mut start = Vec::new();
        let magic = reader.by_ref().take(2).read_to_end(&mut start);
        magic.map_err(|error| Error::new(name, error))?;
        let whole = start.as_slice().chain(reader);
        let bytes = if start == GZIP_MAGIC {
            read_all(name, MultiGzDecoder::new(whole), budget)?
        } else {
            read_all(name, whole, budget)?
        };
        Ok(Self::new(name, encoding::decode(name, bytes, fallback)?))
    }

    /// The name of the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The content.
    pub fn as_str(&self) -> &str {
        &self.content
    }

    /// The file's name without its folder and extensions, and its extension in lower case.
    pub(crate) fn stem_and_extension(&self) -> (&str, String) {
        split_name(&self.name)
    }

    /// An error at byte `offset` of the content.
    pub(crate) fn error_at(&self, offset: usize, message: impl fmt::Display) -> Error {
        self.error(message).at(&self.content, offset)
    }

    /// An error that no one line is to blame for.
    pub(crate) fn error(&self, message: impl fmt::Display) -> Error {
        Error::new(&self.name, message)
    }

    pub(crate) fn warning_at(&self, offset: usize, message: impl fmt::Display) -> String {
        format!("{}:{}: {message}", self.name, line_at(&self.content, offset))
    }
}

pub(crate) fn split_name(name: &str) -> (&str, String) {
    let path = Path::new(name.strip_suffix(".gz").unwrap_or(name));
    let [stem, extension] = [path.file_stem(), path.extension()].map(|part| part?.to_str());
    (stem.unwrap_or_default(), extension.unwrap_or_default().to_ascii_lowercase())
}

fn read_all(name: &str, mut reader: impl Read, budget: &Budget) -> Result<Vec<u8>, Error> {
    let (mut bytes, mut line_start) = (Vec::new(), 0);
    let refuse = |message: &str| Err(Error::new(name, message).limit());
    loop {
        let before = bytes.len();
        budget.check(before).map_err(|exhausted| Error::over_budget(name, exhausted))?;
        budget.report("reading", before as u64);
        if bytes.try_reserve(CHUNK).is_err() {
            return refuse("the file does not fit in memory");
        }
        let read = reader.by_ref().take(CHUNK as u64).read_to_end(&mut bytes);
        if read.map_err(|error| Error::new(name, error))? < CHUNK {
            return Ok(bytes);
        }
        line_start =
            memchr::memrchr2(b'\n', b'\r', &bytes[before..]).map_or(line_start, |at| before + at);
        if bytes.len() - line_start > LONGEST_LINE {
            return refuse("a line is longer than the limit of 128 MiB");
        }
        if bytes.len() as u64 > LARGEST_TEXT {
            return refuse("the text is larger than the limit of 8 GiB");
        }
    }
}
