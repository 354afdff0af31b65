//! What will run for a question, and why. [`choice`] holds every choice between engines, and [`run`]
//! carries it out.

mod choice;
mod moves;
mod run;
mod starts;

#[cfg(feature = "weights")]
pub(crate) use self::choice::is_slice_worthwhile;
pub(crate) use self::choice::{is_worth_updating, questions_to_solve_alone, solver_for_any_graph};
pub use self::moves::{Move, Step};
pub(crate) use self::run::{
    Report, Streamed, count, pairs, resumable, slice, stream, trace, trace_each,
};
pub(crate) use self::starts::starts_to_solve_together;
use crate::machine::Machine;
use crate::problem::Problem;
use crate::request::{Request, Want};
use crate::{Grammar, Graph};

/// How a [`Query`](crate::Query) will be solved: the engines in the order in which they take over, and the
/// recursive state machine that they run in place of the grammar.
///
/// The machine starts in state 0, and has the grammar's language. Its states, and the choice of
/// engine, may change from one release to the next.
///
/// ```
/// use cflreach_cfl::{Plan, Step};
///
/// // Recursion at the ends of a rule becomes a loop, and only nesting stays a call.
/// let plan = Plan::new(&"S -> S S | open S close | eps".parse()?);
/// assert_eq!(plan.state_count(), 1);
/// assert!(plan.moves().all(|step| matches!(step.step, Step::Bracket { entry: 0, .. })));
/// # Ok::<(), cflreach_cfl::GrammarError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Plan {
    machine: Machine,
    reason: &'static str,
}

impl Plan {
    /// The plan for all pairs of any graph.
    pub fn new(grammar: &Grammar) -> Self {
        let machine = Machine::compile(grammar, false, &|_| true);
        Self { reason: choice::reason_for_any_graph(&machine), machine }
    }

    /// Machines of the same language whose only brackets are paired ones, so that less of the grammar's
    /// spelling shows. No part of the stable API.
    #[doc(hidden)]
    pub fn plain_forms(grammar: &Grammar) -> [Self; 2] {
        Machine::plain_forms(grammar).map(|machine| Self { machine, reason: "" })
    }

    /// The plan for all pairs of `graph`, whose machine lacks the rules that need a label which
    /// the graph lacks. It takes O(m log m) time for m edges.
    pub fn for_graph(graph: &Graph, grammar: &Grammar) -> Self {
        Self::of(&Problem::new(graph, grammar), &Request::default())
    }

    pub(crate) fn of(problem: &Problem<'_>, request: &Request) -> Self {
        let choice = choice::choose(
            choice::directed(problem, request, Want::Pairs),
            request.engine,
            Want::Pairs,
        );
        Self { machine: choice.task.machine().clone(), reason: choice.reason.in_full }
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.machine.states.len()
    }

    /// Whether a run, or a callee, may end in `state`.
    pub fn is_accepting(&self, state: u32) -> bool {
        self.machine.states.get(state as usize).is_some_and(|state| state.accepting)
    }

    /// The transitions, by ascending source.
    pub fn moves(&self) -> impl Iterator<Item = Move> + '_ {
        (0..).zip(&self.machine.states).flat_map(|(from, state)| {
            state.moves.iter().map(move |&(action, to)| Move {
                from,
                step: moves::step(action),
                to,
            })
        })
    }

    /// What will run first and why, and what may take over, in a sentence for people.
    pub fn reason(&self) -> &'static str {
        self.reason
    }
}
