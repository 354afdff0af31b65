//! Feeding: from the row of an entry to the returns of its hubs.
//!
//! Thousands of entries often reach one large set of exits and a few of their own. If each hub
//! listed all of its returns, they would cost the product of the two numbers. So a hub that would
//! get many is linked to the like hub of its entry's base, and lists only what the base's row
//! lacks. When the shared row grows, only the hub at the end of the links changes.

use cflreach_fastset::internal::Meter;
use cflreach_fastset::{Exhausted, RowId};
use cflreach_support::{Id, IdVec};

use super::Tuning;
use super::class_rows::ClassRows;
use super::classes::Classes;
use super::fixed_hubs::FixedHubs;
use super::giving::Giving;
use super::hubs::HubKey;
use super::ids::{Class, Column, Hub};
use super::missing::Missing;

/// A link may pass over this many bases whose own bases would do as well, which spares a hub for
/// each. With none, the alias graphs take up to 18% more instructions.
const MOST_BASES_PASSED: usize = 8;

/// What a hub has been given.
#[derive(Clone, Copy, Debug, Default)]
struct Given {
    /// It has the returns of all exits in this row.
    row: RowId,
    /// The class to whose hub it was last linked. It has the returns of that class's row as well.
    linked: Option<Class>,
}

/// A class whose hubs may lack returns: all of them, or `only` one that was just attached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Hungry {
    pub(super) class: Class,
    pub(super) only: Option<Hub>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Feeder {
    given: IdVec<Hub, Given>,
    missing: Missing,
    fixed_hubs: FixedHubs,
    /// The watchers whose row has changed, each with the row that it had before.
    changed_watchers: Vec<(Hub, RowId)>,
    /// The same for the watchers that were starved since.
    starved_watchers: Vec<(Hub, RowId)>,
    work: u64,
}

impl Feeder {
    /// Rows may have been renamed since the last wave.
    pub(super) fn begin_wave(&mut self) {
        self.missing.forget();
        self.fixed_hubs.forget();
    }

    /// Brings the hubs of each of `hungry` up to date. `other_bytes` is what all else holds.
    pub(super) fn feed_all(
        &mut self,
        hungry: &mut Vec<Hungry>,
        (giving, rows): (&mut Giving<'_>, &ClassRows),
        tuning: &Tuning,
        (meter, other_bytes): (&mut Meter, usize),
    ) -> Result<(), Exhausted> {
        hungry.retain(|it| !giving.hubs.fed_by(it.class).is_empty());
        // Hubs that are fed one after the other then mostly lack the same exits.
        hungry.sort_unstable_by_key(|it| (rows.id(it.class), it.class, it.only));
        hungry.dedup_by(|later, earlier| *earlier == Hungry { only: None, ..*later });
        for Hungry { class, only } in hungry.drain(..) {
            let count = if only.is_some() { 1 } else { giving.hubs.fed_by(class).len() };
            for at in 0..count {
                let hub = only.unwrap_or_else(|| giving.hubs.fed_by(class)[at]);
                self.feed(hub, giving, rows, tuning);
            }
            // Hubs that were made for links are fed at once, so that a chain of them takes one wave.
            while let Some(hub) = giving.new_hubs.pop() {
                giving.attach(hub);
                self.feed(hub, giving, rows, tuning);
                giving.check_summary_limit()?;
            }
            giving.check_summary_limit()?;
            let words = count as u64 + self.missing.take_work();
            self.work += words;
            meter.spend(1 + words, || other_bytes + self.heap_bytes() + giving.heap_bytes())?;
        }
        Ok(())
    }

    /// The words that it has read since the last call.
    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    fn feed(&mut self, hub: Hub, giving: &mut Giving<'_>, rows: &ClassRows, tuning: &Tuning) {
        let key = giving.hubs.key(hub);
        let row = rows.id(key.entry);
        let given = self.given.grown(hub);
        let old = std::mem::replace(&mut given.row, row);
        if row == old {
            return;
        }
        if key.watched_source().is_some() {
            return self.changed_watchers.push((hub, old));
        }
        let linked = given.linked.and_then(|class| below(class, key.entry, giving.classes));
        let covered = [old, linked.map_or(RowId::EMPTY, |class| rows.id(class))];
        if row == covered[1] {
            return;
        }

        let base = self.choose_base(key, covered, giving, rows, tuning);
        if let Some(base) = base {
            let link_depth = giving.classes.link_depth(base) + 1;
            let other = giving.hub(HubKey { entry: base, ..key }, link_depth);
            giving.link(hub, other);
            self.given[hub].linked = Some(base);
        }
        // A fixed hub would miss the returns that its exits gain or lose.
        let lacking = if self.missing.count() >= tuning.fixed_hubs_from && !giving.is_changing {
            let others = [covered[0], covered[1], base.map_or(RowId::EMPTY, |base| rows.id(base))];
            self.fixed_hubs.share((row, others), hub, giving)
        } else {
            Some(hub)
        };
        if let Some(hub) = lacking {
            self.missing.columns().for_each(|column| giving.add_returns(hub, column));
        }
    }

    /// The class to whose hub the hub with `key` should be linked, if any. That hub has the returns
    /// of the rows `covered` already. Leaves in `self.missing` the exits that it lacks even so.
    #[inline]
    fn choose_base(
        &mut self,
        key: HubKey,
        covered: [RowId; 2],
        giving: &Giving<'_>,
        rows: &ClassRows,
        tuning: &Tuning,
    ) -> Option<Class> {
        let wanted = giving.exits.returning_with(key.bracket);
        let lacks_at_most = |missing: &mut Missing, limit, class, beside| {
            missing.find(
                rows.id(class),
                [covered[0], covered[1], beside],
                wanted,
                limit,
                rows.store(),
            )
        };
        let (missing, few) = (&mut self.missing, tuning.list_up_to);
        if lacks_at_most(missing, few, key.entry, RowId::EMPTY) {
            return None;
        }
        let base_of = |class| {
            below(rows.base(class), key.entry, giving.classes).filter(|&base| base != class)
        };
        let base =
            base_of(key.entry).filter(|&base| !lacks_at_most(missing, few, base, RowId::EMPTY));
        lacks_at_most(
            missing,
            u32::MAX,
            key.entry,
            base.map_or(RowId::EMPTY, |base| rows.id(base)),
        );

        let (mut base, limit) = (base?, missing.count().max(few));
        for _ in 0..MOST_BASES_PASSED {
            let does_as_well = |&lower: &Class| {
                !giving.hubs.has(HubKey { entry: base, ..key })
                    && lacks_at_most(missing, limit, key.entry, rows.id(lower))
            };
            let Some(lower) = base_of(base).filter(does_as_well) else { break };
            base = lower;
        }
        Some(base)
    }

    /// Gives `hub` the returns that `column` has gained, if it has been given the old ones.
    pub(super) fn feed_again(
        &self,
        hub: Hub,
        column: Column,
        giving: &mut Giving<'_>,
        rows: &ClassRows,
    ) {
        let Some(given) = self.given.get(hub) else { return };
        let linked =
            given.linked.and_then(|class| below(class, giving.hubs.key(hub).entry, giving.classes));
        let is_by_link = linked.is_some_and(|class| rows.row(class).contains(column.to_u32()));
        if rows.store().row(given.row).contains(column.to_u32()) && !is_by_link {
            giving.add_returns(hub, column);
        }
    }

    /// Forgets what `hub` was given, since the class of its entry is dropped.
    pub(super) fn starve(&mut self, hub: Hub, is_watcher: bool) {
        self.starved_watchers.extend(is_watcher.then_some((hub, self.row(hub))));
        *self.given.grown(hub) = Given::default();
    }

    /// The row that `hub` was last fed.
    pub(super) fn row(&self, hub: Hub) -> RowId {
        self.given.get(hub).map_or(RowId::EMPTY, |given| given.row)
    }

    /// The watchers whose row has changed since they were last cleared, each with the row that it
    /// had before. One that has changed twice is there twice.
    pub(super) fn changed_watchers(&self) -> &[(Hub, RowId)] {
        &self.changed_watchers
    }

    /// The rows that watchers had before they were starved, and `with_changed` also before they
    /// changed. The earliest comes first.
    pub(super) fn former_rows(
        &self,
        with_changed: bool,
    ) -> impl DoubleEndedIterator<Item = (Hub, RowId)> {
        let changed = if with_changed { &self.changed_watchers[..] } else { &[] };
        self.starved_watchers.iter().chain(changed).copied()
    }

    pub(super) fn clear_starved_watchers(&mut self) {
        self.starved_watchers.clear();
    }

    pub(super) fn clear_changed_watchers(&mut self) {
        self.changed_watchers.clear();
    }

    /// The rows that it holds on to.
    pub(super) fn rows_mut(&mut self) -> impl Iterator<Item = &mut RowId> {
        let given = self.given.values_mut().iter_mut().map(|given| &mut given.row);
        let watchers = self.changed_watchers.iter_mut().chain(&mut self.starved_watchers);
        given.chain(watchers.map(|(_, row)| row))
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.given.heap_bytes() + self.fixed_hubs.heap_bytes()
    }
}

/// The leader of `class`, unless that is also the class of `entry`. A hub may rely only on classes
/// strictly below its own, or two hubs could wait for each other.
#[inline]
fn below(class: Class, entry: Class, classes: &Classes) -> Option<Class> {
    Some(classes.leader(class)).filter(|&leader| leader != classes.leader(entry))
}
