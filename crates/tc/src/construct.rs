//! The row of each strong component, made as the search finishes it.

use cflreach_fastset::internal::{GroupCache, Meter};
use cflreach_fastset::{Backend, Budget, RowBuilder, RowId};

use crate::closure::{Component, Place};
use crate::{Closure, ComponentSearch, Error, Visitor};

/// What the search holds for a vertex on its path.
const BYTES_PER_OPEN_VERTEX: usize = 32;
/// Fewer children than this are sorted without being thinned first.
const FEW_CHILDREN: usize = 32;

/// `input_bytes` is what the caller holds on the computation's behalf.
pub(crate) fn closure<I: IntoIterator<Item = u32>>(
    cache: GroupCache,
    backend: Backend,
    budget: &Budget,
    vertex_count: usize,
    successors: impl FnMut(u32) -> I,
    input_bytes: usize,
) -> Result<Closure, Error> {
    let mut construction = Construction {
        successors,
        closure: Closure {
            vertices: Vec::with_capacity(vertex_count),
            places: vec![Place::default(); vertex_count],
            ..Closure::default()
        },
        has_loop: vec![false; vertex_count],
        union: RowBuilder::with_backend(backend),
        cache,
        meter: Meter::new(budget, "closing the graph"),
        fixed_bytes: input_bytes + 5 * vertex_count,
        vertices_met: 0,
        work: 0,
    };
    let mut search = ComponentSearch::new(vertex_count);
    for root in 0..vertex_count as u32 {
        search.run(root, &mut construction)?;
    }
    Ok(construction.closure)
}

struct Construction<F> {
    successors: F,
    closure: Closure,
    has_loop: Vec<bool>,
    union: RowBuilder,
    cache: GroupCache,
    meter: Meter,
    fixed_bytes: usize,
    vertices_met: usize,
    /// Words read that the meter has not yet counted.
    work: usize,
}

impl<I: IntoIterator<Item = u32>, F: FnMut(u32) -> I> Visitor for Construction<F> {
    type Error = Error;

    const KNOWS_ALL_EDGES: bool = true;

    #[inline(always)]
    fn successors(&mut self, vertex: u32, edges: &mut Vec<u32>) -> Result<(), Error> {
        let before = edges.len();
        for to in (self.successors)(vertex) {
            Error::check_vertex(to, self.has_loop.len())?;
            if to == vertex {
                self.has_loop[vertex as usize] = true;
            }
            edges.push(to);
        }
        self.vertices_met += 1;
        self.spend(edges.len() - before + 1, size_of_val(&edges[..]))
    }

    fn component(&mut self, members: &[u32], leaving: &mut [u32]) -> Result<(), Error> {
        let closure = &mut self.closure;
        let (component, start) = (closure.components.len() as u32, closure.vertices.len() as u32);
        for (&member, column) in members.iter().zip(start..) {
            closure.places[member as usize] = Place { column, component };
        }
        closure.vertices.extend_from_slice(members);
        for target in leaving.iter_mut() {
            *target = closure.places[*target as usize].column;
        }

        let (stored, tail) = self.reach_of_children(members[0], start, leaving);
        let end = start + members.len() as u32;
        let cyclic = members.len() > 1 || self.has_loop[members[0] as usize];
        self.closure.components.push(Component { start, end, tail, stored, cyclic });
        self.spend(self.closure.store.row(stored).stored_words() + 1, 0)
    }
}

impl<F> Construction<F> {
    /// The stored row and tail of the component of `parent`, which begins at column `start`.
    /// `children` are columns that its edges lead to.
    fn reach_of_children(&mut self, parent: u32, start: u32, children: &mut [u32]) -> (RowId, u32) {
        let Some(&latest) = children.iter().max() else { return (RowId::EMPTY, start) };
        let (first, store) = (*self.child_at(latest), &self.closure.store);
        if first.end == start && children.iter().all(|&child| first.reaches(child, store)) {
            self.keep_edge(parent, &first);
            return (first.stored, first.tail);
        }

        // No child reaches one that finished after it. So, latest first, a child is either in the
        // union already, with all that it reaches, or its edge is in the transitive reduction.
        self.add_child(parent, &first);
        let mut children = self.uncovered(children);
        while children.len() > FEW_CHILDREN {
            // In a dense graph the latest few cover nearly all, which spares the sort.
            let (before, latest) = (children.len(), children.iter().max());
            let child = *self.child_at(*latest.expect("there are children"));
            self.add_child(parent, &child);
            children = self.uncovered(children);
            if children.len() > before / 4 * 3 {
                break;
            }
        }
        children.sort_unstable_by(|a, b| b.cmp(a));
        if !(self.cache.may_suit(children.len()) && self.add_by_groups(parent, children)) {
            for &column in &*children {
                if !self.union.contains(column) {
                    let child = *self.child_at(column);
                    self.add_child(parent, &child);
                }
            }
        }
        (self.union.finish(&mut self.closure.store), start)
    }

    /// Adds the children of each of the cache's groups at once, if that pays.
    fn add_by_groups(&mut self, parent: u32, children: &[u32]) -> bool {
        let mut numbers = Vec::from_iter(children.iter().map(|&it| self.component_at(it) as u32));
        numbers.dedup();
        let Closure { components, store, vertices, skeleton, .. } = &mut self.closure;
        let words = |number: u32| store.row(components[number as usize].stored).stored_words();
        if !self.cache.suits(&numbers, words) {
            return false;
        }
        let is_uncovered = |number: u32, union: &RowBuilder| {
            let column = components[number as usize].start;
            let is_uncovered = !union.contains(column);
            skeleton.extend(is_uncovered.then(|| (parent, vertices[column as usize])));
            is_uncovered
        };
        let add = |number: u32, union: &mut RowBuilder| {
            components[number as usize].add_row_to(union, store);
            words(number)
        };
        self.work += self.cache.unite(&mut self.union, &numbers, is_uncovered, add);
        // A child may be covered by another of its own group.
        self.closure.skeleton_has_spares = true;
        true
    }

    fn add_child(&mut self, parent: u32, child: &Component) {
        child.add_row_to(&mut self.union, &self.closure.store);
        self.work += self.closure.store.row(child.stored).stored_words();
        self.keep_edge(parent, child);
    }

    fn keep_edge(&mut self, parent: u32, child: &Component) {
        self.closure.skeleton.push((parent, self.closure.first_member(child)));
    }

    /// Those of `columns` that the union lacks, moved to the front.
    fn uncovered<'c>(&self, columns: &'c mut [u32]) -> &'c mut [u32] {
        let mut kept = 0;
        for index in 0..columns.len() {
            let column = columns[index];
            columns[kept] = column;
            kept += usize::from(!self.union.contains(column));
        }
        &mut columns[..kept]
    }

    fn component_at(&self, column: u32) -> usize {
        self.closure.component_of(self.closure.vertices[column as usize])
    }

    fn child_at(&self, column: u32) -> &Component {
        &self.closure.components[self.component_at(column)]
    }

    #[inline]
    fn spend(&mut self, work: usize, edge_bytes: usize) -> Result<(), Error> {
        let held = || {
            let open = self.vertices_met - self.closure.vertices.len();
            let rows = self.closure.heap_bytes() + self.cache.heap_bytes();
            self.fixed_bytes + open * BYTES_PER_OPEN_VERTEX + edge_bytes + rows
        };
        Ok(self.meter.spend((std::mem::take(&mut self.work) + work) as u64, held)?)
    }
}
