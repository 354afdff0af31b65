//! Saved files. Their checksums are put right first, or no change would get past them.
#![no_main]

use cflreach::formats::{GraphReader, Saved, Source};
use cflreach_fuzz::budget;

const PAGE: usize = 4096;

fn with_checksums(data: &[u8]) -> Vec<u8> {
    let (mut bytes, count) = (data.to_vec(), data.len() / PAGE);
    for (number, page) in bytes.chunks_exact_mut(PAGE).enumerate() {
        let (content, sum) = page.split_at_mut(PAGE - 4);
        let mut crc = flate2::Crc::new();
        crc.update(&if number + 1 == count { u64::MAX } else { number as u64 }.to_le_bytes());
        crc.update(content);
        sum.copy_from_slice(&crc.sum().to_le_bytes());
    }
    bytes
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let bytes = with_checksums(data);
    let source = || Source::new("saved", &bytes[..]);
    let Ok(Some(mut saved)) = Saved::open(source(), &budget()) else { return };
    if let Ok(file) = GraphReader::new().with_budget(budget()).read_labelled(source(), None) {
        assert_eq!(file.vertices.len(), file.graph.vertex_count());
    }
    let _ = (saved.vertex("name"), saved.successors(0), saved.data());
    let Ok(names) = saved.names() else { return };
    for targets in [None, Some(&[1, 3][..])] {
        let Ok(pairs) = saved.pairs(None, targets) else { continue };
        assert!(pairs.iter().all(|(from, to)| (from.max(to) as usize) < names.len()));
    }
});
