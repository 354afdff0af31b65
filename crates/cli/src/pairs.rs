//! Printing a relation, fast.

use std::io::Write;

use anyhow::Result;
use cflreach::formats::{Names, quote};
use rayon::prelude::*;

use crate::context::Context;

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
    row_len: impl Fn(u32) -> usize,
    row: impl Fn(u32) -> R + Sync,
) -> Result<()> {
    context.hint_if_many(|| sources.iter().map(|&source| row_len(source) as u64).sum());
    let json = context.json();
    let spellings = Spellings::new(vertices, json);
    let pair_bytes = 2 * spellings.bytes.len() / vertices.len().max(1) + 1;
    let mut rest = sources;
    let mut next_batch = || {
        let mut bytes = 0;
        let full = rest.iter().position(|&source| {
            bytes += 1 + row_len(source) * pair_bytes;
            bytes >= BATCH_BYTES
        });
        rest.split_off(..full.map_or(rest.len(), |last| last + 1)).filter(|batch| !batch.is_empty())
    };
    let threads = rayon::current_num_threads();
    let mut buffers: Vec<Buffer> = (0..threads * 2).map(|_| Buffer::default()).collect();
    context.print(|out: &mut dyn Write| {
        let mut printed = 0;
        if json {
            out.write_all(b"{\"pairs\":[")?;
        }
        loop {
            let batches: Vec<_> = std::iter::from_fn(&mut next_batch).take(buffers.len()).collect();
            if batches.is_empty() {
                break;
            }
            buffers.par_iter_mut().zip(&batches).for_each(|(buffer, batch)| {
                buffer.len = 0;
                batch.iter().for_each(|&source| buffer.push_row(&spellings, source, row(source)));
            });
            for buffer in buffers[..batches.len()].iter().filter(|buffer| buffer.len > 0) {
                // In JSON a comma leads each pair, and the first one must go.
                out.write_all(&buffer.bytes[usize::from(json && printed == 0)..buffer.len])?;
                printed += buffer.len as u64;
            }
            context.budget().check(0)?;
            context.budget().report("printing", printed);
        }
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
    longest: usize,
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
        let longest = starts.windows(2).map(|span| span[1] - span[0]).max().unwrap_or(0);
        let (before, between): (&[u8], _) = if json { (b",\n[", b',') } else { (b"", b'\t') };
        Self { bytes, starts, longest, before, between }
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
        let room = prefix_len + spellings.longest + BLOCK;
        let (bytes, prefix) = (&mut self.bytes, self.prefix.as_slice());
        self.len = targets.fold(self.len, |at, target| {
            if bytes.len() < at + room {
                bytes.resize(at + room + (1 << 16), 0);
            }
            let (name, name_len) = spellings.of(target);
            copy(&mut bytes[at..], prefix, prefix_len);
            copy(&mut bytes[at + prefix_len..], name, name_len);
            at + prefix_len + name_len
        });
    }
}

/// Copies at least `len` bytes. Both slices have a block to spare.
#[inline]
fn copy(target: &mut [u8], source: &[u8], len: usize) {
    if len <= BLOCK {
        target[..BLOCK].copy_from_slice(&source[..BLOCK]);
    } else {
        target[..len].copy_from_slice(&source[..len]);
    }
}
