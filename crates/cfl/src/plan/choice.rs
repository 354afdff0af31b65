//! The rules by which engines are chosen.

use cflreach_fastset::{Budget, DenseSet};
use cflreach_summarize::nested::{Method, NestedGraph, Solver};

use crate::engine::{Closure, Naive, Strategy, Task, Tiles, UnionFind};
use crate::machine::Machine;
use crate::problem::Problem;
use crate::request::{Request, Want};
use crate::{Engine, Grammar, Statistics};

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

/// The engine that answers when all others have given up.
pub(super) const SURE: Closure = Closure::sure(Method::Adaptive);
const TILES: Tiles = Tiles { may_give_up: true };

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
const WITH_CALLS: Reason = reason!(
    "closure, because the machine makes calls",
    "it hands over to tiles if its rows do not repeat, and to fastset if its waves find little"
);

/// The budget and the threads have no say in it, so neither changes the order of an answer.
pub(super) fn choose<'graph, 'a>(
    problem: &'a Problem<'graph>,
    request: &'a Request,
    want: Want,
) -> Choice<'graph, 'a> {
    let size = |ends: &Option<DenseSet>| ends.as_ref().map_or(usize::MAX, DenseSet::len);
    let (sources, targets) = (size(&request.sources), size(&request.targets));
    let is_naive = request.engine == Engine::Naive && want == Want::Pairs;
    let task =
        Task::new(problem, request, !is_naive && targets <= BACKWARDS_UP_TO && targets < sources);
    let (mut engines, mut reason) = match request.engine {
        Engine::Naive if is_naive => (engines![Naive], reason!("naive, as asked")),
        Engine::Auto | Engine::Naive => automatic(&task),
        Engine::Closure => (engines![Closure::sure(Method::Closure)], reason!("closure, as asked")),
        Engine::FastSet => {
            (engines![Closure::sure(Method::Worklist)], reason!("fastset, as asked"))
        }
        Engine::Tiles => (engines![Tiles { may_give_up: false }], reason!("tiles, as asked")),
    };
    engines.retain(|engine| engine.can(want, &task));
    // An engine that gives up only for the sure one to start afresh would do its work twice.
    if engines.is_empty() || engines.len() == 2 && engines.iter().all(|it| it.prefers_parts()) {
        engines = engines![SURE];
        reason = reason!("closure, because no other engine has a method for this question");
    }
    Choice { task, engines, reason }
}

fn automatic(task: &Task<'_, '_>) -> (Engines, Reason) {
    if let Some(engine) = UnionFind::new(task) {
        let reason = reason!(
            "union-find, because the grammar is a Dyck language and every edge has its mirror image"
        );
        return (engines![engine], reason);
    }
    if !task.machine().has_calls() {
        return (engines![SURE], WITHOUT_CALLS);
    }
    let is_large = task.graph().size() >= task.tuning.tiles_first_from;
    // Tiles read the whole graph before they begin, while closure reads only what it needs.
    let needs_most = task.start_count() >= task.graph().vertex_count() / 4;
    let is_linear = Tiles::is_linear(task);
    if is_linear && is_large && needs_most {
        let reason = reason!(
            "tiles, because only a few edges follow each call",
            "they hand over to closure and fastset if their sweeps find little"
        );
        return (engines![TILES, SURE], reason);
    }
    let has_few_brackets = task.product().bracket_count() <= FEW_BRACKETS;
    let is_one_pass = || needs_most && is_large && Tiles::is_acyclic(task);
    let summaries = if is_linear || has_few_brackets && is_one_pass() {
        SUMMARIES_IF_TILES_SUIT
    } else if has_few_brackets {
        SUMMARIES_WITH_FEW_BRACKETS
    } else {
        SUMMARIES_WITH_MANY_BRACKETS
    };
    (engines![Closure { summaries_per_size: Some(summaries), ..SURE }, TILES, SURE], WITH_CALLS)
}

/// The reason for all pairs of a graph of which nothing is known.
pub(super) fn reason_for_any_graph(_grammar: &Grammar, machine: &Machine) -> &'static str {
    if machine.has_calls() { WITH_CALLS.in_full } else { WITHOUT_CALLS.in_full }
}

/// Only closure can solve a graph with calls that is no product of a graph and one machine.
pub(crate) fn solver_for_any_graph<G: NestedGraph>(graph: G, budget: &Budget) -> Solver<G> {
    Solver::new(graph, SURE.method, budget.clone())
}

/// How many questions about one vertex to solve each on its own, before all pairs are found once.
pub(crate) fn questions_to_solve_alone(_problem: &Problem<'_>) -> u32 {
    ALONE_UP_TO
}

/// Whether rows that follow each change cost less than solving afresh, for a problem that took `done`.
pub(crate) fn is_worth_updating(_done: &Statistics) -> bool {
    true
}
