//! A set that is sparse or dense, whichever suits what it holds.

use crate::bits::{elements, elements_of_word, locate};
use crate::set_traits::{Elements, set_traits};
use crate::{DenseSet, SparseSet};

/// A set turns dense once one word in this many is non-zero.
const DENSE_FROM: usize = 8;

/// A [`SparseSet`] that becomes a [`DenseSet`] when it fills up: the set to use when there
/// are many of them and their sizes are not known. No operation is slower than O(n / 64)
/// plus its output, with `n` the largest element.
///
/// ```
/// use cflreach_fastset::FastSet;
///
/// let row: FastSet = (0..1000).collect();
/// let known: FastSet = (2..1000).collect();
/// let mut new = Vec::new();
/// row.for_each_missing_from(&known, |element| new.push(element));
/// assert_eq!(new, [0, 1]);
/// ```
#[derive(Clone)]
pub struct FastSet(Form);

#[derive(Clone)]
enum Form {
    Sparse(SparseSet),
    Dense(DenseSet),
}

impl FastSet {
    /// An empty set.
    pub const fn new() -> Self {
        Self(Form::Sparse(SparseSet::new()))
    }

    /// Adds `element`, and tells whether it is new.
    #[inline]
    pub fn insert(&mut self, element: u32) -> bool {
        let (place, bit) = locate(element);
        self.insert_word(place, bit) != 0
    }

    /// Adds the elements that `word` holds when it stands at `place`, and returns the word of
    /// those that are new.
    #[inline]
    pub fn insert_word(&mut self, place: u32, word: u64) -> u64 {
        match &mut self.0 {
            _ if word == 0 => 0,
            Form::Dense(set) if place as usize <= set.span() * 2 => set.insert_word(place, word),
            Form::Dense(set) if place as usize <= set.words().count() * DENSE_FROM * 2 => {
                set.insert_word(place, word)
            }
            Form::Dense(set) => {
                let mut sparse = SparseSet::new();
                for (place, word) in set.words().chain([(place, word)]) {
                    sparse.insert_word(place, word);
                }
                self.0 = Form::Sparse(sparse);
                word
            }
            Form::Sparse(set) => {
                let new = set.insert_word(place, word);
                let span = set.words().next_back().map_or(0, |(place, _)| place as usize);
                if set.words().len() >= 4 && set.words().len() * DENSE_FROM > span {
                    let mut dense = DenseSet::new();
                    for (place, word) in set.words().rev() {
                        dense.insert_word(place, word);
                    }
                    self.0 = Form::Dense(dense);
                }
                new
            }
        }
    }

    /// Adds the elements of `other`, and tells whether any is new.
    pub fn union_with(&mut self, other: &Self) -> bool {
        if let (Form::Dense(set), Form::Dense(other)) = (&mut self.0, &other.0) {
            return set.union_with(other);
        }
        other.words().fold(0, |new, (place, word)| new | self.insert_word(place, word)) != 0
    }

    /// Takes `element` out, and tells whether it was there.
    pub fn remove(&mut self, element: u32) -> bool {
        self.shrink(|set| set.remove(element), |set| set.remove(element))
    }

    /// Keeps only the elements that `other` has too, and tells whether any was taken out. It looks
    /// up each stored word in `other`.
    pub fn intersect_with(&mut self, other: &Self) -> bool {
        let kept = |place| other.word(place);
        self.shrink(|set| set.mask(kept), |set| set.mask(kept))
    }

    /// Takes out the elements of `other`, and tells whether any was there. It looks up each stored
    /// word in `other`.
    pub fn difference_with(&mut self, other: &Self) -> bool {
        let kept = |place| !other.word(place);
        self.shrink(|set| set.mask(kept), |set| set.mask(kept))
    }

    /// Applies the removal that suits the form. An empty set is always sparse.
    fn shrink(
        &mut self,
        if_sparse: impl FnOnce(&mut SparseSet) -> bool,
        if_dense: impl FnOnce(&mut DenseSet) -> bool,
    ) -> bool {
        match &mut self.0 {
            Form::Sparse(set) => if_sparse(set),
            Form::Dense(set) => {
                let has_changed = if_dense(set);
                set.trim();
                if set.span() == 0 {
                    self.clear();
                }
                has_changed
            }
        }
    }

    /// Takes all elements out, and frees the memory.
    pub fn clear(&mut self) {
        *self = Self::new();
    }

    /// The elements that `other` lacks, in ascending order.
    /// [`for_each_missing_from`](Self::for_each_missing_from) is faster.
    pub fn difference<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = u32> + 'a {
        elements(self.words().map(|(place, word)| (place, word & !other.word(place))))
    }

    /// The number of elements, in time linear in the stored words.
    pub fn len(&self) -> usize {
        match &self.0 {
            Form::Sparse(set) => set.len(),
            Form::Dense(set) => set.len(),
        }
    }

    /// Whether there are no elements.
    #[inline]
    pub fn is_empty(&self) -> bool {
        matches!(&self.0, Form::Sparse(set) if set.is_empty())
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
        match &self.0 {
            Form::Sparse(set) => set.word(place),
            Form::Dense(set) => set.word(place),
        }
    }

    /// Calls `visit` with each element that `other` lacks, in ascending order.
    #[inline]
    pub fn for_each_missing_from(&self, other: &Self, mut visit: impl FnMut(u32)) {
        let mut compare = |(place, word): (u32, u64)| {
            elements_of_word(place, word & !other.word(place)).for_each(&mut visit);
        };
        match (&self.0, &other.0) {
            (Form::Sparse(set), _) => set.words().for_each(&mut compare),
            (Form::Dense(set), Form::Sparse(_)) => set.words().for_each(&mut compare),
            (Form::Dense(set), Form::Dense(other)) => set.difference(other).for_each(visit),
        }
    }

    /// The elements, in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = u32> + '_ {
        elements(self.words())
    }

    /// How many words are stored: what it costs to read the set.
    #[inline]
    pub fn stored_words(&self) -> usize {
        match &self.0 {
            Form::Sparse(set) => set.words().len(),
            Form::Dense(set) => set.span(),
        }
    }

    /// The non-zero words with their places, in ascending order.
    #[inline]
    pub fn words(&self) -> impl Iterator<Item = (u32, u64)> + '_ {
        let (sparse, dense) = match &self.0 {
            Form::Sparse(set) => (Some(set.words()), None),
            Form::Dense(set) => (None, Some(set.words())),
        };
        sparse.into_iter().flatten().chain(dense.into_iter().flatten())
    }

    /// The bytes held on the heap.
    pub fn heap_bytes(&self) -> usize {
        match &self.0 {
            Form::Sparse(set) => set.heap_bytes(),
            Form::Dense(set) => set.heap_bytes(),
        }
    }
}

impl Default for FastSet {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a> IntoIterator for &'a FastSet {
    type Item = u32;
    type IntoIter = Elements<'a>;

    fn into_iter(self) -> Elements<'a> {
        match &self.0 {
            Form::Sparse(set) => set.into_iter(),
            Form::Dense(set) => set.into_iter(),
        }
    }
}

set_traits!(FastSet);
