//! Gaussian elimination that chooses an equation for each unknown, which only a field allows.
//!
//! The other methods take a vertex's value from its own equation, and so fail where the cycles
//! through it weigh exactly 1. Here any equation that holds the unknown may serve.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use cflreach_fastset::internal::Meter;
use cflreach_semiring::DivisionRing;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::components::Components;
use crate::factorization::initial_vector;
use crate::graph::Places;
use crate::{Budget, Error, Graph};

/// A pivot is at least this share of its unknown's largest coefficient. A lower share leaves more
/// freedom to keep the equations sparse, and lets the coefficients grow faster.
const LEAST_PIVOT_SHARE: f64 = 0.25;

/// What elimination needs of a number.
pub(crate) trait Coefficient: Clone {
    fn whole(number: bool) -> Self;
    /// `self − a × b`.
    fn minus_product(&self, a: &Self, b: &Self) -> Self;
    /// `self` times the inverse of `divisor` on the left, or else on the right.
    fn divided(&self, divisor: &Self, is_on_left: bool) -> Self;
    /// How well it serves as a pivot. It is 0 for 0 and nothing else.
    fn size(&self) -> f64;
}

/// A number without rounding, so that any but 0 is as good a pivot as any other.
#[derive(Clone)]
struct Exact<A>(A);

impl<A: DivisionRing> Coefficient for Exact<A> {
    fn whole(number: bool) -> Self {
        Self(if number { A::one() } else { A::zero() })
    }

    fn minus_product(&self, a: &Self, b: &Self) -> Self {
        Self(self.0.plus(&a.0.times(&b.0).negated()))
    }

    fn divided(&self, divisor: &Self, is_on_left: bool) -> Self {
        let inverse = divisor.0.inverse().expect("a pivot is not 0");
        Self(if is_on_left { inverse.times(&self.0) } else { self.0.times(&inverse) })
    }

    fn size(&self) -> f64 {
        f64::from(!self.0.is_zero())
    }
}

/// x = xA + c on the part of `graph` that c reaches, one strong component after another.
pub(crate) fn solve_exactly<A: DivisionRing>(
    graph: &Graph<A>,
    initial: Vec<(u32, A)>,
    budget: &Budget,
) -> Result<Vec<A>, Error> {
    let graph = graph.filter(|_, _, label| !label.is_zero());
    let sources = Vec::from_iter(initial.iter().filter(|it| !it.1.is_zero()).map(|it| it.0));
    let components = Components::new(&graph, &sources);
    let mut values = initial_vector::<A, A>(graph.vertex_count(), initial);
    let (mut places, mut meter) = (Places::new(values.len()), Meter::new(budget, PHASE));
    for members in components.iter() {
        let block = places.subgraph(&graph, |edge| Exact(graph.labels()[edge].clone()), members);
        let inflow = members.iter().map(|&vertex| Exact(values[vertex as usize].clone())).collect();
        let found = solve(&block, inflow, &mut meter).map_err(|error| error.renamed(members))?;
        for (&tail, Exact(value)) in members.iter().zip(found) {
            for (head, label) in graph.edges_from(tail) {
                if !components.are_together(tail, head) {
                    values[head as usize] = values[head as usize].plus(&value.times(label));
                }
            }
            values[tail as usize] = value;
        }
    }
    Ok(values)
}

pub(crate) const PHASE: &str = "eliminating with pivots";

/// The one x with x = xA + `constants`. The error names an unknown that no equation is left for.
pub(crate) fn solve<T: Coefficient>(
    graph: &Graph<T>,
    constants: Vec<T>,
    meter: &mut Meter,
) -> Result<Vec<T>, Error> {
    let mut system = System::new(graph, constants);
    // The unknown that the fewest equations hold goes next, which keeps them sparse.
    let by_holders = |system: &System<T>, v: u32| Reverse((system.holders[v as usize].len(), v));
    let mut waiting = BinaryHeap::from_iter(graph.vertices().map(|v| by_holders(&system, v)));
    let mut is_done = vec![false; graph.vertex_count()];
    let mut pivots = Vec::with_capacity(is_done.len());
    while let Some(entry @ Reverse((_, unknown))) = waiting.pop() {
        if is_done[unknown as usize] || entry != by_holders(&system, unknown) {
            continue;
        }
        is_done[unknown as usize] = true;
        let equation = system.best_equation(unknown).ok_or(Error::singular(unknown))?;
        system.eliminate(unknown, equation, meter)?;
        let changed = system.terms[equation as usize].keys();
        waiting.extend(changed.map(|&other| by_holders(&system, other)));
        pivots.push((unknown, equation as usize));
    }

    let mut values = vec![T::whole(false); pivots.len()];
    for &(unknown, equation) in pivots.iter().rev() {
        let terms = &system.terms[equation];
        let known = terms.iter().filter(|term| *term.0 != unknown);
        let rest = known.fold(system.constants[equation].clone(), |rest, (&other, coefficient)| {
            rest.minus_product(&values[other as usize], coefficient)
        });
        values[unknown as usize] = rest.divided(&terms[&unknown], false);
    }
    Ok(values)
}

/// x(1 − A) = c, with an equation for each vertex. Unknowns stand left of their coefficients.
struct System<T> {
    /// For each equation, the coefficients that are not 0, by their unknown.
    terms: Vec<FxHashMap<u32, T>>,
    constants: Vec<T>,
    /// For each unknown, the equations that hold it and have not yet served for a pivot.
    holders: Vec<FxHashSet<u32>>,
    term_count: usize,
}

impl<T: Coefficient> System<T> {
    fn new(graph: &Graph<T>, constants: Vec<T>) -> Self {
        let one = T::whole(true);
        let mut system = Self {
            terms: graph.vertices().map(|v| FxHashMap::from_iter([(v, one.clone())])).collect(),
            holders: graph.vertices().map(|v| FxHashSet::from_iter([v])).collect(),
            term_count: constants.len(),
            constants,
        };
        graph.edges().for_each(|(tail, head, label)| system.subtract(head, tail, label, &one));
        system
    }

    /// Takes `a × b` from one coefficient.
    fn subtract(&mut self, equation: u32, unknown: u32, a: &T, b: &T) {
        let terms = &mut self.terms[equation as usize];
        let coefficient = terms.entry(unknown).or_insert_with(|| {
            self.holders[unknown as usize].insert(equation);
            self.term_count += 1;
            T::whole(false)
        });
        *coefficient = coefficient.minus_product(a, b);
        if coefficient.size() == 0.0 {
            terms.remove(&unknown);
            self.holders[unknown as usize].remove(&equation);
        }
    }

    /// The shortest equation in which `unknown` has a large coefficient.
    fn best_equation(&self, unknown: u32) -> Option<u32> {
        let holders = || self.holders[unknown as usize].iter().copied();
        let size = |equation: u32| self.terms[equation as usize][&unknown].size();
        let least = holders().map(size).fold(0.0, f64::max) * LEAST_PIVOT_SHARE;
        holders()
            .filter(|&equation| size(equation) >= least)
            .min_by_key(|&equation| (self.terms[equation as usize].len(), equation))
    }

    /// Takes `unknown` out of all other equations that are left.
    fn eliminate(&mut self, unknown: u32, equation: u32, meter: &mut Meter) -> Result<(), Error> {
        let terms = std::mem::take(&mut self.terms[equation as usize]);
        for &held in terms.keys() {
            self.holders[held as usize].remove(&equation);
        }
        let constant = self.constants[equation as usize].clone();
        for other in std::mem::take(&mut self.holders[unknown as usize]) {
            // Hash tables are half empty, and a term stands in two.
            meter.spend(terms.len() as u64, || 2 * self.term_count * (size_of::<T>() + 12))?;
            let coefficient = self.terms[other as usize].remove(&unknown).expect("it is a holder");
            let factor = coefficient.divided(&terms[&unknown], true);
            for (&held, coefficient) in terms.iter().filter(|term| *term.0 != unknown) {
                self.subtract(other, held, coefficient, &factor);
            }
            let rest = &mut self.constants[other as usize];
            *rest = rest.minus_product(&constant, &factor);
        }
        self.terms[equation as usize] = terms;
        Ok(())
    }
}
