//! From the rows of entries to the returns of hubs.
//!
//! Thousands of entries often reach one large set of exits and a few of their own. Listing
//! the returns of each would cost the product. So a hub that would get many is linked to the
//! hub of a class that its entry reaches, and lists only what that class's row lacks. When
//! the shared row grows, only the hub at the end of the links changes.

use cflreach_fastset::{Budget, Exhausted, RowId, RowStore};

use super::bundles::Bundles;
use super::explored::Explored;
use super::missing::Missing;
use super::waves::Class;
use super::{Call, NONE, NestedGraph};

/// The bracket of a hub that has no returns, and only watches the row of its entry.
pub(super) const WATCHER: u32 = u32::MAX;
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
    missing: Missing,
    pub(super) bundles: Bundles,
    /// The watchers whose row has changed, each with the row that it had then.
    pub(super) changed: Vec<(u32, RowId)>,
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
        // Rows may have been renamed since the last wave.
        self.missing.forget();
        self.bundles.forget_rows();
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
                budget.check(
                    explored.heap_bytes() + store.heap_bytes() + self.bundles.heap_bytes(),
                )?;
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
        if call.bracket == WATCHER {
            self.changed.extend((row != known).then_some((hub, known)));
            return 1;
        }
        let below = |id, explored: &mut Explored<G>| class_below(id, call.entry, explored);
        let row_of = |class: u32| classes[class as usize].row;
        let shared = below(fed.linked, explored).map_or(RowId::EMPTY, row_of);
        if row == known || row == shared {
            return 1;
        }
        let Self { missing, .. } = self;
        let mut lacks_at_most = |limit, row, also, explored: &Explored<G>| {
            let mask = explored.exits.mask(call.bracket);
            missing.find(row, [known, shared, also], mask, limit, store)
        };
        let mut leaned_on = RowId::EMPTY;
        if !lacks_at_most(FEW, row, RowId::EMPTY, explored) {
            let base = below(classes[call.entry as usize].base, explored)
                .filter(|&base| !lacks_at_most(FEW, row_of(base), RowId::EMPTY, explored));
            lacks_at_most(u32::MAX, row, base.map_or(RowId::EMPTY, row_of), explored);
            if let Some(mut base) = base {
                let limit = missing.count.max(FEW);
                for _ in 0..SKIPS {
                    let lower = below(classes[base as usize].base, explored);
                    let is_close = |&lower: &u32| {
                        let mask = explored.exits.mask(call.bracket);
                        !explored.has_hub(Call { entry: base, ..call })
                            && missing.find(row, [known, shared, row_of(lower)], mask, limit, store)
                    };
                    let Some(lower) = lower.filter(is_close) else { break };
                    base = lower;
                }
                let generation = explored.classes.generation[base as usize] + 1;
                let other = explored.hub(Call { entry: base, ..call }, generation);
                explored.link(hub, other);
                self.hubs[hub as usize].linked = base;
                leaned_on = row_of(base);
            }
        }
        self.bundles.give(
            hub,
            missing,
            (store.row(row), [row, known, shared, leaned_on]),
            explored,
        );
        std::mem::take(&mut missing.work)
    }

    /// Gives the returns that `column` has gained to the hubs that have had its old ones.
    pub(super) fn refeed<G: NestedGraph>(
        &self,
        column: u32,
        bracket: u32,
        explored: &mut Explored<G>,
        classes: &[Class],
        store: &RowStore,
    ) {
        for (hub, fed) in (0..).zip(&self.hubs) {
            let call = explored.hubs[hub as usize].call;
            if call.bracket == bracket && store.row(fed.row).contains(column) {
                let linked = class_below(fed.linked, call.entry, explored);
                if !linked
                    .is_some_and(|class| store.row(classes[class as usize].row).contains(column))
                {
                    explored.add_returns(hub, column);
                }
            }
        }
    }

    /// Feeds `hub` no more.
    pub(super) fn starve(&mut self, hub: u32) {
        if let Some(fed) = self.hubs.get_mut(hub as usize) {
            fed.row = RowId::EMPTY;
        }
    }

    /// The row that `hub` was last fed.
    pub(super) fn row(&self, hub: u32) -> RowId {
        self.hubs.get(hub as usize).map_or(RowId::EMPTY, |fed| fed.row)
    }

    pub(super) fn rows_mut(&mut self) -> impl Iterator<Item = &mut RowId> {
        self.hubs
            .iter_mut()
            .map(|fed| &mut fed.row)
            .chain(self.changed.iter_mut().map(|(_, row)| row))
    }
}

/// The class of `id`, unless that is `NONE` or the class of `entry`. A hub may lean only on
/// classes strictly below its own, or two could wait for each other.
#[inline]
fn class_below<G>(id: u32, entry: u32, explored: &mut Explored<G>) -> Option<u32> {
    let class = (id != NONE).then(|| explored.classes.find(id))?;
    (class != explored.classes.find(entry)).then_some(class)
}
