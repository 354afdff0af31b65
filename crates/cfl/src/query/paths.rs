//! Paths for all pairs of a query.

use std::collections::VecDeque;
use std::fmt;

use cflreach_fastset::{Exhausted, Relation};

use super::Query;
use crate::witness::{Listing, Parser};
use crate::{EdgeWalk, Witness, plan};

/// One search serves at most so many pairs, whose witnesses are then held together.
const PAIRS_AT_ONCE: usize = 4096;
/// It holds what each of its sources reaches, so it has at most so many.
const SOURCES_AT_ONCE: usize = 64;

/// Which paths [`Query::paths`] gives for each pair. Paths differ if their edges do, so equal edges count once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PathChoice {
    /// One of any length.
    #[default]
    Any,
    /// This many of the shortest, in order, or all if there are fewer.
    First(usize),
    /// All that have the fewest edges.
    AllShortest,
}

/// One of [`Query::paths`].
#[derive(Clone, Debug)]
pub struct Path {
    ends: (u32, u32),
    /// It has the edges, unless they are `listed`.
    witness: Option<Witness>,
    listed: Vec<EdgeWalk>,
}

impl Path {
    /// Where it begins and ends.
    pub fn ends(&self) -> (u32, u32) {
        self.ends
    }

    /// The edges in the order in which they are walked.
    pub fn edges(&self) -> impl Iterator<Item = EdgeWalk> + '_ {
        let derived = self.witness.iter().flat_map(Witness::edges);
        let derived = derived.map(|walk| EdgeWalk { edge: walk.edge, backwards: walk.backwards });
        derived.chain(self.listed.iter().copied())
    }

    /// The path with its derivation.
    ///
    /// # Errors
    /// It is one of several for its pair, which have none. Here are its edges.
    pub fn into_witness(self) -> Result<Witness, Vec<EdgeWalk>> {
        self.witness.ok_or(self.listed)
    }
}

/// The iterator of [`Query::paths`]. It ends after an error.
pub struct Paths<'a> {
    query: Query<'a>,
    choice: PathChoice,
    pairs: Relation,
    /// For the edges of the slice, once that is needed.
    parser: Option<Parser>,
    /// The sources that are still to come, and the targets of the latest one. Both descend.
    sources: Vec<u32>,
    rest_of_row: Vec<(u32, u32)>,
    /// Pairs with their witnesses, as far as the shared search has found them.
    ready: VecDeque<((u32, u32), Option<Witness>)>,
    /// Whether that search has given up, as it would again.
    is_search_costly: bool,
    /// The current pair's paths, and how many more of them are wanted.
    listing: Option<((u32, u32), Listing, usize)>,
}

impl<'a> Query<'a> {
    /// Paths for each pair of the answer, by ascending source and target. They are found as they are read.
    ///
    /// Any paths cost about twice [`solve`](Self::solve). Shortest ones cost the [`slice`](Self::slice), and a search in that
    /// as for a [shortest witness](Self::shortest_witness), which many pairs share. Several paths for each pair take a search
    /// for each, and then polynomial time for each path however ambiguous the grammar is, by the method of Huang and
    /// Chiang, *Better k-best parsing* (2005). They are told apart by fingerprints of 122 bits.
    ///
    /// ```
    /// use cflreach_cfl::{Graph, PathChoice, Query};
    ///
    /// let graph: Graph = [(0, 1, "a"), (1, 0, "a")].into_iter().collect();
    /// let grammar = "S -> S S | a".parse()?;
    /// let query = Query::new(&graph, &grammar).with_sources([0]).with_targets([1]);
    /// let paths: Vec<_> = query.paths(PathChoice::First(3))?.collect::<Result<_, _>>()?;
    /// assert!(paths.iter().map(|path| path.edges().count()).eq([1, 3, 5]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// The budget runs out.
    pub fn paths(&self, choice: PathChoice) -> Result<Paths<'a>, Exhausted> {
        let pairs = self.solve()?.into_relation();
        let mut sources = Vec::from_iter(pairs.sources());
        sources.reverse();
        Ok(Paths {
            parser: None,
            query: self.clone(),
            choice,
            pairs,
            sources,
            rest_of_row: Vec::new(),
            ready: VecDeque::new(),
            is_search_costly: false,
            listing: None,
        })
    }
}

impl Paths<'_> {
    /// All pairs that have a path.
    pub fn pairs(&self) -> &Relation {
        &self.pairs
    }

    fn find_next(&mut self) -> Result<Option<Path>, Exhausted> {
        loop {
            if let Some((ends, listing, wanted @ 1..)) = &mut self.listing
                && let Some(parser) = &self.parser
                && let Some(listed) = listing.next(parser, &self.query.request.budget)?
            {
                *wanted -= 1;
                return Ok(Some(Path { ends: *ends, witness: None, listed }));
            }
            self.listing = None;
            if self.ready.is_empty() {
                self.search()?;
            }
            let Some((ends, witness)) = self.ready.pop_front() else { return Ok(None) };
            let witness = match witness {
                None => self.query.witness(ends.0, ends.1)?,
                found => found,
            };
            let witness = witness.expect("a pair of the answer has a witness");
            let (lists_longer, wanted) = match self.choice {
                PathChoice::Any | PathChoice::First(1) => {
                    return Ok(Some(Path { ends, witness: Some(witness), listed: Vec::new() }));
                }
                PathChoice::First(count) => (true, count),
                PathChoice::AllShortest => (false, usize::MAX),
            };
            let shortest = witness.length().unwrap_or(u64::MAX);
            self.listing = Some((ends, Listing::new(ends, shortest, lists_longer), wanted));
        }
    }

    /// Makes the next pairs ready.
    fn search(&mut self) -> Result<(), Exhausted> {
        let pairs = self.take_pairs();
        let witnesses = match self.is_search_costly || pairs.is_empty() {
            true => vec![None; pairs.len()],
            false => self.witnesses(&pairs)?,
        };
        self.is_search_costly = witnesses.iter().all(Option::is_none);
        self.ready = pairs.into_iter().zip(witnesses).collect();
        Ok(())
    }

    fn witnesses(&mut self, pairs: &[(u32, u32)]) -> Result<Vec<Option<Witness>>, Exhausted> {
        let (Query { problem, request }, is_any) = (&self.query, self.choice == PathChoice::Any);
        if is_any
            && self.parser.is_none()
            && let Some(steps) = plan::trace_each(problem, request, pairs)?
        {
            return self.query.parser_between(steps).shortest_of_each(
                pairs,
                u64::MAX,
                &request.budget,
            );
        }
        let parser = match &mut self.parser {
            Some(parser) => parser,
            absent => absent.insert(Parser::new(problem, self.query.slice()?.into_iter())),
        };
        // A witness by the fast engine takes about one pass over the graph, so this wastes no more than it may save.
        let most_steps = if is_any { pairs.len() as u64 * problem.graph.size() } else { u64::MAX };
        parser.shortest_of_each(pairs, most_steps, &request.budget)
    }

    fn take_pairs(&mut self) -> Vec<(u32, u32)> {
        let mut pairs = Vec::new();
        for _ in 0..SOURCES_AT_ONCE {
            if self.rest_of_row.is_empty()
                && let Some(from) = self.sources.pop()
            {
                self.rest_of_row.extend(self.pairs.successors(from).map(|to| (from, to)));
                self.rest_of_row.sort_unstable_by(|one, other| other.cmp(one));
            }
            let left = self.rest_of_row.len().saturating_sub(PAIRS_AT_ONCE - pairs.len());
            pairs.extend(self.rest_of_row.drain(left..).rev());
        }
        pairs
    }
}

impl Iterator for Paths<'_> {
    type Item = Result<Path, Exhausted>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.find_next();
        if next.is_err() {
            (self.sources, self.rest_of_row, self.ready, self.listing) = Default::default();
        }
        next.transpose()
    }
}

impl fmt::Debug for Paths<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Paths").field("choice", &self.choice).finish_non_exhaustive()
    }
}
