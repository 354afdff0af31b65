//! Which ids are known to have equal rows.

use cflreach_fastset::Partition;

/// Ids that will always have equal rows.
#[derive(Clone, Debug, Default)]
pub(super) struct Classes {
    partition: Partition,
    /// The least generation in each class. A node's is 0.
    pub(super) generation: Vec<u8>,
}

impl Classes {
    pub(super) fn len(&self) -> usize {
        self.generation.len()
    }

    #[inline]
    pub(super) fn add(&mut self) -> u32 {
        self.generation.push(0);
        self.partition.push()
    }

    #[inline]
    pub(super) fn find(&mut self, id: u32) -> u32 {
        self.partition.find(id)
    }

    /// Puts the class `member` into the class `leader`.
    #[inline]
    pub(super) fn join(&mut self, member: u32, leader: u32) {
        self.partition.join(member, leader);
        let least = self.generation[member as usize].min(self.generation[leader as usize]);
        self.generation[leader as usize] = least;
    }
}
