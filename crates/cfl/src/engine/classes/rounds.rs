//! Solves the equations, round after round, until no head gains a pair.
//!
//! A round takes the heads of one *stratum*, which need each other, side by side. It leaves out what has
//! no new operand, and postpones what costs much and has lately found little.

use cflreach_support::{Id, IdVec};
use cflreach_tc::Groups;

use super::Classes;
use super::program::{Operation, Step};
use super::values::{Time, Values};
use crate::cycles::for_each_component;
use crate::engine::report::GaveUp;
use crate::engine::strategy::Stop;
use crate::machine::Head;

/// Nothing that has a new operand waits for more rounds than this.
const LONGEST_WAIT: u64 = 8;
/// An alternative that has found little waits a round for each such share of its head's cost that it takes.
const SHARES: u64 = 24;
/// An alternative has found little if its news are less than this share of its head's pairs.
const LITTLE: u64 = 1000;
/// A head waits a round for each time that the best one has found this many times more pairs for its cost.
const LAG: f64 = 16.0;
/// Where classes suit, most pairs are there after so many rounds. More are a sign of deep nesting.
const USUAL_ROUNDS: u64 = 25;

/// An alternative, or the rest of an equation: what is run or postponed as a whole.
struct Job {
    head: Head,
    /// In ascending order. The last is its own.
    steps: Vec<Step>,
    /// The round in which it last ran, and the time at which that began.
    ran: Option<(u64, Time)>,
}

pub(super) struct Rounds<'a> {
    pub(super) values: Values<'a>,
    pub(super) count: u64,
    limits: Classes,
    /// The pairs of all heads after the last round.
    found: u64,
    /// For each head, the pairs that it last gained for each unit of work.
    yields: IdVec<Head, f64>,
}

impl<'a> Rounds<'a> {
    pub(super) fn new(values: Values<'a>, limits: Classes) -> Self {
        let yields = IdVec::filled(values.program.recipes.len(), 0.0);
        let mut rounds = Self { values, count: 0, limits, found: 0, yields };
        rounds.allow_work();
        rounds
    }

    /// Solves all heads, and then computes `results`. It ends early if `is_enough` says so after a round.
    pub(super) fn run(
        &mut self,
        results: &[Step],
        mut is_enough: impl FnMut(&mut Values<'a>) -> bool,
    ) -> Result<(), Stop> {
        for stratum in self.strata() {
            let (mut alternatives, mut wholes) = (Vec::new(), Vec::new());
            for head in stratum {
                let recipe = &self.values.program.recipes[head];
                let job = |step| Job { head, steps: self.values.with_operands([step]), ran: None };
                alternatives.extend(recipe.alternatives.iter().copied().map(job));
                wholes.push(job(recipe.whole));
            }
            let mut has_grown = true;
            while let Some(grown) = self.round(&mut alternatives, &mut wholes, has_grown)? {
                has_grown = grown;
                if is_enough(&mut self.values) {
                    return Ok(());
                }
            }
        }
        self.values.update(&self.values.with_operands(results.iter().copied()))
    }

    /// The heads that need each other, after those that they need.
    fn strata(&self) -> Vec<Vec<Head>> {
        let (program, mut needs, mut strata) = (self.values.program, Groups::new(), Vec::new());
        for recipe in program.recipes.values() {
            let steps = self
                .values
                .with_operands(recipe.alternatives.iter().copied().chain([recipe.whole]));
            needs.push(steps.into_iter().filter_map(|step| match program.operations[step] {
                Operation::Head(head) => Some(head.to_u32()),
                _ => None,
            }));
        }
        for_each_component(&needs, |heads, _| {
            strata.push(heads.iter().map(|&it| Head::from_u32(it)).collect())
        });
        strata
    }

    /// Whether some head has grown, or `None` if nothing was left to do.
    fn round(
        &mut self,
        alternatives: &mut [Job],
        wholes: &mut [Job],
        may_postpone: bool,
    ) -> Result<Option<bool>, Stop> {
        let (values, recipes) = (&self.values, &self.values.program.recipes);
        let has_news = |job: &Job| {
            job.ran.is_none_or(|(_, began)| {
                job.steps.iter().any(|&step| match values.program.operations[step] {
                    Operation::Head(_) => values.changed_at(step) > began,
                    Operation::Close { .. } => values.is_outdated(step),
                    _ => false,
                })
            })
        };
        if !alternatives.iter().chain(&*wholes).any(has_news) {
            return Ok(None);
        }
        let cost = |job: &Job| job.steps.iter().map(|&step| values.last_work(step)).sum::<u64>();
        let has_waited = |job: &Job, rounds: u64| {
            !may_postpone
                || job.ran.is_none_or(|(round, _)| {
                    // Those that wait equally long run in the same round, so that their head is closed once for all.
                    let period = rounds.min(LONGEST_WAIT).next_power_of_two();
                    self.count / period > round / period
                })
        };
        let best = wholes.iter().map(|job| self.yields[job.head]).fold(0.0, f64::max);
        let (mut is_due, mut costs) = (vec![false; recipes.len()], IdVec::filled(recipes.len(), 1));
        for job in &*wholes {
            is_due[job.head.index()] = has_waited(job, (best / LAG / self.yields[job.head]) as u64);
            costs[job.head] = cost(job).max(1);
        }
        let chosen = Vec::from_iter(alternatives.iter_mut().filter(|job| {
            let known = values.pair_count(recipes[job.head].published);
            let is_costly_for_little =
                || job.steps.last().is_some_and(|&own| values.news_count(own) < known / LITTLE);
            let wait =
                || if is_costly_for_little() { SHARES * cost(job) / costs[job.head] } else { 1 };
            is_due[job.head.index()] && has_news(job) && has_waited(job, wait())
        }));
        let due = Vec::from_iter(wholes.iter_mut().filter(|job| is_due[job.head.index()]));
        let finished = Vec::from_iter(due.iter().map(|job| job.head));

        let mut steps = Vec::new();
        for job in chosen.into_iter().chain(due) {
            job.ran = Some((self.count, values.now));
            steps.extend(&job.steps);
        }
        steps.sort_unstable();
        steps.dedup();
        self.values.update(&steps)?;
        self.count += 1;
        self.values.task.budget.report("closing classes", self.count);
        let mut has_grown = false;
        for head in finished {
            let (recipe, values) = (&recipes[head], &mut self.values);
            let gain = values.pair_count(recipe.whole) - values.pair_count(recipe.published);
            self.yields[head] = gain as f64 / costs[head] as f64;
            has_grown |= values.publish(recipe.published, recipe.whole);
        }
        self.allow_work();
        if self.values.work > self.values.most_work {
            return Err(Stop::GaveUp(GaveUp::ClassesDoNotRepeat));
        }
        Ok(Some(has_grown))
    }

    fn allow_work(&mut self) {
        let (Classes { patience, more_per_pair, grace }, values) = (self.limits, &mut self.values);
        let Some(patience) = patience else { return };
        let recipes = values.program.recipes.values().iter();
        let found = recipes.map(|it| values.pair_count(it.published)).fold(0, u64::saturating_add);
        let has_slowed = found / 2 < std::mem::replace(&mut self.found, found);
        let is_settling = has_slowed && self.count <= USUAL_ROUNDS;
        let time =
            values.task.time_of(patience).saturating_mul(if is_settling { grace } else { 1 });
        let earned = found.saturating_mul(more_per_pair * values.task.tuning.search_scale);
        values.most_work = time.saturating_add(earned);
    }
}
