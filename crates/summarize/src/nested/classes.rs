//! Which class each slot is in.

use cflreach_fastset::Partition;
use cflreach_support::{Id, IdMap, IdVec};

use super::ids::{Class, Slot};

/// The slots that some entry reaches, in classes whose rows will always be equal.
#[derive(Clone, Debug)]
pub(super) struct Classes {
    /// The class that each slot began in, alone.
    first_class: IdMap<Slot, Class>,
    partition: Partition,
    /// What is known of each class, at its leader.
    records: IdVec<Class, Record>,
    dropped_slots: usize,
}

#[derive(Clone, Copy, Debug)]
struct Record {
    slots: u32,
    /// The least [link depth](super::hubs::Hubs::link_depth) of its slots. That of a node is 0.
    link_depth: u8,
    /// Whether its row may have shrunk, so that its slots count as not yet met.
    is_dropped: bool,
}

impl Classes {
    pub(super) fn new(slot_count: usize) -> Self {
        Self {
            first_class: IdMap::with_room(slot_count),
            partition: Partition::default(),
            records: IdVec::default(),
            dropped_slots: 0,
        }
    }

    /// How many ids there are, which is how many slots have been met.
    pub(super) fn len(&self) -> usize {
        self.records.len()
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = Class> + use<> {
        self.records.ids()
    }

    /// The slots that have a class.
    pub(super) fn slots(&self) -> impl Iterator<Item = Slot> + '_ {
        self.first_class.keys().filter(|&slot| self.of(slot).is_some())
    }

    /// An id of the class of `slot`, if some entry reaches it.
    #[inline]
    pub(super) fn of(&self, slot: Slot) -> Option<Class> {
        self.first_class.get(slot).filter(|&class| !self.is_dropped(class))
    }

    /// Gives `slot` a class of its own.
    #[inline]
    pub(super) fn add(&mut self, slot: Slot, link_depth: u8) -> Class {
        self.partition.push();
        let class = self.records.push(Record { slots: 1, link_depth, is_dropped: false });
        self.first_class.insert(slot, class);
        class
    }

    /// The id that leads the class. Only leaders have rows.
    #[inline]
    pub(super) fn find(&mut self, class: Class) -> Class {
        Class::from_u32(self.partition.find(class.to_u32()))
    }

    /// As [`find`](Self::find), without making the next look faster.
    #[inline]
    pub(super) fn leader(&self, class: Class) -> Class {
        Class::from_u32(self.partition.leader(class.to_u32()))
    }

    /// Puts the class that `member` leads into the one that `leader` leads.
    #[inline]
    pub(super) fn merge(&mut self, member: Class, leader: Class) {
        self.partition.join(member.to_u32(), leader.to_u32());
        if member != leader {
            let Record { slots, link_depth, .. } = self.records[member];
            let merged = &mut self.records[leader];
            merged.slots += slots;
            merged.link_depth = merged.link_depth.min(link_depth);
        }
    }

    #[inline]
    pub(super) fn link_depth(&self, leader: Class) -> u8 {
        self.records[leader].link_depth
    }

    /// Makes the slots of `leader` count as not yet met, and tells whether they did not before.
    pub(super) fn drop_class(&mut self, leader: Class) -> bool {
        let record = &mut self.records[leader];
        let is_new = !std::mem::replace(&mut record.is_dropped, true);
        self.dropped_slots += if is_new { record.slots as usize } else { 0 };
        is_new
    }

    /// How many slots the dropped classes had.
    #[inline]
    pub(super) fn dropped_slots(&self) -> usize {
        self.dropped_slots
    }

    #[inline]
    pub(super) fn is_dropped(&self, class: Class) -> bool {
        self.dropped_slots > 0 && self.records[self.leader(class)].is_dropped
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.first_class.heap_bytes() + 4 * self.len() + self.records.heap_bytes()
    }
}
