//! Inserting edges into a closure, and finding the fewest edges that give it.

use cflreach_fastset::RowBuilder;

use crate::{Closure, ClosureBuilder, Error, UnionCache};

impl Closure {
    /// Adds an edge, and says whether a path of one or more edges joins any new pair.
    ///
    /// An edge that adds nothing costs one [`reaches`](Self::reaches). Any other asks every
    /// component once, and takes a union for each that gains. One that closes a cycle merges
    /// components, and costs as much as the closure of the transitive reduction.
    ///
    /// ```
    /// let mut closure = cflreach_tc::Closure::of_edges(4, &[(0, 1), (2, 3)])?;
    /// assert!(closure.insert_edge(1, 2)? && closure.reaches(0, 3));
    /// assert!(!closure.insert_edge(0, 3)?);
    /// # Ok::<(), cflreach_tc::Error>(())
    /// ```
    ///
    /// # Errors
    /// A vertex is out of range.
    pub fn insert_edge(&mut self, from: u32, to: u32) -> Result<bool, Error> {
        Error::check_vertex(from.max(to), self.vertex_count())?;
        if from == to {
            let component = self.component_of(from);
            return Ok(!std::mem::replace(&mut self.components[component].cyclic, true));
        }
        if self.reaches(from, to) {
            return Ok(false);
        }
        let (source, target) = (*self.component(from), *self.component(to));
        self.skeleton.push((self.first_member(&source), self.first_member(&target)));
        self.skeleton_has_spares = true;
        if self.reaches(to, from) {
            *self = self.recomputed(UnionCache::Auto);
            return Ok(true);
        }

        let (store, mut union) = (&mut self.store, RowBuilder::new());
        for component in &mut self.components {
            if component.reaches(source.start, store) && !component.reaches(target.start, store) {
                component.add_row_to(&mut union, store);
                target.add_row_to(&mut union, store);
                (component.stored, component.tail) = (union.finish(store), component.end);
            }
        }
        if store.row_count() > 2 * self.components.len() {
            store.retain(self.components.iter_mut().map(|component| &mut component.stored));
        }
        Ok(true)
    }

    /// The transitive reduction: as few edges as give the same strict closure, in order.
    ///
    /// For an acyclic graph these are those of its edges that no other path implies. A strong
    /// component becomes one cycle through its members, whose edges the graph need not have
    /// (Aho, Garey and Ullman, 1972). The search has found the edges already, unless an insertion
    /// or the union cache has left spare ones: then it costs one more closure.
    ///
    /// ```
    /// let closure = cflreach_tc::Closure::of_edges(3, &[(0, 1), (1, 2), (0, 2)])?;
    /// assert_eq!(closure.reduction(), [(0, 1), (1, 2)]);
    /// # Ok::<(), cflreach_tc::Error>(())
    /// ```
    pub fn reduction(&self) -> Vec<(u32, u32)> {
        let mut edges = if self.skeleton_has_spares {
            self.recomputed(UnionCache::Never).defining_edges()
        } else {
            self.defining_edges()
        };
        edges.sort_unstable();
        edges
    }

    /// The skeleton, and a cycle through each component that has one.
    fn defining_edges(&self) -> Vec<(u32, u32)> {
        let mut edges = self.skeleton.clone();
        for component in self.components.iter().filter(|component| component.cyclic) {
            let members = self.vertices[component.columns()].iter().copied();
            edges.extend(members.clone().zip(members.cycle().skip(1)));
        }
        edges
    }

    fn recomputed(&self, union_cache: UnionCache) -> Self {
        let builder = ClosureBuilder::new().with_union_cache(union_cache);
        let fresh = builder.of_edges(self.vertex_count(), &self.defining_edges());
        Self { strict: self.strict, ..fresh.expect("the vertices are in range, without a budget") }
    }
}
