//! Returns that unrelated hubs have in common.
//!
//! Where many entries reach the same exits by different ways, as cousins in a tree do, none can
//! lean on another, whose row may yet grow. So exits that come up a second time get a *bundle*:
//! a hub with their returns that never changes, and that any hub may be linked to.

use std::collections::hash_map::Entry;
use std::hash::Hash;

use cflreach_fastset::{Row, RowId, elements_of_word};
use rustc_hash::FxHashMap;

use super::explored::Explored;
use super::missing::Missing;
use super::{Call, NONE, NestedGraph};

/// Fewer exits than this cost less to list than to look up.
const BUNDLE_FROM: u32 = 12;

/// The bundle of each key with a bracket and a resume, or `NONE` if it has come up only once.
type Known<K> = FxHashMap<(K, u32, u32), u32>;

#[derive(Clone, Debug, Default)]
pub(super) struct Bundles {
    /// By the rows of which the exits are the difference.
    of_rows: Known<[RowId; 4]>,
    /// By a word of columns, with its place.
    of_words: Known<(u32, u64)>,
}

impl Bundles {
    /// Drops what it knows of the rows, as it must when they are renamed.
    pub(super) fn forget_rows(&mut self) {
        self.of_rows = Known::default();
    }

    /// Gives `hub` the returns of the `missing` exits: those of `row`, which is the first of
    /// `rows`, that the others lack.
    pub(super) fn give<G: NestedGraph>(
        &mut self,
        mut hub: u32,
        missing: &Missing,
        (row, rows): (Row<'_>, [RowId; 4]),
        explored: &mut Explored<G>,
    ) {
        // A bundle would miss the returns that its exits gain or lose.
        let may_bundle = |count| count >= BUNDLE_FROM && !explored.is_changing;
        let is_large = may_bundle(missing.count);
        if is_large {
            let Some(lacking) = share(&mut self.of_rows, rows, hub, explored) else { return };
            hub = lacking;
        }
        let bracket = explored.hubs[hub as usize].call.bracket;
        for &(place, mut word) in &missing.words {
            let mut lacking = Some(hub);
            if is_large && word.count_ones() >= BUNDLE_FROM / 2 {
                // The row's whole word is more likely to come up again than what is new in it.
                let whole = row.word(place) & explored.exits.mask(bracket).word(place);
                lacking = share(&mut self.of_words, (place, whole), hub, explored);
                word = if lacking == Some(hub) { word } else { whole };
            }
            if let Some(hub) = lacking {
                elements_of_word(place, word).for_each(|column| explored.add_returns(hub, column));
            }
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        32 * (self.of_rows.capacity() + self.of_words.capacity())
    }
}

/// Links `hub` to the bundle of `key`, unless the key is new. Returns the hub that must yet be
/// given the returns, if any: `hub` itself, or a new bundle.
fn share<K: Eq + Hash, G: NestedGraph>(
    known: &mut Known<K>,
    key: K,
    hub: u32,
    explored: &mut Explored<G>,
) -> Option<u32> {
    let Call { bracket, resume, .. } = explored.hubs[hub as usize].call;
    let bundle = match known.entry((key, bracket, resume)) {
        Entry::Occupied(seen) => seen.into_mut(),
        Entry::Vacant(new) => {
            new.insert(NONE);
            return Some(hub);
        }
    };
    let is_new = *bundle == NONE;
    if is_new {
        *bundle = explored.bundle_like(hub);
    }
    explored.link(hub, *bundle);
    is_new.then_some(*bundle)
}
