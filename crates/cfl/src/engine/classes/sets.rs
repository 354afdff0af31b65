//! Sets that are united as they move through relations. Equal sets are one, so they also find the classes.

use cflreach_fastset::internal::{Meter, Unions};
use cflreach_fastset::{Budget, RowBuilder, RowId, RowStore};
use cflreach_tc::Groups;

use super::block::{Block, NO_CLASS, Side};
use crate::engine::report::GaveUp;
use crate::engine::strategy::Stop;

/// Lists of more elements than this outgrow the cache, and then take five times as long to transpose.
const CACHED_ELEMENTS: usize = 1 << 20;

/// A set for each vertex, class or part.
pub(super) type Spread = Vec<RowId>;

/// What one step may cost, and what it has. Its work is in nanoseconds, as a rough guess.
pub(super) struct Account {
    meter: Meter,
    most_work: u64,
}

impl Account {
    /// `share` is one of the [shares](Budget::shares) of a budget.
    pub(super) fn new(share: &Budget, most_work: u64) -> Self {
        // Progress is reported by rounds.
        Self { meter: Meter::new(&share.clone().with_progress(|_| ()), "uniting"), most_work }
    }

    /// Takes note of `work` that is about to be done, with `bytes` held then.
    pub(super) fn charge(&mut self, work: usize, bytes: usize) -> Result<(), Stop> {
        self.meter.spend(work as u64, || bytes)?;
        if self.work() > self.most_work {
            Err(Stop::GaveUp(GaveUp::ClassesDoNotRepeat))
        } else {
            Ok(())
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.meter.steps()
    }
}

/// Gives its memory back to the budget.
impl Drop for Account {
    fn drop(&mut self) {
        _ = self.meter.budget().check(0);
    }
}

pub(super) struct Sets<'a> {
    pub(super) store: RowStore,
    unions: Unions,
    builder: RowBuilder,
    account: &'a mut Account,
    /// What its caller holds.
    other_bytes: usize,
}

impl<'a> Sets<'a> {
    pub(super) fn new(account: &'a mut Account, other_bytes: usize) -> Self {
        Self {
            store: RowStore::new(),
            unions: Unions::default(),
            builder: RowBuilder::new(),
            account,
            other_bytes,
        }
    }

    #[inline]
    pub(super) fn of(&mut self, elements: impl IntoIterator<Item = u32>) -> RowId {
        self.builder.extend(elements);
        self.builder.finish(&mut self.store)
    }

    /// Most unions have no more than one distinct operand, and cost next to nothing.
    #[inline(always)]
    pub(super) fn union(
        &mut self,
        mut first: RowId,
        others: impl Iterator<Item = RowId>,
    ) -> Result<RowId, Stop> {
        let mut is_alone = true;
        for other in others {
            if first == RowId::EMPTY {
                first = other;
            } else if other != first && other != RowId::EMPTY {
                self.unions.take(other);
                is_alone = false;
            }
        }
        if is_alone { Ok(first) } else { self.finish_union(first) }
    }

    fn finish_union(&mut self, first: RowId) -> Result<RowId, Stop> {
        self.unions.take(first);
        let union = self.unions.finish(&mut self.store);
        let work = 20 + 2 * self.unions.take_work() as usize;
        self.charge(work, 0).map(|()| union)
    }

    /// As [`Account::charge`], with `more_bytes` beside the sets.
    pub(super) fn charge(&mut self, work: usize, more_bytes: usize) -> Result<(), Stop> {
        self.account.charge(
            work,
            self.other_bytes + self.store.heap_bytes() + self.unions.heap_bytes() + more_bytes,
        )
    }

    /// Adds to the set of each key of `spread` those that `arrivals` give it.
    #[inline]
    pub(super) fn add_to(
        &mut self,
        spread: &mut Spread,
        arrivals: impl Iterator<Item = (u32, RowId)>,
    ) -> Result<(), Stop> {
        let (mut further, mut count) = (Vec::new(), 0);
        arrivals.for_each(|(key, set)| {
            let own = &mut spread[key as usize];
            count += 1;
            if *own == RowId::EMPTY {
                *own = set;
            } else if set != *own && set != RowId::EMPTY {
                further.push((key, set));
            }
        });
        self.charge(2 * count + 16 * further.len(), 2 * size_of_val(&*further))?;
        // Grouping takes time for each key, and sorting more for each arrival.
        if 16 * further.len() > spread.len() {
            let further = Groups::from_pairs(spread.len(), further.iter().copied());
            for (key, own) in (0..).zip(spread) {
                *own = self.union(*own, further[key].iter().copied())?;
            }
            return Ok(());
        }
        further.sort_unstable_by_key(|&(key, _)| key);
        for same in further.chunk_by(|a, b| a.0 == b.0) {
            let own = &mut spread[same[0].0 as usize];
            *own = self.union(*own, same.iter().map(|&(_, set)| set))?;
        }
        Ok(())
    }

    /// For each class on `side` of `block`, the union of the sets of the vertices that it is paired with.
    pub(super) fn across(
        &mut self,
        block: &Block,
        side: Side,
        at_vertices: &Spread,
    ) -> Result<Spread, Stop> {
        let mut far = vec![RowId::EMPTY; block.class_count(side.other())];
        let members = block.members(side.other()).iter();
        self.add_to(
            &mut far,
            members.map(|&(vertex, class)| (class, at_vertices[vertex as usize])),
        )?;
        let links = block.links(side);
        self.charge(links.key_count() + links.item_count(), 0)?;
        let united =
            |class| self.union(RowId::EMPTY, links[class].iter().map(|&it| far[it as usize]));
        (0..links.key_count() as u32).map(united).collect()
    }

    /// Numbers the distinct sets of `spread`, and returns the number at each place and the set of each number.
    pub(super) fn classes(&mut self, spread: &Spread) -> Result<(Vec<u32>, Vec<RowId>), Stop> {
        let (mut numbers, mut sets) = (vec![NO_CLASS; self.store.row_count()], Vec::new());
        let number = |&set: &RowId| {
            let number = &mut numbers[set.index()];
            if *number == NO_CLASS && set != RowId::EMPTY {
                *number = sets.len() as u32;
                sets.push(set);
            }
            *number
        };
        let class_of = spread.iter().map(number).collect();
        self.charge(2 * spread.len(), 0).map(|()| (class_of, sets))
    }

    /// The elements of each of `sets`. There is room to transpose them, twice.
    pub(super) fn listed(&mut self, sets: &[RowId]) -> Result<Groups<u32>, Stop> {
        let total: usize = sets.iter().map(|&set| self.store.row_len(set)).sum();
        let uncached = total.saturating_sub(CACHED_ELEMENTS);
        self.charge(8 * total + 32 * uncached + 60 * sets.len(), 20 * total + 40 * sets.len())?;
        let mut lists = Groups::new();
        let mut elements = Vec::new();
        for &set in sets {
            self.store.row(set).iter().for_each(|element| elements.push(element));
            lists.push(elements.drain(..));
        }
        Ok(lists)
    }
}
