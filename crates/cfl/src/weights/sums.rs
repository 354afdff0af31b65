//! The sums of a query, source by source.

use cflreach_fastset::Budget;
use cflreach_summarize::Context;
use cflreach_summarize::weighted::WeightedSummaries;
use cflreach_summarize::weighted::paths::{self, Search};
use cflreach_summarize::weighted::semiring::StarSemiring;
use cflreach_support::threads;
use cflreach_tc::Groups;

use super::SumError;
use super::edges::WeightedProduct;
use crate::Graph;
use crate::request::{Request, is_among, with_room_to_grow};

/// A search from each target is chosen if there are this many times fewer targets than sources. It costs as much
/// as one from a source, but its whole answer must be held.
const FEWER_TARGETS: usize = 4;
/// A row with more than one in this many of all vertices is put in order by a pass over them.
const DENSE_ROW: usize = 32;

/// Targets, each with its sum.
type Row<A> = Vec<(u32, A)>;

/// For each pair of a query, the sum over its accepted paths. [`Query::sums`](crate::Query::sums) has an example.
///
/// The sums through calls are known. A source's own are found when they are asked for, so all pairs can be read in
/// the memory of one row.
#[derive(Clone, Debug)]
pub struct Sums<A> {
    /// The vertex of the plain graph at which a source begins is its place here.
    sources: Vec<u32>,
    summaries: WeightedSummaries<A>,
    /// For each vertex of the plain graph, the vertex that it stands for, and whether a pair ends there.
    ends: Vec<(u32, bool)>,
    /// All rows, in step with `sources`, if they were found from the targets.
    rows: Option<Vec<Row<A>>>,
    vertex_count: usize,
    is_distinct: bool,
    budget: Budget,
}

impl<A: StarSemiring + 'static> Sums<A> {
    pub(super) fn new(
        product: &mut dyn WeightedProduct<Weight = A>,
        graph: &Graph,
        request: &Request,
    ) -> Result<Self, SumError> {
        let sources = match &request.sources {
            Some(sources) => Vec::from_iter(sources.iter()),
            None => Vec::from_iter(graph.vertices()),
        };
        let roots = Vec::from_iter(sources.iter().map(|&source| product.root(source)));
        let solver =
            cflreach_summarize::Solver::new().with_budget(with_room_to_grow(&request.budget));
        let summaries =
            solver.summarize_weighted(product, &roots, Context::Same).map_err(|error| {
                let ends =
                    error.unsettled().map(|(from, to)| (product.vertex(from), product.vertex(to)));
                match ends {
                    Some((from, to)) => SumError::between(from, to),
                    None => error.exhausted().expect("a product is well formed").into(),
                }
            })?;
        let ends = Vec::from_iter(summaries.nodes().iter().map(|&node| {
            let vertex = product.vertex(node);
            (vertex, product.accepts(node) && is_among(request.targets.as_ref(), vertex))
        }));
        let held = summaries.graph().edge_count() * (4 + size_of::<A>()) + 3 * size_of_val(&*ends);
        let mut sums = Self {
            sources,
            summaries,
            ends,
            rows: None,
            vertex_count: graph.vertex_count(),
            is_distinct: request.is_distinct,
            budget: request.budget.clone().with_memory_in_use(held),
        };
        let are_few = |count: usize| count * FEWER_TARGETS <= sums.sources.len();
        if A::COMMUTATIVE && request.targets.as_ref().is_some_and(|targets| are_few(targets.len()))
        {
            sums.rows = sums.rows_from_targets()?;
        }
        Ok(sums)
    }

    /// The sources of the query, ascending.
    pub fn sources(&self) -> &[u32] {
        &self.sources
    }

    /// A reader of rows, which takes O(n) time to make. Give each thread its own.
    pub fn rows(&self) -> SumRows<'_, A> {
        SumRows {
            sums: self,
            search: paths::Solver::new()
                .with_budget(self.budget.clone())
                .search(self.summaries.graph()),
            totals: vec![A::zero(); self.vertex_count],
            targets: Vec::new(),
            row: Vec::new(),
        }
    }

    /// Every (source, target, sum) whose sum is not 0, in ascending order. The sources are solved on all threads.
    ///
    /// # Errors
    /// A sum does not converge, or the budget runs out.
    pub fn to_vec(&self) -> Result<Vec<(u32, u32, A)>, SumError>
    where
        A: Send + Sync,
    {
        let held = std::sync::atomic::AtomicUsize::new(0);
        let stretches =
            self.sources.chunks(self.sources.len().div_ceil(8 * threads::count()).max(1));
        let work = self.sources.len() as u64 * self.ends.len() as u64;
        let parts = threads::map_in_turn(work, stretches.collect(), |sources: &[u32]| {
            let (mut rows, mut part) = (self.rows(), Vec::new());
            for &from in sources {
                let row = rows.of(from)?;
                // The parts and the whole are held at once.
                let bytes = 2 * row.len() * size_of::<(u32, u32, A)>();
                self.budget
                    .check(bytes + held.fetch_add(bytes, std::sync::atomic::Ordering::Relaxed))?;
                part.extend(row.iter().map(|(to, sum)| (from, *to, sum.clone())));
            }
            Ok(part)
        });
        Ok(parts.into_iter().collect::<Result<Vec<_>, SumError>>()?.concat())
    }

    /// All rows, unless they would take over half of the memory that is left.
    fn rows_from_targets(&self) -> Result<Option<Vec<Row<A>>>, SumError> {
        let accepting =
            (0..).zip(&self.ends).filter(|(_, end)| end.1).map(|(node, end)| (end.0, node));
        let (accepting, reversed) =
            (Groups::from_pairs(self.vertex_count, accepting), self.summaries.graph().reversed());
        let mut search = paths::Solver::new().with_budget(self.budget.clone()).search(&reversed);
        let (mut rows, mut count) = (vec![Vec::new(); self.sources.len()], 0);
        for target in (0..self.vertex_count as u32).filter(|&target| !accepting[target].is_empty())
        {
            let reached = search.solve(accepting[target].iter().map(|&node| (node, A::one())));
            for (node, sum) in
                reached.map_err(|error| self.explain(&error, |from| (from, target)))?
            {
                if self
                    .sources
                    .get(node as usize)
                    .is_some_and(|&from| !(self.is_distinct && from == target))
                {
                    rows[node as usize].push((target, sum.clone()));
                    count += 1;
                }
            }
            if self.budget.check(4 * count * size_of::<(u32, A)>()).is_err() {
                return Ok(None);
            }
        }
        Ok(Some(rows))
    }

    /// `ends` makes the ends of the paths that failed from the vertex at which they did.
    fn explain(&self, error: &paths::Error, ends: impl Fn(u32) -> (u32, u32)) -> SumError {
        let (from, to) = ends(self.ends[error.vertex().unwrap_or(0) as usize].0);
        error.exhausted().map_or(SumError::between(from, to), SumError::from)
    }
}

/// Solves one source of [`Sums`] after another. Each costs only what it reaches.
#[derive(Debug)]
pub struct SumRows<'a, A> {
    sums: &'a Sums<A>,
    search: Search<'a, A>,
    /// For each vertex. All are 0 between two rows.
    totals: Vec<A>,
    targets: Vec<u32>,
    row: Vec<(u32, A)>,
}

impl<A: StarSemiring + 'static> SumRows<'_, A> {
    /// Each target whose sum from `source` is not 0, ascending, with that sum. A vertex that is no source of the
    /// query has none.
    ///
    /// # Errors
    /// A sum does not converge, or the budget runs out.
    pub fn of(&mut self, source: u32) -> Result<&[(u32, A)], SumError> {
        let Self { sums, search, totals, targets, row } = self;
        let is_own_place = sums.sources.get(source as usize) == Some(&source);
        let place =
            if is_own_place { Ok(source as usize) } else { sums.sources.binary_search(&source) };
        let Ok(place) = place else { return Ok(&[]) };
        if let Some(rows) = &sums.rows {
            return Ok(&rows[place]);
        }
        let reached = search.reached_from(place as u32);
        for (node, sum) in reached.map_err(|error| sums.explain(&error, |to| (source, to)))? {
            let (vertex, is_end) = sums.ends[node as usize];
            if is_end && !(sums.is_distinct && vertex == source) {
                totals[vertex as usize] = totals[vertex as usize].plus(sum);
                targets.push(vertex);
            }
        }
        let is_dense = targets.len() * DENSE_ROW > totals.len();
        let all = 0..totals.len() as u32;
        let take = |vertex: u32| {
            let total = &mut totals[vertex as usize];
            (!total.is_zero()).then(|| (vertex, std::mem::replace(total, A::zero())))
        };
        row.clear();
        if is_dense {
            row.extend(all.filter_map(take));
        } else {
            targets.sort_unstable();
            row.extend(targets.iter().copied().filter_map(take));
        }
        targets.clear();
        Ok(row)
    }
}
