//! A witness run. It is kept as a derivation with shared parts, and unfolded only when walked.

use crate::CallBox;

/// Weight, then length. Both stop growing at `u128::MAX`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cost {
    pub(super) weight: u128,
    pub(super) length: u128,
}

impl crate::chart::Cost for Cost {
    type Rank = Self;

    fn nothing() -> Self {
        Self::default()
    }

    fn then(&self, next: &Self) -> Self {
        Self {
            weight: self.weight.saturating_add(next.weight),
            length: self.length.saturating_add(next.length),
        }
    }

    fn rank(&self) -> Self {
        *self
    }
}

/// The claim that a run leads to `vertex`, with its last step. Numbers name other facts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fact {
    pub(super) vertex: u32,
    pub(super) reason: Reason,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Reason {
    Start,
    Edge { before: u32 },
    PendingCall { call: u32, call_box: CallBox },
    FinishedCall { call: u32, call_box: CallBox, entry: u32, exit: u32 },
}

/// A run of an [`Rsm`](crate::Rsm) from an empty stack, found by
/// [`Solver::least_run`](crate::Solver::least_run).
///
/// It takes space polynomial in the machine's size, even if it has exponentially many steps.
#[derive(Clone, Debug)]
pub struct Run {
    pub(super) source: u32,
    pub(super) facts: Vec<Fact>,
    pub(super) last: u32,
    pub(super) cost: Cost,
}

impl Run {
    /// The vertex at which it starts.
    pub fn source(&self) -> u32 {
        self.source
    }

    /// The sum of its edges' weights, or `None` if that is 2¹²⁸ − 1 or more.
    pub fn weight(&self) -> Option<u128> {
        (self.cost.weight != u128::MAX).then_some(self.cost.weight)
    }

    /// The number of its steps, or `None` if that is 2¹²⁸ − 1 or more.
    pub fn length(&self) -> Option<u128> {
        (self.cost.length != u128::MAX).then_some(self.cost.length)
    }

    /// Its steps, produced one at a time.
    pub fn steps(&self) -> Steps<'_> {
        Steps { facts: &self.facts, agenda: vec![Task::Unfold(self.last)], stack: Vec::new() }
    }
}

/// How a run gets to its next vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Move {
    /// Along an edge.
    Edge,
    /// From a call port to an entry, pushing the box.
    Call(CallBox),
    /// From an exit to a return port, popping the box.
    Return(CallBox),
}

/// One step of a [`Run`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Step {
    /// What the step does.
    pub by: Move,
    /// Where it arrives.
    pub vertex: u32,
}

#[derive(Clone, Copy, Debug)]
enum Task {
    Unfold(u32),
    Take(Step),
}

/// The steps of a [`Run`], with the stack after each.
#[derive(Clone, Debug)]
pub struct Steps<'a> {
    facts: &'a [Fact],
    /// What is still to come, last first.
    agenda: Vec<Task>,
    stack: Vec<CallBox>,
}

impl Steps<'_> {
    /// The calls that are pending after the latest step, outermost first.
    pub fn stack(&self) -> &[CallBox] {
        &self.stack
    }

    fn unfold(&mut self, fact: u32) {
        let Fact { vertex, reason } = self.facts[fact as usize];
        let take = |by, vertex| Task::Take(Step { by, vertex });
        match reason {
            Reason::Start => {}
            Reason::Edge { before } => {
                self.agenda.extend([take(Move::Edge, vertex), Task::Unfold(before)]);
            }
            Reason::PendingCall { call, call_box } => {
                self.agenda.extend([take(Move::Call(call_box), vertex), Task::Unfold(call)]);
            }
            Reason::FinishedCall { call, call_box, entry, exit } => self.agenda.extend([
                take(Move::Return(call_box), vertex),
                Task::Unfold(exit),
                take(Move::Call(call_box), entry),
                Task::Unfold(call),
            ]),
        }
    }
}

impl Iterator for Steps<'_> {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        let step = loop {
            match self.agenda.pop()? {
                Task::Unfold(fact) => self.unfold(fact),
                Task::Take(step) => break step,
            }
        };
        match step.by {
            Move::Edge => {}
            Move::Call(call_box) => self.stack.push(call_box),
            Move::Return(_) => drop(self.stack.pop()),
        }
        Some(step)
    }
}

impl std::iter::FusedIterator for Steps<'_> {}
