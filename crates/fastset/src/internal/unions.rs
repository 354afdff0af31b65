//! Unions of stored rows, of which most need no work: an operand is repeated, is the only one,
//! or comes with the same others as before.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::GroupCache;
use crate::{RowBuilder, RowId, RowStore};

/// Unions that read fewer words than this are not worth remembering. Remembering the others
/// spares the alias graphs a tenth of their instructions.
const REMEMBER_FROM: usize = 48;
/// The cost of storing a row, in words read.
const ROW_WORK: u64 = 16;

#[derive(Clone, Copy, Debug)]
struct Remembered {
    operands_at: usize,
    operand_count: u32,
    result: RowId,
}

/// Makes one union after another, over one store.
#[derive(Clone, Debug, Default)]
pub struct Unions {
    builder: RowBuilder,
    has_columns: bool,
    operands: Vec<RowId>,
    /// For each row, the last union that took it.
    taken_by: Vec<u32>,
    finished: u32,
    /// By a hash of the operands that ignores their order.
    remembered: FxHashMap<u64, Remembered>,
    remembered_operands: Vec<RowId>,
    cache: Option<Box<GroupCache>>,
    /// What the unions have cost, in words read.
    work: u64,
}

impl Unions {
    /// Unions that go through `cache` where it suits.
    pub fn with_cache(cache: GroupCache) -> Self {
        Self { cache: Some(cache.into()), ..Self::default() }
    }

    /// Adds a column to the current union.
    #[inline]
    pub fn insert(&mut self, column: u32) {
        self.builder.insert(column);
        self.has_columns = true;
    }

    /// Adds columns to the current union.
    #[inline]
    pub fn insert_range(&mut self, columns: Range<u32>) {
        self.has_columns |= !columns.is_empty();
        self.builder.insert_range(columns);
    }

    /// Adds a row to the current union.
    #[inline]
    pub fn take(&mut self, row: RowId) {
        if row.index() >= self.taken_by.len() {
            self.taken_by.resize(row.index() + 64, 0);
        }
        let current = self.finished + 1;
        if row != RowId::EMPTY
            && std::mem::replace(&mut self.taken_by[row.index()], current) != current
        {
            self.operands.push(row);
        }
    }

    /// The union of what was inserted and taken since the last call.
    #[inline]
    pub fn finish(&mut self, store: &mut RowStore) -> RowId {
        let row = match self.operands[..] {
            _ if std::mem::take(&mut self.has_columns) => self.unite(store),
            [] => RowId::EMPTY,
            [only] => only,
            _ => self.recall_or_unite(store),
        };
        self.operands.clear();
        self.finished += 1;
        if self.finished == u32::MAX {
            self.forget();
        }
        row
    }

    /// What the unions have cost since the last call, in words read.
    #[inline]
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    /// Drops what it knows of the rows, as it must when they are renamed.
    pub fn forget(&mut self) {
        self.taken_by.clear();
        self.finished = 0;
        self.cache.iter_mut().for_each(|cache| cache.clear());
        self.remembered.clear();
        self.remembered_operands.clear();
    }

    /// The bytes held on the heap.
    pub fn heap_bytes(&self) -> usize {
        size_of_val(&*self.taken_by)
            + size_of_val(&*self.remembered_operands)
            + self.remembered.capacity() * size_of::<(u64, Remembered)>()
            + self.cache.as_ref().map_or(0, |cache| cache.heap_bytes())
    }

    fn recall_or_unite(&mut self, store: &mut RowStore) -> RowId {
        let words: usize = self.operands.iter().map(|&row| store.row(row).stored_words()).sum();
        if words < REMEMBER_FROM {
            return self.unite(store);
        }
        let hash = self.operands.iter().fold(0u64, |sum, row| {
            let mixed = (row.index() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            sum.wrapping_add(mixed ^ mixed >> 29)
        });
        if let Some(known) = self.remembered.get(&hash)
            && known.operand_count as usize == self.operands.len()
            && self.remembered_operands[known.operands_at..][..self.operands.len()]
                .iter()
                .all(|row| self.taken_by[row.index()] == self.finished + 1)
        {
            return known.result;
        }
        let result = self.unite(store);
        let (operands_at, operand_count) =
            (self.remembered_operands.len(), self.operands.len() as u32);
        self.remembered_operands.extend(&self.operands);
        self.remembered.insert(hash, Remembered { operands_at, operand_count, result });
        result
    }

    #[inline]
    fn unite_by_groups(&mut self, store: &mut RowStore) -> Option<RowId> {
        let cache = self.cache.as_mut().filter(|cache| cache.may_suit(self.operands.len()))?;
        let mut rows = Vec::from_iter(self.operands.iter().map(|row| row.index() as u32));
        rows.sort_unstable();
        let row = |number| store.row(RowId(number));
        if !cache.suits(&rows, |number| row(number).stored_words()) {
            return None;
        }
        let add = |number, union: &mut RowBuilder| {
            union.insert_row(row(number));
            row(number).stored_words()
        };
        let words = cache.unite(&mut self.builder, &rows, |_, _| true, add);
        self.work += ROW_WORK + (rows.len() + words / 2) as u64;
        Some(self.builder.finish(store))
    }

    fn unite(&mut self, store: &mut RowStore) -> RowId {
        if let Some(row) = self.unite_by_groups(store) {
            return row;
        }
        let mut largest = (0, RowId::EMPTY);
        for &operand in &self.operands {
            let row = store.row(operand);
            self.work += 1 + row.stored_words() as u64 / 2;
            largest = largest.max((row.len(), operand));
            self.builder.insert_row(row);
        }
        self.work += ROW_WORK;
        let (len, largest) = largest;
        self.builder.finish_with(|row| if row.len() == len { largest } else { store.insert(row) })
    }
}
