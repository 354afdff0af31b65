//! What the machine alone says about the equations: how each call goes on after it returns.

use std::collections::BTreeMap;

use cflreach_support::id_type;
use rustc_hash::FxHashMap;

use crate::machine::{Action, Machine, Terminal};
use crate::numbering::Numbering;

/// A longer tail is treated like any other rest of a rule. Each of its steps is an equation for
/// each call, and a tail with choices in a row has exponentially many.
const MOST_TAIL_STEPS: usize = 16;
/// Each lane makes the rows that carry its marks up to that much longer.
const MOST_LANES: u8 = 8;

id_type! {
    /// Terminals that one step of a tail may walk.
    pub(super) struct TailEdges;
}

/// The rest of a rule that is only a few edges, unfolded into a tree.
#[derive(Clone, Debug)]
pub(super) struct Tail {
    /// Whether it may walk no edge.
    pub(super) may_be_empty: bool,
    /// Each after its parent.
    pub(super) steps: Vec<TailStep>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct TailStep {
    /// The position of the step before it, if it is not a first one.
    pub(super) parent: Option<usize>,
    pub(super) edges: TailEdges,
    /// Whether the tail may end after it.
    pub(super) accepts: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct StateShape {
    pub(super) accepts: bool,
    /// A state with the same moves that does not accept. This state's row is that one's with one
    /// column more, which spares a second union of the same rows.
    pub(super) twin: Option<u32>,
    /// If calls resume here, and only a few edges follow.
    pub(super) tail: Option<Tail>,
    /// If calls resume here and it lies on a loop, the lane of columns that holds its marks.
    pub(super) lane: Option<u8>,
}

pub(super) struct Shape {
    pub(super) states: Vec<StateShape>,
    pub(super) tail_edges: Numbering<TailEdges, Vec<Terminal>>,
    /// How many lanes there are, the first one included.
    pub(super) lanes: u8,
    /// The terminals that can be walked once a call has returned, or to return.
    pub(super) late_terminals: Vec<Terminal>,
}

impl Shape {
    /// `most_lanes` is how many lanes the numbers of the columns have room for.
    pub(super) fn of(machine: &Machine, most_lanes: usize) -> Self {
        let accepts = |state: &crate::machine::State| StateShape {
            accepts: state.accepting,
            ..StateShape::default()
        };
        let mut resumes: Vec<u32> = machine.calls().map(|(_, resume)| resume).collect();
        resumes.sort_unstable();
        resumes.dedup();
        let mut shape = Self {
            states: machine.states.iter().map(accepts).collect(),
            tail_edges: Numbering::default(),
            lanes: 1,
            late_terminals: late_terminals(machine, &resumes),
        };
        shape.find_twins(machine);
        for &state in &resumes {
            shape.states[state as usize].tail = shape.tail_from(machine, state);
        }
        shape.assign_lanes(machine, &resumes, most_lanes.min(MOST_LANES.into()) as u8);
        shape
    }

    /// Whether nothing but tails follows any call, so that each word has one nest of calls.
    pub(super) fn is_linear(&self, machine: &Machine) -> bool {
        machine.calls().all(|(_, resume)| self.states[resume as usize].tail.is_some())
    }

    fn find_twins(&mut self, machine: &Machine) {
        let rejecting = (0..).zip(&machine.states).filter(|(_, state)| !state.accepting);
        let by_moves: FxHashMap<_, u32> = rejecting.map(|(at, state)| (&state.moves, at)).collect();
        for (shape, state) in self.states.iter_mut().zip(&machine.states) {
            shape.twin = by_moves.get(&state.moves).copied().filter(|_| state.accepting);
        }
    }

    fn tail_from(&mut self, machine: &Machine, first: u32) -> Option<Tail> {
        let (mut steps, mut waiting) = (Vec::new(), vec![(None, first)]);
        while let Some((parent, state)) = waiting.pop() {
            let mut terminals_to = BTreeMap::<u32, Vec<Terminal>>::new();
            for &(action, to) in &machine.states[state as usize].moves {
                let Action::Edge(terminal) = action else { return None };
                terminals_to.entry(to).or_default().push(terminal);
            }
            for (to, terminals) in terminals_to {
                waiting.push((Some(steps.len()), to));
                steps.push((parent, terminals, machine.states[to as usize].accepting));
            }
            if steps.len() > MOST_TAIL_STEPS {
                return None;
            }
        }
        let steps = steps.into_iter().map(|(parent, terminals, accepts)| TailStep {
            parent,
            edges: self.tail_edges.number(&terminals),
            accepts,
        });
        Some(Tail {
            may_be_empty: machine.states[first as usize].accepting,
            steps: steps.collect(),
        })
    }

    fn assign_lanes(&mut self, machine: &Machine, resumes: &[u32], most_lanes: u8) {
        let has_indexes = machine.has_current_index();
        let is_on_loop = machine.states_on_loops();
        let looping = resumes.iter().copied().filter(|&state| is_on_loop[state as usize]);
        // Each candidate costs a search of the machine.
        for state in looping.take(8 * usize::from(MOST_LANES)) {
            let reached = machine.reachable([state]);
            let accepting = (0..).zip(&machine.states).filter(|(_, other)| other.accepting);
            let ends = accepting.map(|(at, _)| at).filter(|&at: &u32| reached[at as usize]);
            // If a run can end only here, the columns at which it ends are marks already.
            self.states[state as usize].lane = if !has_indexes && ends.eq([state]) {
                Some(0)
            } else if self.lanes < most_lanes {
                self.lanes += 1;
                Some(self.lanes - 1)
            } else {
                None
            };
        }
    }
}

fn late_terminals(machine: &Machine, resumes: &[u32]) -> Vec<Terminal> {
    let is_late = machine.reachable(resumes.iter().copied());
    let mut terminals = Vec::new();
    for (state, is_late) in machine.states.iter().zip(is_late) {
        for &(action, _) in &state.moves {
            match action {
                _ if is_late || resumes.is_empty() => terminals.extend(action.terminals()),
                Action::Bracket { close, .. } => terminals.push(close),
                _ => {}
            }
        }
    }
    terminals
}
