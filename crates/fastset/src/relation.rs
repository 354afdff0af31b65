//! Pairs of vertices, held as shared rows.

use crate::{Row, RowId, RowStore};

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
    store: RowStore,
    rows: Vec<RowId>,
    /// For each vertex its column plus one, or 0.
    column_of: Vec<u32>,
    vertex_at: Vec<u32>,
}

impl Relation {
    /// The number of pairs, in O(sources).
    pub fn count(&self) -> u64 {
        self.rows.iter().map(|&row| self.store.row_len(row) as u64).sum()
    }

    /// Whether there are no pairs.
    pub fn is_empty(&self) -> bool {
        self.sources().next().is_none()
    }

    /// Whether the pair is there, in O(log vertices).
    pub fn contains(&self, from: u32, to: u32) -> bool {
        let column = self.column_of.get(to as usize).and_then(|column| column.checked_sub(1));
        column.is_some_and(|column| self.row(from).contains(column))
    }

    /// The vertices that begin a pair, in ascending order.
    pub fn sources(&self) -> impl Iterator<Item = u32> + '_ {
        (0..).zip(&self.rows).filter(|(_, row)| **row != RowId::EMPTY).map(|(from, _)| from)
    }

    /// The vertices paired with `from`.
    #[inline]
    pub fn successors(&self, from: u32) -> impl Iterator<Item = u32> + '_ {
        self.row(from).iter().map(|column| self.vertex_at[column as usize])
    }

    /// How many vertices are paired with `from`, in O(1).
    pub fn successor_count(&self, from: u32) -> usize {
        self.row(from).len()
    }

    /// All pairs, by ascending source.
    pub fn iter(&self) -> impl Iterator<Item = (u32, u32)> + '_ {
        self.sources().flat_map(|from| self.successors(from).map(move |to| (from, to)))
    }

    /// The bytes held on the heap.
    pub fn heap_bytes(&self) -> usize {
        self.store.heap_bytes()
            + 4 * (self.rows.len() + self.column_of.len() + self.vertex_at.len())
    }

    #[inline]
    fn row(&self, from: u32) -> Row<'_> {
        self.store.row(self.rows.get(from as usize).copied().unwrap_or_default())
    }
}

/// Makes a [`Relation`], which has an example.
#[derive(Clone, Debug, Default)]
pub struct RelationBuilder(Relation);

impl RelationBuilder {
    /// A relation without pairs.
    pub fn new() -> Self {
        Self::default()
    }

    /// The column that stands for `vertex` in rows: the next free one, if it has none yet.
    #[inline]
    pub fn column(&mut self, vertex: u32) -> u32 {
        let Relation { column_of, vertex_at, .. } = &mut self.0;
        if vertex as usize >= column_of.len() {
            column_of.resize(vertex as usize + 1, 0);
        }
        let column = &mut column_of[vertex as usize];
        if *column == 0 {
            vertex_at.push(vertex);
            *column = vertex_at.len() as u32;
        }
        *column - 1
    }

    /// How many columns have been given out.
    #[inline]
    pub fn column_count(&self) -> usize {
        self.0.vertex_at.len()
    }

    /// The vertex that `column` stands for.
    ///
    /// # Panics
    /// If [`column`](Self::column) has not given it out.
    #[inline]
    pub fn vertex(&self, column: u32) -> u32 {
        self.0.vertex_at[column as usize]
    }

    /// The store of the rows.
    #[inline]
    pub fn store(&self) -> &RowStore {
        &self.0.store
    }

    /// The store to put rows in. They may hold only columns that were given out.
    #[inline]
    pub fn store_mut(&mut self) -> &mut RowStore {
        &mut self.0.store
    }

    /// Makes `row` the row of `from`.
    #[inline]
    pub fn set_row(&mut self, from: u32, row: RowId) {
        if from as usize >= self.0.rows.len() {
            self.0.rows.resize(from as usize + 1, RowId::EMPTY);
        }
        self.0.rows[from as usize] = row;
    }

    /// The relation so far.
    pub fn relation(&self) -> &Relation {
        &self.0
    }

    /// The finished relation.
    pub fn build(self) -> Relation {
        self.0
    }
}
