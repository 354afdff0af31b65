//! The Four Russians cache of Chaudhuri (2008, figure 7): unions of the rows of a few
//! neighbouring components, kept for the next parent that has the same ones as children.

use cflreach_fastset::{Backend, Budget, RowBuilder, RowId, RowStore, elements_of_word};

use crate::Closure;

/// When a closure keeps unions of rows for later use. The result is the same either way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UnionCache {
    /// For components with many children that have long rows and do not reach each other, and
    /// only once a union has been wanted often enough to repay storing it.
    #[default]
    Auto,
    /// Every union from its first use on, as in the paper, while there is room.
    Always,
    /// Not at all.
    Never,
}

const SUBSETS: usize = 1 << Cache::GROUP;
/// The most that the cache takes, whatever the budget.
const MOST_BYTES: usize = 256 << 20;
/// Storing a row takes about as long as this many unions.
const COST_OF_STORING: u32 = 16;
const FEWEST_CHILDREN: usize = 64;
const FEWEST_WORDS: usize = 32;
/// Children with more words than this between them have so many unions that those outgrow the
/// processor's cache, and are slower to read than the rows that they replace.
const MOST_WORDS: usize = 1 << 15;

#[derive(Clone, Copy)]
enum Entry {
    /// The unions that would have been saved so far, had it been stored.
    Missed(u32),
    Stored(RowId),
}

pub(crate) struct Cache {
    mode: UnionCache,
    room: usize,
    /// For each group that has been asked for, an entry for each of its subsets.
    tables: Vec<Option<Box<[Entry; SUBSETS]>>>,
    table_bytes: usize,
    store: RowStore,
    union: RowBuilder,
}

impl Cache {
    /// Components in a group: the paper's (log n) / 2 for a few thousand of them.
    pub(crate) const GROUP: usize = 6;

    pub(crate) fn new(mode: UnionCache, backend: Backend, budget: &Budget) -> Self {
        Self {
            mode,
            room: budget.memory().map_or(MOST_BYTES, |bytes| MOST_BYTES.min(bytes / 4)),
            tables: Vec::new(),
            table_bytes: 0,
            store: RowStore::new(),
            union: RowBuilder::with_backend(backend),
        }
    }

    /// Whether to go through the cache for so many children, with rows of about this length.
    pub(crate) fn suits(&self, children: usize, words: usize) -> bool {
        match self.mode {
            UnionCache::Auto => {
                children >= FEWEST_CHILDREN
                    && words >= FEWEST_WORDS
                    && children * words <= MOST_WORDS
            }
            UnionCache::Always => true,
            UnionCache::Never => false,
        }
    }

    /// Adds the rows of a subset of a group to `union`, and returns the words that this took.
    pub(crate) fn add_union(
        &mut self,
        union: &mut RowBuilder,
        closure: &Closure,
        group: usize,
        subset: u64,
    ) -> usize {
        let add_each = |union: &mut RowBuilder| {
            let members = &closure.components[group * Self::GROUP..];
            let add = |member: u32| {
                members[member as usize].add_row_to(union, &closure.store);
                closure.store.row(members[member as usize].stored).stored_words()
            };
            elements_of_word(0, subset).map(add).sum()
        };
        let has_room = self.heap_bytes() < self.room;
        let saving = subset.count_ones().saturating_sub(1);
        if saving == 0 || !self.has_table(group, has_room) {
            return add_each(union);
        }
        let entry = &mut self.tables[group].as_mut().expect("it has a table")[subset as usize];
        let id = match *entry {
            Entry::Stored(id) => id,
            Entry::Missed(saved)
                if has_room && (saved >= COST_OF_STORING || self.mode == UnionCache::Always) =>
            {
                add_each(&mut self.union);
                self.union.finish(&mut self.store)
            }
            Entry::Missed(saved) => {
                *entry = Entry::Missed(saved.saturating_add(saving));
                return add_each(union);
            }
        };
        *entry = Entry::Stored(id);
        union.insert_row(self.store.row(id));
        self.store.row(id).stored_words()
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.store.heap_bytes() + self.table_bytes + size_of_val(&self.tables[..])
    }

    fn has_table(&mut self, group: usize, may_add: bool) -> bool {
        let exists = self.tables.get(group).is_some_and(Option::is_some);
        if !exists && may_add {
            self.tables.resize(self.tables.len().max(group + 1), None);
            self.tables[group] = Some(Box::new([Entry::Missed(0); SUBSETS]));
            self.table_bytes += size_of::<[Entry; SUBSETS]>();
        }
        exists || may_add
    }
}
