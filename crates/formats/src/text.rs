//! The whole text of a file.

use std::fmt;
use std::io::Read;

use cflreach_fastset::Budget;

use crate::bytes::Decoder;
use crate::file_name::split_name;
use crate::page::Page;
use crate::{Encoding, Error};

/// Stops input that never ends, where there is no budget to do so.
const LARGEST_TEXT: u64 = 8 << 30;

/// The whole content of a file, decompressed and decoded, with the name that errors use.
/// A large graph is better read from a [`Source`](crate::Source), which is not held whole.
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
        reader: impl Read,
        fallback: Option<Encoding>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let mut decoder = Decoder::open(name, Box::new(reader), fallback, budget)?
            .without_guessing()
            .with_size_limit(LARGEST_TEXT);
        Ok(Self::new(name, decoder.read_to_end()?))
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
        self.page().error_at(offset, message)
    }

    /// An error that no one line is to blame for.
    pub(crate) fn error(&self, message: impl fmt::Display) -> Error {
        Error::new(&self.name, message)
    }

    pub(crate) fn page(&self) -> Page<'_> {
        Page { name: &self.name, content: &self.content, first_line: 1 }
    }
}
