//! The edges of a large graph in about five bytes each, in place of twelve.
//!
//! A graph is built from a list of its edges, so for a moment both are in memory. That is the peak
//! of reading, and the list is packed to lower it. Edges that are close in a file mostly have close
//! sources, targets and labels. So each of those is kept as its excess over the least in a small
//! group of edges, in as few bytes as the group needs.

/// Edges are packed this many at a time, and the list shrinks after each run.
const RUN: usize = if cfg!(test) { 300 } else { 1 << 20 };
const GROUP: usize = 128;
/// Each run ends with so many spare bytes, so that any number can be loaded and stored as four.
const SPARE: usize = 4;

pub struct PackedEdges {
    runs: Vec<Run>,
}

struct Run {
    groups: Vec<Group>,
    bytes: Vec<u8>,
}

/// The arrays are for the source, the target and the label.
#[derive(Clone, Copy)]
struct Group {
    /// Where its edges begin in the bytes of its run.
    start: u32,
    count: u8,
    widths: [u8; 3],
    least: [u32; 3],
}

impl PackedEdges {
    /// Takes no more memory on the way than the lists have, and one run.
    pub fn new(mut ends: Vec<(u32, u32)>, mut labels: Vec<u32>) -> Self {
        let (mut runs, mut scratch) = (Vec::new(), vec![0; RUN * size_of::<[u32; 3]>() + SPARE]);
        while !ends.is_empty() {
            let start = ends.len().saturating_sub(RUN);
            runs.push(Run::pack(&ends[start..], &labels[start..], &mut scratch));
            ends.truncate(start);
            ends.shrink_to_fit();
            labels.truncate(start);
            labels.shrink_to_fit();
        }
        runs.reverse();
        Self { runs }
    }

    /// The source, the target and the label of each edge.
    pub fn iter(&self) -> impl Iterator<Item = [u32; 3]> + Clone {
        self.runs
            .iter()
            .flat_map(|run| run.groups.iter().flat_map(|group| group.unpack(&run.bytes)))
    }
}

impl Run {
    fn pack(ends: &[(u32, u32)], labels: &[u32], scratch: &mut [u8]) -> Self {
        let (mut groups, mut at) = (Vec::with_capacity(ends.len().div_ceil(GROUP)), 0);
        for (ends, labels) in ends.chunks(GROUP).zip(labels.chunks(GROUP)) {
            let edges = ends.iter().zip(labels).map(|(&(from, to), &label)| [from, to, label]);
            let (mut least, mut greatest) = ([u32::MAX; 3], [0; 3]);
            for edge in edges.clone() {
                for field in 0..3 {
                    least[field] = least[field].min(edge[field]);
                    greatest[field] = greatest[field].max(edge[field]);
                }
            }
            let width =
                |field: usize| 4 - (greatest[field] - least[field]).leading_zeros() as u8 / 8;
            let widths = [width(0), width(1), width(2)];
            groups.push(Group { start: at as u32, count: ends.len() as u8, widths, least });
            for edge in edges {
                for field in 0..3 {
                    scratch[at..at + 4]
                        .copy_from_slice(&(edge[field] - least[field]).to_le_bytes());
                    at += usize::from(widths[field]);
                }
            }
        }
        Self { groups, bytes: scratch[..at + SPARE].to_vec() }
    }
}

impl Group {
    #[inline(always)]
    fn unpack(self, bytes: &[u8]) -> impl Iterator<Item = [u32; 3]> + Clone {
        let [from, to, label] = self.widths.map(usize::from);
        let masks = self.widths.map(|width| ((1u64 << (8 * width)) - 1) as u32);
        (0..usize::from(self.count)).map(move |edge| {
            let start = self.start as usize + edge * (from + to + label);
            // No load fails. Without a panic in it, one that is not used can be left out.
            let load = |at: usize| {
                bytes
                    .get(at..)
                    .and_then(<[u8]>::first_chunk)
                    .map_or(0, |word| u32::from_le_bytes(*word))
            };
            [
                self.least[0] + (load(start) & masks[0]),
                self.least[1] + (load(start + from) & masks[1]),
                self.least[2] + (load(start + from + to) & masks[2]),
            ]
        })
    }
}

#[cfg(test)]
mod tests {
    use super::PackedEdges;

    #[test]
    fn edges_come_out_as_they_went_in() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in [0, 1, 128, 129, 300, 301, 5000].into_iter().cycle().take(100) {
            let (base, bits) = (random.u32(..), random.u32(..=32));
            let mut number = || base ^ (random.u64(..1 << bits) as u32);
            let edges: Vec<_> = (0..count).map(|_| [number(), number(), number()]).collect();
            let (ends, labels) = edges.iter().map(|&[from, to, label]| ((from, to), label)).unzip();
            assert!(PackedEdges::new(ends, labels).iter().eq(edges));
        }
    }
}
