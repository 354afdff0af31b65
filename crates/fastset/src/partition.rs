//! Disjoint sets.

/// A partition of the numbers below its length, as a union-find forest with path halving:
/// O(log n) amortised for each operation. The caller says which set leads a union, so that
/// what it keeps for a set can stay where it is.
///
/// ```
/// let mut partition = cflreach_fastset::Partition::new(3);
/// partition.join(0, 2);
/// assert_eq!((partition.find(0), partition.find(1)), (2, 1));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Partition {
    parent: Vec<u32>,
}

impl Partition {
    /// Each number below `len` alone.
    pub fn new(len: usize) -> Self {
        Self { parent: (0..len as u32).collect() }
    }

    /// Adds the next number, alone, and returns it.
    #[inline]
    pub fn push(&mut self) -> u32 {
        let next = self.parent.len() as u32;
        self.parent.push(next);
        next
    }

    /// Joins two sets under the lesser of their leaders, and returns that. No part of the stable API.
    #[doc(hidden)]
    #[inline]
    pub fn unite(&mut self, one: u32, other: u32) -> u32 {
        let (one, other) = (self.find(one), self.find(other));
        self.parent[one.max(other) as usize] = one.min(other);
        one.min(other)
    }

    /// Its sets, and those of `other`, whose elements are numbered after its own. No part of the stable API.
    #[doc(hidden)]
    #[must_use]
    pub fn beside(mut self, other: Self) -> Self {
        let first = self.parent.len() as u32;
        self.parent.extend(other.parent.iter().map(|parent| first + parent));
        self
    }

    /// The leader of the set of `element`.
    ///
    /// # Panics
    /// If there is no such element.
    #[inline]
    pub fn find(&mut self, mut element: u32) -> u32 {
        loop {
            let parent = self.parent[element as usize];
            let grandparent = self.parent[parent as usize];
            if parent == grandparent {
                return parent;
            }
            self.parent[element as usize] = grandparent;
            element = grandparent;
        }
    }

    /// As [`find`](Self::find), for a shared partition. It shortens no path, so only the calls of
    /// `find` keep it fast.
    ///
    /// # Panics
    /// If there is no such element.
    #[inline]
    pub fn leader(&self, mut element: u32) -> u32 {
        while self.parent[element as usize] != element {
            element = self.parent[element as usize];
        }
        element
    }

    /// Puts the set of `member` into that of `leader`.
    ///
    /// # Panics
    /// If there is no such element.
    #[inline]
    pub fn join(&mut self, member: u32, leader: u32) {
        let (member, leader) = (self.find(member), self.find(leader));
        self.parent[member as usize] = leader;
    }
}
