//! A set as one word for every 64 possible elements.

use crate::Backend;
use crate::bits::{elements, locate};
use crate::set_traits::{Elements, set_traits};

/// The fast set of Chaudhuri (2008, section 2): a bit vector that grows as needed.
///
/// With `n` the largest element, it takes `n / 8` bytes, `insert` and `contains` take O(1),
/// and operations on two sets take O(n / 64), with vector instructions.
///
/// ```
/// use cflreach_fastset::DenseSet;
///
/// let mut seen: DenseSet = [1, 2].into_iter().collect();
/// let found: DenseSet = [2, 300].into_iter().collect();
/// assert!(found.difference(&seen).eq([300]));
/// assert!(seen.union_with(&found));
/// assert!(!seen.union_with(&found));
/// ```
#[derive(Clone, Default)]
pub struct DenseSet {
    words: Vec<u64>,
}

impl DenseSet {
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

    /// Adds the elements of `word` at `place`, and returns the new ones.
    #[inline]
    pub(crate) fn insert_word(&mut self, place: u32, word: u64) -> u64 {
        if place as usize >= self.words.len() {
            self.words.resize(place as usize + 1, 0);
        }
        let slot = &mut self.words[place as usize];
        word & !std::mem::replace(slot, *slot | word)
    }

    /// Takes `element` out, and tells whether it was there.
    #[inline]
    pub fn remove(&mut self, element: u32) -> bool {
        let (place, bit) = locate(element);
        let slot = self.words.get_mut(place as usize);
        slot.is_some_and(|word| std::mem::replace(word, *word & !bit) & bit != 0)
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
        self.words.get(place as usize).copied().unwrap_or(0)
    }

    /// Adds the elements of `other`, and tells whether any is new.
    pub fn union_with(&mut self, other: &Self) -> bool {
        if self.words.len() < other.words.len() {
            self.words.resize(other.words.len(), 0);
        }
        Backend::best().union(&mut self.words, &other.words)
    }

    /// Keeps only the elements that `other` has too, and tells whether any was taken out.
    pub fn intersect_with(&mut self, other: &Self) -> bool {
        self.mask(|place| other.word(place))
    }

    /// Takes out the elements of `other`, and tells whether any was there.
    pub fn difference_with(&mut self, other: &Self) -> bool {
        self.mask(|place| !other.word(place))
    }

    /// Keeps the bits that `kept` gives for each place, and tells whether any was lost.
    pub(crate) fn mask(&mut self, kept: impl Fn(u32) -> u64) -> bool {
        let mut lost = 0;
        for (place, word) in (0..).zip(&mut self.words) {
            lost |= std::mem::replace(word, *word & kept(place)) ^ *word;
        }
        lost != 0
    }

    /// Drops the empty words at the end.
    pub(crate) fn trim(&mut self) {
        while self.words.pop_if(|word| *word == 0).is_some() {}
    }

    /// The elements that `other` lacks, in ascending order.
    pub fn difference<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = u32> + 'a {
        let (backend, mut next) = (Backend::best(), 0);
        elements(std::iter::from_fn(move || {
            let rest = self.words.get(next..)?;
            let theirs = other.words.get(next..).unwrap_or_default();
            let skipped = backend.first_difference(rest, theirs).unwrap_or(theirs.len());
            let place = (next + skipped) as u32;
            next += skipped + 1;
            Some((place, rest.get(skipped)? & !other.word(place)))
        }))
    }

    /// The number of elements, in O(n / 64).
    pub fn len(&self) -> usize {
        Backend::best().count(&self.words) as usize
    }

    /// Whether there are no elements, in O(n / 64).
    pub fn is_empty(&self) -> bool {
        self.words().next().is_none()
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
    pub fn words(&self) -> impl Iterator<Item = (u32, u64)> + '_ {
        (0..).zip(self.words.iter().copied()).filter(|&(_, word)| word != 0)
    }

    /// The bytes held on the heap.
    pub fn heap_bytes(&self) -> usize {
        self.words.capacity() * 8
    }

    pub(crate) fn span(&self) -> usize {
        self.words.len()
    }
}

impl<'a> IntoIterator for &'a DenseSet {
    type Item = u32;
    type IntoIter = Elements<'a>;

    fn into_iter(self) -> Elements<'a> {
        Elements::of_consecutive(&self.words)
    }
}

set_traits!(DenseSet);
