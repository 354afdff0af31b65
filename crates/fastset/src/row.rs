//! A stored row, as its readers see it.

use std::fmt;
use std::ops::Range;

use crate::Backend;
use crate::bits::{elements, locate};

/// The low bit of a key says that its word is the length of a run of full words.
pub(crate) const RUN: u32 = 1;

/// A set of columns, borrowed from a [`RowStore`](crate::RowStore).
///
/// It is held as a list of non-zero words and runs of full words, or as plain words where
/// that is about as short.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    /// For each word, its place times two, plus `RUN`. Empty in a dense row.
    pub(crate) keys: &'a [u32],
    pub(crate) words: &'a [u64],
    /// The place of a dense row's first word.
    pub(crate) first: u32,
    pub(crate) len: u64,
}

impl<'a> Row<'a> {
    /// The row without columns.
    pub const EMPTY: Self = Self { keys: &[], words: &[], first: 0, len: 0 };

    /// The number of columns, in O(1).
    #[inline]
    pub fn len(self) -> usize {
        self.len as usize
    }

    /// Whether there are no columns.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    /// How many words are stored: what it costs to read the row.
    #[inline]
    pub fn stored_words(self) -> usize {
        self.words.len()
    }

    /// Whether `column` is in the row, in O(log stored words).
    #[inline]
    pub fn contains(self, column: u32) -> bool {
        let (place, bit) = locate(column);
        self.word(place) & bit != 0
    }

    /// The word that holds the columns from `64 * place` on.
    #[inline]
    pub fn word(self, place: u32) -> u64 {
        if self.keys.is_empty() {
            return self.words.get(place.wrapping_sub(self.first) as usize).copied().unwrap_or(0);
        }
        let Some(at) = self.keys.partition_point(|key| key / 2 <= place).checked_sub(1) else {
            return 0;
        };
        let (start, length, word) = self.entry(at);
        if place - start < length { word } else { 0 }
    }

    /// The first place of stored word `at`, how many places it covers, and what each holds.
    #[inline]
    fn entry(self, at: usize) -> (u32, u32, u64) {
        match self.keys.get(at) {
            None => (self.first + at as u32, 1, self.words[at]),
            Some(key) if key & RUN == 0 => (key / 2, 1, self.words[at]),
            Some(key) => (key / 2, self.words[at] as u32, u64::MAX),
        }
    }

    /// The non-zero words with their places, in ascending order.
    #[inline]
    pub fn words(self) -> impl Iterator<Item = (u32, u64)> + Clone + 'a {
        let entries = (0..self.words.len()).map(move |at| self.entry(at));
        entries
            .filter(|&(_, _, word)| word != 0)
            .flat_map(|(start, length, word)| (start..start + length).map(move |at| (at, word)))
    }

    /// The places from its first non-zero word to its last, in O(1).
    #[inline]
    pub fn places(self) -> Range<u32> {
        let Some(last) = self.words.len().checked_sub(1) else { return 0..0 };
        let (start, length, _) = self.entry(last);
        self.entry(0).0..start + length
    }

    /// Calls `visit` with stretches of consecutive words, each with the place of its first word.
    /// They ascend, lie within `places`, and hold every non-zero word there. This is the fast way
    /// to read a part of a row: it takes O(log stored words), and the time for that part.
    ///
    /// ```
    /// let mut builder = cflreach_fastset::RowBuilder::new();
    /// builder.extend([1, 64, 6400]);
    /// let mut seen = Vec::new();
    /// builder.finish_with(|row| {
    ///     row.for_each_stretch(1..200, |place, words| seen.push((place, words[0])))
    /// });
    /// assert_eq!(seen, [(1, 1), (100, 1)]);
    /// ```
    #[inline(always)]
    pub fn for_each_stretch(self, places: Range<u32>, mut visit: impl FnMut(u32, &[u64])) {
        const FULL: [u64; 64] = [u64::MAX; 64];
        if self.keys.is_empty() {
            let start = places.start.max(self.first);
            let end = places.end.min(self.first + self.words.len() as u32);
            if start < end {
                visit(
                    start,
                    &self.words[(start - self.first) as usize..(end - self.first) as usize],
                );
            }
            return;
        }
        // The entry before the first place may be a run that reaches into the places.
        let from = self.keys.partition_point(|key| key / 2 < places.start).saturating_sub(1);
        for (&key, word) in self.keys[from..].iter().zip(&self.words[from..]) {
            let place = key / 2;
            if place >= places.end {
                break;
            }
            if key & RUN != 0 {
                let end = places.end.min(place + *word as u32);
                for start in (place.max(places.start)..end).step_by(FULL.len()) {
                    visit(start, &FULL[..FULL.len().min((end - start) as usize)]);
                }
            } else if place >= places.start {
                visit(place, std::slice::from_ref(word));
            }
        }
    }

    /// The columns, in ascending order.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = u32> + 'a {
        elements(self.words())
    }

    /// The non-zero words of this row without the columns of `other`, in ascending order.
    #[inline]
    pub fn words_without(self, other: Self) -> impl Iterator<Item = (u32, u64)> + 'a {
        let (backend, mut at, mut their_at) = (Backend::best(), 0, 0);
        let (mut place, mut end, mut word) = (0, 0, 0);
        std::iter::from_fn(move || {
            loop {
                if place == end {
                    if self.keys.is_empty() && other.keys.is_empty() {
                        let their_start = (self.first + at as u32).wrapping_sub(other.first);
                        let theirs = other.words.get(their_start as usize..).unwrap_or_default();
                        let first = backend.first_difference(self.words.get(at..)?, theirs);
                        at += first.unwrap_or(theirs.len());
                    }
                    let (start, length, next) = (at < self.words.len()).then(|| self.entry(at))?;
                    (place, end, word, at) = (start, start + length, next, at + 1);
                }
                let theirs = if other.keys.is_empty() {
                    other.word(place)
                } else {
                    while other.keys.get(their_at + 1).is_some_and(|key| key / 2 <= place) {
                        their_at += 1;
                    }
                    let (start, length, word) = other.entry(their_at);
                    if place.wrapping_sub(start) < length {
                        // Where two runs overlap, nothing is left of any word.
                        place = end.min(start + length) - 1;
                        word
                    } else {
                        0
                    }
                };
                place += 1;
                if word & !theirs != 0 {
                    return Some((place - 1, word & !theirs));
                }
            }
        })
    }

    /// The columns that `other` lacks, in ascending order.
    pub fn difference(self, other: Self) -> impl Iterator<Item = u32> + 'a {
        elements(self.words_without(other))
    }

    /// Whether some column is in both rows. It reads the words of the one with fewer columns, as far
    /// as the other reaches, and stops at the first that they share.
    pub fn intersects(self, other: Self) -> bool {
        let (few, many) = if self.len <= other.len { (self, other) } else { (other, self) };
        let places = many.places();
        let mut words = few.words().take_while(|&(place, _)| place < places.end);
        words.any(|(place, word)| word & many.word(place) != 0)
    }

    /// Whether `other` has all of these columns.
    pub fn is_subset(self, other: Self) -> bool {
        self.len <= other.len && self.words_without(other).next().is_none()
    }
}

impl PartialEq for Row<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.len == other.len && self.is_subset(*other)
    }
}

impl Eq for Row<'_> {}

impl fmt::Debug for Row<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
