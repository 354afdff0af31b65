//! A row as words of 64 bits, and the loops that combine them.

use std::ops::Range;

/// A row is *dense* if at least one in this many of the words that it spans is not zero. It then takes at
/// most twice the memory of the sparse form, and its loops use whole vectors.
const DENSE_SHARE: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    Union,
    Intersection,
    Difference,
}

/// The word at *place* p has the values from 64 p on.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Words<'a> {
    /// The place of the first word.
    pub(super) first: u32,
    /// The place of each word. It is empty in a dense row, whose words follow each other.
    pub(super) places: &'a [u32],
    pub(super) bits: &'a [u64],
}

impl PartialEq for Words<'_> {
    /// Empty `places` must not reach `memcmp`: its masked load from their dangling address is so slow
    /// that it took a sixth of the time of a dataflow analysis.
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        let outline = |it: &Self| (it.first, it.bits.len(), it.places.len());
        outline(self) == outline(other)
            && (self.bits.is_empty() || self.bits == other.bits)
            && (self.places.is_empty() || self.places == other.places)
    }
}

impl Words<'_> {
    #[inline]
    fn place(self, at: usize) -> u32 {
        self.places.get(at).copied().unwrap_or(self.first + at as u32)
    }

    #[inline]
    fn span(self) -> Range<u32> {
        self.first..self.bits.len().checked_sub(1).map_or(self.first, |last| self.place(last) + 1)
    }

    #[inline]
    fn word(self, place: u32) -> u64 {
        let at = match self.places {
            [] => Some(place.wrapping_sub(self.first) as usize),
            places => places.binary_search(&place).ok(),
        };
        at.and_then(|at| self.bits.get(at)).copied().unwrap_or(0)
    }

    #[inline]
    pub(crate) fn contains(self, value: u32) -> bool {
        self.word(value / 64) >> (value % 64) & 1 == 1
    }

    /// The number of stored words.
    pub(crate) fn len(self) -> usize {
        self.bits.len()
    }

    /// Calls `visit` with each member, in ascending order.
    #[inline]
    pub(crate) fn for_each(self, mut visit: impl FnMut(u32)) {
        for (at, &word) in self.bits.iter().enumerate() {
            let (base, mut rest) = (64 * self.place(at), word);
            while rest != 0 {
                visit(base + rest.trailing_zeros());
                rest &= rest - 1;
            }
        }
    }

    /// Four sums run side by side, so that no multiplication waits for the one before.
    pub(super) fn hash(self) -> u32 {
        let mix = |sum: u64, word: u64| {
            let product = u128::from(sum ^ word) * 0x9e37_79b9_7f4a_7c15;
            (product as u64 ^ (product >> 64) as u64).wrapping_add(0x2545_f491_4f6c_dd1d)
        };
        let (quads, rest) = self.bits.as_chunks::<4>();
        let lanes = quads.iter().fold([1, 2, 3, 4], |sums: [u64; 4], quad| {
            [0, 1, 2, 3].map(|at| mix(sums[at], quad[at]))
        });
        let places = self
            .places
            .iter()
            .fold(u64::from(self.first), |sum, &it| sum.rotate_left(7) ^ u64::from(it));
        let words = rest.iter().chain(if quads.is_empty() { &[][..] } else { &lanes });
        (words.fold(mix(0, places), |sum, &word| mix(sum, word)) >> 32) as u32
    }
}

/// Whether to unite this many `words` in an array of their `span`. Clearing and reading a word costs much less than
/// sorting one.
fn is_worth_clearing(span: u32, words: usize) -> bool {
    span as usize <= 8 * words + 16
}

/// A row that is being made. Until it is settled, its form may not be the one in which it is stored.
#[derive(Debug, Default)]
pub(super) struct Draft {
    first: u32,
    places: Vec<u32>,
    bits: Vec<u64>,
    /// Words in any order, with their places.
    loose: Vec<(u32, u64)>,
}

impl Draft {
    fn begin(&mut self, first: u32) {
        self.first = first;
        self.places.clear();
        self.bits.clear();
    }

    pub(super) fn unite<'a>(&mut self, rows: impl Iterator<Item = Words<'a>> + Clone) {
        let (mut start, mut end, mut words) = (u32::MAX, 0, 0);
        for row in rows.clone() {
            (start, end, words) =
                (start.min(row.first), end.max(row.span().end), words + row.len());
        }
        self.begin(start);
        if is_worth_clearing(end.saturating_sub(start), words) {
            self.bits.resize(end.saturating_sub(start) as usize, 0);
            for row in rows {
                if row.places.is_empty() {
                    let own = &mut self.bits[(row.first - start) as usize..];
                    own.iter_mut().zip(row.bits).for_each(|(own, word)| *own |= word);
                }
                for (place, word) in row.places.iter().zip(row.bits) {
                    self.bits[(place - start) as usize] |= word;
                }
            }
            return;
        }
        self.loose.clear();
        for row in rows {
            self.loose.extend(row.bits.iter().enumerate().map(|(at, &word)| (row.place(at), word)));
        }
        self.merge_loose();
    }

    /// The row of `members`, of which there is at least one.
    pub(super) fn collect(&mut self, members: impl ExactSizeIterator<Item = u32> + Clone) {
        let (least, most) =
            members.clone().fold((u32::MAX, 0), |(least, most), it| (least.min(it), most.max(it)));
        let (start, span) = (least / 64, most / 64 - least / 64 + 1);
        self.begin(start);
        if is_worth_clearing(span, members.len()) {
            self.bits.resize(span as usize, 0);
            members
                .for_each(|member| self.bits[(member / 64 - start) as usize] |= 1 << (member % 64));
        } else {
            self.loose.clear();
            self.loose.extend(members.map(|member| (member / 64, 1 << (member % 64))));
            self.merge_loose();
        }
    }

    fn merge_loose(&mut self) {
        // This sort merges the runs that are there.
        self.loose.sort_by_key(|word| word.0);
        for same in self.loose.chunk_by(|one, other| one.0 == other.0) {
            self.places.push(same[0].0);
            self.bits.push(same.iter().fold(0, |sum, word| sum | word.1));
        }
    }

    /// The members of `row` that `mask` has, or if `is_kept` is false, that it lacks.
    pub(super) fn filter(&mut self, row: Words<'_>, mask: Words<'_>, is_kept: bool) {
        let flip = if is_kept { 0 } else { u64::MAX };
        self.begin(row.first);
        self.places.extend_from_slice(row.places);
        if row.places.is_empty() {
            self.bits.extend(row.bits.iter().map(|word| word & flip));
            let span = row.span();
            let mut set = |place: u32, word: u64| {
                let at = (place - span.start) as usize;
                self.bits[at] = row.bits[at] & (word ^ flip);
            };
            if mask.places.is_empty() {
                let shared = span.start.max(mask.first)..span.end.min(mask.span().end);
                shared.for_each(|place| set(place, mask.bits[(place - mask.first) as usize]));
            } else {
                let from = mask.places.partition_point(|&place| place < span.start);
                let words = mask.places[from..].iter().zip(&mask.bits[from..]);
                words
                    .take_while(|word| *word.0 < span.end)
                    .for_each(|(&place, &word)| set(place, word));
            }
        } else if mask.places.is_empty() || mask.len() > 8 * row.len() {
            let words = row.places.iter().zip(row.bits);
            self.bits.extend(words.map(|(&place, word)| word & (mask.word(place) ^ flip)));
        } else {
            let mut others = mask.places.iter().zip(mask.bits).peekable();
            self.bits.extend(row.places.iter().zip(row.bits).map(|(place, word)| {
                while others.next_if(|other| other.0 < place).is_some() {}
                word & (others.next_if(|other| other.0 == place).map_or(0, |other| *other.1) ^ flip)
            }));
        }
    }

    /// The row in its one form: dense or sparse by its content, and with no zero at an end.
    pub(super) fn settle(&mut self) -> Words<'_> {
        let Some(start) = self.bits.iter().position(|&word| word != 0) else {
            return Words::default();
        };
        let end = 1 + self.bits.iter().rposition(|&word| word != 0).unwrap_or(start);
        let words = Words { first: self.first, places: &self.places, bits: &self.bits };
        let (first, last) = (words.place(start), words.place(end - 1));
        let (mut filled, mut is_dense) = (0, false);
        for chunk in self.bits[start..end].chunks(16) {
            filled += chunk.iter().filter(|&&word| word != 0).count();
            is_dense = ((last - first) as usize) < DENSE_SHARE * filled;
            if is_dense {
                break;
            }
        }
        if is_dense == self.places.is_empty() && (is_dense || filled == end - start) {
            let places = self.places.get(start..end).unwrap_or_default();
            return Words { first, places, bits: &self.bits[start..end] };
        }
        if self.places.is_empty() {
            // Zeros lie at random, so they are overwritten and not tested.
            self.places.resize(end - start, 0);
            let mut kept = 0;
            for (at, place) in (start..end).zip(first..) {
                let word = self.bits[at];
                (self.places[kept], self.bits[kept]) = (place, word);
                kept += usize::from(word != 0);
            }
            return Words { first, places: &self.places[..kept], bits: &self.bits[..kept] };
        }
        self.loose.clear();
        self.loose.extend(
            (start..end).map(|at| (self.places[at], self.bits[at])).filter(|word| word.1 != 0),
        );
        self.begin(first);
        if is_dense {
            self.bits.resize((last - first) as usize + 1, 0);
            self.loose.iter().for_each(|&(place, word)| self.bits[(place - first) as usize] = word);
        } else {
            self.places.extend(self.loose.iter().map(|word| word.0));
            self.bits.extend(self.loose.iter().map(|word| word.1));
        }
        Words { first, places: &self.places, bits: &self.bits }
    }
}
