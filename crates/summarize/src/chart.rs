//! Knuth's generalisation of Dijkstra's algorithm (1977), for any graph with calls. It finds least runs,
//! weighted summaries, and the witnesses of `cflreach-cfl`. No part of the stable API.
//!
//! A *frame* stands for the paths from one entry on which every call has returned. An *item* says that a frame
//! leads to a node, at what cost, and by which last step. A frame opens when a call to its entry is reached.
//!
//! Items leave the queue by their priority. If no step lowers a cost, each leaves it once, with its least cost.
//! Otherwise an item that improves goes back in, and with equal priorities that is Bellman and Ford's algorithm.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, VecDeque};
use std::hash::Hash;

use cflreach_fastset::internal::Meter;
use cflreach_fastset::{Budget, Exhausted};
use cflreach_support::{IdVec, id_type};
use rustc_hash::FxHashMap;

/// What an item costs in the table, the queue and its frame's lists, with their room to grow.
const BYTES_TO_FIND_AN_ITEM: usize = 64;

id_type! {
    /// A frame of a [`Chart`].
    pub struct FrameId;
    /// An [`Item`] of a [`Chart`].
    pub struct ItemId;
}

/// What a path costs.
pub trait Cost: Clone {
    /// Lower is better.
    type Rank: Ord + Copy;

    /// The cost of the empty path.
    fn nothing() -> Self;

    /// The cost of this path followed by `next`.
    #[must_use]
    fn then(&self, next: &Self) -> Self;

    /// How it compares.
    fn rank(&self) -> Self::Rank;
}

/// For a search that only asks what is reached.
impl Cost for () {
    type Rank = ();

    fn nothing() {}

    fn then(&self, (): &()) {}

    fn rank(&self) {}
}

/// It stops growing at `u64::MAX`.
impl Cost for u64 {
    type Rank = Self;

    fn nothing() -> Self {
        0
    }

    #[inline]
    fn then(&self, next: &Self) -> Self {
        self.saturating_add(*next)
    }

    #[inline]
    fn rank(&self) -> Self {
        *self
    }
}

/// A step of a [`Space`].
#[derive(Clone, Debug)]
pub struct Leg<N, C, M> {
    /// The node at which it ends.
    pub to: N,
    /// What it adds to a path.
    pub cost: C,
    /// What a [`Way`] remembers of it.
    pub mark: M,
}

/// The steps of the space `S`.
pub type LegOf<S> = Leg<<S as Space>::Node, <S as Space>::Cost, <S as Space>::Mark>;

/// A graph with calls, as a [`Chart`] explores it.
pub trait Space: Sized {
    /// A place in the graph.
    type Node: Copy + Eq + Hash;
    /// What a caller needs in order to go on after a return.
    type Call: Copy;
    /// What its paths cost.
    type Cost: Cost;
    /// What a [`Way`] remembers of a step.
    type Mark: Clone;
    /// Why a search stops.
    type Error: From<Exhausted>;

    /// Whether the newest of the items with equal priority goes first, which heads for a target.
    const NEWEST_FIRST: bool = false;

    /// Appends the steps from `node`. One that has a call leads to the callee's entry.
    fn steps(
        &mut self,
        node: Self::Node,
        steps: &mut Vec<(LegOf<Self>, Option<Self::Call>)>,
    ) -> Result<(), Self::Error>;

    /// Whether some call may end at `node`.
    fn is_exit(&self, node: Self::Node) -> bool;

    /// Appends the steps by which `call` returns from `exit`.
    fn returns(
        &mut self,
        call: Self::Call,
        exit: Self::Node,
        returns: &mut Vec<LegOf<Self>>,
    ) -> Result<(), Self::Error>;

    /// When to follow a path to `node` that has `cost` within its frame, which was `entered` at that cost.
    /// `None` is never.
    #[inline]
    fn priority(
        &mut self,
        _node: Self::Node,
        _entered: &Self::Cost,
        cost: &Self::Cost,
    ) -> Option<<Self::Cost as Cost>::Rank> {
        Some(cost.rank())
    }

    /// Sees each way to an item that is found, be it the best or not.
    #[inline]
    fn note(&mut self, _item: ItemId, _way: &Way<Self::Mark>) {}

    /// The memory that it holds.
    fn bytes(&self) -> usize {
        0
    }
}

/// The last step of a path.
#[derive(Clone, Debug)]
pub enum Way<M> {
    /// The path is empty.
    Entry,
    /// It is the path of an item, and a step.
    Step(ItemId, M),
    /// It is the path of an item, a step into a callee, the path of an item at an exit, and a step back.
    Call(ItemId, M, ItemId, M),
}

/// A frame leads to a node.
pub struct Item<S: Space> {
    /// That frame.
    pub frame: FrameId,
    /// That node.
    pub node: S::Node,
    /// The least cost so far, from the frame's entry.
    pub cost: S::Cost,
    /// How the path with that cost ends.
    pub way: Way<S::Mark>,
    is_waiting: bool,
    was_followed: bool,
}

struct Frame<S: Space> {
    /// The item of the empty path.
    first: ItemId,
    /// The least cost of getting to the entry from where the search began.
    entered: S::Cost,
    callers: Vec<Caller<S>>,
    exits: Vec<ItemId>,
}

/// An item, a call that it makes, and the step into the callee.
type Caller<S> = (ItemId, <S as Space>::Call, LegOf<S>);

/// The search.
pub struct Chart<S: Space> {
    /// What it explores.
    pub space: S,
    meter: Meter,
    items: IdVec<ItemId, Item<S>>,
    item_ids: FxHashMap<(FrameId, S::Node), ItemId>,
    frames: IdVec<FrameId, Frame<S>>,
    frame_ids: FxHashMap<S::Node, FrameId>,
    queue: BTreeMap<<S::Cost as Cost>::Rank, VecDeque<ItemId>>,
    caller_count: usize,
    /// The offers since the meter was last told of them.
    offers: u64,
    steps: Vec<(LegOf<S>, Option<S::Call>)>,
    returns: Vec<LegOf<S>>,
}

impl<S: Space> Chart<S> {
    /// A chart without frames. Progress is reported as `phase`.
    pub fn new(space: S, budget: &Budget, phase: &'static str) -> Self {
        Self {
            space,
            meter: Meter::new(budget, phase),
            items: IdVec::default(),
            item_ids: FxHashMap::default(),
            frames: IdVec::default(),
            frame_ids: FxHashMap::default(),
            queue: BTreeMap::new(),
            caller_count: 0,
            offers: 0,
            steps: Vec::new(),
            returns: Vec::new(),
        }
    }

    /// All items so far.
    pub fn items(&self) -> &IdVec<ItemId, Item<S>> {
        &self.items
    }

    /// The node at which `frame` begins.
    pub fn entry(&self, frame: FrameId) -> S::Node {
        self.items[self.frames[frame].first].node
    }

    /// The items of `frame` at exits that have left the queue.
    pub fn exits(&self, frame: FrameId) -> &[ItemId] {
        &self.frames[frame].exits
    }

    /// The frame of `entry`, which is reached at this cost, unless the space says never to follow it.
    pub fn open(&mut self, entry: S::Node, entered: S::Cost) -> Option<FrameId> {
        let priority = self.space.priority(entry, &entered, &S::Cost::nothing())?;
        let Some(&frame) = self.frame_ids.get(&entry) else {
            let first = self.items.next_id();
            let frame = self.frames.push(Frame { first, entered, callers: vec![], exits: vec![] });
            self.frame_ids.insert(entry, frame);
            self.offer(frame, entry, S::Cost::nothing(), Way::Entry);
            return Some(frame);
        };
        let known = &mut self.frames[frame];
        if entered.rank() < known.entered.rank() && !self.items[known.first].was_followed {
            known.entered = entered;
            self.queue.entry(priority).or_default().push_back(known.first);
        }
        Some(frame)
    }

    /// Takes the next item from the queue, and follows all steps from it.
    pub fn follow_next(&mut self) -> Result<Option<ItemId>, S::Error> {
        let Some(id) = self.take_next() else { return Ok(None) };
        let item = &mut self.items[id];
        let (frame, node, cost) = (item.frame, item.node, item.cost.clone());
        let is_new = !std::mem::replace(&mut item.was_followed, true);

        if self.space.is_exit(node) {
            self.frames[frame].exits.extend(is_new.then_some(id));
            let callers = std::mem::take(&mut self.frames[frame].callers);
            callers.iter().try_for_each(|caller| self.join(caller, id))?;
            self.frames[frame].callers = callers;
        }
        let mut steps = std::mem::take(&mut self.steps);
        self.space.steps(node, &mut steps)?;
        for (leg, call) in steps.drain(..) {
            let cost = cost.then(&leg.cost);
            let Some(call) = call else {
                self.offer(frame, leg.to, cost, Way::Step(id, leg.mark));
                continue;
            };
            let entered = self.frames[frame].entered.then(&cost);
            let Some(callee) = self.open(leg.to, entered) else { continue };
            let (caller, exits) = ((id, call, leg), std::mem::take(&mut self.frames[callee].exits));
            exits.iter().try_for_each(|&exit| self.join(&caller, exit))?;
            self.frames[callee].exits = exits;
            self.frames[callee].callers.extend(is_new.then_some(caller));
            self.caller_count += usize::from(is_new);
        }
        self.steps = steps;
        self.check_budget()?;
        Ok(Some(id))
    }

    /// The memory that it holds, with that of its space.
    pub fn bytes(&self) -> usize {
        Self::bytes_of([self.items.len(), self.frames.len(), self.caller_count], &self.space)
    }

    fn bytes_of([items, frames, callers]: [usize; 3], space: &S) -> usize {
        let lists = items * size_of::<Item<S>>()
            + frames * size_of::<Frame<S>>()
            + callers * size_of::<Caller<S>>();
        2 * lists + items * BYTES_TO_FIND_AN_ITEM + space.bytes()
    }

    /// The steps so far.
    pub fn work(&self) -> u64 {
        self.meter.steps()
    }

    /// Counts steps that were taken outside of the chart.
    pub fn count_work(&mut self, steps: usize) {
        self.offers += steps as u64;
    }

    /// Looks at the budget, if enough work has been done since the last look.
    pub fn check_budget(&mut self) -> Result<(), Exhausted> {
        let Self { meter, items, frames, caller_count, space, .. } = self;
        meter.spend(1 + std::mem::take(&mut self.offers), || {
            Self::bytes_of([items.len(), frames.len(), *caller_count], space)
        })
    }

    fn take_next(&mut self) -> Option<ItemId> {
        loop {
            let mut least = self.queue.first_entry()?;
            let tied = least.get_mut();
            match if S::NEWEST_FIRST { tied.pop_back() } else { tied.pop_front() } {
                Some(id) if std::mem::take(&mut self.items[id].is_waiting) => return Some(id),
                Some(_) => {}
                None => drop(least.remove()),
            }
        }
    }

    #[inline]
    fn join(&mut self, (before, call, entering): &Caller<S>, exit: ItemId) -> Result<(), S::Error> {
        self.offers += 1;
        self.space.returns(*call, self.items[exit].node, &mut self.returns)?;
        while let Some(Leg { to, cost, mark }) = self.returns.pop() {
            let caller = &self.items[*before];
            let cost = caller.cost.then(&entering.cost).then(&self.items[exit].cost).then(&cost);
            self.offer(
                caller.frame,
                to,
                cost,
                Way::Call(*before, entering.mark.clone(), exit, mark),
            );
        }
        Ok(())
    }

    #[inline]
    fn offer(&mut self, frame: FrameId, node: S::Node, cost: S::Cost, way: Way<S::Mark>) {
        self.offers += 1;
        let Some(priority) = self.space.priority(node, &self.frames[frame].entered, &cost) else {
            return;
        };
        let id = match self.item_ids.entry((frame, node)) {
            Entry::Occupied(known) => {
                self.space.note(*known.get(), &way);
                let item = &mut self.items[*known.get()];
                if item.cost.rank() <= cost.rank() {
                    return;
                }
                (item.cost, item.way, item.is_waiting) = (cost, way, true);
                *known.get()
            }
            Entry::Vacant(slot) => {
                self.space.note(self.items.next_id(), &way);
                let item = Item { frame, node, cost, way, is_waiting: true, was_followed: false };
                *slot.insert(self.items.push(item))
            }
        };
        self.queue.entry(priority).or_default().push_back(id);
    }
}
