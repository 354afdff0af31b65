//! Which ids are known to have equal rows.

/// Ids that will always have equal rows, as a union-find forest.
#[derive(Clone, Debug, Default)]
pub(super) struct Classes {
    parent: Vec<u32>,
    /// The least generation in each class. A node's is 0.
    pub(super) generation: Vec<u8>,
}

impl Classes {
    pub(super) fn len(&self) -> usize {
        self.parent.len()
    }

    #[inline]
    pub(super) fn add(&mut self) -> u32 {
        let id = self.parent.len() as u32;
        self.parent.push(id);
        self.generation.push(0);
        id
    }

    #[inline]
    pub(super) fn find(&mut self, mut id: u32) -> u32 {
        loop {
            let parent = self.parent[id as usize];
            let grandparent = self.parent[parent as usize];
            if parent == grandparent {
                return parent;
            }
            self.parent[id as usize] = grandparent;
            id = grandparent;
        }
    }

    /// Puts the class `member` into the class `leader`.
    #[inline]
    pub(super) fn join(&mut self, member: u32, leader: u32) {
        self.parent[member as usize] = leader;
        let least = self.generation[member as usize].min(self.generation[leader as usize]);
        self.generation[leader as usize] = least;
    }
}
