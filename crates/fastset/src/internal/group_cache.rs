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
        let groups = || rows.chunk_by(|a, b| a / self.width == b / self.width).count();
        self.mode == UnionCache::Always
            || rows.len() as f64 >= FEWEST_ROWS_IN_A_GROUP * groups() as f64
                && rows.iter().map(|&row| words(row)).sum::<usize>()
                    >= FEWEST_WORDS_IN_A_ROW * rows.len()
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
        let (width, mut words) = (self.width, 0);
        for members in rows.chunk_by(|a, b| a / width == b / width) {
            let needed = members.iter().filter(|&&row| needed(row, union));
            let subset = needed.fold(0, |subset, row| subset | 1 << (row % width));
            words += self.add_subset(union, members[0] / width, subset, &add);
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

    fn add_subset(
        &mut self,
        union: &mut RowBuilder,
        group: u32,
        subset: u64,
        add: impl Fn(u32, &mut RowBuilder) -> usize,
    ) -> usize {
        let first = group * self.width;
        let add_each = |union: &mut RowBuilder| -> usize {
            elements_of_word(0, subset).map(|member| add(first + member, union)).sum()
        };
        let has_room = self.heap_bytes() < self.room;
        let saving = subset.count_ones().saturating_sub(1);
        if saving == 0 || !self.has_table(group as usize, has_room) {
            return add_each(union);
        }
        let entry = &mut self.tables[group as usize][subset as usize];
        let (id, words_to_store) = match *entry {
            Entry::Stored(id) => (id, 0),
            Entry::Missed(saved)
                if has_room && (saved >= COST_OF_STORING || self.mode == UnionCache::Always) =>
            {
                let read = add_each(&mut self.union);
                let id = self.union.finish(&mut self.store);
                (id, read + self.store.row(id).stored_words())
            }
            Entry::Missed(saved) => {
                *entry = Entry::Missed(saved.saturating_add(saving));
                return add_each(union);
            }
        };
        *entry = Entry::Stored(id);
        union.insert_row(self.store.row(id));
        words_to_store + self.store.row(id).stored_words()
    }

    fn has_table(&mut self, group: usize, may_add: bool) -> bool {
        let exists = self.tables.get(group).is_some_and(|table| !table.is_empty());
        if !exists && may_add {
            self.tables.resize(self.tables.len().max(group + 1), Box::default());
            self.tables[group] = vec![Entry::Missed(0); 1 << self.width].into();
            self.table_bytes += size_of_val(&*self.tables[group]);
        }
        exists || may_add
    }
}
