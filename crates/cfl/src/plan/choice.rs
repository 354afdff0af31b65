//! The rules by which engines are chosen.

use cflreach_fastset::{Budget, DenseSet};
use cflreach_summarize::nested::{Method, NestedGraph, Solver};

use crate::engine::{
    Classes, Closure, Naive, Patience, Search, Strategy, Task, Tiles, UnionFind, Worklist,
};
use crate::machine::Machine;
use crate::problem::Problem;
use crate::request::{Request, Want};
use crate::{Engine, Statistics};

/// Up to this many targets are searched from backwards, if they are fewer than the sources. The
/// answer is then turned round with one word for each source.
const BACKWARDS_UP_TO: usize = 64;
/// With more brackets than this, as for call sites or fields, few rows move along the same edges,
/// and tiles stay nearly empty.
const FEW_BRACKETS: usize = 32;
/// Where summaries are too many to keep, this many questions about one vertex are solved each on its
/// own. All pairs cost about as much as those on the networks of the corpus.
const ALONE_UP_TO: u32 = 4;

// Closure may store this many summary edges for each vertex and edge of the graph. The program
// graphs of the corpus need at most 1.5, and tiles take up to 20 times as long on them.
/// Where tiles are sure to be quick. Closure has then spent about what they take to begin.
const SUMMARIES_IF_TILES_SUIT: u64 = 1;
const SUMMARIES_WITH_FEW_BRACKETS: u64 = 8;
const SUMMARIES_WITH_MANY_BRACKETS: u64 = 32;

/// Under a linear grammar, closure from a few starts may take about what tiles take to begin.
const BEFORE_LINEAR_TILES: Patience = Patience(150);

/// What closure takes at least for each node and edge of a product, in nanoseconds. Searches may take as long.
const CLOSURE_TIME: u64 = 24;
/// Of the states of most machines, about this many are reached at a vertex.
const USUAL_STATES: u64 = 3;
/// Where no rows repeat, closure takes a nanosecond more for each node and edge and each so many starts.
const STARTS_PER_NANOSECOND: u64 = 200;
/// Searches read the whole graph before they begin. That pays if one vertex in this many is a start.
const VERTICES_PER_START: usize = 16;

/// Before tiles on a large graph, the worklist may take this many nanoseconds for each vertex and edge. That is a tenth
/// of what tiles take there to write and order their equations.
const WORKLIST_TIME_BEFORE_TILES: u64 = 30;
/// Before classes, it may take this many for each state, on a graph whose rows are one word. Classes need a few
/// microseconds for each rule and round, however small the graph is. On a larger graph it has less, since each of its
/// facts then meets more others.
const WORKLIST_TIME_PER_STATE: u64 = 1_000_000;

// Where nonterminals need each other outside any bracket, each engine is at times ten times as fast as the others, and
// nothing cheap tells which. So they take turns with growing patience, each at about the time that it needs where it is
// the best. Measured on heavy grammars and on random normal forms, over seven shapes of graph.
/// A few starts often need no more than this. Under a heavy grammar it adds about half to the time.
const CLOSURE_AT_A_GLANCE: Patience = Patience(25);
/// Heavy grammars have by then earned the rest by their pairs.
const CLASSES_AT_A_GLANCE: Patience = Patience(60);
/// Tiles where their equations have no cycle, and closure from a few starts.
const ONE_PASS: Patience = Patience(500);
const CLASSES_IN_EARNEST: Patience = Patience(600);
/// The later turns of closure, each with that of classes after it.
const LATER_TURNS: [[Patience; 2]; 2] =
    [[Patience(5000), Patience(6500)], [Patience(50_000), Patience(100_000)]];
/// What classes earn for each pair, in nanoseconds. The worklist would take four times as long.
const CLASSES_TIME_PER_PAIR: u64 = 8;
const CLASSES_GRACE: u64 = 8;

/// The engine that answers when all others have given up.
pub(super) const SURE: Closure = Closure::sure(Method::Adaptive);
const TILES: Tiles = Tiles { may_give_up: true, patience: None };

pub(super) struct Choice<'graph, 'a> {
    pub(super) task: Task<'graph, 'a>,
    /// Each runs if the one before it gives up. The last one never does.
    pub(super) engines: Engines,
    pub(super) reason: Reason,
}

type Engines = Vec<Box<dyn Strategy>>;

/// Why the first engine was chosen, for people.
#[derive(Clone, Copy)]
pub(super) struct Reason {
    pub(super) of_first: &'static str,
    /// With what may take over.
    pub(super) in_full: &'static str,
}

macro_rules! reason {
    ($of_first:literal $(, $what_follows:literal)?) => {
        Reason { of_first: $of_first, in_full: concat!($of_first $(, "; ", $what_follows)?) }
    };
}

macro_rules! engines {
    ($($engine:expr),*) => { vec![$(Box::new($engine) as Box<dyn Strategy>),*] };
}

const WITHOUT_CALLS: Reason = reason!("closure in one pass, because the machine makes no calls");
const WITH_PLAIN_RECURSION: Reason = reason!(
    "classes, because nonterminals need each other outside any bracket",
    "they hand over to closure and tiles if their rounds find little"
);
const WITH_CALLS: Reason = reason!(
    "closure, because the machine makes calls",
    "it hands over to tiles if its rows do not repeat, and to fastset if its waves find little"
);

/// The request, in the direction in which it will be solved.
pub(super) fn directed<'graph, 'a>(
    problem: &'a Problem<'graph>,
    request: &'a Request,
    want: Want,
) -> Task<'graph, 'a> {
    let size = |ends: &Option<DenseSet>| ends.as_ref().map_or(usize::MAX, DenseSet::len);
    let (sources, targets) = (size(&request.sources), size(&request.targets));
    let is_naive = request.engine == Engine::Naive && want == Want::Pairs;
    Task::new(problem, request, !is_naive && targets <= BACKWARDS_UP_TO && targets < sources)
}

/// The budget and the threads have no say in it, so neither changes the order of an answer.
pub(super) fn choose<'graph, 'a>(
    task: Task<'graph, 'a>,
    engine: Engine,
    want: Want,
) -> Choice<'graph, 'a> {
    let (mut engines, mut reason) = match engine {
        Engine::Naive if want == Want::Pairs => (engines![Naive], reason!("naive, as asked")),
        Engine::Auto | Engine::Naive => automatic(&task, want),
        Engine::Closure => (engines![Closure::sure(Method::Closure)], reason!("closure, as asked")),
        Engine::FastSet => {
            (engines![Closure::sure(Method::Worklist)], reason!("fastset, as asked"))
        }
        Engine::Tiles => (engines![Tiles::SURE], reason!("tiles, as asked")),
        Engine::Classes => (engines![Classes::SURE], reason!("classes, as asked")),
        Engine::Search => (engines![Search { most_work: u64::MAX }], reason!("search, as asked")),
    };
    engines.retain(|engine| engine.can(want, &task));
    // An engine that gives up only for the sure one to start afresh would do its work twice.
    if engines.is_empty() || engines.len() == 2 && engines.iter().all(|it| it.prefers_parts()) {
        engines = engines![SURE];
        reason = reason!("closure, because no other engine has a method for this question");
    }
    Choice { task, engines, reason }
}

fn automatic(task: &Task<'_, '_>, want: Want) -> (Engines, Reason) {
    if let Some(engine) = (want == Want::Pairs).then(|| UnionFind::new(task)).flatten() {
        let reason = reason!(
            "union-find, because the grammar is a Dyck language and every edge has its mirror image"
        );
        return (engines![engine], reason);
    }
    if !task.machine().has_calls() {
        return without_calls(task, want);
    }
    if suits_classes(task) { with_plain_recursion(task, want) } else { with_calls(task, want) }
}

fn with_calls(task: &Task<'_, '_>, want: Want) -> (Engines, Reason) {
    let (is_linear, needs_much) = (Tiles::is_linear(task), task.is_large() && task.needs_most());
    if is_linear && needs_much {
        let reason = reason!(
            "tiles, because only a few edges follow each call",
            "they hand over to closure and fastset if their sweeps find little"
        );
        let (size, tiles) = (task.graph().size(), (engines![TILES, SURE], reason));
        let is_huge = size >= task.tuning.huge_from;
        return if is_huge {
            after_worklist(task, want, WORKLIST_TIME_BEFORE_TILES * size, tiles)
        } else {
            tiles
        };
    }
    if is_linear && task.is_large() {
        return (
            engines![Closure { patience: Some(BEFORE_LINEAR_TILES), ..SURE }, TILES, SURE],
            WITH_CALLS,
        );
    }
    let has_few_brackets = task.product().bracket_count() <= FEW_BRACKETS;
    // The look for a cycle reads the graph. A few sources pay for that only if calls may end anywhere.
    let is_one_pass =
        || (needs_much || task.machine().has_plain_calls()) && Tiles::is_acyclic(task);
    let summaries = if is_linear || has_few_brackets && is_one_pass() {
        SUMMARIES_IF_TILES_SUIT
    } else if has_few_brackets {
        SUMMARIES_WITH_FEW_BRACKETS
    } else {
        SUMMARIES_WITH_MANY_BRACKETS
    };
    (engines![closure_up_to(summaries), TILES, SURE], WITH_CALLS)
}

fn with_plain_recursion(task: &Task<'_, '_>, want: Want) -> (Engines, Reason) {
    let closure = |patience| Closure { patience: Some(patience), ..SURE };
    let classes = |patience, grace| Classes {
        patience: Some(patience),
        more_per_pair: CLASSES_TIME_PER_PAIR,
        grace,
    };
    let has_few_starts = task.is_large() && !task.needs_most();
    let mut engines =
        if has_few_starts { engines![closure(CLOSURE_AT_A_GLANCE)] } else { Vec::new() };
    if !task.machine().has_left_recursion() && Tiles::is_acyclic(task) {
        engines.extend(engines![
            classes(CLASSES_AT_A_GLANCE, 1),
            Tiles { patience: Some(ONE_PASS), ..TILES }
        ]);
    } else if has_few_starts {
        engines.extend(engines![classes(CLASSES_AT_A_GLANCE, 1), closure(ONE_PASS)]);
    }
    engines.push(Box::new(classes(CLASSES_IN_EARNEST, CLASSES_GRACE)));
    for [of_closure, of_classes] in LATER_TURNS {
        engines.extend(engines![closure(of_closure), classes(of_classes, 1)]);
    }
    engines.push(Box::new(SURE));
    if has_few_starts {
        let reason = reason!(
            "closure, because a few vertices may need little of the graph",
            "it hands over to classes if they need much"
        );
        return (engines, reason);
    }
    let words = task.graph().vertex_count().div_ceil(64).max(1) as u64;
    let most_work = task.machine().states.len() as u64 * WORKLIST_TIME_PER_STATE / words;
    after_worklist(task, want, most_work, (engines, WITH_PLAIN_RECURSION))
}

/// The engines of `rest`, after the worklist has had `most_work` nanoseconds, if it can be tried.
fn after_worklist(
    task: &Task<'_, '_>,
    want: Want,
    most_work: u64,
    mut rest: (Engines, Reason),
) -> (Engines, Reason) {
    let worklist = Worklist { most_work: most_work.saturating_mul(task.tuning.search_scale) };
    if worklist.can(want, task) {
        rest.0.insert(0, Box::new(worklist));
        rest.1 = reason!(
            "fastset on the normal form, because there may be little to find",
            "it hands over to classes or tiles if the pairs are many"
        );
    }
    rest
}

fn closure_up_to(summaries_per_size: u64) -> Closure {
    Closure { summaries_per_size: Some(summaries_per_size), ..SURE }
}

fn suits_classes(task: &Task<'_, '_>) -> bool {
    task.machine().has_plain_recursion()
        && !Tiles::is_linear(task)
        && Classes::SURE.can(Want::Pairs, task)
}

fn without_calls(task: &Task<'_, '_>, want: Want) -> (Engines, Reason) {
    let (size, starts) = (task.graph().size(), task.start_count());
    let states = task.machine().states.len() as u64;
    let (most_work, reason) = if Search::skips_states(task) {
        let reason = reason!(
            "search, because a repetition is bounded",
            "it hands over to closure if its rows are long"
        );
        (
            size.saturating_mul(states * (CLOSURE_TIME + starts as u64 / STARTS_PER_NANOSECOND)),
            reason,
        )
    } else if size >= task.tuning.large_from
        && starts >= task.graph().vertex_count() / VERTICES_PER_START
    {
        let reason = reason!(
            "search, because the machine makes no calls",
            "it hands over to closure if its rows are long"
        );
        (size * states.min(USUAL_STATES) * CLOSURE_TIME, reason)
    } else {
        return (engines![SURE], WITHOUT_CALLS);
    };
    let search = Search { most_work: most_work.saturating_mul(task.tuning.search_scale) };
    if search.can(want, task) {
        (engines![search, SURE], reason)
    } else {
        (engines![SURE], WITHOUT_CALLS)
    }
}

/// The reason for all pairs of a graph of which nothing is known.
pub(super) fn reason_for_any_graph(machine: &Machine) -> &'static str {
    let reason = match machine.has_calls() {
        true if machine.has_plain_recursion() => WITH_PLAIN_RECURSION,
        true => WITH_CALLS,
        false => WITHOUT_CALLS,
    };
    reason.in_full
}

/// Only closure can solve a graph with calls that is no product of a graph and one machine.
pub(crate) fn solver_for_any_graph<G: NestedGraph>(graph: G, budget: &Budget) -> Solver<G> {
    Solver::new(graph, SURE.method, budget.clone())
}

/// How many questions about one vertex to solve each on its own, before all pairs are found once.
pub(crate) fn questions_to_solve_alone(problem: &Problem<'_>) -> u32 {
    // Classes find all pairs whatever is asked.
    if suits_classes(&Task::new(problem, &Request::default(), false)) { 0 } else { ALONE_UP_TO }
}

/// Whether rows that follow each change cost less than solving afresh, for a problem that took `done`.
pub(crate) fn is_worth_updating(done: &Statistics) -> bool {
    done.engines.last() != Some(&Engine::Classes)
}

/// Whether a weighted search should be given only the slice.
///
/// A search without calls and targets is at most a few times the size of the slice's own, and with calls it can be
/// far larger. A sum that is not idempotent follows the grammar as written, which has calls where the machine has none.
#[cfg(feature = "weights")]
pub(crate) fn is_slice_worthwhile(
    problem: &Problem<'_>,
    request: &Request,
    is_idempotent: bool,
) -> bool {
    !is_idempotent || request.targets.is_some() || problem.fitted.machine(false).has_calls()
}
