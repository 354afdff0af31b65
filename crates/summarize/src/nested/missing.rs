//! The exits of a row whose returns a hub lacks.

use cflreach_fastset::{FastSet, RowId, RowStore};

/// A difference of up to this many columns is found whole and kept, even if a part would do.
const SMALL_GAP: usize = 64;

#[derive(Clone, Debug, Default)]
pub(super) struct Missing {
    /// What the last search within its limit found, as placed words,
    pub(super) words: Vec<(u32, u64)>,
    /// and their columns.
    pub(super) count: u32,
    /// What the searches have cost, in words read.
    pub(super) work: u64,
    found: Vec<(u32, u64)>,
    /// The last difference of two rows, since hubs that are fed in turn mostly need the same.
    difference_of: Option<[RowId; 2]>,
    difference: Vec<(u32, u64)>,
}

impl Missing {
    /// Drops what it knows of the rows, as it must when they are renamed.
    pub(super) fn forget(&mut self) {
        self.difference_of = None;
    }

    /// Finds the columns of `mask` that are in `row` and in none of `others`, by reading
    /// whichever is shorter. It gives up, and says no, if they are more than `limit`.
    #[inline]
    pub(super) fn find(
        &mut self,
        row: RowId,
        mut others: [RowId; 3],
        mask: &FastSet,
        limit: u32,
        store: &RowStore,
    ) -> bool {
        // The first of the others is the same for neighbouring hubs, so prefer it if it is close.
        let gap = |other| store.row_len(row).saturating_sub(store.row_len(other));
        let closest = if gap(others[1]) <= gap(others[2]) { 1 } else { 2 };
        if gap(others[0]) > 4 * gap(others[closest]) + SMALL_GAP {
            others.swap(0, closest);
        }
        let (pair, gap) = (Some([row, others[0]]), gap(others[0]));
        let (row, [near, second, third]) = (store.row(row), others.map(|id| store.row(id)));
        let (found, mut count, mut work) = (&mut self.found, 0, 1);
        found.clear();
        let mut keep = |place, mut word: u64| {
            work += 1;
            if word != 0 {
                word &= !second.word(place) & !third.word(place);
                found.extend((word != 0).then_some((place, word)));
                count += word.count_ones();
            }
            count <= limit
        };
        let is_short = |words: usize| mask.stored_words() * 4 <= words;
        let scan = row.stored_words() / 8;
        if self.difference_of != pair && !is_short(scan) && (gap <= SMALL_GAP || limit == u32::MAX)
        {
            self.difference_of = pair;
            self.difference.clear();
            self.difference.extend(row.words_without(near));
            self.work += 2 * scan as u64;
        }
        let in_mask = |(place, word): (u32, u64)| keep(place, word & mask.word(place));
        let is_whole = if self.difference_of == pair && !is_short(self.difference.len()) {
            self.difference.iter().copied().all(in_mask)
        } else if !is_short(scan + gap.min(row.stored_words())) {
            row.words_without(near).all(in_mask)
        } else {
            mask.words().all(|(place, word)| {
                let word = word & row.word(place);
                keep(place, if word == 0 { 0 } else { word & !near.word(place) })
            })
        };
        self.work += work;
        if is_whole {
            std::mem::swap(&mut self.words, &mut self.found);
            self.count = count;
        }
        is_whole
    }
}
