//! A file as a row of blocks, of which few are in memory at a time.

use std::borrow::Cow;

use super::decoder::{Decoder, LONGEST_LINE};
use crate::account::Finding;
use crate::page::{Page, count_line_ends};
use crate::{Account, Error};

/// The first block has this many lines that are not comments, to tell the format from.
const HEAD_LINES: usize = 200;

/// Some whole lines of a file.
#[derive(Default)]
pub(crate) struct Block<'a> {
    content: Cow<'a, str>,
    first_line: usize,
}

impl<'a> Block<'a> {
    pub(crate) fn copy_of(page: Page<'_>) -> Self {
        Self { content: page.content.to_owned().into(), first_line: page.first_line }
    }

    pub(crate) fn page<'p>(&'p self, name: &'p str) -> Page<'p> {
        Page { name, content: &self.content, first_line: self.first_line }
    }

    pub(crate) fn into_string(self) -> String {
        self.content.into_owned()
    }

    pub(crate) fn len(&self) -> usize {
        self.content.len()
    }

    /// Adds the lines that follow.
    pub(crate) fn append(&mut self, later: &Block<'_>) {
        self.content.to_mut().push_str(&later.content);
    }

    /// Whether it has become longer than any line may be.
    pub(crate) fn is_overlong(&self) -> bool {
        self.len() > LONGEST_LINE
    }
}

/// The blocks of a file that are still to be read.
pub(crate) struct Blocks<'a> {
    origin: Origin<'a>,
    /// About how many bytes a block has.
    size: usize,
    /// The allocations of blocks that were given back.
    spares: Vec<String>,
}

enum Origin<'a> {
    Memory { text: &'a str, taken: usize, next_line: usize },
    Stream(Box<Decoder<'a>>),
}

impl<'a> Blocks<'a> {
    pub(crate) fn of_text(text: &'a str, size: usize) -> Self {
        Self { origin: Origin::Memory { text, taken: 0, next_line: 1 }, size, spares: Vec::new() }
    }

    pub(crate) fn of_stream(decoder: Decoder<'a>, size: usize) -> Self {
        Self { origin: Origin::Stream(Box::new(decoder)), size, spares: Vec::new() }
    }

    /// The first block, without a byte-order mark.
    pub(crate) fn head(&mut self) -> Result<Block<'a>, Error> {
        let count_rows = |block: &Block<'_>| {
            let rows = block.page("").lines().filter(|(_, line)| !line.starts_with(['#', '%']));
            rows.take(HEAD_LINES).count()
        };
        let mut head = self.next()?.unwrap_or(Block { first_line: 1, ..Block::default() });
        let mut rows = count_rows(&head);
        while rows < HEAD_LINES
            && !head.is_overlong()
            && let Some(block) = self.next()?
        {
            rows += count_rows(&block);
            head.append(&block);
        }
        if head.content.starts_with('\u{feff}') {
            head.content = head.content.trim_start_matches('\u{feff}').to_owned().into();
        }
        Ok(head)
    }

    pub(crate) fn next(&mut self) -> Result<Option<Block<'a>>, Error> {
        let block = match &mut self.origin {
            Origin::Stream(decoder) => {
                let (first_line, spare) = (decoder.next_line(), self.spares.pop());
                let content = decoder.read_block(self.size, spare.unwrap_or_default())?;
                Block { content: content.into(), first_line }
            }
            Origin::Memory { text, taken, next_line } => {
                let content = first_lines(&text[*taken..], self.size);
                let block = Block { content: content.into(), first_line: *next_line };
                *taken += content.len();
                *next_line += count_line_ends(content);
                block
            }
        };
        Ok((block.len() > 0).then_some(block))
    }

    /// Whether it is known that no block is left.
    pub(crate) fn is_at_end(&self) -> bool {
        match &self.origin {
            Origin::Stream(decoder) => decoder.is_at_end(),
            Origin::Memory { text, taken, .. } => *taken == text.len(),
        }
    }

    /// Saves a later block from allocating.
    pub(crate) fn give_back(&mut self, block: Block<'a>) {
        if let (Cow::Owned(spare), Origin::Stream(_)) = (block.content, &self.origin) {
            self.spares.push(spare);
        }
    }

    /// `latest`, the lines that were taken last, with all that follow them. This is for formats
    /// that cannot be read a line at a time.
    pub(crate) fn rest_from(&mut self, latest: Page<'_>) -> Result<Block<'a>, Error> {
        let content = match &mut self.origin {
            Origin::Stream(decoder) => {
                let mut rest = decoder.read_to_end()?;
                rest.reserve_exact(latest.content.len());
                rest.insert_str(0, latest.content);
                rest.into()
            }
            Origin::Memory { text, taken, .. } => {
                let start = std::mem::replace(taken, text.len()) - latest.content.len();
                text[start..].into()
            }
        };
        Ok(Block { content, first_line: latest.first_line })
    }

    /// Lets `read` have all of the file from `latest` on in one page.
    pub(crate) fn with_rest(
        &mut self,
        latest: Page<'_>,
        read: impl FnOnce(Page<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.is_at_end() {
            return read(latest);
        }
        read(self.rest_from(latest)?.page(latest.name))
    }

    /// Calls `read` for `head` and for each block that follows.
    pub(crate) fn for_each_page(
        &mut self,
        head: Page<'_>,
        mut read: impl FnMut(Page<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        read(head)?;
        while let Some(block) = self.next()? {
            read(block.page(head.name))?;
            self.give_back(block);
        }
        Ok(())
    }

    /// Enters how the bytes so far were decoded.
    pub(crate) fn enter_decoding(&self, account: &mut Account) {
        if let Origin::Stream(decoder) = &self.origin {
            (account.encoding, account.is_gzipped) =
                (Some(decoder.encoding_name()), decoder.is_gzipped);
            if let Some(place) = &decoder.guessed_at {
                account.enter(Finding::GuessedEncoding, place.clone());
            }
        }
    }
}

/// The fewest lines of `text` that have `size` bytes.
fn first_lines(text: &str, size: usize) -> &str {
    let later = text.as_bytes().get(size..).unwrap_or_default();
    match memchr::memchr2(b'\n', b'\r', later) {
        Some(at) if later[at..].starts_with(b"\r\n") => &text[..size + at + 2],
        Some(at) => &text[..size + at + 1],
        None => text,
    }
}
