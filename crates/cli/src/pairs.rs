//! Printing a relation, fast.

use anyhow::Result;
use cflreach::formats::{Names, quote};

use crate::context::Context;
use crate::relay;

/// Names are copied in blocks of this size, which needs no call to `memcpy`.
const BLOCK: usize = 16;
/// About how many bytes one task formats before they are written.
const BATCH_BYTES: usize = 1 << 19;

/// Prints `U V` for each of `sources` and each vertex in its row, in that order. `row_len`
/// need only be an estimate: it cuts the work into batches for the threads.
pub(crate) fn print<R: Iterator<Item = u32>>(
    context: &Context,
    vertices: &Names,
    sources: &[u32],
    row_len: impl Fn(u32) -> usize + Sync,
    row: impl Fn(u32) -> R + Sync,
) -> Result<()> {
    context.hint_if_many(|| sources.iter().map(|&source| row_len(source) as u64).sum());
    let json = context.json();
    let spellings = Spellings::new(vertices, json);
    let pair_bytes = 2 * spellings.bytes.len() / vertices.len().max(1) + 1;
    let mut rest = sources;
    let next_batch = || {
        let mut bytes = 0;
        let full = rest.iter().position(|&source| {
            bytes += 1 + row_len(source) * pair_bytes;
            bytes >= BATCH_BYTES
        });
        rest.split_off(..full.map_or(rest.len(), |last| last + 1)).filter(|batch| !batch.is_empty())
    };
    let format = |buffer: &mut Buffer, batch: &[u32]| {
        buffer.len = 0;
        batch.iter().for_each(|&source| buffer.push_row(&spellings, source, row(source)));
    };
    context.print(|out| {
        let mut printed = 0;
        if json {
            out.write_all(b"{\"pairs\":[")?;
        }
        relay::run(std::iter::from_fn(next_batch), format, |buffer| {
            // In JSON a comma leads each pair, and the first one must go.
            let skipped = usize::from(json && printed == 0).min(buffer.len);
            out.write_all(&buffer.bytes[skipped..buffer.len])?;
            printed += buffer.len as u64;
            context.budget().report("printing", printed);
            Ok(context.budget().check(0)?)
        })?;
        if json {
            out.write_all(b"\n]}\n")?;
        }
        Ok(())
    })
}

/// Each vertex as it ends a pair, and what stands around it when it begins one.
struct Spellings {
    bytes: Vec<u8>,
    starts: Vec<usize>,
    before: &'static [u8],
    between: u8,
}

impl Spellings {
    fn new(vertices: &Names, json: bool) -> Self {
        let (mut bytes, mut starts) = (Vec::new(), vec![0]);
        for name in vertices.iter() {
            if json {
                bytes.extend(serde_json::Value::from(name).to_string().bytes().chain(*b"]"));
            } else {
                bytes.extend(quote(name).bytes().chain(*b"\n"));
            }
            starts.push(bytes.len());
        }
        bytes.extend([0; BLOCK]);
        let (before, between): (&[u8], _) = if json { (b",\n[", b',') } else { (b"", b'\t') };
        Self { bytes, starts, before, between }
    }

    /// The bytes from the spelling of `vertex` on, and how many belong to it.
    #[inline]
    fn of(&self, vertex: u32) -> (&[u8], usize) {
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
    fn push_row(&mut self, spellings: &Spellings, source: u32, targets: impl Iterator<Item = u32>) {
        let (name, name_len) = spellings.of(source);
        self.prefix.clear();
        self.prefix.extend(
            spellings.before.iter().chain(&name[..name_len - 1]).chain([&spellings.between]),
        );
        let prefix_len = self.prefix.len();
        self.prefix.extend([0; BLOCK]);
        // Two plain loops are faster than one through the row's nested iterators.
        self.targets.clear();
        targets.for_each(|target| self.targets.push(target));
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
