//! A Markov chain's steady state in floating point.

use super::compensated::sum;
use super::real::Real;
use super::wide::Wide;
use super::{Approximation, Block, Estimate, Leak, Sum, product, solve};
use crate::chain::{ClosedClasses, with_shares};
use crate::{Budget, Error, Graph, Method};

pub(crate) fn stationary(
    chain: &Graph<f64>,
    initial: &[(u32, f64)],
    method: Method,
    budget: &Budget,
) -> Result<Estimate, Error> {
    let share = |weight: &f64, total: &f64| Some(weight / total).filter(|&share| share > 0.0);
    let chain = with_shares(chain, |v| sum(chain.edges_from(v).map(|edge| *edge.1)), share);
    let starts = Vec::from_iter(initial.iter().filter(|it| it.1 > 0.0).map(|it| it.0));
    let classes = ClosedClasses::new(&chain, &starts)?;
    let visits = |graph: &_, initial: &[_]| solve(graph, initial, Sum::Series, method, budget);
    let arrivals = classes.approach().map(|approach| visits(&approach, initial)).transpose()?;
    let closed = classes.members.iter().flatten().copied();
    let arrived = arrivals.as_ref().map(|arrivals| (arrivals, arrivals.total(closed)));

    let mut found = Approximation::exact(vec![0.0; chain.vertex_count()]);
    let mut iterated = arrivals.as_ref().map_or(0, Estimate::iterated_count);
    for (members, trip) in classes.round_trips() {
        let (chance, chance_error) = arrived.map_or((1.0, 0.0), |(arrivals, whole)| {
            quotient(arrivals.total(members.iter().copied()), whole)
        });
        let states = 0..members.len() as u32;
        let mut on_trip = visits(&trip, &[(0, 1.0)])?;
        if !on_trip.total(states.clone()).0.is_finite() {
            let shares = Approximation::exact(shares_of_long_trip(trip.clone(), budget)?);
            on_trip = Estimate::new(&trip, &[], shares, 0);
        }
        iterated += on_trip.iterated_count();
        let length = on_trip.total(states.clone());
        for (place, &state) in states.zip(members) {
            let (share, share_error) = quotient(on_trip.total([place].into_iter()), length);
            found.values[state as usize] = chance * share;
            found.errors[state as usize] =
                product(chance + chance_error, share_error) + product(chance_error, share);
        }
    }
    // A state without edges keeps what it has.
    let kept = chain.vertices().filter(|&state| chain.successors(state).is_empty());
    let kept = Vec::from_iter(kept.map(|state| (state, found.values[state as usize])));
    Ok(Estimate::new(&chain, &kept, found, iterated))
}

/// Of two numbers that are not negative, each with a bound on its error.
fn quotient((part, part_error): (f64, f64), (whole, whole_error): (f64, f64)) -> (f64, f64) {
    let share = part / whole;
    (share, (part_error + product(share, whole_error)) / (whole - whole_error).max(0.0))
}

/// The visits on a round trip from a state so rare that they overflow, as shares of their sum.
fn shares_of_long_trip(trip: Graph<f64>, budget: &Budget) -> Result<Vec<f64>, Error> {
    let block = Block {
        leaks: trip.vertices().map(|v| Leak::of(trip.edges_from(v), |_| true)).collect(),
        graph: trip,
        inflow: Approximation::exact(Vec::new()),
        sum: Sum::Series,
        budget,
    };
    let visits = block.eliminate::<Wide>(None)?.single_source(0);
    let length = visits.iter().fold(Wide::from_float(0.0), |sum, &visits| sum + visits);
    let scale = length.reciprocal().expect("the first state is visited");
    Ok(visits.into_iter().map(|visits| (visits * scale).to_float()).collect())
}
