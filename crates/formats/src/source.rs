//! What a graph is read from.

use std::fmt;
use std::fs::File;
use std::io::{Cursor, Read, Seek};
use std::path::Path;

use cflreach_fastset::Budget;
use cflreach_store::Stored;
#[cfg(feature = "arrow")]
use cflreach_store::columns::arrow::{Frame, arrow_array, arrow_schema};

use crate::bytes::{Blocks, Decoder};
use crate::{Account, Encoding, Error, Format, GraphReader, Text};

/// A file or a folder of files, to be read once from start to end.
///
/// Unlike a [`Text`], it has no limit on its size, and a format with an edge a line is never
/// held in memory whole. It undoes gzip, zstd, byte-order marks and UTF-16 too. Other text that is not
/// UTF-8 is taken as windows-1252, with a warning.
///
/// ```
/// use cflreach_formats::{GraphReader, Source, Weights};
///
/// let source = Source::new("towns.txt", &b"K\xf6ln Bonn\n"[..]);
/// let towns = GraphReader::new().read_edge_list(source, Weights::Ignore)?;
/// assert!(towns.vertices.iter().eq(["Köln", "Bonn"]));
/// assert!(towns.warnings[0].contains("windows-1252"));
/// # Ok::<(), cflreach_formats::Error>(())
/// ```
#[must_use]
pub struct Source<'a> {
    pub(crate) name: String,
    pub(crate) content: Content<'a>,
    encoding: Option<Encoding>,
}

pub(crate) enum Content<'a> {
    Bytes(Box<dyn Read + Send + 'a>),
    /// A regular file, at its start.
    File(File),
    Text(&'a str),
    #[cfg(feature = "arrow")]
    Frame(Frame),
    /// Unless the files `are_all_members`, their names tell which are.
    Folder {
        files: Vec<Source<'a>>,
        are_all_members: bool,
    },
}

impl<'a> Source<'a> {
    /// A file. Messages use its `name`, whose extension also hints at the format. `bytes` needs
    /// no buffer.
    pub fn new(name: impl Into<String>, bytes: impl Read + Send + 'a) -> Self {
        Self { name: name.into(), content: Content::Bytes(Box::new(bytes)), encoding: None }
    }

    /// As [`new`](Self::new), for an open file. Of a format that is no text, only the needed parts are then read.
    pub fn file(name: impl Into<String>, mut file: File) -> Self {
        if file.metadata().is_ok_and(|it| it.is_file())
            && file.stream_position().is_ok_and(|at| at == 0)
        {
            return Self { name: name.into(), content: Content::File(file), encoding: None };
        }
        Self::new(name, file)
    }

    /// A table of [Arrow's](crate::arrow_array) `batches`, which have this `schema`. Nothing is copied.
    ///
    /// ```
    /// use std::sync::Arc;
    /// use cflreach_formats::arrow_array::{ArrayRef, Int64Array, RecordBatch};
    /// use cflreach_formats::{GraphReader, Source, Weights};
    ///
    /// let column = |ids: Vec<i64>| Arc::new(Int64Array::from(ids)) as ArrayRef;
    /// let batch = RecordBatch::try_from_iter([("to", column(vec![8])), ("from", column(vec![7]))])?;
    /// let list = GraphReader::new().read_edge_list(Source::batches("frame", batch.schema(), [batch]), Weights::Ignore)?;
    /// assert!(list.vertices.iter().eq(["7", "8"]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[cfg(feature = "arrow")]
    pub fn batches(
        name: impl Into<String>,
        schema: arrow_schema::SchemaRef,
        batches: impl Into<std::sync::Arc<[arrow_array::RecordBatch]>>,
    ) -> Self {
        Self {
            name: name.into(),
            content: Content::Frame(Frame(schema, batches.into())),
            encoding: None,
        }
    }

    /// A folder. Each of `files` lists the edges `U V [INDEX]` of the label that it is named
    /// after, or in a single column lists vertices. They are read one after the other, and those
    /// that are no [members](GraphReader::is_folder_member) are not read at all.
    ///
    /// ```
    /// use cflreach_formats::{GraphReader, Source};
    ///
    /// let files = [("call.facts", "f\tg\t1\n"), ("ret.facts", "g\th\t1\n"), ("README", "Calls")];
    /// let folder = Source::folder("facts", files.map(|(name, text)| Source::new(name, text.as_bytes())));
    /// let file = GraphReader::new().read_labelled(folder, None)?;
    /// assert!(file.graph.label_names().eq(["call", "ret"]));
    /// # Ok::<(), cflreach_formats::Error>(())
    /// ```
    pub fn folder(name: impl Into<String>, files: impl IntoIterator<Item = Self>) -> Self {
        let content =
            Content::Folder { files: files.into_iter().collect(), are_all_members: false };
        Self { name: name.into(), content, encoding: None }
    }

    /// Names the encoding of a file, in case it is neither UTF-8 nor UTF-16. Each file of a
    /// folder has its own.
    pub fn with_encoding(mut self, encoding: impl Into<Option<Encoding>>) -> Self {
        self.encoding = encoding.into();
        self
    }

    /// Reads all of a file, such as a grammar. The account has the warning, if its encoding had
    /// to be guessed.
    ///
    /// # Errors
    /// Reading fails, this is a folder or no text, a line is over 128 MiB, or the budget runs out.
    pub fn into_text(self, budget: &Budget) -> Result<(Text, Account), Error> {
        let mut account = Account::new(&self.name);
        let (name, mut blocks) = self.open(&GraphReader::new().with_budget(budget.clone()))?;
        let empty = Text::new(name, "");
        let whole = blocks.rest_from(empty.page())?;
        blocks.enter_decoding(&mut account);
        account.close(&GraphReader::new())?;
        Ok((Text::new(empty.name(), whole.into_string()), account))
    }

    /// A folder of files that the caller has chosen.
    pub(crate) fn of_members(texts: &'a [Text]) -> Self {
        let folder = texts.first().and_then(|text| Path::new(text.name()).parent()?.to_str());
        let name = folder.filter(|name| !name.is_empty()).unwrap_or(".").to_owned();
        let files = texts.iter().map(Self::from).collect();
        Self { name, content: Content::Folder { files, are_all_members: true }, encoding: None }
    }

    /// The format that its first bytes show, if that is no text.
    pub(crate) fn binary_format(&mut self) -> Result<Option<Format>, Error> {
        let mut start = Vec::new();
        let read = match &mut self.content {
            Content::File(file) => file.take(8).read_to_end(&mut start).and_then(|_| file.rewind()),
            Content::Bytes(bytes) => bytes.take(8).read_to_end(&mut start).map(|count| {
                // A terminal would wait for more after its end.
                let rest = std::mem::replace(bytes, Box::new(std::io::empty()));
                *bytes = Box::new(Cursor::new(start.clone()).chain(rest.take(if count < 8 {
                    0
                } else {
                    u64::MAX
                })));
            }),
            #[cfg(feature = "arrow")]
            Content::Frame(_) => return Ok(Some(Format::Arrow)),
            _ => Ok(()),
        };
        // What is left of a file that was cut short must not pass for text.
        let by_name = match self
            .name
            .rsplit_once('.')
            .filter(|_| !matches!(self.content, Content::Text(_)))
        {
            Some((_, "parquet")) if b"PAR1".starts_with(&start) => Some(Format::Parquet),
            Some((_, "arrow" | "feather" | "arrows" | "ipc")) if b"ARROW1".starts_with(&start) => {
                Some(Format::Arrow)
            }
            _ => None,
        };
        read.map(|()| binary_format(&start).or(by_name))
            .map_err(|error| Error::new(&self.name, error))
    }

    /// The name and the bytes of a file, which can be read in any order.
    pub(crate) fn into_stored(self, budget: &Budget) -> Result<(String, Stored), Error> {
        let stored = match self.content {
            Content::File(file) => Ok(Stored::File(file)),
            Content::Bytes(bytes) => Stored::hold(bytes, budget),
            Content::Text(text) => Stored::hold(text.as_bytes(), budget),
            #[cfg(feature = "arrow")]
            Content::Frame(_) => {
                return Err(Error::new(&self.name, "this is a table, and no file"));
            }
            Content::Folder { .. } => return Err(Error::new(&self.name, "this is a folder")),
        };
        let stored = stored.map_err(Error::of_store(&self.name))?;
        Ok((self.name, stored))
    }

    /// The name and the blocks of a file.
    pub(crate) fn open(self, reader: &GraphReader) -> Result<(String, Blocks<'a>), Error> {
        let decoded = |bytes| {
            let decoder = Decoder::open(&self.name, bytes, self.encoding, &reader.budget);
            decoder.map(|decoder| Blocks::of_stream(decoder, reader.block_size()))
        };
        let blocks = match self.content {
            Content::Text(text) => Blocks::of_text(text, reader.block_size()),
            Content::Bytes(bytes) => decoded(bytes)?,
            Content::File(file) => decoded(Box::new(file))?,
            #[cfg(feature = "arrow")]
            Content::Frame(_) => {
                return Err(Error::new(&self.name, "this is a table, and no file"));
            }
            Content::Folder { .. } => return Err(Error::new(&self.name, "this is a folder")),
        };
        Ok((self.name, blocks))
    }
}

impl<'a> From<&'a Text> for Source<'a> {
    fn from(text: &'a Text) -> Self {
        Self { name: text.name().to_owned(), content: Content::Text(text.as_str()), encoding: None }
    }
}

impl fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").field("name", &self.name).finish_non_exhaustive()
    }
}

/// The format of a file that begins with these eight bytes, or has no more, unless it may be text.
fn binary_format(start: &[u8]) -> Option<Format> {
    match start {
        // A table may begin with a vertex called `PAR1`.
        [b'P', b'A', b'R', b'1' | b'E', ..]
            if start
                .get(4)
                .is_none_or(|byte| !byte.is_ascii_graphic() && !byte.is_ascii_whitespace()) =>
        {
            Some(Format::Parquet)
        }
        [b'A', b'R', b'R', b'O', b'W', b'1', 0, ..] | [0xff, 0xff, 0xff, 0xff, ..] => {
            Some(Format::Arrow)
        }
        _ => (!start.is_empty() && cflreach_store::saved::MAGIC.starts_with(start))
            .then_some(Format::Saved),
    }
}
