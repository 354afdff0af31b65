//! x = xA + c in floating point: Markov chains and linear systems.
//!
//! The general methods know only an algebra's operations. With numbers, two more things can be
//! done: a pivot can be found without subtraction, and a solution can be approached by iteration.
//!
//! The graph is solved one *block* at a time, in topological order. A block is a strong component,
//! and its *inflow* is its part of c plus what the edges from earlier blocks bring.

mod block;
#[cfg(feature = "iterative")]
mod choice;
mod compensated;
mod direct;
mod estimate;
#[cfg(feature = "iterative")]
mod iterative;
mod leak;
mod real;
mod shaken;
mod stationary;
mod wide;

use cflreach_fastset::internal::Meter;

use self::block::Block;
use self::compensated::Compensated;
pub use self::estimate::Estimate;
use self::leak::Leak;
pub(crate) use self::stationary::stationary;
use crate::components::Components;
use crate::graph::Places;
use crate::{Budget, Error, Graph, Method};

/// What x = xA + c is taken to mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sum {
    /// x = c + cA + cA² + …, where nothing is negative and a sum that diverges is ∞.
    Series,
    /// x solves the equations.
    Equations,
}

/// A number for each vertex of a block, and a bound on the error that iteration has left in each.
/// The bound is ∞ if none is known.
#[derive(Clone)]
struct Approximation {
    values: Vec<f64>,
    errors: Vec<f64>,
}

impl Approximation {
    fn exact(values: Vec<f64>) -> Self {
        Self { errors: vec![0.0; values.len()], values }
    }
}

pub(crate) fn solve(
    graph: &Graph<f64>,
    initial: &[(u32, f64)],
    sum: Sum,
    method: Method,
    budget: &Budget,
) -> Result<Estimate, Error> {
    // An edge of weight 0 is no path, and must not hold a component together.
    if graph.labels().contains(&0.0) {
        return solve(&graph.filter(|_, _, &weight| weight != 0.0), initial, sum, method, budget);
    }
    let count = graph.vertex_count();
    let mut sweep = Sweep {
        graph,
        sum,
        method,
        budget,
        places: Places::new(count),
        inflows: vec![Compensated::default(); count],
        found: Approximation::exact(vec![0.0; count]),
        iterated: 0,
    };
    initial.iter().for_each(|&(source, value)| sweep.inflows[source as usize].add(value));
    let sources: Vec<_> = initial.iter().filter(|(_, c)| *c != 0.0).map(|&(v, _)| v).collect();
    let components = Components::new(graph, &sources);

    if method == Method::Eliminate && sum == Sum::Equations {
        sweep.solve_block(&components.iter().flatten().copied().collect::<Vec<_>>(), |_| true)?;
    } else {
        let mut meter = Meter::new(budget, "solving components");
        for members in components.iter() {
            meter.spend(members.len() as u64, || size_of_val(&*sweep.inflows) * 2)?;
            sweep.solve_block(members, |head| components.are_together(members[0], head))?;
        }
    }
    Ok(Estimate::new(graph, initial, sweep.found, sweep.iterated))
}

/// The pass over the blocks.
struct Sweep<'a> {
    graph: &'a Graph<f64>,
    sum: Sum,
    method: Method,
    budget: &'a Budget,
    places: Places,
    inflows: Vec<Compensated>,
    /// The answer in the blocks that are done. In the others, `errors` are those of the inflows.
    found: Approximation,
    /// How many vertices were in blocks that iteration solved.
    iterated: usize,
}

impl Sweep<'_> {
    /// Finds the values of `members`, and adds what they pass on to the inflows of later blocks.
    fn solve_block(
        &mut self,
        members: &[u32],
        is_member: impl Fn(u32) -> bool,
    ) -> Result<(), Error> {
        match *members {
            [vertex] => self.solve_alone(vertex)?,
            _ => {
                self.solve_together(members, &is_member).map_err(|error| error.renamed(members))?
            }
        }
        for &tail in members {
            if self.found.values[tail as usize].is_infinite() {
                // That the sum diverges does not depend on how much flows in.
                self.found.errors[tail as usize] = 0.0;
            }
            let (value, error) =
                (self.found.values[tail as usize], self.found.errors[tail as usize]);
            for (head, &weight) in self.graph.edges_from(tail).filter(|edge| !is_member(edge.0)) {
                self.inflows[head as usize].add(product(value, weight));
                self.found.errors[head as usize] += product(error, weight.abs());
            }
        }
        Ok(())
    }

    /// Most blocks are single vertices, which need no graph of their own.
    fn solve_alone(&mut self, vertex: u32) -> Result<(), Error> {
        let mut star = 1.0;
        if self.graph.successors(vertex).contains(&vertex) {
            let edges = || self.graph.edges_from(vertex);
            let loops = edges().filter(|edge| edge.0 == vertex).map(|edge| edge.1).sum();
            let leak = Leak::of(edges(), |head| head == vertex);
            star = match direct::star(loops, 0.0, leak, self.sum) {
                Ok(star) => star,
                Err(_) if self.sum == Sum::Series => f64::INFINITY,
                Err(_) => return Err(Error::singular(vertex)),
            };
        }
        let place = vertex as usize;
        self.found.values[place] = product(self.inflows[place].get(), star);
        self.found.errors[place] = product(self.found.errors[place], star.abs());
        Ok(())
    }

    fn solve_together(
        &mut self,
        members: &[u32],
        is_member: impl Fn(u32) -> bool,
    ) -> Result<(), Error> {
        let graph = self.graph;
        let block = Block {
            graph: self.places.subgraph(graph, |edge| graph.labels()[edge], members),
            leaks: members.iter().map(|&v| Leak::of(graph.edges_from(v), &is_member)).collect(),
            inflow: Approximation {
                values: members.iter().map(|&v| self.inflows[v as usize].get()).collect(),
                errors: members.iter().map(|&v| self.found.errors[v as usize]).collect(),
            },
            sum: self.sum,
            budget: self.budget,
        };
        let (found, is_iterated) = block.solve(self.method)?;
        self.iterated += if is_iterated { members.len() } else { 0 };
        for (place, &vertex) in members.iter().enumerate() {
            self.found.values[vertex as usize] = found.values[place];
            self.found.errors[vertex as usize] = found.errors[place];
        }
        Ok(())
    }
}

/// `a * b`, where 0 × ∞ is 0.
fn product(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { 0.0 } else { a * b }
}
