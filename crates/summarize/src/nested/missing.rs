//! The exits of a row whose returns a hub lacks.

use cflreach_fastset::{FastSet, RowId, RowStore, elements_of_word};
use cflreach_support::Id;

use super::ids::Column;

/// If two rows differ by up to this many columns, their whole difference is found and kept even
/// when a part of it would do. It is then at most a word for each column, and the next hub often
/// needs the same. Without keeping differences, the alias graphs take 5 to 14% more instructions.
const SMALL_DIFFERENCE: usize = 64;
/// Comparing two dense rows takes about as long for this many words as looking up one word does,
const WORDS_PER_COMPARISON: usize = 8;
/// and a word of a bracket's columns takes this many look-ups: one in each row.
const LOOKUPS_PER_WORD: usize = 4;

/// A word of columns, with its place.
type PlacedWord = (u32, u64);

#[derive(Clone, Debug, Default)]
pub(super) struct Missing {
    /// What the last search that stayed within its limit has found,
    words: Vec<PlacedWord>,
    /// and how many columns that is.
    count: u32,
    /// What the searches have cost, in words read.
    work: u64,
    found: Vec<PlacedWord>,
    /// The last difference of two rows, and those rows.
    difference: Vec<PlacedWord>,
    difference_of: Option<[RowId; 2]>,
}

impl Missing {
    /// Drops what it knows of the rows, as it must when they are renamed.
    pub(super) fn forget(&mut self) {
        self.difference_of = None;
    }

    /// Finds the columns of `wanted` that are in `row` and in none of `others`. If they are more
    /// than `limit`, it gives up, keeps what it had found before, and says no.
    #[inline]
    pub(super) fn find(
        &mut self,
        row: RowId,
        mut others: [RowId; 3],
        wanted: &FastSet,
        limit: u32,
        store: &RowStore,
    ) -> bool {
        // The longest of the others is subtracted first, as a whole. Few words are left after that.
        for other in 1..others.len() {
            if store.row_len(others[other]) > store.row_len(others[0]) {
                others.swap(0, other);
            }
        }
        let pair = Some([row, others[0]]);
        let [row, longest, second, third] =
            [row, others[0], others[1], others[2]].map(|id| store.row(id));
        let surplus = row.len().saturating_sub(longest.len());
        let comparison = row.stored_words() / WORDS_PER_COMPARISON;
        let wanted_is_shorter = |words: usize| wanted.stored_words() * LOOKUPS_PER_WORD <= words;
        let is_worth_keeping = surplus <= SMALL_DIFFERENCE || limit == u32::MAX;
        if self.difference_of != pair && is_worth_keeping && !wanted_is_shorter(comparison) {
            self.difference_of = pair;
            self.difference.clear();
            self.difference.extend(row.words_without(longest));
            self.work += 2 * comparison as u64;
        }

        let (found, mut count, mut work) = (&mut self.found, 0, 1);
        found.clear();
        let mut keep_within_limit = |place, mut word: u64| {
            work += 1;
            if word != 0 {
                word &= !second.word(place) & !third.word(place);
                found.extend((word != 0).then_some((place, word)));
                count += word.count_ones();
            }
            count <= limit
        };
        let keep_wanted =
            |(place, word): PlacedWord| keep_within_limit(place, word & wanted.word(place));
        let is_whole = if self.difference_of == pair && !wanted_is_shorter(self.difference.len()) {
            self.difference.iter().copied().all(keep_wanted)
        } else if !wanted_is_shorter(comparison + surplus.min(row.stored_words())) {
            row.words_without(longest).all(keep_wanted)
        } else {
            wanted.words().all(|(place, word)| {
                let word = word & row.word(place);
                keep_within_limit(place, if word == 0 { 0 } else { word & !longest.word(place) })
            })
        };
        self.work += work;
        if is_whole {
            std::mem::swap(&mut self.words, &mut self.found);
            self.count = count;
        }
        is_whole
    }

    /// How many columns it has found.
    #[inline]
    pub(super) fn count(&self) -> u32 {
        self.count
    }

    /// The columns that it has found.
    #[inline]
    pub(super) fn columns(&self) -> impl Iterator<Item = Column> + '_ {
        self.words
            .iter()
            .flat_map(|&(place, word)| elements_of_word(place, word))
            .map(Column::from_u32)
    }

    /// The words that it has read since the last call.
    #[inline]
    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }
}
