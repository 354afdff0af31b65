//! The sums of a chart's items, as the least solution of their equations.
//!
//! An item's sum is that of its ways, and a way is a product of weights and of the sums of at most two items: the
//! one before it, and a callee's exit. Items are solved one strong component of that dependence after another.

use cflreach_fastset::Budget;
use cflreach_fastset::internal::Meter;
use cflreach_paths::semiring::StarSemiring;
use cflreach_paths::{self as paths, Graph};
use cflreach_support::{Id, IdVec};
use cflreach_tc::{ComponentSearch, Groups, Visitor};

use crate::chart::{ItemId, Way};

const OUTSIDE: u32 = u32::MAX;
/// With an idempotent sum, Newton's method needs at most a step for each unknown. Floats need a step for each bit
/// at a critical point, and at worst one for each bit of a tiny weight before that.
const NEWTON_STEPS_FOR_FLOATS: usize = 1200;
/// Plain rounds for each exit in a recursion, plus one. Each round improves some exit, so this is the longest chain
/// of improvements that an algebra may have. One that is not `ITERABLE` may grow or be slow to compare.
const ROUNDS_IF_ITERABLE: usize = 4096;
const ROUNDS_OTHERWISE: usize = 16;

/// The item whose sum was not found, and the reason, unless it only failed to settle.
pub(super) type Failure = (ItemId, Option<paths::Error>);

/// The sums of the `wanted` items and of those that they need. The others stay 0.
pub(super) fn solve<A: StarSemiring + 'static>(
    item_count: usize,
    ways: &[(ItemId, Way<A>)],
    mut wanted: impl Iterator<Item = ItemId>,
    budget: &Budget,
) -> Result<IdVec<ItemId, A>, Failure> {
    let by_item = (0..).zip(ways).map(|(place, (item, _))| (item.to_u32(), place));
    let mut equations = Equations {
        ways,
        places_of_ways: &Groups::from_pairs(item_count, by_item),
        sums: IdVec::filled(item_count, A::zero()),
        unknowns: IdVec::filled(item_count, OUTSIDE),
        solver: paths::Solver::new().with_budget(budget.clone()),
        meter: Meter::new(budget, "solving equations"),
    };
    let mut search = ComponentSearch::new(item_count);
    wanted.try_for_each(|item| search.run(item.to_u32(), &mut equations))?;
    Ok(equations.sums)
}

struct Equations<'a, A> {
    ways: &'a [(ItemId, Way<A>)],
    places_of_ways: &'a Groups<u32>,
    /// Final in the components that are done, and the estimate so far in the current one.
    sums: IdVec<ItemId, A>,
    /// Each item's place in the current component.
    unknowns: IdVec<ItemId, u32>,
    solver: paths::Solver,
    meter: Meter,
}

/// x = xA + c over the places of a component.
struct Linear<A> {
    edges: Vec<(u32, u32, A)>,
    constants: Vec<(u32, A)>,
}

fn operands<A>(way: &Way<A>) -> [Option<ItemId>; 2] {
    match *way {
        Way::Entry => [None, None],
        Way::Step(before, _) => [Some(before), None],
        Way::Call(before, _, exit, _) => [Some(before), Some(exit)],
    }
}

impl<A: StarSemiring + 'static> Visitor for Equations<'_, A> {
    type Error = Failure;

    const KNOWS_ALL_EDGES: bool = true;

    fn successors(&mut self, item: u32, needed: &mut Vec<u32>) -> Result<(), Failure> {
        needed.extend(
            self.ways_to(&[item]).flat_map(|(_, way)| operands(way)).flatten().map(Id::to_u32),
        );
        Ok(())
    }

    fn component(&mut self, members: &[u32], _: &mut [u32]) -> Result<(), Failure> {
        let first = ItemId::from_u32(members[0]);
        self.meter.spend(16, || 0).map_err(|exhausted| (first, Some(exhausted.into())))?;
        if members.len() == 1
            && self.ways_to(members).all(|(_, way)| !operands(way).contains(&Some(first)))
        {
            let terms = self.ways_to(members).map(|(_, way)| self.product(way));
            self.sums[first] =
                terms.reduce(|sum, term| sum.plus(&term)).expect("an item has a way");
            return Ok(());
        }
        (0..).zip(members).for_each(|(place, &item)| self.unknowns[ItemId::from_u32(item)] = place);
        if A::COMMUTATIVE { self.newton(members) } else { self.rounds(members) }?;
        members.iter().for_each(|&item| self.unknowns[ItemId::from_u32(item)] = OUTSIDE);
        Ok(())
    }
}

impl<'a, A: StarSemiring + 'static> Equations<'a, A> {
    /// The ways to `members`, each with the place of its item among them.
    fn ways_to<'m>(
        &self,
        members: &'m [u32],
    ) -> impl Iterator<Item = (u32, &'a Way<A>)> + use<'a, 'm, A> {
        let (ways, places) = (self.ways, self.places_of_ways);
        (0..).zip(members).flat_map(move |(to, &item)| {
            places[item].iter().map(move |&place| (to, &ways[place as usize].1))
        })
    }

    /// The places of the two operands of `way`, if they are in the current component.
    fn unknowns_of(&self, way: &Way<A>) -> [Option<u32>; 2] {
        operands(way).map(|item| Some(self.unknowns[item?]).filter(|&place| place != OUTSIDE))
    }

    /// What `way` adds to the item before it.
    fn last_factor(&self, way: &Way<A>) -> A {
        match way {
            Way::Entry => A::one(),
            Way::Step(_, weight) => weight.clone(),
            Way::Call(_, entering, exit, returning) => {
                entering.times(&self.sums[*exit]).times(returning)
            }
        }
    }

    fn product(&self, way: &Way<A>) -> A {
        let factor = self.last_factor(way);
        operands(way)[0].map_or_else(A::one, |before| self.sums[before].times(&factor))
    }

    /// Each round takes the sums through callees as they stand, and solves the path problem that is left.
    fn rounds(&mut self, members: &[u32]) -> Result<(), Failure> {
        let mut exits: Vec<_> =
            self.ways_to(members).filter_map(|(_, way)| self.unknowns_of(way)[1]).collect();
        exits.sort_unstable();
        exits.dedup();
        let item = |place: u32| ItemId::from_u32(members[place as usize]);
        let mut moving = 0;
        for _ in
            0..(exits.len() + 1) * if A::ITERABLE { ROUNDS_IF_ITERABLE } else { ROUNDS_OTHERWISE }
        {
            let mut linear = Linear { edges: Vec::new(), constants: Vec::new() };
            for (to, way) in self.ways_to(members) {
                match self.unknowns_of(way)[0] {
                    Some(before) => linear.edges.push((before, to, self.last_factor(way))),
                    None => linear.constants.push((to, self.product(way))),
                }
            }
            let sums = self.solve_linear(linear, members)?;
            let moved = exits.iter().find(|&&exit| sums[exit as usize] != self.sums[item(exit)]);
            (0..).zip(sums).for_each(|(place, sum)| self.sums[item(place)] = sum);
            let Some(&moved) = moved else { return Ok(()) };
            moving = moved;
        }
        Err((item(moving), None))
    }

    /// Each step solves the equations as they are near the estimate, made linear.
    ///
    /// No way has more than two unknowns. So what the new estimate misses is exactly the ways with two, taken on
    /// the step alone. That needs no subtraction, which most algebras lack and which would cost floats their digits.
    fn newton(&mut self, members: &[u32]) -> Result<(), Failure> {
        let item = |place: u32| ItemId::from_u32(members[place as usize]);
        let mut missed = vec![A::zero(); members.len()];
        for (to, way) in
            self.ways_to(members).filter(|(_, way)| self.unknowns_of(way) == [None, None])
        {
            missed[to as usize] = missed[to as usize].plus(&self.product(way));
        }
        let mut is_last = false;
        for _ in 0..members.len() + NEWTON_STEPS_FOR_FLOATS {
            let constants =
                (0..).zip(std::mem::replace(&mut missed, vec![A::zero(); members.len()]));
            let linear = Linear { edges: self.derivative(members), constants: constants.collect() };
            let step = self.solve_linear(linear, members)?;
            (0..).zip(&step).for_each(|(place, gain)| {
                self.sums[item(place)] = self.sums[item(place)].plus(gain)
            });
            for (to, way) in self.ways_to(members) {
                if let (Way::Call(_, entering, _, returning), [Some(before), Some(exit)]) =
                    (way, self.unknowns_of(way))
                {
                    let term = step[before as usize].times(&step[exit as usize]);
                    missed[to as usize] =
                        missed[to as usize].plus(&term.times(entering).times(returning));
                }
            }
            let all = |is_near: fn(&A, &A) -> bool| {
                let sums = (0..).map(|place| &self.sums[item(place)]);
                missed.iter().zip(sums).all(|(missed, sum)| is_near(&sum.plus(missed), sum))
            };
            if is_last || all(A::eq) {
                return Ok(());
            }
            // One more step squares the error. At a critical point, further ones would follow the rounding past it.
            is_last = all(A::is_close_to);
        }
        Err((item(0), None))
    }

    /// How much each unknown adds to each other, at the estimate so far.
    fn derivative(&self, members: &[u32]) -> Vec<(u32, u32, A)> {
        let mut edges = Vec::new();
        for (to, way) in self.ways_to(members) {
            let [before, exit] = self.unknowns_of(way);
            edges.extend(before.map(|before| (before, to, self.last_factor(way))));
            if let (Way::Call(before, entering, _, returning), Some(exit)) = (way, exit) {
                edges.push((exit, to, self.sums[*before].times(entering).times(returning)));
            }
        }
        edges
    }

    fn solve_linear(
        &mut self,
        Linear { edges, constants }: Linear<A>,
        members: &[u32],
    ) -> Result<Vec<A>, Failure> {
        let failure = |error: paths::Error| {
            (ItemId::from_u32(members[error.vertex().unwrap_or(0) as usize]), Some(error))
        };
        let bytes = 2 * size_of_val(&*edges);
        self.meter
            .spend(edges.len() as u64, || bytes)
            .map_err(|exhausted| failure(exhausted.into()))?;
        let graph =
            Graph::from_edges(members.len(), edges.into_iter().filter(|edge| !edge.2.is_zero()));
        let (mut search, mut sums) = (self.solver.search(&graph), vec![A::zero(); members.len()]);
        let found = search.solve(constants.iter().cloned()).map_err(failure)?;
        found.for_each(|(place, sum)| sums[place as usize] = sum.clone());
        Ok(sums)
    }
}
