//! Dijkstra's algorithm, Bellman and Ford's, and worklist iteration.
//!
//! They improve the values edge by edge and add no edges, so they beat elimination on graphs
//! without structure. They are valid only in algebras that declare so. Each may give up, and the
//! solver then tries the next one, or elimination.

use std::collections::VecDeque;

use cflreach_fastset::internal::Meter;
use cflreach_semiring::{Algebra, Star, Value};

use crate::components::Components;
use crate::factorization::initial_vector;
use crate::radix_heap::RadixHeap;
use crate::{Budget, Exhausted, Graph, NONE};

/// How often iteration may scan the average vertex, if the algebra has no order to bound that.
const SCANS_PER_VERTEX: usize = 16;

/// How often sweeps may scan the average vertex. That is enough for the random graph of the
/// benchmark `paths`. On its deep acyclic graph they fail, which doubles the time.
const SCANS_IN_SWEEPS: usize = 10;

/// Dijkstra's algorithm. It gives up at the first edge that improves on the path before it.
pub(crate) fn dijkstra<A: Algebra, V: Value<A>>(
    graph: &Graph<A>,
    initial: &[(u32, V)],
    budget: &Budget,
) -> Result<Option<Vec<V>>, Exhausted> {
    if V::unreached().value_rank().is_none() {
        return Ok(None);
    }
    let mut meter = Meter::new(budget, "settling vertices");
    let mut values = initial_vector(graph.vertex_count(), initial.iter().cloned());
    let mut queue = RadixHeap::new();
    initial.iter().for_each(|(source, value)| queue.push(rank(value), *source));
    Ok(settle(graph, &mut values, &mut queue, &mut meter, |_| {})?.then_some(values))
}

#[inline]
pub(crate) fn rank<A: Algebra, V: Value<A>>(value: &V) -> u64 {
    value.value_rank().unwrap_or(u64::MAX)
}

/// The loop of [`dijkstra`], from the vertices in `queue`. It calls `met` with each vertex when that gets its
/// first value, and says whether it came to the end.
#[inline]
pub(crate) fn settle<A: Algebra, V: Value<A>>(
    graph: &Graph<A>,
    values: &mut [V],
    queue: &mut RadixHeap,
    meter: &mut Meter,
    mut met: impl FnMut(u32),
) -> Result<bool, Exhausted> {
    let unreached = rank(&V::unreached());
    while let Some((settled, tail)) = queue.pop() {
        let value = values[tail as usize].clone();
        if rank(&value) != settled {
            continue;
        }
        for (head, label) in graph.edges_from(tail) {
            let offer = value.apply(label);
            let (offered, known) = (rank(&offer), rank(&values[head as usize]));
            if offered < known {
                if offered < settled {
                    return Ok(false);
                } else if known == unreached {
                    met(head);
                }
                values[head as usize] = offer;
                queue.push(offered, head);
            }
        }
        meter.spend(1, || size_of_val(&*values) + queue.bytes())?;
    }
    Ok(true)
}

/// Bellman and Ford's algorithm, as sweeps over the vertices that have changed, in the order of
/// their numbers. That reads the edges in the order in which they lie in memory, and needs no
/// search first. It gives up unless the values settle within a few sweeps.
pub(crate) fn sweeps<A: Algebra, V: Value<A>>(
    graph: &Graph<A>,
    initial: &[(u32, V)],
    budget: &Budget,
) -> Result<Option<Vec<V>>, Exhausted> {
    if V::unreached().value_rank().is_none() {
        return Ok(None);
    }
    let mut meter = Meter::new(budget, "relaxing edges");
    let mut values = initial_vector(graph.vertex_count(), initial.iter().cloned());
    // A bit for each vertex that has changed since it was last scanned.
    let mut changed = vec![0_u64; values.len().div_ceil(64)];
    initial.iter().for_each(|(source, _)| changed[*source as usize / 64] |= 1 << (source % 64));

    // An edge counts too, so that scanning a hub again and again cannot take quadratic time.
    let mut allowance = SCANS_IN_SWEEPS * (graph.vertex_count() + graph.edge_count());
    while changed.iter().any(|&word| word != 0) {
        for index in 0..changed.len() {
            let mut work = 1;
            let mut not_passed = u64::MAX;
            while changed[index] & not_passed != 0 {
                let bit = (changed[index] & not_passed).trailing_zeros();
                changed[index] &= !(1 << bit);
                not_passed = u64::MAX << bit << 1;
                let tail = index as u32 * 64 + bit;
                let value = values[tail as usize].clone();
                for (head, label) in graph.edges_from(tail) {
                    let (head, old) = (head as usize, &mut values[head as usize]);
                    let joined = old.join(&value.apply(label));
                    changed[head / 64] |= u64::from(joined != *old) << (head % 64);
                    *old = joined;
                }
                work += 1 + graph.successors(tail).len();
            }
            meter.spend(work as u64, || size_of_val(&*values))?;
            let Some(rest) = allowance.checked_sub(work) else { return Ok(None) };
            allowance = rest;
        }
    }
    Ok(Some(values))
}

/// Worklist iteration, one strong component after another. On ranked values this is Bellman and
/// Ford's algorithm, and a cycle found to improve a value is taken to its limit by its star.
pub(crate) struct Iteration<'a, A, V> {
    graph: &'a Graph<A>,
    ranked: bool,
    /// The tail and number of the edge that last improved each vertex, within its component.
    parents: Vec<(u32, u32)>,
    /// For each vertex, where the walk up the parents began that last came by.
    visitors: Vec<u32>,
    queue: VecDeque<u32>,
    queued: Vec<bool>,
    pub(crate) values: Vec<V>,
    /// The vertices of the first improving cycle that was found.
    pub(crate) first_cycle: Option<Vec<u32>>,
}

impl<'a, A: Star, V: Value<A>> Iteration<'a, A, V> {
    /// `None` if the algebra does not declare iteration valid.
    pub(crate) fn new(graph: &'a Graph<A>, initial: &[(u32, V)]) -> Option<Self> {
        let (ranked, count) = (V::unreached().value_rank().is_some(), graph.vertex_count());
        (ranked || A::ITERABLE).then(|| Self {
            graph,
            ranked,
            parents: vec![(NONE, NONE); count],
            visitors: vec![NONE; count],
            queue: VecDeque::new(),
            queued: vec![false; count],
            values: initial_vector(count, initial.iter().cloned()),
            first_cycle: None,
        })
    }

    /// Whether the values reached their fixed point.
    pub(crate) fn run(&mut self, sources: &[u32], budget: &Budget) -> Result<bool, Exhausted> {
        let mut meter = Meter::new(budget, "relaxing edges");
        let bytes = size_of_val(&*self.values) + 2 * size_of_val(&*self.parents);
        let components = Components::new(self.graph, sources);
        for members in components.iter() {
            for &vertex in members {
                if !self.values[vertex as usize].is_unreached() {
                    self.enqueue(vertex);
                }
            }
            let rounds = if self.ranked { 2 * members.len() + 2 } else { SCANS_PER_VERTEX };
            for _ in 0..rounds {
                for _ in members {
                    let Some(tail) = self.queue.pop_front() else { break };
                    self.scan(tail, &components);
                    meter.spend(1, || bytes)?;
                }
                if self.queue.is_empty() || (self.ranked && !self.close_cycles(members)) {
                    break;
                }
            }
            if !self.queue.is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn enqueue(&mut self, vertex: u32) {
        if !std::mem::replace(&mut self.queued[vertex as usize], true) {
            self.queue.push_back(vertex);
        }
    }

    fn scan(&mut self, tail: u32, components: &Components) {
        self.queued[tail as usize] = false;
        let value = self.values[tail as usize].clone();
        for (edge, head) in self.graph.numbered_edges_from(tail) {
            let joined = self.values[head as usize].join(&value.apply(&self.graph.labels()[edge]));
            if joined != self.values[head as usize] {
                self.values[head as usize] = joined;
                if components.are_together(tail, head) {
                    self.parents[head as usize] = (tail, edge as u32);
                    self.enqueue(head);
                }
            }
        }
    }

    /// Takes each cycle of parents to its limit. Returns false if one of them improves nothing,
    /// which means that rounding alone keeps the values moving.
    fn close_cycles(&mut self, members: &[u32]) -> bool {
        members.iter().for_each(|&vertex| self.visitors[vertex as usize] = NONE);
        members.iter().all(|&start| {
            let mut vertex = start;
            while vertex != NONE && self.visitors[vertex as usize] == NONE {
                self.visitors[vertex as usize] = start;
                vertex = self.parents[vertex as usize].0;
            }
            vertex == NONE || self.visitors[vertex as usize] != start || self.close_cycle(vertex)
        })
    }

    fn close_cycle(&mut self, start: u32) -> bool {
        let (mut cycle, mut product) = (Vec::new(), A::one());
        while cycle.last() != Some(&start) {
            let (tail, edge) = self.parents[*cycle.last().unwrap_or(&start) as usize];
            product = self.graph.labels()[edge as usize].times(&product);
            cycle.push(tail);
        }
        let Some(star) = product.star().ok().filter(|star| *star != A::one()) else { return false };
        self.values[start as usize] = self.values[start as usize].apply(&star);
        self.parents[start as usize] = (NONE, NONE);
        self.enqueue(start);
        cycle.reverse();
        self.first_cycle.get_or_insert(cycle);
        true
    }
}
