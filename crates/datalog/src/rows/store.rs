//! Where rows are kept.

use cflreach_support::spread;
use hashbrown::HashTable;

use super::words::Words;

/// Rows are not freed before they take this many bytes, since that visits every key.
const FIRST_COLLECTION: usize = if cfg!(test) { 1 << 6 } else { 8 << 20 };

static SINGLE_BITS: [u64; 64] = {
    let (mut words, mut at) = ([0; 64], 0);
    while at < 64 {
        words[at] = 1 << at;
        at += 1;
    }
    words
};

/// The name of a row. Equal rows have equal names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RowId(pub(crate) u32);

impl RowId {
    pub(crate) const EMPTY: Self = Self(0);
    /// The row of each key of a table that has no row column.
    pub(crate) const PRESENT: Self = Self::single(0);
    const SINGLE: u32 = 1 << 31;

    #[inline]
    pub(crate) const fn single(value: u32) -> Self {
        Self(value | Self::SINGLE)
    }

    #[inline]
    pub(crate) fn as_single(self) -> Option<u32> {
        (self.0 >= Self::SINGLE).then_some(self.0 & !Self::SINGLE)
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self == Self::EMPTY
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Span {
    bits_at: usize,
    /// `None` in a dense row.
    places_at: Option<u32>,
    first: u32,
    /// The number of words.
    length: u32,
    members: u32,
}

/// Rows with at least two members.
#[derive(Debug)]
pub(crate) struct RowStore {
    /// The id of the first span. A thread's own store goes on where the shared one ends.
    first_id: u32,
    spans: Vec<Span>,
    bits: Vec<u64>,
    places: Vec<u32>,
    /// Each id with the hash of its row.
    ids: HashTable<(RowId, u32)>,
    free_ids: Vec<RowId>,
    next_collection: usize,
}

impl RowStore {
    pub(crate) fn new() -> Self {
        Self::beginning_at(1)
    }

    /// A store whose ids are none of those that this one has now.
    pub(super) fn continuation(&self) -> Self {
        Self::beginning_at(self.first_id + self.spans.len() as u32)
    }

    fn beginning_at(first_id: u32) -> Self {
        let (spans, bits, places, ids, free_ids) = Default::default();
        Self { first_id, spans, bits, places, ids, free_ids, next_collection: FIRST_COLLECTION }
    }

    /// Whether `row` is stored here, rather than in an earlier store or nowhere.
    #[inline]
    pub(crate) fn owns(&self, row: RowId) -> bool {
        (self.first_id..RowId::SINGLE).contains(&row.0)
    }

    #[inline]
    pub(crate) fn words(&self, row: RowId) -> Words<'_> {
        if let Some(value) = row.as_single() {
            return Words {
                first: value / 64,
                places: &[],
                bits: &SINGLE_BITS[value as usize % 64..][..1],
            };
        }
        let Some(span) = self.span(row) else { return Words::default() };
        let length = span.length as usize;
        let places = span.places_at.map_or(&[][..], |at| &self.places[at as usize..][..length]);
        Words { first: span.first, places, bits: &self.bits[span.bits_at..][..length] }
    }

    #[inline]
    fn span(&self, row: RowId) -> Option<&Span> {
        self.spans.get(row.0.wrapping_sub(self.first_id) as usize)
    }

    #[inline]
    pub(crate) fn member_count(&self, row: RowId) -> usize {
        self.span(row).map_or(usize::from(!row.is_empty()), |span| span.members as usize)
    }

    #[inline]
    pub(super) fn find(&self, words: Words<'_>, hash: u32) -> Option<RowId> {
        let is_same = |&(id, known): &(RowId, u32)| known == hash && self.words(id) == words;
        self.ids.find(spread(hash), is_same).map(|found| found.0)
    }

    /// Stores a row that no store has.
    pub(super) fn add(&mut self, words: Words<'_>, hash: u32) -> RowId {
        let places_at = u32::try_from(self.places.len()).expect("fewer than 2^32 sparse words");
        let span = Span {
            bits_at: self.bits.len(),
            places_at: (!words.places.is_empty()).then_some(places_at),
            first: words.first,
            length: words.len() as u32,
            members: words.bits.iter().map(|word| word.count_ones()).sum(),
        };
        self.bits.extend_from_slice(words.bits);
        self.places.extend_from_slice(words.places);
        let id = self.free_ids.pop().unwrap_or_else(|| {
            self.spans.push(span);
            RowId(self.first_id + self.spans.len() as u32 - 1)
        });
        assert!(self.owns(id), "fewer than 2^31 rows");
        self.spans[(id.0 - self.first_id) as usize] = span;
        self.ids.insert_unique(spread(hash), (id, hash), |&(_, hash)| spread(hash));
        id
    }

    #[inline]
    fn row_bytes(&self) -> usize {
        8 * self.bits.len() + 4 * self.places.len() + size_of::<Span>() * self.ids.len()
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.row_bytes() + size_of::<Span>() * self.free_ids.len() + 9 * self.ids.capacity()
    }

    /// Whether the rows have grown enough to repay [`Self::retain`].
    #[inline]
    pub(crate) fn is_crowded(&self) -> bool {
        self.row_bytes() > self.next_collection
    }

    /// Frees all rows but those of `live`, which keep their ids.
    pub(super) fn retain(&mut self, live: impl Iterator<Item = RowId>) {
        let (mut is_live, mut visited) = (vec![false; self.spans.len()], 0);
        let first_id = self.first_id;
        live.for_each(|row| {
            visited += 1;
            if let Some(mark) = is_live.get_mut(row.0.wrapping_sub(first_id) as usize) {
                *mark = true;
            }
        });
        self.ids.retain(|(id, _)| is_live[(id.0 - first_id) as usize]);
        let (mut kept, free): (Vec<_>, Vec<_>) = (0..self.spans.len()).partition(|&at| is_live[at]);
        self.free_ids = free.into_iter().rev().map(|at| RowId(first_id + at as u32)).collect();
        kept.sort_by_key(|&at| self.spans[at].bits_at);
        let (mut bits, mut places) = (0, 0);
        for at in kept {
            let span = &mut self.spans[at];
            let length = span.length as usize;
            self.bits.copy_within(span.bits_at..span.bits_at + length, bits);
            (span.bits_at, bits) = (bits, bits + length);
            if let Some(at) = &mut span.places_at {
                self.places.copy_within(*at as usize..*at as usize + length, places);
                (*at, places) = (places as u32, places + length);
            }
        }
        self.bits.truncate(bits);
        self.places.truncate(places);
        self.next_collection = 2 * self.row_bytes() + FIRST_COLLECTION.max(8 * visited);
    }
}
