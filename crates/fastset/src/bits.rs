//! Single words. Element `e` is bit `e % 64` of the word at place `e / 64`.

/// The place of `element`, and the word that holds only it.
#[inline]
pub(crate) fn locate(element: u32) -> (u32, u64) {
    (element / 64, 1 << (element % 64))
}

/// The elements that `word` holds when it stands at `place`, in ascending order.
///
/// ```
/// assert!(cflreach_fastset::elements_of_word(1, 0b101).eq([64, 66]));
/// ```
#[inline]
pub fn elements_of_word(place: u32, mut word: u64) -> impl Iterator<Item = u32> + Clone {
    std::iter::from_fn(move || {
        let bit = word.trailing_zeros();
        word &= word.wrapping_sub(1);
        (bit < 64).then(|| place * 64 + bit)
    })
}

/// The elements of a list of placed words.
#[inline]
pub(crate) fn elements(words: impl Iterator<Item = (u32, u64)>) -> impl Iterator<Item = u32> {
    words.flat_map(|(place, word)| elements_of_word(place, word))
}

/// What all forms of set have in common, given their `insert`, `iter` and `words`.
macro_rules! set_traits {
    ($set:ty) => {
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

        /// The result is just long enough for the largest element.
        impl From<&$set> for fixedbitset::FixedBitSet {
            fn from(set: &$set) -> Self {
                set.iter().map(|element| element as usize).collect()
            }
        }
    };
}
pub(crate) use set_traits;
