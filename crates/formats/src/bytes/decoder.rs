//! Taking whole lines of text from a stream of bytes.

use std::io::{self, Cursor, Read};
use std::mem;

use cflreach_fastset::Budget;
use cflreach_store::compressed;
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::encoding::{self, Encoding};
use crate::Error;
use crate::advice::{Advice, Keyword};
use crate::page::{Page, count_line_ends};
use crate::place::Place;

pub(crate) const LONGEST_LINE: usize = 128 << 20;
/// The budget is checked after at most this many bytes.
const LARGEST_READ: usize = 1 << 22;
/// Enough to tell gzip, UTF-16 and files that are not text.
const TELLING_BYTES: u64 = 256;

type Bytes<'a> = Box<dyn Read + 'a>;

/// The encoding is told by a byte-order mark or the zeros of UTF-16. Failing that, the first block
/// that is not ASCII decides: UTF-8 if it is valid, else the encoding that the caller names, else
/// one that the file declares, else windows-1252.
pub(crate) struct Decoder<'a> {
    name: String,
    bytes: Bytes<'a>,
    budget: Budget,
    fallback: Option<Encoding>,
    may_guess: bool,
    size_limit: u64,
    /// What was read of the line after the last block.
    begun: Vec<u8>,
    size: u64,
    is_at_end: bool,
    next_line: usize,
    /// `None` while all is ASCII.
    encoding: Option<Encoding>,
    pub(crate) is_gzipped: bool,
    /// The first byte that is not UTF-8, if the encoding is a guess.
    pub(crate) guessed_at: Option<Place>,
}

impl<'a> Decoder<'a> {
    pub(crate) fn open(
        name: &str,
        bytes: Bytes<'a>,
        fallback: Option<Encoding>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let (start, bytes) = peek(name, bytes)?;
        let is_gzipped = compressed::is_gzip(&start);
        let (start, bytes) = peek(
            name,
            compressed::unpack(&start, bytes).map_err(|error| Error::new(name, error))?,
        )?;
        if let Some(what) = encoding::other_than_text(&start) {
            return Err(Error::new(name, format_args!("this file is {what}")));
        }
        let mut decoder = Self {
            name: name.to_owned(),
            bytes,
            budget: budget.clone(),
            fallback,
            may_guess: true,
            size_limit: u64::MAX,
            begun: Vec::new(),
            size: 0,
            is_at_end: false,
            next_line: 1,
            encoding: None,
            is_gzipped,
            guessed_at: None,
        };
        if let Some(encoding) = encoding::utf_16(&start) {
            decoder.start_again(Vec::new(), encoding);
        }
        Ok(decoder)
    }

    /// Text in an unknown code page is then an error.
    pub(crate) fn without_guessing(mut self) -> Self {
        self.may_guess = false;
        self
    }

    pub(crate) fn with_size_limit(mut self, bytes: u64) -> Self {
        self.size_limit = bytes;
        self
    }

    pub(crate) fn encoding_name(&self) -> &'static str {
        self.encoding.map_or(UTF_8, |encoding| encoding.0).name()
    }

    /// The number of the line that the next block begins with.
    pub(crate) fn next_line(&self) -> usize {
        self.next_line
    }

    pub(crate) fn is_at_end(&self) -> bool {
        self.is_at_end
    }

    /// All that is left. No block can follow.
    pub(crate) fn read_to_end(&mut self) -> Result<String, Error> {
        self.decode_lines(usize::MAX, Vec::new())
    }

    /// Whole lines of about `size` bytes, in the allocation of `spare`. Empty only at the end.
    pub(crate) fn read_block(&mut self, size: usize, spare: String) -> Result<String, Error> {
        let block = self.decode_lines(size, spare.into_bytes())?;
        self.next_line += count_line_ends(&block);
        Ok(block)
    }

    fn decode_lines(&mut self, size: usize, spare: Vec<u8>) -> Result<String, Error> {
        let mut text = match String::from_utf8(self.read_lines(size, spare)?) {
            Ok(text) => text,
            Err(error) => {
                let valid = error.utf8_error().valid_up_to();
                let bytes = error.into_bytes();
                let named = self.fallback.or_else(|| encoding::declared(&bytes));
                let is_open = self.encoding.is_none();
                if named.is_none() && encoding::is_utf_8_outside_comments(&bytes) {
                    return self.refuse_zeros(String::from_utf8_lossy(&bytes).into_owned());
                }
                let place = self.place_of_fault(&bytes, valid);
                let encoding = match named {
                    Some(encoding) if is_open && encoding.0 != UTF_8 => encoding,
                    None if is_open && self.may_guess && !encoding::has_utf_8(&bytes) => {
                        self.guessed_at = Some(place);
                        Encoding(WINDOWS_1252)
                    }
                    _ => return Err(self.undecodable().at(place)),
                };
                self.start_again(bytes, encoding);
                return self.decode_lines(size, Vec::new());
            }
        };
        if self.encoding.is_none() && !text.is_ascii() {
            self.encoding = Some(Encoding(UTF_8));
        }
        if let Some(at) = self.first_replaced(&text) {
            return Err(self.undecodable().at(self.page(&text).place(at)));
        }
        if self.is_at_end {
            // DOS ended its files with Ctrl-Z.
            text.truncate(text.trim_end_matches('\x1a').len());
        }
        self.refuse_zeros(text)
    }

    /// Where the transcoder has put U+FFFD for malformed bytes. UTF-16 can spell that character, so
    /// there it is a fault only at the end, where a file was cut short.
    fn first_replaced(&self, text: &str) -> Option<usize> {
        let encoding = self.encoding.filter(|encoding| encoding.0 != UTF_8)?.0;
        if [UTF_16BE, UTF_16LE].contains(&encoding) {
            return text.strip_suffix(char::REPLACEMENT_CHARACTER).map(str::len);
        }
        text.find(char::REPLACEMENT_CHARACTER)
    }

    /// Reads `block` once more, and all that follows it, as `encoding`.
    fn start_again(&mut self, mut block: Vec<u8>, encoding: Encoding) {
        block.append(&mut self.begun);
        self.size -= block.len() as u64;
        let mut rest = mem::replace(&mut self.bytes, Box::new(io::empty()));
        if mem::take(&mut self.is_at_end) {
            // A terminal would wait for more.
            rest = Box::new(io::empty());
        }
        let input = Cursor::new(block).chain(rest);
        self.bytes =
            Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding.0)).build(input));
        self.encoding = Some(encoding);
    }

    fn read_lines(&mut self, size: usize, mut block: Vec<u8>) -> Result<Vec<u8>, Error> {
        let limit = |message: &str| Err(Error::new(&self.name, message).limit());
        block.clear();
        block.append(&mut self.begun);
        let (step, mut whole_lines) = (size.min(LARGEST_READ), 0);
        while !self.is_at_end {
            if whole_lines > 0 && block.len() >= size {
                self.begun.extend_from_slice(&block[whole_lines..]);
                block.truncate(whole_lines);
                break;
            }
            let before = block.len();
            let over_budget = |exhausted| Error::over_budget(&self.name, exhausted);
            self.budget.check(before).map_err(over_budget)?;
            self.budget.report("reading", self.size);
            if block.try_reserve(step).is_err() {
                return limit("the file does not fit in memory");
            }
            let read = self.bytes.by_ref().take(step as u64).read_to_end(&mut block);
            let read = read.map_err(|error| Error::new(&self.name, error))?;
            self.size += read as u64;
            self.is_at_end = read < step;
            whole_lines = end_of_lines(&block, before).unwrap_or(whole_lines);
            if block.len() - whole_lines > LONGEST_LINE {
                return limit("a line is longer than the limit of 128 MiB");
            }
            if self.size > self.size_limit {
                let gibibytes = self.size_limit >> 30;
                return limit(&format!("the text is larger than the limit of {gibibytes} GiB"));
            }
        }
        Ok(block)
    }

    fn refuse_zeros(&self, text: String) -> Result<String, Error> {
        // A literal of RDF may have any character.
        let is_rdf =
            || ["nt", "nq", "ttl", "trig"].contains(&&*crate::file_name::split_name(&self.name).1);
        match memchr::memchr(0, text.as_bytes()).filter(|_| !is_rdf()) {
            Some(at) => Err(self.page(&text).error_at(at, "this is not text: it has a zero byte")),
            None => Ok(text),
        }
    }

    fn undecodable(&self) -> Error {
        let encoding = self.encoding_name();
        let advice =
            Advice::new("name its encoding, as in `{}`", [Keyword::Encoding.is("windows-1252")]);
        Error::new(&self.name, format_args!("this is not {encoding} text")).with_remedy(advice)
    }

    fn place_of_fault(&self, bytes: &[u8], valid: usize) -> Place {
        self.page(&String::from_utf8_lossy(&bytes[..=valid])).place(valid)
    }

    fn page<'p>(&'p self, content: &'p str) -> Page<'p> {
        Page { name: &self.name, content, first_line: self.next_line }
    }
}

/// The first bytes of a stream, and the whole stream.
fn peek<'a>(name: &str, mut bytes: Bytes<'a>) -> Result<(Vec<u8>, Bytes<'a>), Error> {
    let mut start = Vec::new();
    let read = bytes.by_ref().take(TELLING_BYTES).read_to_end(&mut start);
    let has_more = read.map_err(|error| Error::new(name, error))? as u64 == TELLING_BYTES;
    let again = Cursor::new(start.clone());
    Ok((start, if has_more { Box::new(again.chain(bytes)) } else { Box::new(again) }))
}

/// Where the last line ends that ends after byte `from`. A CR at the very end may be half a CRLF.
fn end_of_lines(bytes: &[u8], from: usize) -> Option<usize> {
    let settled = bytes.strip_suffix(b"\r").unwrap_or(bytes).get(from..)?;
    Some(from + memchr::memrchr2(b'\n', b'\r', settled)? + 1)
}
