//! Tuples as keys with rows.

use cflreach_tc::Groups;
use rustc_hash::FxHashMap;

use super::keys::Keys;
use crate::rows::{Operation, RowId, RowStore, Rows};

pub(super) const NO_CELL: u32 = u32::MAX;
/// A row waits for others if the row that it joins has this many times its members. Adding it at once
/// would copy the large row for each small one.
const WAITS_FOR: usize = 16;
/// The number of keys in a list of tuples is guessed from this part of it.
const SAMPLED_SHARE: usize = 8;

/// Which columns of a relation a table has.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Shape {
    pub(super) key: Vec<usize>,
    /// Without one, the row of each key is [`RowId::PRESENT`].
    pub(super) row: Option<usize>,
}

impl Shape {
    pub(super) fn whole(arity: usize, row: Option<usize>) -> Self {
        Self { key: (0..arity).filter(|&column| Some(column) != row).collect(), row }
    }

    /// Whether making a table of this shape from one of `source` takes the rows apart.
    pub(super) fn takes_apart(&self, source: &Self) -> bool {
        source.row.is_some_and(|column| self.key.contains(&column))
    }

    /// Puts the key of a tuple of the whole relation into `key`, and returns its row.
    #[inline]
    pub(super) fn split(&self, tuple: &[u32], key: &mut [u32]) -> RowId {
        key.iter_mut().zip(&self.key).for_each(|(value, &column)| *value = tuple[column]);
        self.row.map_or(RowId::PRESENT, |column| RowId::single(tuple[column]))
    }
}

/// The cells that agree in some positions of their keys, as linked lists.
#[derive(Debug)]
pub(super) struct Index {
    positions: Vec<usize>,
    groups: Keys,
    /// By group, its latest cell, and by cell, the one before it in its group.
    latest: Vec<u32>,
    earlier: Vec<u32>,
}

impl Index {
    #[inline]
    pub(super) fn first(&self, values: &[u32]) -> u32 {
        self.groups.find(values).map_or(NO_CELL, |group| self.latest[group as usize])
    }

    #[inline]
    pub(super) fn next(&self, cell: u32) -> u32 {
        self.earlier[cell as usize]
    }
}

/// The rows that cells have had, for derivations. Each has the time at which it came.
#[derive(Debug, Default)]
pub(super) struct History {
    pub(super) now: u64,
    rows: FxHashMap<u32, Vec<(u64, RowId)>>,
}

#[derive(Debug, Default)]
pub(crate) struct Table {
    pub(super) shape: Shape,
    pub(super) keys: Keys,
    /// By cell. It may be empty.
    pub(super) rows: Vec<RowId>,
    pub(super) indexes: Vec<Index>,
    tuples: u64,
    /// The number of cells whose row is not empty.
    filled: usize,
    /// Rows that are still to be added, each after its cell.
    waiting: Vec<u64>,
    /// In a recursion: the cells that have grown in this round, each with the row that it had.
    pub(super) changes: Option<Vec<(u32, RowId)>>,
    has_changed: Vec<bool>,
    pub(super) history: Option<History>,
}

impl Table {
    pub(super) fn new(shape: Shape) -> Self {
        Self { keys: Keys::new(shape.key.len()), shape, ..Self::default() }
    }

    pub(crate) fn tuple_count(&self) -> u64 {
        self.tuples
    }

    pub(super) fn filled_count(&self) -> usize {
        self.filled
    }

    #[inline]
    pub(super) fn row(&self, key: &[u32]) -> RowId {
        self.keys.find(key).map_or(RowId::EMPTY, |cell| self.rows[cell as usize])
    }

    /// Appends the row that `key` has, unless that is empty, with each of `values` at its `position`.
    ///
    /// The cells are found first and their rows then, so that waits for memory overlap.
    #[inline]
    pub(super) fn rows_of_each(
        &self,
        key: &mut [u32],
        position: usize,
        values: &[u32],
        rows: &mut Vec<RowId>,
    ) {
        let start = rows.len();
        let cell = |key: &[u32]| RowId(self.keys.find(key).unwrap_or(NO_CELL));
        match (&*key, position) {
            ([_], _) => rows.extend(values.iter().map(|&value| cell(&[value]))),
            (&[_, other], 0) => rows.extend(values.iter().map(|&value| cell(&[value, other]))),
            (&[other, _], _) => rows.extend(values.iter().map(|&value| cell(&[other, value]))),
            _ => rows.extend(values.iter().map(|&value| {
                key[position] = value;
                cell(key)
            })),
        }
        let mut kept = start;
        for at in start..rows.len() {
            let row = self.rows.get(rows[at].0 as usize).copied().unwrap_or(RowId::EMPTY);
            let is_repeat = kept > start && rows[kept - 1] == row;
            rows[kept] = row;
            kept += usize::from(!row.is_empty() && !is_repeat);
        }
        rows.truncate(kept);
    }

    /// The cell of `key`, which is made if there is none.
    #[inline]
    pub(super) fn cell(&mut self, key: &[u32]) -> u32 {
        let cell = self.keys.intern(key);
        if cell as usize == self.rows.len() {
            self.rows.push(RowId::EMPTY);
        }
        cell
    }

    /// Adds a cell without looking for its key.
    #[inline]
    pub(super) fn push(&mut self, key: &[u32], row: RowId, store: &RowStore) {
        self.keys.push(key);
        self.rows.push(row);
        self.tuples += store.member_count(row) as u64;
        self.filled += 1;
    }

    /// Gives `cell` a row that has all of its members. Returns how many are new.
    #[inline]
    pub(super) fn grow(&mut self, cell: u32, row: RowId, store: &RowStore) -> u64 {
        let old = std::mem::replace(&mut self.rows[cell as usize], row);
        if old == row {
            return 0;
        }
        let gain = (store.member_count(row) - store.member_count(old)) as u64;
        self.tuples += gain;
        self.filled += usize::from(old.is_empty());
        if let Some(changes) = &mut self.changes {
            if self.has_changed.len() <= cell as usize {
                self.has_changed.resize(self.rows.capacity(), false);
            }
            if !std::mem::replace(&mut self.has_changed[cell as usize], true) {
                changes.push((cell, old));
            }
        }
        if let Some(history) = &mut self.history {
            history.rows.entry(cell).or_default().push((history.now, row));
        }
        gain
    }

    /// Adds `row`, which is not empty, to that of `key`: now, or at the next [`Self::settle`].
    #[inline]
    pub(super) fn add(&mut self, key: &[u32], row: RowId, rows: &mut Rows<'_>) {
        let cell = self.cell(key);
        let old = self.rows[cell as usize];
        let waits = match row.as_single() {
            _ if old.is_empty() || old == row => false,
            Some(value) if rows.contains(old, value) => return,
            Some(_) => true,
            None => rows.member_count(old) > WAITS_FOR * rows.member_count(row),
        };
        if waits {
            self.waiting.push(u64::from(cell) << 32 | u64::from(row.0));
        } else {
            let united = rows.apply(Operation::Union, old, row);
            self.grow(cell, united, &rows.store);
        }
    }

    pub(super) fn settle(&mut self, rows: &mut Rows<'_>) {
        let (mut waiting, mut parts) = (std::mem::take(&mut self.waiting), Vec::new());
        let mut join = |table: &mut Self, cell: u32, parts: &mut Vec<RowId>| {
            let gained = rows.unite(parts);
            parts.clear();
            let united = rows.apply(Operation::Union, table.rows[cell as usize], gained);
            table.grow(cell, united, &rows.store);
        };
        let split = |&entry: &u64| ((entry >> 32) as u32, RowId(entry as u32));
        if waiting.len() >= self.rows.len() {
            // Counting is quicker than sorting, unless most cells have nothing to count.
            let groups = Groups::from_pairs(self.rows.len(), waiting.iter().map(split));
            for cell in (0..self.rows.len() as u32).filter(|&cell| !groups[cell].is_empty()) {
                parts.extend(&groups[cell]);
                join(self, cell, &mut parts);
            }
            return;
        }
        waiting.sort_unstable();
        for group in waiting.chunk_by(|one, other| one >> 32 == other >> 32) {
            parts.extend(group.iter().map(|entry| split(entry).1));
            join(self, split(&group[0]).0, &mut parts);
        }
    }

    /// Adds tuples of the whole relation.
    pub(super) fn add_tuples<'t>(
        &mut self,
        tuples: impl Iterator<Item = &'t [u32]>,
        rows: &mut Rows<'_>,
    ) {
        let (mut key, total) = (vec![0; self.shape.key.len()], tuples.size_hint().0);
        for (done, tuple) in tuples.enumerate() {
            if done == total / SAMPLED_SHARE {
                self.keys.expect(self.keys.len() * SAMPLED_SHARE);
            }
            let row = self.shape.split(tuple, &mut key);
            self.add(&key, row, rows);
        }
        self.settle(rows);
    }

    /// Adds the tuples of `source`, which has all columns of the relation.
    pub(super) fn add_table(&mut self, source: &Self, rows: &mut Rows<'_>) {
        let position = |column: usize| source.shape.key.iter().position(|&own| own == column);
        let positions = Vec::from_iter(self.shape.key.iter().map(|&column| position(column)));
        let (row_position, takes_apart) =
            (self.shape.row.map(position), self.shape.takes_apart(&source.shape));
        let (mut key, mut members) = (vec![0; positions.len()], vec![0]);
        for (cell, &row) in (0..).zip(&source.rows).filter(|cell| !cell.1.is_empty()) {
            let old_key = source.keys.get(cell);
            if takes_apart {
                members.clear();
                rows.words(row).for_each(|member| members.push(member));
            }
            let row = row_position
                .map_or(RowId::PRESENT, |it| it.map_or(row, |at| RowId::single(old_key[at])));
            for &member in &members {
                key.iter_mut()
                    .zip(&positions)
                    .for_each(|(value, it)| *value = it.map_or(member, |at| old_key[at]));
                self.add(&key, row, rows);
            }
        }
        self.settle(rows);
    }

    /// What the table has gained since this was last called.
    pub(super) fn take_gains(&mut self, rows: &mut Rows<'_>) -> Self {
        let mut gains = Self::new(self.shape.clone());
        for (cell, old) in self.changes.iter_mut().flat_map(|changes| changes.drain(..)) {
            self.has_changed[cell as usize] = false;
            let gained = rows.apply(Operation::Difference, self.rows[cell as usize], old);
            gains.push(self.keys.get(cell), gained, &rows.store);
        }
        gains
    }

    pub(super) fn forget_changes(&mut self) {
        let changes = self.changes.iter_mut().flat_map(|changes| changes.drain(..));
        changes.for_each(|(cell, _)| self.has_changed[cell as usize] = false);
    }

    /// Brings the index on `positions` up to date, and tells which it is.
    pub(super) fn index(&mut self, positions: &[usize]) -> usize {
        let at =
            self.indexes.iter().position(|it| it.positions == positions).unwrap_or_else(|| {
                let (groups, latest, earlier) =
                    (Keys::new(positions.len()), Vec::new(), Vec::new());
                self.indexes.push(Index { positions: positions.to_vec(), groups, latest, earlier });
                self.indexes.len() - 1
            });
        let (Index { groups, latest, earlier, .. }, mut values) =
            (&mut self.indexes[at], Vec::new());
        for cell in earlier.len() as u32..self.rows.len() as u32 {
            values.clear();
            values.extend(positions.iter().map(|&at| self.keys.get(cell)[at]));
            let group = groups.intern(&values) as usize;
            latest.resize(groups.len(), NO_CELL);
            earlier.push(std::mem::replace(&mut latest[group], cell));
        }
        at
    }

    /// The time at which a tuple of the whole relation came, if the history has it.
    pub(crate) fn time_of(&self, tuple: &[u32], store: &RowStore) -> Option<u64> {
        let mut key = vec![0; self.shape.key.len()];
        let value = self.shape.split(tuple, &mut key).as_single()?;
        let rows = self.history.as_ref()?.rows.get(&self.keys.find(&key)?)?;
        rows.get(rows.partition_point(|&(_, row)| !store.words(row).contains(value))).map(|it| it.0)
    }

    /// Calls `visit` with each tuple, in the order of the keys' ids and then of the row.
    pub(crate) fn try_for_each<E>(
        &self,
        store: &RowStore,
        mut visit: impl FnMut(&[u32]) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut cells = Vec::from_iter(0..self.rows.len() as u32);
        cells.sort_unstable_by_key(|&cell| self.keys.get(cell));
        let (mut tuple, mut members) =
            (vec![0; self.shape.key.len() + self.shape.row.iter().len()], Vec::new());
        for cell in cells {
            self.shape
                .key
                .iter()
                .zip(self.keys.get(cell))
                .for_each(|(&at, &value)| tuple[at] = value);
            store.words(self.rows[cell as usize]).for_each(|member| members.push(member));
            for member in members.drain(..) {
                self.shape.row.into_iter().for_each(|at| tuple[at] = member);
                visit(&tuple)?;
            }
        }
        Ok(())
    }

    /// For a table of pairs whose rows are the targets: each source with its row.
    pub(crate) fn rows_by_source(&self) -> Option<impl Iterator<Item = (u32, RowId)>> {
        let cells = (0..).zip(&self.rows).map(|(cell, &row)| (self.keys.get(cell)[0], row));
        (self.shape == Shape::whole(2, Some(1))).then_some(cells)
    }

    pub(super) fn live_rows(&self) -> impl Iterator<Item = RowId> {
        let earlier =
            self.history.iter().flat_map(|it| it.rows.values().flatten().map(|entry| entry.1));
        let rows = self.shape.row.map_or(&[][..], |_| &self.rows).iter().copied();
        rows.chain(self.changes.iter().flatten().map(|change| change.1)).chain(earlier)
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let index = |it: &Index| it.groups.heap_bytes() + 4 * (it.latest.len() + it.earlier.len());
        let history = self.history.as_ref().map_or(0, |it| 100 * it.rows.len());
        let changes = self.changes.as_ref().map_or(0, Vec::len) + self.waiting.len();
        let cells = self.keys.heap_bytes() + 4 * self.rows.len() + self.has_changed.len();
        cells + 8 * changes + history + self.indexes.iter().map(index).sum::<usize>()
    }
}
