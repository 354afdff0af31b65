//! The priority queue of Dijkstra's algorithm. It requires that no rank pushed is below the last
//! one taken, and in return sorts entries into buckets by their bits.

/// Ranks that differ only in this many low bits each have a list of their own, a *level*.
const LEVEL_BITS: u32 = 6;

/// An entry waits in the bucket of the highest bit in which its rank differs from the last one
/// taken. It only moves to lower buckets, and never out of a level. So small whole lengths are
/// searched level by level, as in Dial's algorithm, and hops breadth first.
#[derive(Clone, Debug)]
pub(crate) struct RadixHeap {
    last: u64,
    levels: [Vec<u32>; 1 << LEVEL_BITS],
    buckets: [Vec<(u64, u32)>; 64],
    /// A bit for each level that has entries, and one for each such bucket.
    occupied_levels: u64,
    occupied_buckets: u64,
    len: usize,
}

impl RadixHeap {
    pub(crate) fn new() -> Self {
        Self {
            last: 0,
            levels: [const { Vec::new() }; 1 << LEVEL_BITS],
            buckets: [const { Vec::new() }; 64],
            occupied_levels: 0,
            occupied_buckets: 0,
            len: 0,
        }
    }

    /// Empties it, so that any rank may be pushed again.
    pub(crate) fn clear(&mut self) {
        while self.pop().is_some() {}
        self.last = 0;
    }

    #[inline]
    pub(crate) fn push(&mut self, rank: u64, vertex: u32) {
        debug_assert!(rank >= self.last);
        self.len += 1;
        self.place(rank, vertex);
    }

    /// Takes an entry of least rank.
    #[inline]
    pub(crate) fn pop(&mut self) -> Option<(u64, u32)> {
        if self.occupied_levels == 0 {
            let lowest = self.buckets.get_mut(self.occupied_buckets.trailing_zeros() as usize)?;
            let (mut bucket, place) =
                (std::mem::take(lowest), self.occupied_buckets.trailing_zeros());
            self.occupied_buckets &= self.occupied_buckets - 1;
            self.last = bucket.iter().map(|&(rank, _)| rank).min()?;
            bucket.drain(..).for_each(|(rank, vertex)| self.place(rank, vertex));
            self.buckets[place as usize] = bucket;
        }
        let lowest = self.occupied_levels.trailing_zeros();
        let level = &mut self.levels[lowest as usize % (1 << LEVEL_BITS)];
        let vertex = level.pop()?;
        self.occupied_levels &= !(u64::from(level.is_empty()) << lowest);
        self.len -= 1;
        Some((self.last >> LEVEL_BITS << LEVEL_BITS | u64::from(lowest), vertex))
    }

    pub(crate) fn bytes(&self) -> usize {
        self.len * size_of::<(u64, u32)>()
    }

    #[inline]
    fn place(&mut self, rank: u64, vertex: u32) {
        match ((rank ^ self.last) >> LEVEL_BITS).checked_ilog2() {
            None => {
                let level = rank % (1 << LEVEL_BITS);
                self.occupied_levels |= 1 << level;
                self.levels[level as usize].push(vertex);
            }
            Some(bit) => {
                self.occupied_buckets |= 1 << bit;
                self.buckets[bit as usize].push((rank, vertex));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The steps stay within a level, cross levels, or cross buckets.
    #[test]
    fn entries_leave_in_the_order_of_their_ranks() {
        cflreach_testing::check_seeds(60, |seed| {
            let (mut random, mut heap) = (fastrand::Rng::with_seed(seed), RadixHeap::new());
            let (mut waiting, mut last, step) =
                (std::collections::BTreeSet::new(), 0, 1 << random.u32(..40));
            for vertex in 0..300 {
                let rank = last + random.u64(..=step);
                heap.push(rank, vertex);
                waiting.insert((rank, vertex));
                while random.u8(..3) == 0
                    && let Some(entry) = heap.pop()
                {
                    last = waiting.first().unwrap().0;
                    assert!(entry.0 == last && waiting.remove(&entry));
                }
            }
            assert_eq!(std::iter::from_fn(|| heap.pop()).count(), waiting.len());
        });
    }
}
