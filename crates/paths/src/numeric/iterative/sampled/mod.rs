//! Elimination that keeps a random sample of its fill, for systems without negative entries.
//!
//! Exact elimination joins each of a pivot's p entering edges to each of its q leaving edges. Here
//! a sample has only about p + q edges, so the graph hardly grows. They are chosen so that each
//! neighbour sends and receives the same flow as before, and leaks are passed on exactly. So even
//! the rarest way out of a part of a chain keeps its probability. The idea of sampling the fill is
//! due to Kyng and Sachdeva (2016), who use it on undirected graphs.
//!
//! Flows depend on the solution, so they are taken from a guess. If the guess is the solution,
//! the sampled system has that solution too. So each elimination gives a better guess for the next.

mod fill;
mod remainder;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;

use cflreach_fastset::internal::Meter;

use self::fill::Fill;
use self::remainder::Remainder;
use super::Rough;
use super::precision::{Precise, Precision};
use super::preconditioner::Preconditioner;
use super::refinement::largest;
use super::sweeps::Sweeps;
use super::system::System;
use crate::radix_heap::RadixHeap;
use crate::{Budget, Exhausted, Graph, NONE};

/// The sweeps that smooth each guess. On a grid with a strong drift, the guess took 16 eliminations
/// to settle with 4 sweeps, and 8 with 20, which take about as long as an elimination.
const SWEEPS: usize = 16;

/// The guess has settled once no value changes by more than this factor.
const SETTLED: f64 = 3.0;

/// Grids without drift take 2 eliminations, and those whose values span 100 powers of ten up to 20.
const MOST_ELIMINATIONS: usize = 40;

/// Eliminates again and again, until the guess settles. `None` if it does not.
pub(super) fn settle(
    system: &System,
    c: &[f64],
    mut guess: Vec<f64>,
    budget: &Budget,
) -> Result<Option<Rough>, Exhausted> {
    // A fixed seed gives the same answer on every run.
    let mut random = Rng::with_seed(1);
    let sweeps = Sweeps::new(system, budget);
    let exits = likeliest_exits(system);
    let magnitudes: Vec<_> = c.iter().map(|entry| entry.abs()).collect();
    sweeps.smooth(&mut guess, c, SWEEPS)?;
    for _ in 0..MOST_ELIMINATIONS {
        let Some(preconditioner) = eliminate(system, &guess, exits.clone(), &mut random, budget)?
        else {
            return Ok(None);
        };
        let mut better = preconditioner.guess(&magnitudes);
        sweeps.smooth(&mut better, c, SWEEPS)?;
        let change =
            largest(better.iter().zip(&guess).map(|(new, old)| (new / old).max(old / new)));
        guess = better;
        if change <= SETTLED {
            return Ok(Some(Rough { preconditioner, guess }));
        }
        if guess.iter().any(|value| !value.is_finite()) {
            break;
        }
    }
    Ok(None)
}

/// For each vertex its *exit*: the next vertex on the likeliest way to a leak, or `NONE` if that is
/// its own leak. No sample drops the edge to an exit, so none can shut a set of vertices in.
fn likeliest_exits(system: &System) -> Vec<u32> {
    // Dijkstra's algorithm, on logarithms of probabilities in sixteenths.
    let length =
        |tail: u32, weight: f64| (16.0 * (system.diagonal[tail as usize].0 / weight).ln()) as u32;
    let entering = system.edges.reversed();
    let mut exits = vec![NONE; system.len()];
    let mut distances = vec![u64::MAX; system.len()];
    let mut queue = RadixHeap::new();
    for (vertex, &leak) in (0..).zip(&system.leaks).filter(|&(_, &leak)| leak > 0.0) {
        distances[vertex as usize] = length(vertex, leak).into();
        queue.push(distances[vertex as usize], vertex);
    }
    while let Some((distance, head)) = queue.pop() {
        if distance != distances[head as usize] {
            continue;
        }
        for (tail, &weight) in entering.edges_from(head) {
            let offer = distance + u64::from(length(tail, weight));
            if offer < distances[tail as usize] {
                (distances[tail as usize], exits[tail as usize]) = (offer, head);
                queue.push(offer, tail);
            }
        }
    }
    exits
}

/// Takes vertices of low degree first. `None` if a pivot is not positive.
fn eliminate(
    system: &System,
    guess: &[f64],
    mut exits: Vec<u32>,
    random: &mut Rng,
    budget: &Budget,
) -> Result<Option<Preconditioner>, Exhausted> {
    let mut meter = Meter::new(budget, "sampling the fill");
    let mut rest = Remainder::new(system);
    let mut leaks = system.leaks.clone();
    let room = || Graph::with_capacity(system.len(), system.edges.edge_count());
    let mut record =
        Preconditioner { order: Vec::new(), stars: Vec::new(), leaving: room(), entering: room() };
    let mut queue: BinaryHeap<_> =
        system.edges.vertices().map(|v| Reverse((rest.degree(v), random.u32(..), v))).collect();

    while let Some(Reverse((degree, lot, pivot))) = queue.pop() {
        if rest.degree(pivot) > degree {
            queue.push(Reverse((rest.degree(pivot), lot, pivot)));
            continue;
        }
        let [mut entering, leaving] = rest.remove(pivot);
        let leak = leaks[pivot as usize];
        let weights = leaving.iter().map(|&(_, weight)| Precise::of(weight));
        let star = weights.fold(Precise::of(leak), Precise::add_accurate).recip();
        if !(star.0 > 0.0 && star.0.is_finite()) {
            return Ok(None);
        }
        record.order.push(pivot);
        record.stars.push(star);
        for (graph, edges) in [(&mut record.entering, &entering), (&mut record.leaving, &leaving)] {
            edges.iter().for_each(|&(other, weight)| graph.push_edge(other, weight));
            graph.finish_vertex();
        }

        for (tail, weight) in &mut entering {
            *weight *= star.0;
            leaks[*tail as usize] += *weight * leak;
        }
        let exit = exits[pivot as usize];
        let needs_exit = |tail: u32| exits[tail as usize] == pivot;
        let samples = affordable_samples(system, record.order.len(), rest.edge_count());
        Fill { entering, leaving, guess, samples }.add_to(&mut rest, exit, needs_exit, random);
        for &tail in record.entering.successors(record.order.len() as u32 - 1) {
            if exits[tail as usize] == pivot {
                exits[tail as usize] = exit;
            }
        }
        // The remainder's lists hold each edge twice, with room to grow.
        meter.spend(1 + u64::from(degree), || system.working_bytes() + 3 * record.bytes())?;
    }
    Ok(Some(record))
}

/// The last pivots decide the values of whole regions, and by then there is often room for more
/// than one sample. With only one, the guess never settled on a band of width 100. The edges
/// allowed shrink slowly enough for that, and fast enough to add only O(m) to the whole work.
fn affordable_samples(system: &System, eliminated: usize, edges_left: usize) -> usize {
    let share_left = 1.0 - eliminated as f64 / system.len() as f64;
    let edges_allowed = 2.0 * system.edges.edge_count() as f64 * share_left.cbrt();
    (edges_allowed as usize / (edges_left + 1)).max(1)
}
