//! Printing a relation, fast.

use std::borrow::Borrow;

use anyhow::Result;
use cflreach::Exhausted;
use cflreach::cfl::Relation;
use cflreach::formats::Names;
use cflreach::tc::Groups;

use super::format::Format;
use super::{Item, Kind, Writer, relay};
use crate::timed;

/// Names are copied in blocks of this size, which needs no call to `memcpy`.
const BLOCK: usize = 16;
/// About how many bytes one task formats before they are written.
pub(super) const BATCH_BYTES: usize = 1 << 19;

/// Takes the rows of a relation.
pub(crate) struct Rows<'a, 'w> {
    writer: &'a mut Writer<'w>,
    /// Those of the sources, and those of the targets.
    /// `None` where each pair is written as any row is.
    spellings: Option<[&'a Spellings; 2]>,
    vertices: &'a Names,
    verdicts: &'a [&'a str],
    is_sorted: bool,
    printed: u64,
}

impl<'w> Writer<'w> {
    /// Writes the pairs of each of `blocks`. `is_sorted` asks for the targets of each source in ascending order.
    pub fn blocks(
        &mut self,
        vertices: &Names,
        mut blocks: impl Iterator<Item = Result<impl Borrow<Relation>, Exhausted>>,
        is_sorted: bool,
    ) -> Result<()> {
        self.pairs(vertices, &[], |rows| {
            rows.is_sorted = is_sorted;
            blocks.try_for_each(|block| {
                let block = block?;
                let block = block.borrow();
                let sources = Vec::from_iter(block.sources());
                rows.write(
                    &sources,
                    |from| block.successor_count(from),
                    |from| block.successors(from),
                )
            })
        })
    }

    /// Writes `pairs` by their sources.
    pub fn listed(&mut self, vertices: &Names, pairs: &[(u32, u32)]) -> Result<()> {
        let targets = Groups::from_pairs(vertices.len(), pairs.iter().copied());
        let sources = Vec::from_iter(0..vertices.len() as u32);
        let row = |from| targets[from].iter().copied();
        self.pairs(vertices, &[], |rows| rows.write(&sources, |from| row(from).len(), row))
    }

    /// If there are `verdicts`, a target is given as its vertex times their number, plus the position of its own.
    pub(crate) fn pairs(
        &mut self,
        vertices: &Names,
        verdicts: &[&str],
        write: impl FnOnce(&mut Rows<'_, 'w>) -> Result<()>,
    ) -> Result<()> {
        let is_spelled = self.format.spells_pairs() && self.listener.shown().is_none();
        let sources = is_spelled.then(|| Spellings::new(vertices, &[None], self.format));
        let endings = Vec::from_iter(verdicts.iter().copied().map(Some));
        let targets = (is_spelled && !endings.is_empty())
            .then(|| Spellings::new(vertices, &endings, self.format));
        let spellings =
            sources.as_ref().map(|sources| [sources, targets.as_ref().unwrap_or(sources)]);
        let columns = [("source", Kind::Vertex), ("target", Kind::Vertex), ("verdict", Kind::Text)];
        timed(self.listener, "print", || {
            self.table("pairs", &columns[..2 + verdicts.len().min(1)], |writer| {
                write(&mut Rows {
                    writer,
                    spellings,
                    vertices,
                    verdicts,
                    is_sorted: false,
                    printed: 0,
                })
            })
        })
    }
}

impl Rows<'_, '_> {
    /// Writes a line for each of `sources` and each target in its row, in that order. `row_len` need
    /// only be an estimate: it cuts the work into batches for the threads.
    pub(crate) fn write<R: Iterator<Item = u32>>(
        &mut self,
        sources: &[u32],
        row_len: impl Fn(u32) -> usize + Sync,
        row: impl Fn(u32) -> R + Sync,
    ) -> Result<()> {
        let Some(spellings) = self.spellings else {
            return sources
                .iter()
                .try_for_each(|&source| self.write_each(source, row(source).collect()));
        };
        let (is_sorted, printed) = (self.is_sorted, &mut self.printed);
        let Writer { out, budget, listener, .. } = self.writer;
        if *printed == 0 {
            listener.expect_pairs(&|| sources.iter().map(|&source| row_len(source) as u64).sum());
        }
        let pair_bytes =
            spellings.iter().map(|names| names.bytes.len() / names.starts.len()).sum::<usize>() + 1;
        let mut rest = sources;
        let next_batch = || {
            let mut bytes = 0;
            let full = rest.iter().position(|&source| {
                bytes += 1 + row_len(source) * pair_bytes;
                bytes >= BATCH_BYTES
            });
            rest.split_off(..full.map_or(rest.len(), |last| last + 1))
                .filter(|batch| !batch.is_empty())
        };
        let format = |buffer: &mut Buffer, batch: &[u32]| {
            buffer.len = 0;
            batch
                .iter()
                .for_each(|&source| buffer.push_row(spellings, source, row(source), is_sorted));
        };
        relay::run(std::iter::from_fn(next_batch), format, |buffer| {
            // A comma may lead each pair, and the first one must go.
            let skipped =
                usize::from(*printed == 0 && spellings[0].before.starts_with(b",")).min(buffer.len);
            out.write_all(&buffer.bytes[skipped..buffer.len])?;
            *printed += buffer.len as u64;
            budget.report("printing", *printed);
            Ok(budget.check(0)?)
        })
    }

    fn write_each(&mut self, source: u32, mut targets: Vec<u32>) -> Result<()> {
        if self.is_sorted {
            targets.sort_unstable();
        }
        let (count, name) =
            (self.verdicts.len().max(1) as u32, |vertex| Item::Name(self.vertices.name(vertex)));
        targets.into_iter().try_for_each(|target| {
            let verdict = self.verdicts.get((target % count) as usize);
            let fields = [name(source), name(target / count), Item::Word(verdict.unwrap_or(&""))];
            self.writer.element(Item::Row(&fields[..2 + usize::from(verdict.is_some())]))
        })
    }
}

/// Each vertex as it ends a line, and what stands around it when it begins one.
pub(super) struct Spellings {
    bytes: Vec<u8>,
    starts: Vec<usize>,
    before: &'static [u8],
    between: u8,
}

impl Spellings {
    pub(super) fn new(vertices: &Names, verdicts: &[Option<&str>], format: &dyn Format) -> Self {
        let (before, between, after) = format.row_signs();
        let (mut bytes, mut starts) = (Vec::new(), vec![0]);
        for name in vertices.iter() {
            for verdict in verdicts {
                bytes.extend(format.name(name).bytes());
                if let Some(verdict) = verdict {
                    bytes.push(between);
                    bytes.extend(format.name(verdict).bytes());
                }
                bytes.push(after);
                starts.push(bytes.len());
            }
        }
        bytes.extend([0; BLOCK]);
        Self { bytes, starts, before: before.as_bytes(), between }
    }

    /// The bytes from the spelling of `vertex` on, and how many belong to it.
    #[inline]
    pub(super) fn of(&self, vertex: u32) -> (&[u8], usize) {
        let (start, end) = (self.starts[vertex as usize], self.starts[vertex as usize + 1]);
        (&self.bytes[start..], end - start)
    }
}

#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    len: usize,
    prefix: Vec<u8>,
    targets: Vec<u32>,
}

impl Buffer {
    fn push_row(
        &mut self,
        [sources, spellings]: [&Spellings; 2],
        source: u32,
        targets: impl Iterator<Item = u32>,
        is_sorted: bool,
    ) {
        let (name, name_len) = sources.of(source);
        self.prefix.clear();
        self.prefix.extend(
            spellings.before.iter().chain(&name[..name_len - 1]).chain([&spellings.between]),
        );
        let prefix_len = self.prefix.len();
        self.prefix.extend([0; BLOCK]);
        // Two plain loops are faster than one through the row's nested iterators.
        self.targets.clear();
        targets.for_each(|target| self.targets.push(target));
        if is_sorted {
            self.targets.sort_unstable();
        }
        let needed = |&target: &u32| prefix_len + spellings.of(target).1;
        let end = self.len + self.targets.iter().map(needed).sum::<usize>();
        if self.bytes.len() < end + BLOCK {
            self.bytes.resize(end + BLOCK, 0);
        }
        let (mut rest, prefix) = (&mut self.bytes[self.len..], self.prefix.as_slice());
        for &target in &self.targets {
            let (name, name_len) = spellings.of(target);
            rest = copy(copy(rest, prefix, prefix_len), name, name_len);
        }
        self.len = end;
    }
}

/// Copies at least `len` bytes, and returns what follows them. Both slices have a block to spare.
#[inline]
fn copy<'a>(target: &'a mut [u8], source: &[u8], len: usize) -> &'a mut [u8] {
    target[..BLOCK].copy_from_slice(&source[..BLOCK]);
    if len > BLOCK {
        target[BLOCK..len].copy_from_slice(&source[BLOCK..len]);
    }
    &mut target[len..]
}
