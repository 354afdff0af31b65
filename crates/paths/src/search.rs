//! Many problems on one graph, each of which pays only for what it reaches.

use std::any::Any;

use cflreach_fastset::internal::Meter;
use cflreach_semiring::{NonNegative, Star};

use crate::graph::Places;
use crate::radix_heap::RadixHeap;
use crate::relax::{rank, settle};
use crate::{Error, Graph, Solver};

/// Solves one source after another, and keeps its tables between them. So a source costs only the part of the
/// graph that it reaches, which makes this the way to all pairs of a sparse graph. Give each thread its own.
///
/// It runs Dijkstra's algorithm if no label forbids that, [`Solver::visits`] for [`NonNegative`], and else
/// [`Solver::solve`].
///
/// ```
/// use cflreach_paths::{Graph, Solver, semiring::Distance};
///
/// let graph = Graph::from_edges(3, [(0, 1, 4), (1, 2, 3)]).map(|&length| Distance::new(length));
/// let mut search = Solver::new().search(&graph);
/// assert_eq!(search.reached_from(1)?.map(|(to, sum)| (to, sum.get())).max(), Some((2, Some(3))));
/// # Ok::<(), cflreach_paths::Error>(())
/// ```
#[derive(Debug)]
pub struct Search<'g, A> {
    graph: &'g Graph<A>,
    solver: Solver,
    meter: Meter,
    /// Whether the algebra has ranks, and no label has been seen to improve on the path before it.
    is_ordered: bool,
    /// 0 outside of `reached`.
    values: Vec<A>,
    reached: Vec<u32>,
    queue: RadixHeap,
    places: Option<Places>,
}

impl Solver {
    /// Tables for solving many sources of `graph`, which take O(n) time to make.
    pub fn search<'g, A: Star + 'static>(&self, graph: &'g Graph<A>) -> Search<'g, A> {
        Search {
            graph,
            solver: self.clone(),
            meter: Meter::new(self.budget(), "settling vertices"),
            is_ordered: A::one().rank().is_some(),
            values: vec![A::zero(); graph.vertex_count()],
            reached: Vec::new(),
            queue: RadixHeap::new(),
            places: None,
        }
    }
}

impl<'g, A: Star + 'static> Search<'g, A> {
    /// Each vertex whose sum of the paths from `source` is not 0, with that sum, in no set order.
    ///
    /// # Errors
    /// A star does not exist, iteration left a value inaccurate, or the budget ran out.
    ///
    /// # Panics
    /// The vertex is out of range.
    pub fn reached_from(&mut self, source: u32) -> Result<impl Iterator<Item = (u32, &A)>, Error> {
        self.solve(std::iter::once((source, A::one())))
    }

    /// The same for paths that begin at several vertices, each with a value: the solution of x = xA + c.
    ///
    /// # Errors
    /// As for [`reached_from`](Self::reached_from).
    pub fn solve<I: Iterator<Item = (u32, A)> + Clone>(
        &mut self,
        initial: I,
    ) -> Result<impl Iterator<Item = (u32, &A)> + use<'_, 'g, A, I>, Error> {
        if self.is_ordered {
            self.begin(initial.clone());
            let Self { graph, values, reached, queue, meter, .. } = self;
            queue.clear();
            reached.iter().for_each(|&source| queue.push(rank(&values[source as usize]), source));
            self.is_ordered = settle(graph, values, queue, meter, |vertex| reached.push(vertex))?;
        }
        if !self.is_ordered {
            self.begin(initial);
            self.solve_reached_part()?;
        }
        let sums = self.reached.iter().map(|&vertex| (vertex, &self.values[vertex as usize]));
        Ok(sums.filter(|(_, sum)| !sum.is_zero()))
    }

    fn begin(&mut self, initial: impl Iterator<Item = (u32, A)>) {
        self.reached.drain(..).for_each(|vertex| self.values[vertex as usize] = A::zero());
        for (source, value) in initial {
            let known = &mut self.values[source as usize];
            *known = known.plus(&value);
            self.reached.push(source);
        }
        self.reached.retain(|&source| !self.values[source as usize].is_zero());
        self.reached.sort_unstable();
        self.reached.dedup();
    }

    fn solve_reached_part(&mut self) -> Result<(), Error> {
        let (graph, sources) = (self.graph, self.reached.clone());
        let places = self.places.get_or_insert_with(|| Places::new(graph.vertex_count()));
        places.add_reached(graph, &mut self.reached);
        let part = places.subgraph(graph, |edge| graph.labels()[edge].clone(), &self.reached);
        self.meter.spend(self.reached.len() as u64, || size_of_val(&*self.values))?;
        let initial = (0..).zip(sources.iter().map(|&source| self.values[source as usize].clone()));
        let sums =
            sums(&self.solver, &part, initial).map_err(|error| error.renamed(&self.reached))?;
        self.reached.iter().zip(sums).for_each(|(&vertex, sum)| self.values[vertex as usize] = sum);
        Ok(())
    }
}

fn sums<A: Star + 'static>(
    solver: &Solver,
    graph: &Graph<A>,
    initial: impl Iterator<Item = (u32, A)>,
) -> Result<Vec<A>, Error> {
    let Some(numbers) = (graph as &dyn Any).downcast_ref::<Graph<NonNegative>>() else {
        return solver.solve(graph, initial);
    };
    let initial = initial.map(|(source, value)| (source, cast::<A, NonNegative>(&value).get()));
    let estimate = solver.visits(numbers, initial)?;
    if let Some(vertex) = graph.vertices().find(|&vertex| !estimate.is_accurate(vertex)) {
        return Err(Error::inaccurate(vertex));
    }
    Ok(estimate.values().iter().map(|&sum| cast(&NonNegative::new(sum.max(0.0)))).collect())
}

fn cast<T: 'static, Same: Clone + 'static>(value: &T) -> Same {
    (value as &dyn Any).downcast_ref::<Same>().expect("the types are the same").clone()
}
