//! The Four Russians cache of Chaudhuri (2008, figure 7).
//!
//! The rows that may be united have numbers, which are cut into *groups* of (log n) / 2. The cache
//! keeps the union of a subset of a group for the next time that it is wanted. A union of any rows
//! then reads one row for each group.

use crate::{Backend, Budget, RowBuilder, RowId, RowStore, elements_of_word};

/// When unions of rows are kept for later use. The result is the same either way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UnionCache {
    /// For many long rows that share their groups, and only once a union has been wanted often
    /// enough to repay storing it.
    #[default]
    Auto,
    /// Every union from its first use on, as in the paper, while there is room.
    Always,
    /// Not at all.
    Never,
}

/// The most that the cache takes if the budget sets no limit.
const BYTES_WITHOUT_LIMIT: usize = 1 << 30;
/// Storing a row takes about as long as this many unions.
const COST_OF_STORING: u32 = 16;
/// The next three are constants, so a union that passes the cache by still keeps its bound.
const FEWEST_ROWS: usize = 64;
const FEWEST_WORDS_IN_A_ROW: usize = 32;
/// A kept union is seldom in the processor's cache, where the rows that it replaces are.
const FEWEST_ROWS_IN_A_GROUP: f64 = 2.5;
/// The kept unions of so many groups are looked up and touched together, so that their waits for memory overlap.
const GROUPS_AT_ONCE: usize = 8;

#[derive(Clone, Copy, Debug)]
enum Entry {
    /// The unions that would have been saved so far, had it been stored.
    Missed(u32),
    Stored(RowId),
}

/// Unions of the subsets of groups of rows. A row must not change while it has its number.
#[derive(Clone, Debug)]
pub struct GroupCache {
    mode: UnionCache,
    room: usize,
    /// The rows in a group. It falls by one each time that the room runs out.
    width: u32,
    /// For each group that has been asked for, an entry for each of its subsets.
    tables: Vec<Box<[Entry]>>,
    table_bytes: usize,
    store: RowStore,
    union: RowBuilder,
}

impl GroupCache {
    /// A cache for up to `row_count` rows, in a quarter of the budget's memory.
    pub fn new(mode: UnionCache, row_count: usize, backend: Backend, budget: &Budget) -> Self {
        Self {
            mode,
            room: budget.memory().map_or(BYTES_WITHOUT_LIMIT, |bytes| bytes / 4),
            width: row_count.next_power_of_two().ilog2().div_ceil(2).max(2),
            tables: Vec::new(),
            table_bytes: 0,
            store: RowStore::new(),
            union: RowBuilder::with_backend(backend),
        }
    }

    /// Whether so many rows are worth sorting for [`suits`](Self::suits).
    #[inline]
    pub fn may_suit(&self, row_count: usize) -> bool {
        match self.mode {
            UnionCache::Auto => row_count >= FEWEST_ROWS,
            UnionCache::Always => true,
            UnionCache::Never => false,
        }
    }

    /// Whether the cache pays for the sorted `rows`, of which `words` gives the stored lengths.
    pub fn suits(&self, rows: &[u32], words: impl Fn(u32) -> usize) -> bool {
        let mut sums = rows.iter().scan(0, |sum, &row| {
            *sum += words(row);
            Some(*sum)
        });
        self.mode == UnionCache::Always
            || rows.len() as f64 >= FEWEST_ROWS_IN_A_GROUP * groups(rows, self.width).count() as f64
                && sums.any(|sum| sum >= FEWEST_WORDS_IN_A_ROW * rows.len())
    }

    /// Adds to `union` those of the sorted `rows` that are `needed` beside the earlier groups.
    /// `add` adds one row, and returns the words that it read. So does this.
    pub fn unite(
        &mut self,
        union: &mut RowBuilder,
        rows: &[u32],
        mut needed: impl FnMut(u32, &RowBuilder) -> bool,
        add: impl Fn(u32, &mut RowBuilder) -> usize,
    ) -> usize {
        if self.heap_bytes() >= self.room && self.width > 1 {
            self.width -= 1;
            self.clear();
        }
        let cost_of_storing = if self.mode == UnionCache::Always { 0 } else { COST_OF_STORING };
        let (width, mut words) = (self.width, 0);
        let mut groups = groups(rows, width).peekable();
        while groups.peek().is_some() {
            let has_room = self.heap_bytes() < self.room;
            let mut kept = [RowId::EMPTY; GROUPS_AT_ONCE];
            for (kept, (group, members)) in kept.iter_mut().zip(&mut groups) {
                let first = group * width;
                let needed = members.iter().filter(|&&row| needed(row, union));
                let subset = needed.fold(0, |subset: u64, row| subset | 1 << (row - first));
                let mut add_each = |union: &mut RowBuilder| {
                    elements_of_word(0, subset).for_each(|at| words += add(first + at, union));
                };
                match self.entry(group as usize, subset, has_room) {
                    Some(&mut Entry::Stored(id)) => *kept = id,
                    Some(Entry::Missed(saved)) if !has_room || *saved < cost_of_storing => {
                        *saved = saved.saturating_add(subset.count_ones() - 1);
                        add_each(union);
                    }
                    Some(_) => {
                        add_each(&mut self.union);
                        *kept = self.union.finish_with(|row| self.store.insert_unshared(row));
                        self.tables[group as usize][subset as usize] = Entry::Stored(*kept);
                        words += self.store.row(*kept).stored_words();
                    }
                    None => add_each(union),
                }
            }
            let kept = kept.map(|id| self.store.row(id));
            for row in kept {
                std::hint::black_box(row.word(row.places().start));
            }
            for row in kept {
                union.insert_row(row);
                words += row.stored_words();
            }
        }
        words
    }

    /// Drops all unions, as it must when the rows get other numbers.
    pub fn clear(&mut self) {
        (self.tables, self.table_bytes, self.store) = (Vec::new(), 0, RowStore::new());
    }

    /// The bytes held on the heap.
    pub fn heap_bytes(&self) -> usize {
        self.store.heap_bytes() + self.table_bytes + size_of_val(&self.tables[..])
    }

    /// The entry of a subset of two rows or more. Its table is made if it `may_add` one.
    #[inline]
    fn entry(&mut self, group: usize, subset: u64, may_add: bool) -> Option<&mut Entry> {
        if subset.count_ones() < 2 {
            return None;
        }
        if may_add && self.tables.get(group).is_none_or(|table| table.is_empty()) {
            self.tables.resize(self.tables.len().max(group + 1), Box::default());
            self.tables[group] = vec![Entry::Missed(0); 1 << self.width].into();
            self.table_bytes += size_of_val(&*self.tables[group]);
        }
        self.tables.get_mut(group)?.get_mut(subset as usize)
    }
}

/// The sorted `rows` by their groups, with one division for each group.
fn groups(mut rows: &[u32], width: u32) -> impl Iterator<Item = (u32, &[u32])> {
    std::iter::from_fn(move || {
        let group = rows.first()? / width;
        let count = rows.iter().take_while(|row| row.wrapping_sub(group * width) < width).count();
        Some((group, rows.split_off(..count)?))
    })
}
