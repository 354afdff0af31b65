//! The closure, and the questions that it answers.
//!
//! Columns number the vertices in the order in which their strong components finish. A component
//! is then a range of columns, and so is a chain of components, each the child of the next.

use std::ops::Range;

use cflreach_fastset::internal::RangedRow;
use cflreach_fastset::{Relation, RelationBuilder, RowBuilder, RowId, RowStore};

/// Which vertices of a directed graph reach which, kept as one shared row per strong component.
///
/// It starts out reflexive: a path may have no edges. [`strict`](Self::strict) asks for at least
/// one. Methods that do not return a `Result` panic if given a vertex out of range.
///
/// ```
/// use cflreach_tc::Closure;
///
/// let closure = Closure::of_edges(4, &[(0, 1), (1, 2), (2, 1)])?;
/// assert!(closure.reaches(0, 2) && closure.reaches(3, 3));
/// assert_eq!(closure.count(), 8);
/// assert_eq!(closure.strict().count(), 6);
/// # Ok::<(), cflreach_tc::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Closure {
    /// The vertex of each column.
    pub(crate) vertices: Vec<u32>,
    /// For each vertex.
    pub(crate) places: Vec<Place>,
    pub(crate) components: Vec<Component>,
    pub(crate) store: RowStore,
    /// Edges between components that give this closure, as pairs of their first members.
    pub(crate) skeleton: Vec<(u32, u32)>,
    /// Whether the skeleton may have an edge that the others imply.
    pub(crate) skeleton_has_spares: bool,
    pub(crate) strict: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place {
    pub(crate) column: u32,
    pub(crate) component: u32,
}

/// A strong component. It reaches the columns of `stored` and those of `tail..end`, which are
/// disjoint. So the components of a chain share one stored row.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Component {
    /// Its members are the columns `start..end`.
    pub(crate) start: u32,
    pub(crate) end: u32,
    pub(crate) tail: u32,
    pub(crate) stored: RowId,
    /// Whether it has an edge inside it.
    pub(crate) cyclic: bool,
}

impl Component {
    pub(crate) fn columns(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The columns that it reaches. The range ends with its own.
    #[inline]
    fn row(&self) -> RangedRow {
        RangedRow::new(self.stored, self.tail..self.end)
    }

    #[inline]
    pub(crate) fn reaches(&self, column: u32, store: &RowStore) -> bool {
        self.row().contains(column, store)
    }

    #[inline]
    pub(crate) fn add_row_to(&self, union: &mut RowBuilder, store: &RowStore) {
        self.row().add_to(union, store);
    }
}

impl Closure {
    /// The same closure, in which a path has one or more edges. O(1).
    #[must_use]
    pub fn strict(self) -> Self {
        Self { strict: true, ..self }
    }

    /// The same closure, in which a path has zero or more edges. O(1).
    #[must_use]
    pub fn reflexive(self) -> Self {
        Self { strict: false, ..self }
    }

    /// Whether a path needs at least one edge.
    pub fn is_strict(&self) -> bool {
        self.strict
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.vertices.len()
    }

    /// Whether a path leads from `from` to `to`. O(1) in a dense row, and O(log n) in any.
    #[inline]
    pub fn reaches(&self, from: u32, to: u32) -> bool {
        let source = self.component(from);
        if from == to {
            return !self.omits_itself(source);
        }
        source.reaches(self.places[to as usize].column, &self.store)
    }

    /// The vertices that `from` reaches, in O(1) each. The order depends only on the input.
    pub fn successors(&self, from: u32) -> impl Iterator<Item = u32> + '_ {
        let source = self.component(from);
        let omitted = self.omits_itself(source).then_some(from);
        let columns = source.row().iter(&self.store);
        columns.map(|column| self.vertices[column as usize]).filter(move |&v| Some(v) != omitted)
    }

    /// The number of vertices that `from` reaches. O(1).
    pub fn successor_count(&self, from: u32) -> usize {
        self.row_len(self.component(from))
    }

    /// The vertices that reach `to`. It asks every component once.
    pub fn predecessors(&self, to: u32) -> impl Iterator<Item = u32> + '_ {
        let column = self.places[to as usize].column;
        let omitted = self.omits_itself(self.component(to)).then_some(to);
        let sources = self.components.iter().filter(move |c| c.reaches(column, &self.store));
        let members = sources.flat_map(|source| &self.vertices[source.columns()]);
        members.copied().filter(move |&vertex| Some(vertex) != omitted)
    }

    /// Every pair joined by a path, by ascending source.
    pub fn pairs(&self) -> impl Iterator<Item = (u32, u32)> + '_ {
        let from_one = |from| self.successors(from).map(move |to| (from, to));
        (0..self.vertex_count() as u32).flat_map(from_one)
    }

    /// The number of pairs joined by a path, in O(components).
    pub fn count(&self) -> u64 {
        let pairs =
            |source: &Component| source.columns().len() as u64 * self.row_len(source) as u64;
        self.components.iter().map(pairs).sum()
    }

    /// The members of each strong component. Until an edge is inserted, a component comes after
    /// all others that it reaches.
    pub fn components(&self) -> impl ExactSizeIterator<Item = &[u32]> + DoubleEndedIterator {
        self.components.iter().map(|component| &self.vertices[component.columns()])
    }

    /// Where the component of `vertex` is in [`components`](Self::components).
    pub fn component_of(&self, vertex: u32) -> usize {
        self.places[vertex as usize].component as usize
    }

    /// The bytes held on the heap.
    pub fn heap_bytes(&self) -> usize {
        size_of_val(&self.vertices[..])
            + size_of_val(&self.places[..])
            + size_of_val(&self.components[..])
            + size_of_val(&self.skeleton[..])
            + self.store.heap_bytes()
    }

    /// The pairs that begin at one of `sources`, with their rows in the same order and the same shared
    /// form. It takes O(n) time.
    ///
    /// ```
    /// let closure = cflreach_tc::Closure::of_edges(3, &[(0, 1), (1, 2)])?.strict();
    /// assert!(closure.into_relation([1, 2]).iter().eq([(1, 2)]));
    /// # Ok::<(), cflreach_tc::Error>(())
    /// ```
    ///
    /// # Panics
    /// A vertex is out of range.
    pub fn into_relation(mut self, sources: impl IntoIterator<Item = u32>) -> Relation {
        let mut relation = RelationBuilder::new();
        *relation.store_mut() = std::mem::take(&mut self.store);
        self.vertices.iter().for_each(|&vertex| _ = relation.column(vertex));
        for source in sources {
            let own = self.component(source);
            relation.set_row_and_range(source, own.stored, own.tail..own.end);
        }
        if !self.strict {
            return relation.build();
        }
        let on_cycles =
            self.components.iter().filter(|own| own.cyclic).flat_map(Component::columns);
        relation.build().distinct_except(on_cycles.map(|column| self.vertices[column]).collect())
    }

    #[inline]
    pub(crate) fn component(&self, vertex: u32) -> &Component {
        &self.components[self.component_of(vertex)]
    }

    pub(crate) fn first_member(&self, component: &Component) -> u32 {
        self.vertices[component.start as usize]
    }

    fn omits_itself(&self, component: &Component) -> bool {
        self.strict && !component.cyclic
    }

    fn row_len(&self, source: &Component) -> usize {
        source.row().len(&self.store) - usize::from(self.omits_itself(source))
    }
}
