//! Which cases are refined, how far, and when to stop. Work is counted and never timed, so the answer
//! depends on neither the machine nor its threads.

use cflreach_fastset::{Budget, Exhausted};
use cflreach_support::threads;

use super::Effort;
use super::refine::{Limits, Refinement};

// The limits were set on the taint graphs of the corpus. Beyond them, a run takes four times as long
// for twice the nodes, and decides under 1% more pairs.
const QUICK: Limits = Limits { narrowing: 25_000, proving: 30_000, is_part: false };
const FOR_ALL_PAIRS: Limits = Limits { narrowing: 30_000, proving: 300_000, is_part: false };
const FOR_ONE_SOURCE: Limits = Limits { narrowing: 4_000, proving: 20_000, is_part: true };
const FOR_ONE_PAIR: Limits = Limits { narrowing: 4_000, proving: 2_000, is_part: true };
const FOR_THE_REST: [Limits; 2] = [
    Limits { narrowing: 16_000, proving: 100_000, is_part: true },
    Limits { narrowing: 32_000, proving: 400_000, is_part: true },
];

/// Full effort stops after this much work, and this much for each vertex and edge. A unit takes
/// between 1 and 3 µs.
const WORK: u64 = 40_000_000;
const WORK_PER_SIZE: u64 = 2_000;
/// The cases that are refined side by side, between two counts of the work.
const BATCH: usize = 64;

/// Refines `whole`, and returns the cases that it has become, itself first. No pair is open in two
/// of them.
pub(super) fn refine<'a>(
    mut whole: Refinement<'a>,
    effort: Effort,
    budget: &Budget,
) -> Result<Vec<Refinement<'a>>, Exhausted> {
    let mut rounds = Rounds::new(whole.case.graph.size(), budget);
    rounds.hold(whole.case.heap_bytes())?;
    whole.advance(if effort == Effort::Quick { QUICK } else { FOR_ALL_PAIRS }, budget)?;
    if effort == Effort::Quick {
        return Ok(vec![whole]);
    }
    let mut wholes = vec![whole];
    let mut sources = rounds.split(&mut wholes, usize::MAX, FOR_ONE_SOURCE)?;
    let mut pairs = rounds.split(&mut sources, 1, FOR_ONE_PAIR)?;
    pairs.sort_by_key(|pair| (pair.is_decided(), pair.case.graph.edge_count()));
    for limits in FOR_THE_REST {
        if !rounds.advance_while_it_helps(&mut pairs, limits)? {
            break;
        }
    }
    Ok(wholes.into_iter().chain(sources).chain(pairs).collect())
}

struct Rounds<'a> {
    budget: &'a Budget,
    /// For the runs of small cases, whose progress would only flicker.
    quiet: Budget,
    /// For the cases that are kept, with their bytes.
    holding: (Budget, usize),
    work_left: u64,
    refined: u64,
}

impl<'a> Rounds<'a> {
    fn new(size: u64, budget: &'a Budget) -> Self {
        Self {
            budget,
            quiet: budget.clone().with_progress(|_| ()),
            holding: (budget.shares().next().expect("endless"), 0),
            work_left: WORK + WORK_PER_SIZE * size,
            refined: 0,
        }
    }

    fn hold(&mut self, bytes: usize) -> Result<(), Exhausted> {
        self.holding.1 += bytes;
        self.holding.0.check(self.holding.1)
    }

    /// Takes the open pairs out of `cases`, as far as the work lasts, and refines them as new cases
    /// that have one source and at most `most_targets` targets.
    fn split<'b>(
        &mut self,
        cases: &mut [Refinement<'b>],
        most_targets: usize,
        limits: Limits,
    ) -> Result<Vec<Refinement<'b>>, Exhausted> {
        let mut waiting = cases.iter().enumerate().flat_map(|(at, parent)| {
            let open = parent.case.pairs.open();
            open.sources().flat_map(move |source| {
                let targets = Vec::from_iter(open.successors(source));
                Vec::from_iter(targets.chunks(most_targets).map(|some| (at, source, some.to_vec())))
            })
        });
        let (mut parts, mut taken) = (Vec::new(), vec![Vec::new(); cases.len()]);
        while self.work_left > 0 {
            let mut batch = Vec::new();
            for (at, source, targets) in waiting.by_ref().take(BATCH) {
                batch.push(cases[at].part(source, &targets));
                taken[at].extend(targets.into_iter().map(|target| (source, target)));
            }
            if batch.is_empty() {
                break;
            }
            self.advance(&mut batch, limits)?;
            self.hold(batch.iter().map(|part| part.case.heap_bytes()).sum())?;
            parts.extend(batch);
        }
        drop(waiting);
        for (parent, taken) in cases.iter_mut().zip(taken) {
            parent.case.pairs.close(&taken.into_iter().collect(), &self.quiet)?;
        }
        Ok(parts)
    }

    /// Advances the undecided `cases` until a whole batch stays so, and tells whether any was decided.
    fn advance_while_it_helps(
        &mut self,
        cases: &mut [Refinement<'_>],
        limits: Limits,
    ) -> Result<bool, Exhausted> {
        let undecided =
            |cases: &[Refinement<'_>]| cases.iter().filter(|case| !case.is_decided()).count();
        let mut has_helped = false;
        // These runs are large, so the batches are smaller.
        for batch in cases.chunks_mut(BATCH / 4) {
            let before = undecided(batch);
            if self.work_left > 0 {
                self.advance(batch, limits)?;
            }
            if before > 0 && undecided(batch) == before {
                return Ok(has_helped || cases.len() == 1);
            }
            has_helped = true;
        }
        Ok(has_helped)
    }

    fn advance(&mut self, batch: &mut [Refinement<'_>], limits: Limits) -> Result<(), Exhausted> {
        let advance = |case: &mut Refinement<'_>| {
            case.advance(limits, &self.quiet).map(|()| case.take_work())
        };
        for work in threads::map(u64::MAX, batch.iter_mut().collect(), advance) {
            self.work_left = self.work_left.saturating_sub(work?);
        }
        self.refined += batch.len() as u64;
        self.budget.report("refining cases", self.refined);
        Ok(())
    }
}
