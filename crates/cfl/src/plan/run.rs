//! Carries out a choice: each engine in turn, until one does not give up.

use std::sync::{Mutex, PoisonError};

use cflreach_fastset::internal::{Holding, OUT_OF_WORK};
use cflreach_fastset::{Budget, DenseSet, Exhausted, Limit, Relation};
use cflreach_summarize::nested::Solver;
use cflreach_support::threads;
use cflreach_tc::Condensation;

use super::choice::{Choice, SURE, choose, directed};
use crate::engine::{Stop, Strategy, Task};
use crate::parts::{Part, Parts};
use crate::problem::Problem;
use crate::product::Product;
use crate::request::{Request, Want, with_room_to_grow};
use crate::rows::transposed;
use crate::{Edge, Statistics};

/// What has run, for programs and for people.
#[derive(Clone, Debug)]
pub(crate) struct Report {
    pub(crate) statistics: Statistics,
    pub(crate) reason: String,
}

/// An answer, unless its rows did not fit.
pub(crate) enum Streamed<T> {
    Whole(T, Report),
    Condensed(Condensation),
}

pub(crate) fn pairs(
    problem: &Problem<'_>,
    request: &Request,
) -> Result<(Relation, Report), Exhausted> {
    with_choice(problem, request, Want::Pairs, |choice| gather(choice, &choice.task))
}

pub(crate) fn stream(
    problem: &Problem<'_>,
    request: &Request,
) -> Result<Streamed<Relation>, Exhausted> {
    with_choice(problem, request, Want::Pairs, gather_or_condense)
}

pub(crate) fn count(problem: &Problem<'_>, request: &Request) -> Result<(u64, Report), Exhausted> {
    match with_choice(problem, request, Want::Pairs, gather_or_condense)? {
        Streamed::Whole(count, report) => Ok((count, report)),
        Streamed::Condensed(pairs) => {
            let reason = "a block of sources at a time, because the rows did not fit".to_owned();
            Ok((
                pairs.count(&request.budget)?,
                Report { statistics: Statistics::default(), reason },
            ))
        }
    }
}

pub(crate) fn slice(problem: &Problem<'_>, request: &Request) -> Result<Vec<Edge>, Exhausted> {
    with_choice(problem, request, Want::Slice, |Choice { task, engines, .. }| {
        first_to_finish(engines, &mut Statistics::default(), |engine, _| engine.slice(task))
    })
}

/// As [`Strategy::trace`].
pub(crate) fn trace(
    problem: &Problem<'_>,
    request: &Request,
    [from, to]: [u32; 2],
) -> Result<Option<Vec<(u32, u32)>>, Exhausted> {
    let request =
        Request { sources: Some(DenseSet::from_iter([from])), targets: None, ..request.clone() };
    with_choice(problem, &request, Want::Witness, |Choice { task, engines, .. }| {
        first_to_finish(engines, &mut Statistics::default(), |engine, _| {
            engine.trace(task, [from, to])
        })
    })
}

/// As [`Strategy::trace_each`], or `None` unless the engine that suits best can do that.
pub(crate) fn trace_each(
    problem: &Problem<'_>,
    request: &Request,
    pairs: &[(u32, u32)],
) -> Result<Option<Vec<(u32, u32)>>, Exhausted> {
    let sources = Some(pairs.iter().map(|pair| pair.0).collect());
    with_choice(
        problem,
        &Request { sources, targets: None, ..request.clone() },
        Want::Witness,
        |Choice { task, engines, .. }| match engines[0].trace_each(task, pairs) {
            Ok(steps) => Ok(Some(steps)),
            Err(Stop::Exhausted(exhausted)) => Err(exhausted),
            Err(Stop::GaveUp(_)) => Ok(None),
        },
    )
}

/// A solver for one start after another, like the one of `request`. It fails with [`Limit::Work`] where
/// another engine should take over.
pub(crate) fn resumable<'a>(problem: &Problem<'a>, request: &Request) -> Solver<Product<'a>> {
    let (task, budget) =
        (directed(problem, request, Want::Pairs), &with_room_to_grow(&request.budget));
    let Choice { task, engines, .. } = choose(Task { budget, ..task }, request.engine, Want::Pairs);
    let first = engines.iter().find_map(|engine| engine.resumable(&task));
    first.unwrap_or_else(|| SURE.solver(task.product(), &task))
}

/// Chooses the engines, and lets `run` use them. What any engine has the graph make is charged first.
fn with_choice<T>(
    problem: &Problem<'_>,
    request: &Request,
    want: Want,
    run: impl FnOnce(&Choice<'_, '_>) -> Result<T, Exhausted>,
) -> Result<T, Exhausted> {
    let task = directed(problem, request, want);
    let walks_back =
        request.budget.memory().is_some() && task.product().directions().any(|backwards| backwards);
    let tables = Holding::new(
        &with_room_to_grow(task.budget),
        if walks_back { task.graph().bytes_to_walk_backwards() } else { 0 },
    )?;
    run(&choose(Task { budget: tables.rest(), ..task }, request.engine, want))
}

/// The result of the first of `engines` that does not give up, or [`Limit::Work`] if all do.
fn first_to_finish<T>(
    engines: &[Box<dyn Strategy>],
    done: &mut Statistics,
    mut run: impl FnMut(&dyn Strategy, &mut Statistics) -> Result<T, Stop>,
) -> Result<T, Exhausted> {
    for engine in engines {
        match run(&**engine, done) {
            Ok(result) => return Ok(result),
            Err(Stop::Exhausted(exhausted)) => return Err(exhausted),
            Err(Stop::GaveUp(reason)) => done.add_handover(reason),
        }
    }
    Err(OUT_OF_WORK)
}

/// The pairs or their number: what can be put together from the parts of a graph.
trait Gathered: Default + Send {
    fn by(engine: &dyn Strategy, task: &Task<'_, '_>, done: &mut Statistics) -> Result<Self, Stop>;

    fn heap_bytes(&self) -> usize;

    fn add(&mut self, found: Self, part: &Part);

    /// The same, as the request asked for it.
    fn finish(self, task: &Task<'_, '_>) -> Result<Self, Exhausted>;
}

impl Gathered for Relation {
    fn by(engine: &dyn Strategy, task: &Task<'_, '_>, done: &mut Statistics) -> Result<Self, Stop> {
        engine.pairs(task, done)
    }

    fn heap_bytes(&self) -> usize {
        self.heap_bytes()
    }

    fn add(&mut self, found: Self, part: &Part) {
        self.append(found, &part.vertices);
    }

    fn finish(mut self, task: &Task<'_, '_>) -> Result<Self, Exhausted> {
        if task.is_backwards {
            self = transposed(&self, task.graph().vertex_count(), task.budget)?;
        }
        Ok(if task.is_distinct { self.distinct() } else { self })
    }
}

impl Gathered for u64 {
    fn by(engine: &dyn Strategy, task: &Task<'_, '_>, done: &mut Statistics) -> Result<Self, Stop> {
        engine.count(task, done)
    }

    fn heap_bytes(&self) -> usize {
        0
    }

    fn add(&mut self, found: Self, _: &Part) {
        *self += found;
    }

    fn finish(self, _: &Task<'_, '_>) -> Result<Self, Exhausted> {
        Ok(self)
    }
}

/// Where the engines can do without rows, those may take half of the memory.
fn gather_or_condense<T: Gathered>(choice: &Choice<'_, '_>) -> Result<Streamed<T>, Exhausted> {
    let Choice { task, engines, .. } = choice;
    let can_condense =
        || !task.is_backwards && engines.iter().all(|engine| engine.can_condense(task));
    let half = task.budget.memory().filter(|_| can_condense());
    let half = half.map(|bytes| task.budget.clone().with_memory(bytes / 2));
    match gather(choice, &Task { budget: half.as_ref().unwrap_or(task.budget), ..*task }) {
        Err(exhausted) if half.is_some() && exhausted.limit() == Limit::Memory => {
            let done = &mut Statistics::default();
            let pairs = first_to_finish(engines, done, |engine, _| engine.condensation(task))?;
            Ok(Streamed::Condensed(if task.is_distinct { pairs.distinct() } else { pairs }))
        }
        whole => whole.map(|(found, report)| Streamed::Whole(found, report)),
    }
}

/// The graph is cut into parts when the first engine that prefers those has its turn.
fn gather<T: Gathered>(
    choice: &Choice<'_, '_>,
    task: &Task<'_, '_>,
) -> Result<(T, Report), Exhausted> {
    let mut done = Statistics { parts: 1, backwards: task.is_backwards, ..Statistics::default() };
    let first_in_parts = choice.engines.iter().position(|engine| engine.prefers_parts());
    let (early, late) = choice.engines.split_at(first_in_parts.unwrap_or(choice.engines.len()));
    let on_whole = |engine: &dyn Strategy, done: &mut Statistics| T::by(engine, task, done);
    let found = match first_to_finish(early, &mut done, on_whole) {
        Err(exhausted) if exhausted == OUT_OF_WORK => match parts_of(task)? {
            Some(parts) => gather_parts(&parts, late, task, &mut done),
            None => first_to_finish(late, &mut done, on_whole),
        },
        found => found,
    };
    done.states = task.problem.fitted.compiled_states(task.is_backwards);
    let reason = done.describe(choice.reason.of_first);
    Ok((found?.finish(task)?, Report { statistics: done, reason }))
}

fn parts_of(task: &Task<'_, '_>) -> Result<Option<Parts>, Exhausted> {
    if !task.is_whole() {
        return Ok(None);
    }
    task.budget.check(Parts::bytes_to_find(task.graph()))?;
    // Margins change the order of the targets. Without calls, it must be that of a condensation.
    Ok(Parts::of(&task.product(), task.tuning.smallest_part, task.machine().has_calls()))
}

fn gather_parts<T: Gathered>(
    parts: &Parts,
    engines: &[Box<dyn Strategy>],
    whole: &Task<'_, '_>,
    done: &mut Statistics,
) -> Result<T, Exhausted> {
    // Each thread adds its part at once. The order of that shows in no answer.
    let all = Mutex::new(T::default());
    whole.budget.check(0)?;
    let lists = Holding::new(whole.budget, Parts::bytes_to_find(whole.graph()))?;
    let jobs = parts.parts.iter().zip(lists.rest().shares()).collect();
    let solved = threads::map(u64::MAX, jobs, |(part, share): (&Part, Budget)| {
        let copy = Holding::new(&share, part.bytes_of_graph(whole.graph()))?;
        let graph = parts.graph_of(part, whole.graph());
        let has_margin = part.own_count < part.vertices.len();
        let own = has_margin.then(|| DenseSet::from_iter(0..part.own_count as u32));
        let problem = &whole.problem.of_part(&graph);
        let task = Task { problem, starts: own.as_ref(), budget: copy.rest(), ..*whole };
        let mut done = Statistics::default();
        let found = first_to_finish(engines, &mut done, |engine, done| T::by(engine, &task, done))?;
        drop(copy);
        share.check(found.heap_bytes())?;
        all.lock().unwrap_or_else(PoisonError::into_inner).add(found, part);
        Ok(done)
    });
    done.parts = parts.parts.len();
    for part in solved {
        done.add_part(part?);
    }
    Ok(all.into_inner().unwrap_or_else(PoisonError::into_inner))
}
