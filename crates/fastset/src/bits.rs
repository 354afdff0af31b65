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
