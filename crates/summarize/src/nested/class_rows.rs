//! The row and the base of each class. The waves write them, and feeding reads them.

use cflreach_fastset::{Row, RowId, RowStore};
use cflreach_support::{Id, IdVec};

use super::ids::Class;

#[derive(Clone, Copy, Debug)]
struct Record {
    row: RowId,
    /// The class itself, if it has none.
    base: Class,
}

#[derive(Clone, Debug, Default)]
pub(super) struct ClassRows {
    store: RowStore,
    records: IdVec<Class, Record>,
}

/// What keeps a copy of [`ClassRows`] on another thread up to date.
#[derive(Default)]
pub(super) struct Changes {
    rows: RowStore,
    records: Vec<(Class, Record)>,
}

impl ClassRows {
    /// Gives an empty row to each of the first `count` classes that has none.
    pub(super) fn grow_to(&mut self, count: usize) {
        for base in (self.records.len() as u32..count as u32).map(Class::from_u32) {
            self.records.push(Record { row: RowId::EMPTY, base });
        }
    }

    /// How many classes have a row.
    pub(super) fn len(&self) -> usize {
        self.records.len()
    }

    #[inline]
    pub(super) fn id(&self, leader: Class) -> RowId {
        self.records[leader].row
    }

    #[inline]
    pub(super) fn row(&self, leader: Class) -> Row<'_> {
        self.store.row(self.id(leader))
    }

    /// How many exits the class reaches.
    #[inline]
    pub(super) fn row_len(&self, leader: Class) -> usize {
        self.store.row_len(self.id(leader))
    }

    /// An id of the base of the class. If that is an id of the class itself, it has no base.
    #[inline]
    pub(super) fn base(&self, leader: Class) -> Class {
        self.records[leader].base
    }

    #[inline]
    pub(super) fn set(&mut self, leader: Class, row: RowId, base: Class) {
        self.records[leader] = Record { row, base };
    }

    /// Empties the row of a class that is merged or dropped, and returns it.
    #[inline]
    pub(super) fn take(&mut self, class: Class) -> RowId {
        std::mem::take(&mut self.records[class].row)
    }

    #[inline]
    pub(super) fn store(&self) -> &RowStore {
        &self.store
    }

    #[inline]
    pub(super) fn store_mut(&mut self) -> &mut RowStore {
        &mut self.store
    }

    /// Makes this copy of `original` as that is now. No row of that may have been freed since.
    pub(super) fn catch_up_with(&mut self, original: &Self) {
        let known = self.store.row_count();
        append(&mut self.store, original.store.rows_from(known));
        self.records.clone_from(&original.records);
    }

    /// Makes `changes` what a copy lacks that has the first `row_count` rows, and the records of all
    /// but `classes`.
    pub(super) fn write_changes(&self, row_count: usize, classes: &[Class], changes: &mut Changes) {
        changes.rows.retain([]);
        append(&mut changes.rows, self.store.rows_from(row_count));
        changes.records.clear();
        changes.records.extend(classes.iter().map(|&class| (class, self.records[class])));
    }

    pub(super) fn apply(&mut self, changes: &Changes) {
        append(&mut self.store, changes.rows.rows_from(1));
        changes.records.iter().for_each(|&(class, record)| self.records[class] = record);
    }

    /// Forgets all, and keeps the memory.
    pub(super) fn clear(&mut self) {
        self.store.retain([]);
        self.records = IdVec::default();
    }

    /// Frees all rows but those of the classes and `others`, which renames them.
    pub(super) fn collect<'a>(&'a mut self, others: impl Iterator<Item = &'a mut RowId>) {
        let own = self.records.values_mut().iter_mut().map(|record| &mut record.row);
        self.store.retain(own.chain(others));
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.store.heap_bytes() + 2 * self.records.heap_bytes()
    }
}

/// Rows that are added in the same order get the same ids.
fn append<'a>(store: &mut RowStore, rows: impl Iterator<Item = Row<'a>>) {
    rows.for_each(|row| _ = store.insert_unshared(row));
}
