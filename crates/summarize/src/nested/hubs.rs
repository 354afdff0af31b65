//! From the rows of entries to the returns of hubs.
//!
//! Thousands of entries often reach one large set of exits and a few of their own. Listing
//! the returns of each would cost the product. So a hub that would get many is linked to the
//! hub of a class that its entry reaches, and lists only what that class's row lacks. When
//! the shared row grows, only the hub at the end of the links changes.

use cflreach_fastset::{Budget, Exhausted, Row, RowId, RowStore, SparseSet, elements_of_word};

use super::explored::Explored;
use super::waves::Class;
use super::{Call, NONE, NestedGraph};

/// Up to this many exits are listed rather than shared.
const FEW: u32 = 4;
/// How many classes a link may pass over that would add almost nothing.
const SKIPS: usize = 8;

#[derive(Clone, Copy, Debug)]
struct Fed {
    /// The hub has the returns of all exits in this row.
    row: RowId,
    /// The class whose hub this one was last linked to.
    linked: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Feeder {
    hubs: Vec<Fed>,
    /// Exits whose returns the current hub lacks, as placed words.
    missing: Vec<(u32, u64)>,
}

impl Feeder {
    /// Brings the hubs of the `stale` classes up to date, and returns the words read.
    pub(super) fn feed<G: NestedGraph>(
        &mut self,
        stale: &[u32],
        explored: &mut Explored<G>,
        classes: &[Class],
        store: &RowStore,
        budget: &Budget,
    ) -> Result<u64, Exhausted> {
        let mut work = 0;
        for (done, &class) in stale.iter().enumerate() {
            for at in 0..explored.fed.of(class).len() {
                work += self.feed_hub(explored.fed.of(class)[at], explored, classes, store);
            }
            // Hubs made for links are fed at once, so that a chain of them takes one wave.
            while let Some(hub) = explored.news.hubs.pop() {
                explored.attach(hub);
                work += self.feed_hub(hub, explored, classes, store);
            }
            if done % 256 == 255 {
                budget.check(explored.heap_bytes() + store.heap_bytes())?;
            }
        }
        Ok(work)
    }

    fn feed_hub<G: NestedGraph>(
        &mut self,
        hub: u32,
        explored: &mut Explored<G>,
        classes: &[Class],
        store: &RowStore,
    ) -> u64 {
        self.hubs.resize(explored.hubs.len(), Fed { row: RowId::EMPTY, linked: NONE });
        let (call, fed) = (explored.hubs[hub as usize].call, &mut self.hubs[hub as usize]);
        let row = classes[call.entry as usize].row;
        let known = std::mem::replace(&mut fed.row, row);
        // A hub may lean only on classes strictly below its own, or two could wait for each other.
        let below = |id: u32, explored: &mut Explored<G>| {
            (id != NONE).then(|| explored.classes.find(id)).filter(|&class| class != call.entry)
        };
        let row_of = |class: u32| classes[class as usize].row;
        let shared = below(fed.linked, explored).map_or(RowId::EMPTY, row_of);
        if row == known || row == shared {
            return 1;
        }
        let rows = [row, known, shared].map(|id| store.row(id));
        let work = find_missing(rows, explored.mask(call.bracket), &mut self.missing);

        let lacking = |row: RowId| -> u32 {
            let row = store.row(row);
            self.missing.iter().map(|&(place, word)| (word & !row.word(place)).count_ones()).sum()
        };
        let missing = lacking(RowId::EMPTY);
        if missing > FEW
            && let Some(mut base) = below(classes[call.entry as usize].base, explored)
            && let rest = lacking(row_of(base))
            && rest + FEW < missing
        {
            for _ in 0..SKIPS {
                let lower = below(classes[base as usize].base, explored);
                let close = |&lower: &u32| lacking(row_of(lower)) <= rest.max(FEW);
                match lower
                    .filter(|_| !explored.has_hub(Call { entry: base, ..call }))
                    .filter(close)
                {
                    Some(lower) => base = lower,
                    None => break,
                }
            }
            let other = explored.hub(Call { entry: base, ..call });
            explored.link(hub, other);
            fed.linked = base;
            let row = store.row(row_of(base));
            self.missing.iter_mut().for_each(|(place, word)| *word &= !row.word(*place));
        }
        for &(place, word) in &self.missing {
            elements_of_word(place, word).for_each(|column| explored.add_returns(hub, column));
        }
        work
    }

    pub(super) fn rows_mut(&mut self) -> impl Iterator<Item = &mut RowId> {
        self.hubs.iter_mut().map(|fed| &mut fed.row)
    }
}

/// Finds the columns of `mask` in the first row and in neither other, by reading whichever
/// is shorter. Returns the words read.
fn find_missing(
    [row, known, shared]: [Row<'_>; 3],
    mask: &SparseSet,
    missing: &mut Vec<(u32, u64)>,
) -> u64 {
    missing.clear();
    let (larger, smaller) =
        if known.len() > shared.len() { (known, shared) } else { (shared, known) };
    let mut keep = |place, word: u64| {
        if word != 0 && word & !smaller.word(place) != 0 {
            missing.push((place, word & !smaller.word(place)));
        }
    };
    if mask.words().len() * 4 < row.stored_words() + 4 {
        for (place, word) in mask.words() {
            let word = word & row.word(place);
            keep(place, if word == 0 { 0 } else { word & !larger.word(place) });
        }
        mask.words().len() as u64
    } else {
        row.words_without(larger).for_each(|(place, word)| keep(place, word & mask.word(place)));
        row.stored_words() as u64
    }
}
