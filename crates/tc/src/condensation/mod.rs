//! A closure that is not stored, but read off its graph whenever it is wanted.

mod build;
mod rows;
mod sweep;

use cflreach_fastset::{Backend, Budget, DenseSet, Exhausted, Relation};
use cflreach_support::{Id, IdVec, id_type, threads};

pub use self::build::CondensationBuilder;
pub(crate) use self::build::condense;
use self::sweep::{Direction, Sweep};
use crate::Groups;

/// A block has a bit for each source in this many words, if the memory allows. They fill a cache
/// line, and wider blocks were no faster on fe_ocean.
const WIDE: usize = 8;

id_type! {
    /// A strong component. Its edges lead only to components with lower numbers.
    struct Component;
}

/// The pairs of a closure, held in O(n + m) memory as the acyclic graph of its strong components.
/// Use it where the rows of a [`Closure`](crate::Closure) would not fit, or only a few are needed.
///
/// One sweep over that graph carries a bit for each of up to 512 sources. So all pairs take
/// O(n (n + m) / 64) time, and a few sources or a few targets take O(n + m).
///
/// ```
/// use cflreach_tc::{Budget, ClosureBuilder};
///
/// let edges = [(0, 1), (1, 2), (2, 1), (3, 0)];
/// let pairs = ClosureBuilder::new().condense(4, &edges)?.with_sources([0, 1]).strict();
/// assert_eq!(pairs.count(&Budget::new())?, 4);
/// for block in pairs.blocks(&Budget::new()) {
///     assert!(block?.contains(0, 2));
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Condensation {
    successors: Groups<Component>,
    /// In ascending order, each with the component from which it reaches.
    sources: Vec<(u32, Component)>,
    /// In the order of a row, each with the one component that holds it.
    targets: Vec<(u32, Component)>,
    /// The vertices that reach themselves only by the empty path.
    acyclic: DenseSet,
    omitted: Omitted,
}

/// Which of the pairs (v, v) are left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Omitted {
    None,
    Acyclic,
    All,
}

impl Condensation {
    /// The component of each source, numbered so that edges lead upwards.
    pub(crate) fn components_of_sources(&self) -> Vec<u32> {
        let count = self.successors.key_count() as u32;
        self.sources.iter().map(|&(_, component)| count - 1 - component.to_u32()).collect()
    }

    /// The same pairs, of which a path has one or more edges.
    #[must_use]
    pub fn strict(self) -> Self {
        Self { omitted: self.omitted.max(Omitted::Acyclic), ..self }
    }

    /// The same pairs, but for those of the form (v, v).
    #[must_use]
    pub fn distinct(self) -> Self {
        Self { omitted: Omitted::All, ..self }
    }

    /// Only the pairs that begin at one of `vertices`.
    #[must_use]
    pub fn with_sources(mut self, vertices: impl IntoIterator<Item = u32>) -> Self {
        let kept = among(&self.sources, vertices);
        self.sources.retain(|&(source, _)| kept.contains(source));
        self
    }

    /// Only the pairs that end at one of `vertices`. Rows then list them in ascending order.
    #[must_use]
    pub fn with_targets(mut self, vertices: impl IntoIterator<Item = u32>) -> Self {
        let kept = among(&self.targets, vertices);
        self.targets.retain(|&(target, _)| kept.contains(target));
        self.targets.sort_unstable();
        self
    }

    /// The number of pairs. With the `rayon` feature, blocks are counted on all threads.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn count(&self, budget: &Budget) -> Result<u64, Exhausted> {
        let direction = self.direction();
        let (words, sweeps) = self.room(budget, threads::count())?;
        let [starts, ends] = self.starts_and_ends(direction);
        let mut weights = IdVec::filled(self.successors.key_count(), 0u32);
        ends.iter().for_each(|&(_, component)| weights[component] += 1);
        let (omitted_end, backend) = (self.omitted_ends(ends), Backend::best());
        let count_every_nth_block = |first: usize| {
            let (mut sweep, mut count) = (Sweep::new(&self.successors, words), 0);
            for (number, block) in starts.chunks(64 * words).enumerate().skip(first).step_by(sweeps)
            {
                budget.report("counting by blocks", (number * 64 * words) as u64);
                budget.check(0)?;
                sweep.run(direction, block.iter().map(|&(_, component)| component));
                let pairs_at =
                    |(component, bits)| u64::from(weights[component]) * backend.count(bits);
                count += sweep.reached().map(pairs_at).sum::<u64>();
                let is_omitted = |&(bit, &(vertex, _)): &(usize, &(u32, Component))| {
                    omitted_end(vertex).is_some_and(|end| sweep.has(end, bit))
                };
                count -= block.iter().enumerate().filter(is_omitted).count() as u64;
            }
            Ok(count)
        };
        threads::map(u64::MAX, (0..sweeps).collect(), count_every_nth_block).into_iter().sum()
    }

    /// The pairs, as one relation for each block of sources. The sources ascend, and each row has the
    /// order that it has in the whole closure.
    pub fn blocks<'a>(
        &'a self,
        budget: &'a Budget,
    ) -> impl Iterator<Item = Result<Relation, Exhausted>> + 'a {
        let (mut sweep, mut rest) = (None, &self.sources[..]);
        std::iter::from_fn(move || {
            let words = match self.room(budget, 1) {
                _ if rest.is_empty() => return None,
                Ok((words, _)) => words,
                Err(exhausted) => {
                    rest = &[];
                    return Some(Err(exhausted));
                }
            };
            let sweep = sweep.get_or_insert_with(|| Sweep::new(&self.successors, words));
            let is_backwards =
                self.direction() == Direction::Backwards && self.targets.len() <= 64 * words;
            let block = rest
                .split_off(..if is_backwards { rest.len() } else { rest.len().min(64 * words) })?;
            Some(Ok(if is_backwards {
                self.rows_by_targets(sweep)
            } else {
                self.rows_by_sources(block, sweep)
            }))
        })
    }

    /// The bytes held on the heap.
    pub fn heap_bytes(&self) -> usize {
        self.successors.heap_bytes()
            + size_of_val(&*self.sources)
            + size_of_val(&*self.targets)
            + self.acyclic.heap_bytes()
    }

    /// The side with fewer vertices needs fewer sweeps. But a sweep backwards reads every edge, and one
    /// forwards only a bit for each component that it misses. So several go backwards only if they are far fewer.
    fn direction(&self) -> Direction {
        let (sources, targets) = (self.sources.len(), self.targets.len());
        if targets < sources.min(64 * WIDE + 1).max(sources / 16) {
            Direction::Backwards
        } else {
            Direction::Forwards
        }
    }

    fn starts_and_ends(&self, direction: Direction) -> [&[(u32, Component)]; 2] {
        match direction {
            Direction::Forwards => [&self.sources, &self.targets],
            Direction::Backwards => [&self.targets, &self.sources],
        }
    }

    /// How many words a sweep may have for each component, and how many of up to `most` sweeps may run
    /// at once. The rows of a block take as much again as its sweep.
    fn room(&self, budget: &Budget, most: usize) -> Result<(usize, usize), Exhausted> {
        let per_word = 8 * (self.successors.key_count() + self.targets.len()).max(1);
        let held = self.heap_bytes() + 3 * per_word;
        budget.check(held + per_word)?;
        let fitting = budget.memory().map_or(usize::MAX, |bytes| (bytes - held) / per_word);
        let starts = self.starts_and_ends(self.direction())[0].len();
        let words = fitting.min(WIDE).min(starts.div_ceil(64)).max(1);
        Ok((words, (fitting / words).min(starts.div_ceil(64 * words)).clamp(1, most)))
    }

    fn omits_loop_at(&self, vertex: u32) -> bool {
        match self.omitted {
            Omitted::None => false,
            Omitted::Acyclic => self.acyclic.contains(vertex),
            Omitted::All => true,
        }
    }

    /// For a vertex whose pair with itself is left out, its component among `ends`.
    fn omitted_ends(&self, ends: &[(u32, Component)]) -> impl Fn(u32) -> Option<Component> + Sync {
        let mut omitted =
            Vec::from_iter(ends.iter().copied().filter(|end| self.omits_loop_at(end.0)));
        omitted.sort_unstable();
        move |vertex| Some(omitted[omitted.binary_search_by_key(&vertex, |end| end.0).ok()?].1)
    }
}

/// Those of `vertices` that are no larger than all of `known`, so that the set stays small.
fn among(known: &[(u32, Component)], vertices: impl IntoIterator<Item = u32>) -> DenseSet {
    let largest = known.iter().map(|&(vertex, _)| vertex).max().unwrap_or(0);
    vertices.into_iter().filter(|&vertex| vertex <= largest).collect()
}
