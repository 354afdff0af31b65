//! Texts that are numbered in the order in which they come.

use std::fmt::{Display, Write};
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Many short names in one allocation, each with its number.
///
/// An `IndexSet<String>` would do the same with an allocation for each name, which for the millions
/// of vertices of a large graph takes three times the memory.
#[derive(Clone, Debug, Default)]
pub struct NameTable {
    text: String,
    ends: Vec<usize>,
    /// The numbers of the interned names, each with half of its hash, so that the table grows
    /// without reading names.
    interned: HashTable<(u32, u32)>,
}

impl NameTable {
    /// No names, with room for those of `other`.
    pub fn with_room_for(other: &Self) -> Self {
        Self {
            text: String::with_capacity(other.text.len()),
            ends: Vec::with_capacity(other.len()),
            interned: HashTable::with_capacity(other.interned.len()),
        }
    }

    /// The number of names.
    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are no names.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The numbers of all names.
    pub fn numbers(&self) -> std::ops::Range<u32> {
        0..self.len() as u32
    }

    /// The name with this `number`.
    #[inline]
    pub fn name(&self, number: u32) -> &str {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start..self.ends[number as usize]]
    }

    /// Gives `name` the next number, whether or not it is new. [`find`](Self::find) does not see it.
    ///
    /// # Panics
    /// If this would be name number 2³² − 1.
    #[inline]
    pub fn push(&mut self, name: &str) -> u32 {
        self.text.push_str(name);
        self.end_name()
    }

    /// As [`push`](Self::push), for a name that is yet to be written out.
    pub fn push_displayed(&mut self, name: impl Display) -> u32 {
        write!(self.text, "{name}").expect("a Display implementation returned an error");
        self.end_name()
    }

    /// The number of `name`, which is the next one unless it was interned before.
    ///
    /// # Panics
    /// If this would be name number 2³² − 1.
    #[inline]
    pub fn intern(&mut self, name: &str) -> u32 {
        let hash = Self::hash(name);
        self.find_hashed(name, hash).unwrap_or_else(|| self.intern_new(name, hash))
    }

    /// As [`intern`](Self::intern), for a name with this `hash` that it does not have.
    #[inline]
    pub fn intern_new(&mut self, name: &str, hash: u32) -> u32 {
        let number = self.push(name);
        self.interned.insert_unique(spread(hash), (number, hash), |&(_, hash)| spread(hash));
        number
    }

    /// The number of `name`, if it was interned.
    #[inline]
    pub fn find(&self, name: &str) -> Option<u32> {
        self.find_hashed(name, Self::hash(name))
    }

    /// As [`find`](Self::find), for a name whose `hash` is known.
    #[inline(always)]
    pub fn find_hashed(&self, name: &str, hash: u32) -> Option<u32> {
        let is_same = |&(number, known): &(u32, u32)| known == hash && self.is(number, name);
        self.interned.find(spread(hash), is_same).map(|&(number, _)| number)
    }

    /// The hash of `name`, for a caller that looks in several tables.
    #[inline(always)]
    pub fn hash(name: &str) -> u32 {
        FxBuildHasher.hash_one(name) as u32
    }

    /// The names, by number.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        self.numbers().map(|number| self.name(number))
    }

    /// The bytes held on the heap.
    pub fn heap_bytes(&self) -> usize {
        self.text.len() + size_of_val(&*self.ends) + 9 * self.interned.capacity()
    }

    /// Whether the name with this `number` is `other`. This is the inner loop of reading names, and for short
    /// ones two loads from each take less time than a call to compare them.
    #[inline(always)]
    fn is(&self, number: u32, other: &str) -> bool {
        let at = number as usize;
        let start = at.checked_sub(1).map_or(0, |before| self.ends[before]);
        let (own, other) = (&self.text.as_bytes()[start..self.ends[at]], other.as_bytes());
        match own.len() {
            length if length != other.len() => false,
            4..8 => {
                own.first_chunk::<4>() == other.first_chunk()
                    && own.last_chunk::<4>() == other.last_chunk()
            }
            8..=16 => {
                own.first_chunk::<8>() == other.first_chunk()
                    && own.last_chunk::<8>() == other.last_chunk()
            }
            _ => own == other,
        }
    }

    #[inline]
    fn end_name(&mut self) -> u32 {
        let number = u32::try_from(self.ends.len()).ok().filter(|&number| number < u32::MAX);
        self.ends.push(self.text.len());
        number.expect("fewer than 2^32 - 1 names")
    }
}

/// The hash table takes some bits from each end of a 64-bit hash.
#[inline]
pub fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

#[cfg(test)]
mod tests {
    use super::NameTable;

    /// A table compares only strings of one hash, so no other test sees them differ.
    #[test]
    fn a_string_differs_from_one_with_any_other_byte_or_length() {
        let mut strings = NameTable::default();
        for length in 0..20 {
            let string = "a".repeat(length);
            let number = strings.push(&string);
            assert!(strings.is(number, &string) && !strings.is(number, &"a".repeat(length + 1)));
            for at in 0..length {
                assert!(!strings.is(number, &format!("{}b{}", &string[..at], &string[at + 1..])));
            }
        }
    }
}
