//! A saved file as pages with checksums, and as the sections that lie across them.

use std::io::{self, Write};
use std::ops::Range;

use flate2::Crc;
use rustc_hash::FxHashMap;

use crate::{Error, Stored};

pub const MAGIC: &[u8] = b"\x89CFLR\r\n\x1a";
const VERSION: u32 = 1;
const PAGE: usize = 4096;
/// What a page holds before its checksum.
const CONTENT: usize = PAGE - 4;
/// The last page has this number in its checksum, so that no other passes for it.
const LAST: u64 = u64::MAX;
/// A read of more pages than this is not worth keeping.
const MOST_KEPT_AT_ONCE: u64 = 2;
const MOST_KEPT: usize = 1 << 13;

/// In the order of the file. docs/formats/saved.md tells what each has.
#[derive(Clone, Copy)]
pub(super) enum Section {
    Description,
    NameEnds,
    NameText,
    ByName,
    Labels,
    Edges,
    Weights,
    Data,
    Columns,
    Words,
    Rows,
}

const SECTION_COUNT: usize = Section::Rows as usize + 1;

fn checksum(number: u64, content: &[u8]) -> [u8; 4] {
    let mut crc = Crc::new();
    crc.update(&number.to_le_bytes());
    crc.update(content);
    crc.sum().to_le_bytes()
}

pub(super) struct PageWriter<W> {
    out: W,
    page: Vec<u8>,
    page_count: u64,
    /// Where the first section begins, and where each ends.
    bounds: Vec<u64>,
}

impl<W: Write> PageWriter<W> {
    pub(super) fn new(out: W) -> Self {
        let page = [MAGIC, &VERSION.to_le_bytes()].concat();
        Self { out, bounds: vec![page.len() as u64], page, page_count: 0 }
    }

    /// Lets `write` give all of the next section.
    pub(super) fn section(
        &mut self,
        which: Section,
        write: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        debug_assert_eq!(self.bounds.len(), which as usize + 1);
        write(self)?;
        self.bounds.push(self.page_count * CONTENT as u64 + self.page.len() as u64);
        Ok(())
    }

    pub(super) fn write_numbers(
        &mut self,
        numbers: impl IntoIterator<Item = u32>,
    ) -> io::Result<()> {
        numbers.into_iter().try_for_each(|number| self.write_all(&number.to_le_bytes()))
    }

    pub(super) fn finish(mut self) -> io::Result<()> {
        self.end_page(self.page_count)?;
        let directory = [self.page_count].into_iter().chain(self.bounds.iter().copied());
        self.page.extend(directory.flat_map(u64::to_le_bytes));
        self.end_page(LAST)
    }

    fn end_page(&mut self, number: u64) -> io::Result<()> {
        self.page.resize(CONTENT, 0);
        self.page.extend(checksum(number, &self.page));
        self.out.write_all(&self.page)?;
        self.page.clear();
        self.page_count += 1;
        Ok(())
    }
}

impl<W: Write> Write for PageWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.page.len() == CONTENT {
            self.end_page(self.page_count)?;
        }
        let count = bytes.len().min(CONTENT - self.page.len());
        self.page.extend_from_slice(&bytes[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// It gives no byte whose page it has not checked.
#[derive(Debug)]
pub(super) struct Pages {
    stored: Stored,
    bounds: Vec<u64>,
    /// The contents of some pages, by number.
    kept: FxHashMap<u64, Vec<u8>>,
}

impl Pages {
    pub(super) fn open(stored: Stored) -> Result<Self, Error> {
        let mut pages = Self { stored, bounds: Vec::new(), kept: FxHashMap::default() };
        let (size, start) =
            (pages.stored.len(), pages.stored.read(0, 12).map_err(|_| pages.damaged())?);
        match start.strip_prefix(MAGIC).map(|rest| u32::from_le_bytes(rest.as_chunks().0[0])) {
            None => return Err(Error::new("this is no saved graph")),
            Some(VERSION) => {}
            Some(version) => {
                let message = format!(
                    "this saved file has version {version}, and this cflreach reads version {VERSION}; upgrade it"
                );
                return Err(Error::new(message));
            }
        }
        let count =
            (size / PAGE as u64).checked_sub(1).filter(|_| size.is_multiple_of(PAGE as u64));
        let count = count.ok_or_else(|| pages.damaged())?;
        let directory = pages.contents(count..count + 1, LAST)?;
        let mut numbers = directory.as_chunks().0.iter().copied().map(u64::from_le_bytes);
        let stated = numbers.next();
        pages.bounds.extend(numbers.take(SECTION_COUNT + 1));
        let is_sound = stated == Some(count)
            && pages.bounds.is_sorted()
            && pages.bounds[SECTION_COUNT] <= count * CONTENT as u64;
        if is_sound { Ok(pages) } else { Err(pages.damaged()) }
    }

    pub(super) fn damaged(&self) -> Error {
        Error::new("this saved file is damaged or cut short; save it again")
    }

    pub(super) fn len(&self, section: Section) -> u64 {
        self.bounds[section as usize + 1] - self.bounds[section as usize]
    }

    pub(super) fn read_all(&mut self, section: Section) -> Result<Vec<u8>, Error> {
        self.read(section, 0..self.len(section))
    }

    /// These `bytes` of `section`.
    pub(super) fn read(&mut self, section: Section, bytes: Range<u64>) -> Result<Vec<u8>, Error> {
        if bytes.start > bytes.end || bytes.end > self.len(section) {
            return Err(self.damaged());
        }
        let [start, end] = [bytes.start, bytes.end].map(|at| self.bounds[section as usize] + at);
        let numbers = start / CONTENT as u64..end.div_ceil(CONTENT as u64);
        if numbers.end - numbers.start > MOST_KEPT_AT_ONCE {
            let mut contents = self.contents(numbers.clone(), numbers.start)?;
            contents.drain(..(start % CONTENT as u64) as usize);
            contents.truncate((end - start) as usize);
            return Ok(contents);
        }
        let mut found = Vec::with_capacity((end - start) as usize);
        for number in numbers {
            if !self.kept.contains_key(&number) {
                if self.kept.len() == MOST_KEPT {
                    self.kept.clear();
                }
                self.kept.insert(number, self.contents(number..number + 1, number)?);
            }
            let [from, to] = [start, end]
                .map(|at| at.saturating_sub(number * CONTENT as u64).min(CONTENT as u64));
            found.extend_from_slice(&self.kept[&number][from as usize..to as usize]);
        }
        Ok(found)
    }

    /// What these pages hold, where the checksums number them from `first` on.
    fn contents(&self, numbers: Range<u64>, first: u64) -> Result<Vec<u8>, Error> {
        let count = (numbers.end - numbers.start) as usize;
        let bytes = self.stored.read(numbers.start * PAGE as u64, (count * PAGE) as u64);
        let mut bytes = bytes.map_err(Error::new)?;
        for at in 0..count {
            let (content, sum) = bytes[at * PAGE..][..PAGE].split_at(CONTENT);
            if checksum(first + at as u64, content) != sum {
                return Err(self.damaged());
            }
            bytes.copy_within(at * PAGE..at * PAGE + CONTENT, at * CONTENT);
        }
        bytes.truncate(count * CONTENT);
        Ok(bytes)
    }
}

pub(super) fn numbers(bytes: &[u8]) -> impl Iterator<Item = u32> + Clone {
    bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes)
}
