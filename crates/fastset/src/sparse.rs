//! A set as a sorted list of its non-zero words.

use crate::bits::{elements, locate};
use crate::set_traits::{Elements, set_traits};

/// A set that stores only its non-zero words, for elements that are few or that cluster.
///
/// With `k` such words, it takes `16 k` bytes, `contains` takes O(log k), `insert` takes O(k),
/// or O(1) in ascending order, and a union takes O(k).
///
/// ```
/// use cflreach_fastset::SparseSet;
///
/// let set: SparseSet = [4_000_000_000, 7, 8].into_iter().collect();
/// assert!(set.iter().eq([7, 8, 4_000_000_000]));
/// assert_eq!(set.words().len(), 2);
/// ```
#[derive(Clone, Default)]
pub struct SparseSet {
    words: Vec<(u32, u64)>,
}

impl SparseSet {
    /// An empty set.
    pub const fn new() -> Self {
        Self { words: Vec::new() }
    }

    /// Adds `element`, and tells whether it is new.
    #[inline]
    pub fn insert(&mut self, element: u32) -> bool {
        let (place, bit) = locate(element);
        self.insert_word(place, bit) != 0
    }

    /// Adds the elements of the non-zero `word` at `place`, and returns the new ones.
    #[inline]
    pub(crate) fn insert_word(&mut self, place: u32, word: u64) -> u64 {
        let position = match self.words.last() {
            Some(&(last, _)) if last == place => Ok(self.words.len() - 1),
            Some(&(last, _)) if last > place => self.position(place),
            _ => Err(self.words.len()),
        };
        match position {
            Ok(at) => {
                let slot = &mut self.words[at].1;
                word & !std::mem::replace(slot, *slot | word)
            }
            Err(at) => {
                self.words.insert(at, (place, word));
                word
            }
        }
    }

    #[inline]
    fn position(&self, place: u32) -> Result<usize, usize> {
        self.words.binary_search_by_key(&place, |&(place, _)| place)
    }

    /// Takes `element` out, and tells whether it was there, in O(k).
    pub fn remove(&mut self, element: u32) -> bool {
        let (place, bit) = locate(element);
        let Ok(at) = self.position(place) else { return false };
        let before = self.words[at].1;
        self.words[at].1 &= !bit;
        if before == bit {
            self.words.remove(at);
        }
        before & bit != 0
    }

    /// Whether `element` is in the set.
    #[inline]
    pub fn contains(&self, element: u32) -> bool {
        let (place, bit) = locate(element);
        self.word(place) & bit != 0
    }

    /// The word that holds the elements from `64 * place` on.
    #[inline]
    pub fn word(&self, place: u32) -> u64 {
        self.position(place).map_or(0, |at| self.words[at].1)
    }

    /// Adds the elements of `other`, and tells whether any is new.
    pub fn union_with(&mut self, other: &Self) -> bool {
        let mut merged = Vec::with_capacity(self.words.len().max(other.words.len()));
        let mut mine = self.words().peekable();
        for (place, word) in other.words() {
            merged.extend(std::iter::from_fn(|| mine.next_if(|entry| entry.0 < place)));
            let own = mine.next_if(|entry| entry.0 == place).map_or(0, |entry| entry.1);
            merged.push((place, word | own));
        }
        merged.extend(mine);
        std::mem::replace(&mut self.words, merged) != self.words
    }

    /// Keeps only the elements that `other` has too, and tells whether any was taken out, in O(k log k).
    pub fn intersect_with(&mut self, other: &Self) -> bool {
        self.mask(|place| other.word(place))
    }

    /// Takes out the elements of `other`, and tells whether any was there, in O(k log k).
    pub fn difference_with(&mut self, other: &Self) -> bool {
        self.mask(|place| !other.word(place))
    }

    /// Keeps the bits that `kept` gives for each place, and tells whether any was lost.
    pub(crate) fn mask(&mut self, kept: impl Fn(u32) -> u64) -> bool {
        let mut lost = 0;
        self.words.retain_mut(|(place, word)| {
            lost |= std::mem::replace(word, *word & kept(*place)) ^ *word;
            *word != 0
        });
        lost != 0
    }

    /// The elements that `other` lacks, in ascending order.
    pub fn difference<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = u32> + 'a {
        elements(self.words().map(|(place, word)| (place, word & !other.word(place))))
    }

    /// The number of elements, in O(k).
    pub fn len(&self) -> usize {
        self.words().map(|(_, word)| word.count_ones() as usize).sum()
    }

    /// Whether there are no elements.
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// Takes all elements out, and keeps the memory.
    pub fn clear(&mut self) {
        self.words.clear();
    }

    /// The elements, in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = u32> + '_ {
        elements(self.words())
    }

    /// The non-zero words with their places, in ascending order.
    pub fn words(&self) -> impl ExactSizeIterator<Item = (u32, u64)> + DoubleEndedIterator + '_ {
        self.words.iter().copied()
    }

    /// The bytes held on the heap.
    pub fn heap_bytes(&self) -> usize {
        self.words.capacity() * size_of::<(u32, u64)>()
    }
}

impl<'a> IntoIterator for &'a SparseSet {
    type Item = u32;
    type IntoIter = Elements<'a>;

    fn into_iter(self) -> Elements<'a> {
        Elements::of_placed(&self.words)
    }
}

set_traits!(SparseSet);
