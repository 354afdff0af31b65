//! Pairs of vertices, held as shared rows.

mod combining;

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use cflreach_support::threads;

use crate::internal::{RangedRow, ascending};
use crate::{DenseSet, Row, RowId, RowStore};

/// A set of pairs of vertices, held as one row for each source, equal rows once.
///
/// Only iterating expands it. The columns of the rows are numbered so that rows cluster, so
/// targets come in a fixed order that need not be ascending.
///
/// ```
/// use cflreach_fastset::{RelationBuilder, RowBuilder};
///
/// let (mut builder, mut row) = (RelationBuilder::new(), RowBuilder::new());
/// row.extend([builder.column(9), builder.column(4)]);
/// let shared = row.finish(builder.store_mut());
/// builder.set_row(0, shared);
/// builder.set_row(1, shared);
///
/// let relation = builder.build();
/// assert_eq!(relation.count(), 4);
/// assert!(relation.contains(1, 4) && relation.successors(0).eq([9, 4]));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Relation {
    /// Each store, with the place in `vertex_at` of its column 0.
    stores: Vec<(Arc<RowStore>, u32)>,
    entries: Vec<Entry>,
    /// For each vertex its place in `vertex_at` plus one, or 0.
    column_of: Vec<u32>,
    vertex_at: Vec<u32>,
    /// The same for the later places of a vertex that is a target in several stores.
    more_columns: BTreeSet<(u32, u32)>,
    /// Whether the pairs (v, v) that its rows have are hidden.
    is_distinct: bool,
    /// The vertices whose pair (v, v) is not hidden even so.
    kept_loops: DenseSet,
}

/// The columns of one source, and the store that has its row.
#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    store: u32,
    row: RangedRow,
}

impl Relation {
    /// Adds the pairs of `part`, in which each `v` stands for `vertices[v]`. It takes time
    /// linear in those vertices, since no row is copied.
    ///
    /// # Panics
    /// If `vertices` is too short, or if a source of `part` is one of this relation.
    pub fn append(&mut self, part: Self, vertices: &[u32]) {
        self.is_distinct |= part.is_distinct;
        part.kept_loops.iter().for_each(|at| _ = self.kept_loops.insert(vertices[at as usize]));
        let (stores, columns) = (self.stores.len() as u32, self.vertex_at.len() as u32);
        self.stores.extend(part.stores.into_iter().map(|(store, at)| (store, columns + at)));
        for to in part.vertex_at.into_iter().map(|to| vertices[to as usize]) {
            let count = self.vertex_at.len();
            if (self.column(to) as usize) < count {
                self.vertex_at.push(to);
                self.more_columns.insert((to, self.vertex_at.len() as u32));
            }
        }
        for (from, entry) in part.entries.into_iter().enumerate() {
            if !entry.row.is_empty() {
                let old = self.set(vertices[from], Entry { store: stores + entry.store, ..entry });
                assert!(old.row.is_empty(), "a source is there already");
            }
        }
    }

    /// The same relation without the pairs (v, v), in O(1). So is all that [`append`](Self::append)
    /// joins with it.
    #[must_use]
    pub fn distinct(self) -> Self {
        self.distinct_except(DenseSet::new())
    }

    /// As [`distinct`](Self::distinct), but (v, v) stays if it is there and v is one of `kept`.
    #[must_use]
    pub fn distinct_except(self, kept: DenseSet) -> Self {
        let kept_loops = kept.iter().filter(|&vertex| !self.hides_loop(vertex)).collect();
        Self { is_distinct: true, kept_loops, ..self }
    }

    /// The rows of `sources`, as those of the vertices from 0 on, with any hidden pair (v, v). The rows
    /// are shared, so it takes O(vertices).
    #[must_use]
    pub fn rows_of(&self, sources: Range<u32>) -> Self {
        let entries = self.entries.iter().skip(sources.start as usize).take(sources.len());
        Self {
            stores: self.stores.clone(),
            entries: entries.copied().collect(),
            column_of: self.column_of.clone(),
            vertex_at: self.vertex_at.clone(),
            ..Self::default()
        }
    }

    #[inline]
    fn hides_loop(&self, vertex: u32) -> bool {
        self.is_distinct && !self.kept_loops.contains(vertex)
    }

    /// The number of pairs, in O(sources).
    pub fn count(&self) -> u64 {
        const SOURCES_PER_TASK: usize = 1 << 16;
        let end = self.entries.len();
        let count = |first: usize| -> u64 {
            let sources = first..end.min(first + SOURCES_PER_TASK);
            sources.map(|from| self.successor_count(from as u32) as u64).sum()
        };
        threads::map(end as u64, (0..end).step_by(SOURCES_PER_TASK).collect(), count).iter().sum()
    }

    /// Whether there are no pairs.
    pub fn is_empty(&self) -> bool {
        self.sources().next().is_none()
    }

    /// Whether the pair is there, in O(log vertices).
    pub fn contains(&self, from: u32, to: u32) -> bool {
        !(from == to && self.hides_loop(from)) && self.row_has(from, to)
    }

    fn row_has(&self, from: u32, to: u32) -> bool {
        self.row(from).is_some_and(|(row, store, first)| {
            let has = |&place: &u32| {
                place.checked_sub(first + 1).is_some_and(|column| row.contains(column, store))
            };
            self.column_of.get(to as usize).is_some_and(has)
                || self.more_columns.range((to, 0)..=(to, u32::MAX)).any(|(_, place)| has(place))
        })
    }

    /// The vertices that begin a pair, in ascending order.
    pub fn sources(&self) -> impl Iterator<Item = u32> + '_ {
        let with_rows = (0..).zip(&self.entries).filter(|(_, entry)| !entry.row.is_empty());
        with_rows
            .map(|(from, _)| from)
            .filter(|&from| !self.is_distinct || self.successor_count(from) > 0)
    }

    /// The vertices paired with `from`.
    #[inline]
    pub fn successors(&self, from: u32) -> impl Iterator<Item = u32> + '_ {
        let (stored, range, first) = match self.row(from) {
            Some((row, store, first)) => (store.row(row.stored()), row.range(), first),
            None => (Row::EMPTY, 0..0, 0),
        };
        let vertex_at = &self.vertex_at[first as usize..];
        let hidden = self.hides_loop(from).then_some(from);
        ascending(stored, range)
            .map(|column| vertex_at[column as usize])
            .filter(move |&to| Some(to) != hidden)
    }

    /// How many vertices are paired with `from`, in O(1).
    pub fn successor_count(&self, from: u32) -> usize {
        self.row(from).map_or(0, |(row, store, _)| row.len(store))
            - usize::from(self.hides_loop(from) && self.row_has(from, from))
    }

    /// All pairs, by ascending source.
    pub fn iter(&self) -> impl Iterator<Item = (u32, u32)> + '_ {
        self.sources().flat_map(|from| self.successors(from).map(move |to| (from, to)))
    }

    /// The bytes held on the heap.
    pub fn heap_bytes(&self) -> usize {
        self.stores.iter().map(|(store, _)| store.heap_bytes()).sum::<usize>()
            + size_of_val(&*self.entries)
            + 4 * (self.column_of.len() + self.vertex_at.len())
    }

    /// Each store of its rows, with the vertex of each column there. It is no part of the stable API.
    #[doc(hidden)]
    pub fn parts(&self) -> impl Iterator<Item = (&RowStore, &[u32])> {
        let ends =
            self.stores.iter().skip(1).map(|next| next.1 as usize).chain([self.vertex_at.len()]);
        let parts = self.stores.iter().zip(ends);
        parts.map(|((store, first), end)| (&**store, &self.vertex_at[*first as usize..end]))
    }

    /// Which of the [parts](Self::parts) has the row of `from`, that row, and whether it hides the pair (v, v).
    /// It is no part of the stable API.
    #[doc(hidden)]
    pub fn row_in_part(&self, from: u32) -> (u32, RangedRow, bool) {
        let Entry { store, row } = self.entries.get(from as usize).copied().unwrap_or_default();
        (store, row, self.hides_loop(from))
    }

    /// The row of `from`, its store, and the place in `vertex_at` of that store's column 0.
    #[inline]
    fn row(&self, from: u32) -> Option<(RangedRow, &RowStore, u32)> {
        let entry = self.entries.get(from as usize)?;
        let (store, first) = &self.stores[entry.store as usize];
        Some((entry.row, store, *first))
    }

    #[inline]
    fn column(&mut self, vertex: u32) -> u32 {
        if vertex as usize >= self.column_of.len() {
            self.column_of.resize(vertex as usize + 1, 0);
        }
        let column = &mut self.column_of[vertex as usize];
        if *column == 0 {
            self.vertex_at.push(vertex);
            *column = self.vertex_at.len() as u32;
        }
        *column - 1
    }

    /// Returns the entry that `from` had.
    #[inline]
    fn set(&mut self, from: u32, entry: Entry) -> Entry {
        if from as usize >= self.entries.len() {
            self.entries.resize(from as usize + 1, Entry::default());
        }
        std::mem::replace(&mut self.entries[from as usize], entry)
    }
}

/// Makes a [`Relation`], which has an example.
#[derive(Clone, Debug, Default)]
pub struct RelationBuilder {
    store: RowStore,
    tables: Relation,
}

impl RelationBuilder {
    /// A relation without pairs.
    pub fn new() -> Self {
        Self::default()
    }

    /// The column that stands for `vertex` in rows: the next free one, if it has none yet.
    #[inline]
    pub fn column(&mut self, vertex: u32) -> u32 {
        self.tables.column(vertex)
    }

    /// How many columns have been given out.
    #[inline]
    pub fn column_count(&self) -> usize {
        self.tables.vertex_at.len()
    }

    /// The store of the rows.
    #[inline]
    pub fn store(&self) -> &RowStore {
        &self.store
    }

    /// The store to put rows in. They may hold only columns that were given out.
    #[inline]
    pub fn store_mut(&mut self) -> &mut RowStore {
        &mut self.store
    }

    /// Makes `row` the row of `from`.
    #[inline]
    pub fn set_row(&mut self, from: u32, row: RowId) {
        self.set_row_and_range(from, row, 0..0);
    }

    /// Gives `from` the columns of `row` and those of `range`, of which `row` must have none.
    /// So the vertices of a path can share one stored row.
    #[inline]
    pub fn set_row_and_range(&mut self, from: u32, row: RowId, range: Range<u32>) {
        self.tables.set(from, Entry { store: 0, row: RangedRow::new(row, range) });
    }

    /// The bytes held on the heap.
    pub fn heap_bytes(&self) -> usize {
        self.store.heap_bytes() + self.tables.heap_bytes()
    }

    /// The finished relation.
    pub fn build(self) -> Relation {
        Relation { stores: vec![(Arc::new(self.store), 0)], ..self.tables }
    }

    /// The relation in which only `sources` have rows, made on all threads. No part of the stable API.
    #[doc(hidden)]
    pub fn build_with<T: Copy + Sync>(
        mut self,
        sources: &[(u32, T)],
        row_of: impl Fn(T) -> RangedRow + Sync,
    ) -> Relation {
        let entry = |key| Entry { store: 0, row: row_of(key) };
        let is_each_in_place = (0..).zip(sources).all(|(at, source)| source.0 == at);
        if is_each_in_place {
            self.tables.entries = threads::from_fn(4, sources.len(), |at| entry(sources[at].1));
        } else {
            self.tables.entries.clear();
            sources.iter().for_each(|&(from, key)| _ = self.tables.set(from, entry(key)));
        }
        self.build()
    }
}
