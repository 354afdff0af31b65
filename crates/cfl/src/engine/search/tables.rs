//! A machine without calls and a graph, as lists that a search reads without a look-up.

use std::collections::BTreeMap;

use cflreach_support::{IdVec, id_type};
use cflreach_tc::Groups;

use super::ranks::Ranks;
use crate::engine::selection::Selection;
use crate::engine::strategy::Task;
use crate::grammar::Terminal;
use crate::machine::Action;
use crate::numbering::Numbering;

id_type! {
    /// Terminals that lead from one state to the same other.
    pub(super) struct Terminals;
}

/// All moves from one state to another.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Move {
    pub(super) terminals: Terminals,
    pub(super) to: u32,
    /// Where the marks of the chain of `to` begin, and how much `to` is worth in that chain, from 1.
    pub(super) first_mark: usize,
    pub(super) worth: u32,
    pub(super) accepts: bool,
}

/// What the machine alone says.
pub(super) struct Moves {
    pub(super) of_state: Groups<Move>,
    terminals: Numbering<Terminals, Vec<Terminal>>,
    pub(super) ranks: Ranks,
    /// Whether more than one chain accepts, so that an end can be reached twice.
    pub(super) ends_repeat: bool,
}

impl Moves {
    /// `None` if the machine does more than to walk edges.
    pub(super) fn new(task: &Task<'_, '_>) -> Option<Self> {
        let machine = task.machine();
        machine.actions().all(|action| matches!(action, Action::Edge(_))).then_some(())?;
        let (ranks, mut of_state, mut terminals) =
            (Ranks::of(machine), Groups::new(), Numbering::default());
        for state in &machine.states {
            let mut leading_to = BTreeMap::<u32, Vec<Terminal>>::new();
            state.moves.iter().for_each(|&(action, to)| {
                leading_to.entry(to).or_default().extend(action.terminals())
            });
            of_state.push(leading_to.into_iter().map(|(to, walked)| Move {
                terminals: terminals.number(&walked),
                to,
                first_mark: ranks.chain_of[to as usize] as usize * task.graph().vertex_count(),
                worth: ranks.worth_of[to as usize],
                accepts: machine.states[to as usize].accepting,
            }));
        }
        let mut accepting =
            machine.states.iter().zip(&ranks.chain_of).filter(|it| it.0.accepting).map(|it| it.1);
        let ends_repeat =
            accepting.next().is_some_and(|first| accepting.any(|other| other != first));
        Some(Self { of_state, terminals, ranks, ends_repeat })
    }

    /// How many lists it needs for each vertex.
    pub(super) fn list_count(&self) -> usize {
        self.terminals.len()
    }

    /// For each set of terminals, where they lead from each vertex.
    pub(super) fn lists(&self, task: &Task<'_, '_>) -> IdVec<Terminals, Groups<u32>> {
        let lists = |terminals: &Vec<Terminal>| {
            Selection::new(task.graph(), task.problem.alphabet(), terminals.iter().copied()).lists()
        };
        self.terminals.values().map(lists).collect()
    }
}
