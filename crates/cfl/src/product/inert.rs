//! Vertices from which the machine has nothing more to do.
//!
//! A label is *inert* if it opens and closes no bracket, and leaves each state that walks it as it is. A vertex is inert
//! if only such labels lie ahead of it. No call ends beyond it, so summaries leave it out, and states that differ only in
//! their other moves are one there. In the flow graphs of large programs, nine vertices in ten are inert.

use std::ops::Range;

use cflreach_fastset::{Budget, DenseSet, Exhausted};
use cflreach_support::{IdVec, threads};
use rustc_hash::FxHashMap;

use super::Product;
use super::moves::{Moves, Uses};
use crate::alphabet::LabelKind;

/// Each thread that reads edges has a table of all vertices, and the search reads all tables.
const MOST_READERS: usize = 4;

/// By default no vertex is inert.
#[derive(Clone, Debug, Default)]
pub(super) struct Inert {
    /// It knows the vertices below this.
    vertex_count: u32,
    /// Those that are not inert.
    active: DenseSet,
    /// For each state, the first that is the same at an inert vertex.
    stand_ins: Vec<u32>,
    /// For each state, the inert labels that it walks, in ascending order.
    looping_on: Vec<Vec<(LabelKind, bool)>>,
    /// Whether all states in which a word ends have one stand-in.
    pub(super) ends_in_one_state: bool,
}

impl Inert {
    /// It takes linear time, unless no label is inert.
    pub(super) fn of(product: &Product<'_>, budget: &Budget) -> Result<Option<Self>, Exhausted> {
        let (graph, moves) = (product.graph(), &product.tables.moves);
        let mut looping_on = vec![Vec::new(); moves.states().len()];
        let mut role = |kind: LabelKind, backwards: bool| {
            let role = Role::of(moves.uses(kind, backwards));
            for state in moves.uses(kind, backwards).states().filter(|_| role == Role::Inert) {
                looping_on[state as usize].push((kind, backwards));
            }
            role
        };
        let roles: IdVec<LabelKind, _> =
            moves.kinds().map(|kind| [role(kind, false), role(kind, true)]).collect();
        if looping_on.iter().all(Vec::is_empty)
            || graph.size() >= u64::from(LINKED / 2)
            || moves.states().iter().any(|state| !state.stays.is_empty())
        {
            return Ok(None);
        }
        budget.check(4 * MOST_READERS * graph.vertex_count() + 16 * graph.edge_count())?;

        let count = graph.vertex_count() as u32;
        let step = count.div_ceil(threads::count().min(MOST_READERS) as u32).max(1);
        let read = |first: u32| Readings::of(product, &roles, first..count.min(first + step));
        let mut readings =
            threads::map(graph.size(), (0..count).step_by(step as usize).collect(), read);
        let mut waiting = Vec::from_iter(readings.iter_mut().flat_map(|it| it.active.drain(..)));
        let mut active = DenseSet::new();
        while let Some(vertex) = waiting.pop() {
            if active.insert(vertex) {
                readings.iter().for_each(|it| waiting.extend(it.before(vertex)));
            }
        }
        Ok(Some(Self { vertex_count: count, active, ..Self::of_states(moves, looping_on) }))
    }

    fn of_states(moves: &Moves, looping_on: Vec<Vec<(LabelKind, bool)>>) -> Self {
        let mut first_with = FxHashMap::default();
        let looks = moves.states().iter().map(|state| state.ends_word).zip(&looping_on);
        let stand_ins = looks.zip(0..).map(|(looks, at)| *first_with.entry(looks).or_insert(at));
        let stand_ins = stand_ins.collect();
        let ends_in_one_state = first_with.keys().filter(|looks| looks.0).count() == 1;
        Self { stand_ins, looping_on, ends_in_one_state, ..Self::default() }
    }

    #[inline]
    pub(super) fn contains(&self, vertex: u32) -> bool {
        vertex < self.vertex_count && !self.active.contains(vertex)
    }

    /// Whether `state` walks this inert kind of label in this direction.
    #[inline]
    pub(super) fn loops_on(&self, state: u32, walk: (LabelKind, bool)) -> bool {
        self.looping_on[state as usize].binary_search(&walk).is_ok()
    }

    /// The state that stands for `state` at an inert vertex.
    #[inline]
    pub(super) fn stand_in(&self, state: u32) -> u32 {
        self.stand_ins[state as usize]
    }
}

/// What walking a label in one direction does.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Unused,
    Inert,
    Active,
}

impl Role {
    fn of(uses: &Uses) -> Self {
        match (uses.is_empty(), uses.only_loops()) {
            (true, _) => Self::Unused,
            (false, true) => Self::Inert,
            (false, false) => Self::Active,
        }
    }
}

/// The walks from some vertices, as linked lists, which take one pass to make.
struct Readings {
    /// Those of the vertices that have an active walk.
    active: Vec<u32>,
    /// For each vertex, the inert walks to it.
    lists: Vec<List>,
    /// Where a walk begins, and the earlier walks with the same end.
    links: Vec<(u32, List)>,
}

/// 0 for no walk, one more than the start of the only walk, or [`LINKED`] with a place in the links. Most vertices have
/// one walk, and need no link.
type List = u32;
const LINKED: u32 = 1 << 31;

impl Readings {
    fn of(product: &Product<'_>, roles: &IdVec<LabelKind, [Role; 2]>, starts: Range<u32>) -> Self {
        let (graph, alphabet) = (product.graph(), product.alphabet());
        let (mut active, mut links) = (Vec::new(), Vec::new());
        let mut lists = vec![0; graph.vertex_count()];
        threads::claim(&mut lists[starts.start as usize..starts.end as usize]);
        for backwards in product.directions() {
            for from in starts.clone() {
                for end in graph.neighbours(from, backwards) {
                    match roles[alphabet.kind_and_index(end.label).0][usize::from(backwards)] {
                        Role::Unused => {}
                        Role::Active => active.push(from),
                        Role::Inert => match &mut lists[end.vertex as usize] {
                            empty @ 0 => *empty = from + 1,
                            list => {
                                let longer = LINKED | links.len() as u32;
                                links.push((from, std::mem::replace(list, longer)));
                            }
                        },
                    }
                }
            }
        }
        Self { active, lists, links }
    }

    /// Where the inert walks to `vertex` begin.
    fn before(&self, vertex: u32) -> impl Iterator<Item = u32> {
        let mut list = self.lists[vertex as usize];
        std::iter::from_fn(move || {
            let start;
            (start, list) = match list.checked_sub(LINKED) {
                Some(place) => self.links[place as usize],
                None => (list.checked_sub(1)?, 0),
            };
            Some(start)
        })
    }
}
