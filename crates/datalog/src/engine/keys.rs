//! Short lists of ids, each with a number.

const ABSENT: u32 = u32::MAX;
/// Keys of one id are looked up in an array if that takes at most this many entries for each key.
const ARRAY_SLACK: usize = 16;

/// Keys of one width, numbered in the order in which they come.
#[derive(Clone, Debug, Default)]
pub(super) struct Keys {
    width: usize,
    ids: Vec<u32>,
    count: usize,
    /// By a key's only id, its number. Either this or `slots` is empty.
    by_id: Vec<u32>,
    /// A hash table with linear probing: the hash of a key, and its number.
    slots: Vec<(u32, u32)>,
    /// How many of the keys can be looked up.
    mapped: usize,
}

#[inline]
fn hash(key: &[u32]) -> u32 {
    let mix = |sum: u64, &id: &u32| {
        (sum.rotate_left(29) ^ u64::from(id)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    (key.iter().fold(0, mix) >> 32) as u32
}

impl Keys {
    pub(super) fn new(width: usize) -> Self {
        Self { width, ..Self::default() }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.count
    }

    #[inline]
    pub(super) fn get(&self, number: u32) -> &[u32] {
        &self.ids[number as usize * self.width..][..self.width]
    }

    /// It sees only the keys that are [mapped](Self::map_all).
    #[inline]
    pub(super) fn find(&self, key: &[u32]) -> Option<u32> {
        if self.slots.is_empty() {
            return self
                .by_id
                .get(*key.first()? as usize)
                .copied()
                .filter(|&number| number != ABSENT);
        }
        self.probe(key, hash(key)).ok()
    }

    /// The number of `key`, or else the free slot for it.
    #[inline]
    fn probe(&self, key: &[u32], hash: u32) -> Result<u32, usize> {
        let mut at = self.home(hash);
        loop {
            match self.slots[at] {
                (_, ABSENT) => return Err(at),
                (known, number)
                    if known == hash && self.get(number).iter().zip(key).all(|(a, b)| a == b) =>
                {
                    return Ok(number);
                }
                _ => at = (at + 1) & (self.slots.len() - 1),
            }
        }
    }

    /// The high bits choose the slot, so that growing moves through both tables in order.
    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    /// The number of `key`, which is the next one if it is new. All keys must be mapped.
    #[inline]
    pub(super) fn intern(&mut self, key: &[u32]) -> u32 {
        debug_assert_eq!(self.mapped, self.count);
        let next = self.count as u32;
        if let Some(number) = key.first().and_then(|&id| self.by_id.get_mut(id as usize)) {
            if *number != ABSENT {
                return *number;
            }
            *number = next;
        } else if 8 * self.count >= 5 * self.slots.len() {
            return self.find(key).unwrap_or_else(|| {
                self.push(key);
                self.map_all();
                next
            });
        } else {
            let hash = hash(key);
            match self.probe(key, hash) {
                Ok(number) => return number,
                Err(free) => self.slots[free] = (hash, next),
            }
        }
        self.mapped += 1;
        self.push(key)
    }

    /// Gives `key` the next number without looking for it.
    #[inline]
    pub(super) fn push(&mut self, key: &[u32]) -> u32 {
        assert!(self.count < 1 << 31, "fewer than 2^31 keys");
        key.iter().for_each(|&id| self.ids.push(id));
        self.count += 1;
        self.count as u32 - 1
    }

    /// Lets the keys that were pushed be looked up, and makes room for more.
    pub(super) fn map_all(&mut self) {
        if self.mapped == self.count {
            return;
        }
        let highest = || self.ids.iter().max().map_or(0, |&id| id as usize);
        if self.width == 1 && highest() < ARRAY_SLACK * self.count {
            (self.by_id, self.slots) = (vec![ABSENT; 3 * highest() / 2 + 1], Vec::new());
            (0..).zip(&self.ids).for_each(|(number, &id)| self.by_id[id as usize] = number);
            self.mapped = self.count;
            return;
        }
        let old = std::mem::replace(
            &mut self.slots,
            vec![(0, ABSENT); (2 * self.count).next_power_of_two().max(8)],
        );
        let unmapped = if old.is_empty() { 0 } else { self.mapped as u32 }..self.count as u32;
        old.into_iter().filter(|slot| slot.1 != ABSENT).for_each(|slot| self.place(slot));
        unmapped.for_each(|number| self.place((hash(self.get(number)), number)));
        (self.by_id, self.mapped) = (Vec::new(), self.count);
    }

    fn place(&mut self, slot: (u32, u32)) {
        let mut at = self.home(slot.0);
        while self.slots[at].1 != ABSENT {
            at = (at + 1) & (self.slots.len() - 1);
        }
        self.slots[at] = slot;
    }

    pub(super) fn heap_bytes(&self) -> usize {
        4 * (self.ids.len() + self.by_id.len()) + 8 * self.slots.len()
    }
}
