//! How much a report may still grow.

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::GzEncoder;

/// GitHub refuses over 10 MB gzipped. The rest is for the end of the report, for what the compressor holds back,
/// and for another compressor's taste.
const MOST_BYTES: usize = 9_000_000;

/// Nothing is compressed while the report would fit as it is.
#[derive(Default)]
pub(super) struct Room {
    waiting: Vec<u8>,
    compressed: Option<GzEncoder<Vec<u8>>>,
}

impl Room {
    /// Whether `text` fits after all before it.
    pub(super) fn admits(&mut self, text: &str) -> io::Result<bool> {
        let size = |encoder: &Option<GzEncoder<Vec<u8>>>| {
            encoder.as_ref().map_or(0, |it| it.get_ref().len())
        };
        self.waiting.extend(text.bytes());
        if size(&self.compressed) + self.waiting.len() > MOST_BYTES {
            let encoder = self
                .compressed
                .get_or_insert_with(|| GzEncoder::new(Vec::new(), Compression::default()));
            encoder.write_all(&std::mem::take(&mut self.waiting))?;
        }
        Ok(size(&self.compressed) <= MOST_BYTES)
    }
}

#[cfg(test)]
mod tests {
    use super::Room;

    #[test]
    fn it_counts_compressed_bytes() {
        let mut room = Room::default();
        assert!((0..10).all(|_| room.admits(&"x".repeat(1 << 20)).unwrap()));
    }
}
