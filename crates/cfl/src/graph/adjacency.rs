//! The edges at each vertex, in one direction.

use std::collections::BTreeSet;

use cflreach_tc::Groups;
use rustc_hash::FxHashMap;

use super::Label;

/// The other end of an edge, and its label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Neighbour {
    pub(crate) vertex: u32,
    pub(crate) label: Label,
}

impl Default for Neighbour {
    fn default() -> Self {
        Self { vertex: 0, label: Label(0) }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Adjacency {
    /// As the graph was built.
    built: Groups<Neighbour>,
    /// The vertices whose edges have changed since.
    edited: FxHashMap<u32, Edited>,
}

impl Adjacency {
    pub(super) fn new(
        vertex_count: usize,
        edges: impl Iterator<Item = (u32, Neighbour)> + Clone,
    ) -> Self {
        Self { built: Groups::from_pairs(vertex_count, edges), edited: FxHashMap::default() }
    }

    /// The edges that it was built with.
    pub(super) fn as_built(&self) -> &Groups<Neighbour> {
        &self.built
    }

    #[inline(always)]
    pub(super) fn of(&self, vertex: u32) -> &[Neighbour] {
        if !self.edited.is_empty()
            && let Some(edited) = self.edited_at(vertex)
        {
            return edited;
        }
        self.built.get(vertex).unwrap_or_default()
    }

    /// Out of line, so that the loops over a graph without edits stay small.
    #[inline(never)]
    fn edited_at(&self, vertex: u32) -> Option<&[Neighbour]> {
        self.edited.get(&vertex).map(|edited| &edited.neighbours[..])
    }

    /// Keeps the edges whose ends pass `keeps`.
    pub(super) fn retain(&mut self, keeps: impl Fn(u32, u32) -> bool) {
        let mut built = Groups::new();
        for from in 0..self.built.key_count() as u32 {
            built.push(self.built[from].iter().copied().filter(|end| keeps(from, end.vertex)));
        }
        self.built = built;
        for (&from, edited) in &mut self.edited {
            edited.neighbours.retain(|end| keeps(from, end.vertex));
            edited.positions.clear();
        }
    }

    pub(super) fn edit(&mut self, vertex: u32) -> &mut Edited {
        self.edited.entry(vertex).or_insert_with(|| Edited {
            neighbours: self.built.get(vertex).unwrap_or_default().to_vec(),
            positions: BTreeSet::new(),
        })
    }
}

/// The edges of a vertex that has gained or lost some.
#[derive(Clone, Debug)]
pub(super) struct Edited {
    neighbours: Vec<Neighbour>,
    /// The first so many neighbours, each with its position. Only a removal brings it up to date.
    positions: BTreeSet<(Neighbour, usize)>,
}

impl Edited {
    pub(super) fn push(&mut self, neighbour: Neighbour) {
        self.neighbours.push(neighbour);
    }

    /// Removes all copies of `neighbour`, each in O(log n) amortised time, and returns their number.
    pub(super) fn remove(&mut self, neighbour: Neighbour) -> usize {
        let Self { neighbours, positions } = self;
        let (known, before) = (positions.len(), neighbours.len());
        positions.extend(neighbours[known..].iter().copied().zip(known..));
        let copies = (neighbour, 0)..=(neighbour, usize::MAX);
        while let Some(&(_, at)) = positions.range(copies.clone()).next_back() {
            positions.remove(&(neighbour, at));
            neighbours.swap_remove(at);
            if let Some(&moved) = neighbours.get(at) {
                positions.remove(&(moved, neighbours.len()));
                positions.insert((moved, at));
            }
        }
        before - neighbours.len()
    }
}

#[cfg(test)]
mod tests {
    use super::{Adjacency, Label, Neighbour};

    #[test]
    fn edits_keep_the_neighbours_that_a_plain_list_would() {
        cflreach_testing::check_seeds(100, |seed| {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut random = || Neighbour { vertex: rng.u32(..6), label: Label(rng.u32(..2)) };
            let mut plain: Vec<_> = (0..8).map(|_| random()).collect();
            let mut adjacency = Adjacency::new(1, plain.iter().map(|&end| (0, end)));
            for _ in 0..30 {
                let (new, gone) = (random(), random());
                plain.push(new);
                adjacency.edit(0).push(new);
                let copies = plain.extract_if(.., |end| *end == gone).count();
                assert_eq!(adjacency.edit(0).remove(gone), copies);
                let mut left = adjacency.of(0).to_vec();
                left.sort_unstable();
                plain.sort_unstable();
                assert_eq!(left, plain);
            }
        });
    }
}
