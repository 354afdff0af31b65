//! Which of the edges that a graph was given an [`Edge`] stands for.

use std::sync::OnceLock;

use cflreach_tc::Groups;
use rustc_hash::FxHashMap;

use super::adjacency::{Adjacency, Neighbour};
use super::edge::{Edge, EdgeId};

/// Stands for the source of an edge that [`Identities::retain`] has dropped.
const DROPPED: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(super) struct Identities {
    /// The source of each edge that the graph was built with. The edges of one source keep their
    /// order, so this is all that the ids take until one is asked for.
    sources: Vec<u32>,
    /// Those edges by their source, in ascending order.
    built: OnceLock<Groups<(Neighbour, u32)>>,
    /// All ids of the edges that have been added or removed since.
    edited: FxHashMap<Edge, Edited>,
    added_count: usize,
}

#[derive(Clone, Debug, Default)]
struct Edited {
    /// Whether the copies that the graph was built with are gone.
    was_removed: bool,
    added: Vec<EdgeId>,
}

impl Identities {
    pub(super) fn new(sources: Vec<u32>) -> Self {
        Self { sources, ..Self::default() }
    }

    pub(super) fn of<'a>(
        &'a self,
        edge: Edge,
        outgoing: &Adjacency,
    ) -> impl Iterator<Item = EdgeId> + use<'a> {
        let edited = self.edited.get(&edge);
        let built = match edited {
            Some(Edited { was_removed: true, .. }) => &[][..],
            _ => self.built(outgoing).get(edge.from).unwrap_or_default(),
        };
        let end = Neighbour { vertex: edge.to, label: edge.label };
        let copies = built[built.partition_point(|other| other.0 < end)..].iter();
        let copies = copies.take_while(move |other| other.0 == end).map(|other| EdgeId(other.1));
        copies.chain(edited.into_iter().flat_map(|edited| edited.added.iter().copied()))
    }

    #[cfg(feature = "weights")]
    pub(super) fn all<'a>(
        &'a self,
        outgoing: &'a Adjacency,
    ) -> impl Iterator<Item = (Edge, EdgeId)> {
        let (ends, kept) =
            (outgoing.as_built(), (0..).zip(&self.sources).filter(|it| *it.1 != DROPPED));
        let mut passed = vec![0_u32; ends.key_count()];
        let built = kept.map(move |(id, &from)| {
            let Neighbour { vertex: to, label } = ends[from][passed[from as usize] as usize];
            passed[from as usize] += 1;
            (Edge { from, to, label }, EdgeId(id))
        });
        let is_kept = |edge: &Edge| self.edited.get(edge).is_none_or(|edited| !edited.was_removed);
        let added =
            self.edited.iter().flat_map(|(&edge, it)| it.added.iter().map(move |&id| (edge, id)));
        built.filter(move |(edge, _)| is_kept(edge)).chain(added)
    }

    pub(super) fn add(&mut self, edge: Edge) {
        let id = EdgeId((self.sources.len() + self.added_count) as u32);
        self.added_count += 1;
        self.edited.entry(edge).or_default().added.push(id);
    }

    /// Undoes the last [`add`](Self::add), which was of `edge`.
    pub(super) fn take_back(&mut self, edge: Edge) {
        self.added_count -= 1;
        self.edited.entry(edge).or_default().added.pop();
    }

    pub(super) fn remove(&mut self, edge: Edge) {
        self.edited.insert(edge, Edited { was_removed: true, added: Vec::new() });
    }

    /// To be called before `outgoing` keeps just the edges whose ends pass `keeps`.
    pub(super) fn retain(&mut self, outgoing: &Adjacency, keeps: impl Fn(u32, u32) -> bool) {
        let ends = outgoing.as_built();
        let mut passed = vec![0u32; ends.key_count()];
        for source in self.sources.iter_mut().filter(|source| **source != DROPPED) {
            let position = &mut passed[*source as usize];
            if !keeps(*source, ends[*source][*position as usize].vertex) {
                *source = DROPPED;
            }
            *position += 1;
        }
        self.built.take();
        self.edited.retain(|edge, _| keeps(edge.from, edge.to));
    }

    fn built(&self, outgoing: &Adjacency) -> &Groups<(Neighbour, u32)> {
        self.built.get_or_init(|| {
            let ends = outgoing.as_built();
            let kept = self.sources.iter().copied().zip(0..).filter(|&(from, _)| from != DROPPED);
            let ids = Groups::from_pairs(ends.key_count(), kept);
            let both =
                ends.pairs().zip(ids.pairs()).map(|((from, end), (_, id))| (from, (end, id)));
            Groups::from_pairs(ends.key_count(), both).sorted()
        })
    }
}
