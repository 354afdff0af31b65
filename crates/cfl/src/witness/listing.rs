//! The paths of one pair, shortest first, and each once.
//!
//! This is the lazy method of Huang and Chiang, *Better k-best parsing* (2005): each node of a forest lists its
//! paths only as far as another node asks for them. Theirs lists derivations. Here each node drops the paths
//! that it has listed before, so an ambiguous grammar costs a polynomial factor and repeats nothing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use cflreach_fastset::internal::Meter;
use cflreach_fastset::{Budget, Exhausted};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Parser;
use super::fingerprint::Fingerprint;
use super::forest::{Forest, Origin};
use crate::EdgeWalk;

/// About what a candidate costs in its heap, with the piece and the fingerprint that it may become.
const BYTES_PER_CANDIDATE: usize = 160;

/// Searches for ever longer paths, as far as they are read.
pub(crate) struct Listing {
    pair: (u32, u32),
    shortest: u64,
    /// Whether to go on after the paths of that length.
    lists_longer: bool,
    /// All paths that are shorter than this have been given, or `None` if all have.
    next_length: Option<u64>,
    round: Option<Round>,
}

impl Listing {
    pub(crate) fn new(pair: (u32, u32), shortest: u64, lists_longer: bool) -> Self {
        Self { pair, shortest, lists_longer, next_length: Some(shortest), round: None }
    }

    pub(crate) fn next(
        &mut self,
        parser: &Parser,
        budget: &Budget,
    ) -> Result<Option<Vec<EdgeWalk>>, Exhausted> {
        loop {
            if let Some(round) = &mut self.round
                && let Some(path) = round.next()?
            {
                return Ok(Some(path));
            }
            self.round = None;
            let Some(least) = self.next_length else { return Ok(None) };
            // Each search allows twice the detour of the one before, so there are few.
            let longest = least.saturating_add(least - self.shortest);
            let (forest, least_missing) = parser.forest(self.pair, longest, budget)?;
            self.next_length = least_missing.filter(|_| self.lists_longer);
            let longest = match least_missing {
                _ if !self.lists_longer => longest,
                missing => missing.map_or(u64::MAX, |length| length - 1),
            };
            let (has_empty, root) =
                (least == 0 && forest.has_empty_path(forest.root()), forest.root());
            let lists = Lists::new(forest, budget);
            self.round = Some(Round {
                lists,
                lengths: least..=longest,
                has_empty,
                next: Rank { node: root, place: 0 },
            });
        }
    }
}

/// The paths of some lengths, from one forest.
struct Round {
    lists: Lists,
    lengths: std::ops::RangeInclusive<u64>,
    has_empty: bool,
    next: Rank,
}

impl Round {
    fn next(&mut self) -> Result<Option<Vec<EdgeWalk>>, Exhausted> {
        if std::mem::take(&mut self.has_empty) {
            return Ok(Some(Vec::new()));
        }
        while let Some(piece) = self.lists.find(self.next)? {
            self.next.place += 1;
            let length = self.lists.pieces[piece].length;
            if length > *self.lengths.end() {
                break;
            } else if length >= *self.lengths.start() {
                return self.lists.walks(piece).map(Some);
            }
        }
        Ok(None)
    }
}

/// One of the paths with an edge that a node has, by its place among them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    node: u32,
    place: usize,
}

impl Rank {
    fn following(self) -> Self {
        Self { place: self.place + 1, ..self }
    }
}

/// A path, which shares its halves with others.
struct Piece {
    length: u64,
    fingerprint: Fingerprint,
    shape: Shape<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Shape<Half> {
    Leaf(u32),
    Join([Half; 2]),
}

#[derive(Default)]
struct List {
    /// Its pieces so far, shortest first.
    found: Vec<usize>,
    /// What may come next, by length.
    candidates: BinaryHeap<Reverse<(u64, Shape<Rank>)>>,
    /// Candidates whose lengths are not known yet.
    unmeasured: Vec<[Rank; 2]>,
}

/// What is known so far.
enum Known<T> {
    Is(T),
    /// There is no such path.
    Absent,
    /// This one must be found first.
    Needs(Rank),
}

struct Lists {
    forest: Forest,
    lists: FxHashMap<u32, List>,
    least_lengths: FxHashMap<u32, Option<u64>>,
    pieces: Vec<Piece>,
    /// Each node, with the length and the fingerprint of each of its pieces.
    listed: FxHashSet<(u32, u64, [u64; 2])>,
    candidate_count: usize,
    meter: Meter,
}

impl Lists {
    fn new(forest: Forest, budget: &Budget) -> Self {
        let (lists, least_lengths, pieces, listed) = Default::default();
        let meter = Meter::new(budget, "listing paths");
        Self { forest, lists, least_lengths, pieces, listed, candidate_count: 0, meter }
    }

    /// The piece of a path, if the node has so many.
    fn find(&mut self, wanted: Rank) -> Result<Option<usize>, Exhausted> {
        // A node only ever waits for the successor of a shorter path than its own last one, so none waits for itself.
        let mut waiting = vec![wanted];
        loop {
            self.spend(0)?;
            let rank = waiting[waiting.len() - 1];
            let found = match self.look_up(rank) {
                Known::Needs(_) => {
                    waiting.extend(self.advance(rank.node));
                    continue;
                }
                Known::Is(piece) => Some(piece),
                Known::Absent => None,
            };
            waiting.pop();
            if waiting.is_empty() {
                return Ok(found);
            }
        }
    }

    fn look_up(&self, rank: Rank) -> Known<usize> {
        let Some(list) = self.lists.get(&rank.node) else { return Known::Needs(rank) };
        match list.found.get(rank.place) {
            Some(&piece) => Known::Is(piece),
            None if list.candidates.is_empty() && list.unmeasured.is_empty() => Known::Absent,
            None => Known::Needs(rank),
        }
    }

    fn look_up_both(&self, halves: [Rank; 2]) -> Known<[usize; 2]> {
        match halves.map(|half| self.look_up(half)) {
            [Known::Is(first), Known::Is(last)] => Known::Is([first, last]),
            [Known::Needs(rank), _] | [_, Known::Needs(rank)] => Known::Needs(rank),
            _ => Known::Absent,
        }
    }

    /// Takes one step towards the next path of `node`, or tells what that waits for.
    fn advance(&mut self, node: u32) -> Option<Rank> {
        let Some(list) = self.lists.get(&node) else {
            self.begin(node);
            return None;
        };
        if let Some(&halves) = list.unmeasured.last() {
            let length = match self.look_up_both(halves) {
                Known::Needs(rank) => return Some(rank),
                Known::Is(pieces) => Some(self.joined(pieces).length),
                Known::Absent => None,
            };
            let list = self.lists.get_mut(&node)?;
            list.unmeasured.pop();
            list.candidates.extend(length.map(|length| Reverse((length, Shape::Join(halves)))));
            self.candidate_count += 1;
            return None;
        }
        let Reverse((_, shape)) = *list.candidates.peek()?;
        let piece = match shape {
            Shape::Leaf(leaf) => Piece {
                length: 1,
                fingerprint: Fingerprint::of_edge(leaf),
                shape: Shape::Leaf(leaf),
            },
            Shape::Join(halves) => match self.look_up_both(halves) {
                Known::Needs(rank) => return Some(rank),
                Known::Is(pieces) => self.joined(pieces),
                Known::Absent => unreachable!("a candidate has a length"),
            },
        };
        let list = self.lists.get_mut(&node)?;
        list.candidates.pop();
        if let Shape::Join([first, last]) = shape {
            // So each pair of places has just one pair that leads to it.
            list.unmeasured.push([first, last.following()]);
            list.unmeasured.extend((last.place == 0).then_some([first.following(), last]));
        }
        if self.listed.insert((node, piece.length, piece.fingerprint.values)) {
            list.found.push(self.pieces.len());
            self.pieces.push(piece);
        }
        None
    }

    /// Gives `node` the shortest path of each of its origins as a candidate.
    fn begin(&mut self, node: u32) {
        let Self { forest, least_lengths, .. } = self;
        let mut least =
            |node| *least_lengths.entry(node).or_insert_with(|| forest.shortest_with_edge(node));
        let candidate = |origin| match origin {
            Origin::Leaf(leaf) => Some(Reverse((1, Shape::Leaf(leaf)))),
            Origin::Join(first, last) => {
                let halves = [first, last].map(|node| Rank { node, place: 0 });
                Some(Reverse((least(first)?.saturating_add(least(last)?), Shape::Join(halves))))
            }
        };
        let candidates: BinaryHeap<_> =
            forest.origins(node).into_iter().filter_map(candidate).collect();
        self.candidate_count += candidates.len();
        self.lists.insert(node, List { candidates, ..List::default() });
    }

    fn joined(&self, halves: [usize; 2]) -> Piece {
        let [first, last] = halves.map(|half| &self.pieces[half]);
        Piece {
            length: first.length.saturating_add(last.length),
            fingerprint: first.fingerprint.then(last.fingerprint),
            shape: Shape::Join(halves),
        }
    }

    fn walks(&mut self, piece: usize) -> Result<Vec<EdgeWalk>, Exhausted> {
        let length = usize::try_from(self.pieces[piece].length).unwrap_or(usize::MAX);
        let (mut walks, mut waiting) = (Vec::new(), vec![piece]);
        while let Some(piece) = waiting.pop() {
            self.spend(length.saturating_mul(size_of::<EdgeWalk>()))?;
            match self.pieces[piece].shape {
                Shape::Leaf(leaf) => walks.push(self.forest.walk(leaf)),
                Shape::Join([first, last]) => waiting.extend([last, first]),
            }
        }
        Ok(walks)
    }

    fn spend(&mut self, more_bytes: usize) -> Result<(), Exhausted> {
        let held = || self.forest.heap_bytes() + self.candidate_count * BYTES_PER_CANDIDATE;
        self.meter.spend(1, || held().saturating_add(more_bytes))
    }
}
