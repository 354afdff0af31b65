//! Short lists of ids, each with a number.

const ABSENT: u32 = u32::MAX;
/// Keys of one id are looked up in an array if that takes at most this many entries for each key.
const ARRAY_SLACK: usize = 16;
/// Keys that differ only in the last id, within a block of this many ids, get neighbouring slots. Joins
/// mostly visit keys in order, and this many slots fill a cache line.
const BLOCK: u32 = 8;
/// A probe steps over a block that is in its way. The step is odd, so it reaches every slot.
const STRIDE: usize = BLOCK as usize + 1;

/// Keys of one width, numbered in the order in which they come.
#[derive(Clone, Debug, Default)]
pub(super) struct Keys {
    width: usize,
    ids: Vec<u32>,
    count: usize,
    /// By a key's only id, its number. Either this or `slots` is empty.
    by_id: Vec<u32>,
    /// A hash table with open addressing: the hash of a key, and its number.
    slots: Vec<(u32, u32)>,
    /// How many of the keys can be looked up.
    mapped: usize,
}

/// The high bits are a hash of the key's block, and the low ones its place in that.
#[inline]
fn hash(key: &[u32]) -> u32 {
    let mix = |sum: u64, &id: &u32| {
        (sum.rotate_left(29) ^ u64::from(id)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    let Some((last, others)) = key.split_last() else { return 0 };
    let block = (mix(others.iter().fold(0, mix), &(last / BLOCK)) >> 32) as u32;
    block / BLOCK * BLOCK + last % BLOCK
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
    #[inline(always)]
    pub(super) fn find(&self, key: &[u32]) -> Option<u32> {
        if self.slots.is_empty() {
            return self
                .by_id
                .get(*key.first()? as usize)
                .copied()
                .filter(|&number| number != ABSENT);
        }
        match *key {
            // A known length unrolls the loops over the key.
            [one, other] => self.probe(&[one, other], hash(&[one, other])).ok(),
            _ => self.find_any(key),
        }
    }

    fn find_any(&self, key: &[u32]) -> Option<u32> {
        self.probe(key, hash(key)).ok()
    }

    /// The number of `key`, or else the free slot for it.
    #[inline(always)]
    fn probe(&self, key: &[u32], hash: u32) -> Result<u32, usize> {
        let mut at = self.home(hash);
        let is_key = |number: u32| {
            let known = &self.ids[number as usize * key.len()..][..key.len()];
            known.iter().zip(key).all(|(one, other)| one == other)
        };
        loop {
            match self.slots[at] {
                (_, ABSENT) => return Err(at),
                (known, number) if known == hash && is_key(number) => {
                    return Ok(number);
                }
                _ => at = (at + STRIDE) & (self.slots.len() - 1),
            }
        }
    }

    /// The high bits choose the slot, so that growing moves through both tables in order.
    #[inline]
    fn home(&self, hash: u32) -> usize {
        let block = ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize;
        (block + (hash % BLOCK) as usize) & (self.slots.len() - 1)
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
            let (hash, found) = match *key {
                [one, other] => {
                    (hash(&[one, other]), self.probe(&[one, other], hash(&[one, other])))
                }
                _ => (hash(key), self.probe(key, hash(key))),
            };
            match found {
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
        self.map_with_room(2 * self.count);
    }

    /// Makes room for about `count` keys in all, so that the table need not grow step by step.
    pub(super) fn expect(&mut self, count: usize) {
        if !self.slots.is_empty() && 8 * count >= 5 * self.slots.len() {
            self.ids.reserve(count.saturating_sub(self.count) * self.width);
            self.map_with_room(8 * count.max(self.count) / 5 + 1);
        }
    }

    fn map_with_room(&mut self, slots: usize) {
        let old =
            std::mem::replace(&mut self.slots, vec![(0, ABSENT); slots.next_power_of_two().max(8)]);
        let unmapped = if old.is_empty() { 0 } else { self.mapped as u32 }..self.count as u32;
        old.into_iter().filter(|slot| slot.1 != ABSENT).for_each(|slot| self.place(slot));
        unmapped.for_each(|number| self.place((hash(self.get(number)), number)));
        (self.by_id, self.mapped) = (Vec::new(), self.count);
    }

    fn place(&mut self, slot: (u32, u32)) {
        let mut at = self.home(slot.0);
        while self.slots[at].1 != ABSENT {
            at = (at + STRIDE) & (self.slots.len() - 1);
        }
        self.slots[at] = slot;
    }

    pub(super) fn heap_bytes(&self) -> usize {
        4 * (self.ids.len() + self.by_id.len()) + 8 * self.slots.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The steps put ids into one block, or at one place of many blocks.
    #[test]
    fn keys_are_numbered_as_they_come() {
        cflreach_testing::check_seeds(60, |seed| {
            let mut random = fastrand::Rng::with_seed(seed);
            let (width, step) = (random.usize(..4), 1 << random.u32(..12));
            let (mut keys, mut list) = (Keys::new(width), Vec::new());
            for _ in 0..300 {
                let key = Vec::from_iter((0..width).map(|_| step * random.u32(..20)));
                let known = list.iter().position(|it| *it == key).map(|number| number as u32);
                assert_eq!(keys.find(&key), known);
                assert_eq!(keys.intern(&key), known.unwrap_or(list.len() as u32));
                list.extend(known.is_none().then_some(key));
            }
        });
    }
}
