//! What the three forms of set have in common.

use std::iter::FusedIterator;

/// The elements of a set in ascending order, as `for element in &set` gives them.
///
/// ```
/// let set: cflreach_fastset::FastSet = [70, 3].into_iter().collect();
/// assert_eq!(Vec::from_iter(&set), [3, 70]);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Elements<'a> {
    /// The words to come, of which one list is empty.
    placed: &'a [(u32, u64)],
    consecutive: &'a [u64],
    /// The place of the current word, and what is left of it.
    place: u32,
    word: u64,
}

impl<'a> Elements<'a> {
    pub(crate) fn of_placed(placed: &'a [(u32, u64)]) -> Self {
        Self { placed, ..Self::default() }
    }

    pub(crate) fn of_consecutive(mut consecutive: &'a [u64]) -> Self {
        let word = consecutive.split_off_first().copied().unwrap_or(0);
        Self { consecutive, word, ..Self::default() }
    }
}

impl Iterator for Elements<'_> {
    type Item = u32;

    #[inline]
    fn next(&mut self) -> Option<u32> {
        while self.word == 0 {
            (self.place, self.word) = match self.placed.split_off_first() {
                Some(&next) => next,
                None => (self.place + 1, *self.consecutive.split_off_first()?),
            };
        }
        let bit = self.word.trailing_zeros();
        self.word &= self.word - 1;
        Some(self.place * 64 + bit)
    }
}

impl FusedIterator for Elements<'_> {}

/// The methods and traits that follow from a set's `insert`, `iter`, `word` and `words`.
macro_rules! set_traits {
    ($set:ty) => {
        impl $set {
            /// The elements that `other` has too, in ascending order. It looks up each non-zero
            /// word of this set in `other`, as the next two methods do.
            pub fn intersection<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = u32> + 'a {
                let common = self.words().map(|(place, word)| (place, word & other.word(place)));
                $crate::bits::elements(common)
            }

            /// Whether `other` has all of these elements.
            pub fn is_subset(&self, other: &Self) -> bool {
                self.words().all(|(place, word)| word & !other.word(place) == 0)
            }

            /// Whether `other` has none of these elements.
            pub fn is_disjoint(&self, other: &Self) -> bool {
                self.words().all(|(place, word)| word & other.word(place) == 0)
            }

            /// The same elements among `length` bits, or `None` if one is not below `length`.
            /// So a `FixedBitSet` comes back as long as it was.
            ///
            /// ```
            /// use cflreach_fastset::fixedbitset::FixedBitSet;
            ///
            /// let mut bits = FixedBitSet::with_capacity(100);
            /// bits.insert(7);
            #[doc = concat!("let set = cflreach_fastset::", stringify!($set), "::try_from(&bits)?;")]
            /// assert_eq!(set.to_fixed_bit_set(bits.len()), Some(bits));
            /// assert_eq!(set.to_fixed_bit_set(7), None);
            /// # Ok::<(), std::num::TryFromIntError>(())
            /// ```
            pub fn to_fixed_bit_set(&self, length: usize) -> Option<fixedbitset::FixedBitSet> {
                let mut bits = fixedbitset::FixedBitSet::with_capacity(length);
                for element in self.iter().map(|element| element as usize) {
                    (element < length).then(|| bits.insert(element))?;
                }
                Some(bits)
            }
        }

        impl Extend<u32> for $set {
            fn extend<I: IntoIterator<Item = u32>>(&mut self, elements: I) {
                for element in elements {
                    self.insert(element);
                }
            }
        }

        impl FromIterator<u32> for $set {
            fn from_iter<I: IntoIterator<Item = u32>>(elements: I) -> Self {
                let mut set = Self::default();
                set.extend(elements);
                set
            }
        }

        impl PartialEq for $set {
            fn eq(&self, other: &Self) -> bool {
                self.words().eq(other.words())
            }
        }

        impl Eq for $set {}

        impl std::hash::Hash for $set {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                self.words().for_each(|placed| placed.hash(state));
                // No word has this place, so no set's bytes begin with another's.
                state.write_u32(u32::MAX);
            }
        }

        impl std::fmt::Debug for $set {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_set().entries(self.iter()).finish()
            }
        }

        /// Fails if the set has an element beyond `u32::MAX`.
        impl TryFrom<&fixedbitset::FixedBitSet> for $set {
            type Error = std::num::TryFromIntError;

            fn try_from(set: &fixedbitset::FixedBitSet) -> Result<Self, Self::Error> {
                set.ones().map(u32::try_from).collect()
            }
        }

        /// The result is just long enough for the largest element. `to_fixed_bit_set` takes a length.
        impl From<&$set> for fixedbitset::FixedBitSet {
            fn from(set: &$set) -> Self {
                set.iter().map(|element| element as usize).collect()
            }
        }
    };
}
pub(crate) use set_traits;
