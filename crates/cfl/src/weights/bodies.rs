//! The bodies of a grammar as deterministic automata, so that each derivation is exactly one run.
//!
//! A body is a set of words, however many ways its expression has to match one. The automata read the graph's own
//! labels, since several terminals may match one label, and they are built as far as the graph's paths lead.

use cflreach_support::{IdVec, id_type};
use rustc_hash::FxHashMap;

use crate::Label;
use crate::normal_form::{ANY_INDEX, unify};
use crate::numbering::Numbering;
use crate::problem::Problem;
use crate::witness::{Action, Rules, letter};

/// What a subset or a transition costs in the tables, with their room to grow, beside a subset's members.
const BYTES_PER_ENTRY: usize = 96;

id_type! {
    /// A state of the deterministic automata: some states of [`Rules`], each with its current index.
    pub(super) struct Subset;
}

/// What can follow a [`Subset`], beside an edge.
#[derive(Debug, Default)]
pub(super) struct Outlook {
    /// The nonterminals that it may call.
    pub(super) callees: Vec<u32>,
    /// Each way to end the body here: its nonterminal, and the index that this has then.
    pub(super) endings: Vec<(u32, u32)>,
}

pub(super) struct Bodies<'a> {
    problem: &'a Problem<'a>,
    rules: Rules,
    subsets: Numbering<Subset, Vec<(u32, u32)>>,
    outlooks: IdVec<Subset, Outlook>,
    member_count: usize,
    /// For each nonterminal.
    entries: Vec<Subset>,
    after_edges: FxHashMap<(Subset, Label, bool), Option<Subset>>,
    after_calls: FxHashMap<(Subset, Subset), Option<Subset>>,
}

impl<'a> Bodies<'a> {
    pub(super) fn new(problem: &'a Problem<'a>) -> Self {
        let (rules, member_count) = (Rules::with_all_derivations(problem.grammar()), 0);
        let (subsets, outlooks, entries, after_edges, after_calls) = Default::default();
        let mut bodies = Self {
            problem,
            rules,
            subsets,
            outlooks,
            member_count,
            entries,
            after_edges,
            after_calls,
        };
        for head in bodies.rules.nonterminals.clone() {
            let entry = bodies.number(vec![(head.entry, ANY_INDEX)]);
            bodies.entries.push(entry);
        }
        bodies
    }

    /// Where the body of `nonterminal` begins. The start symbol is 0.
    pub(super) fn entry(&self, nonterminal: u32) -> Subset {
        self.entries[nonterminal as usize]
    }

    #[inline]
    pub(super) fn outlook(&self, subset: Subset) -> &Outlook {
        &self.outlooks[subset]
    }

    /// Where `subset` leads by an edge with `label`.
    #[inline]
    pub(super) fn after_edge(
        &mut self,
        subset: Subset,
        label: Label,
        backwards: bool,
    ) -> Option<Subset> {
        if let Some(&known) = self.after_edges.get(&(subset, label, backwards)) {
            return known;
        }
        let (matches, index) = self.problem.alphabet().of(label);
        let reads = matches.iter().map(|&(terminal, against)| {
            let is_indexed = self.problem.grammar().is_indexed(terminal);
            (
                Action::Walk(letter(terminal, backwards != against)),
                if is_indexed { index } else { ANY_INDEX },
            )
        });
        let next = self.after(subset, &Vec::from_iter(reads));
        self.after_edges.insert((subset, label, backwards), next);
        next
    }

    /// Where `subset` leads by a call that has ended in `exit`.
    #[inline]
    pub(super) fn after_call(&mut self, subset: Subset, exit: Subset) -> Option<Subset> {
        if let Some(&known) = self.after_calls.get(&(subset, exit)) {
            return known;
        }
        let reads =
            self.outlooks[exit].endings.iter().map(|&(head, index)| (Action::Call(head), index));
        let next = self.after(subset, &Vec::from_iter(reads));
        self.after_calls.insert((subset, exit), next);
        next
    }

    pub(super) fn bytes(&self) -> usize {
        let entries = 2 * self.outlooks.len() + self.after_edges.len() + self.after_calls.len();
        entries * BYTES_PER_ENTRY + self.member_count * size_of::<(u32, u32)>()
    }

    /// Where `subset` leads by any of the actions in `reads`, each with the index that it needs.
    fn after(&mut self, subset: Subset, reads: &[(Action, u32)]) -> Option<Subset> {
        let members = self.moves(&self.subsets[subset], reads);
        (!members.is_empty()).then(|| self.number(members))
    }

    fn moves(&self, members: &[(u32, u32)], reads: &[(Action, u32)]) -> Vec<(u32, u32)> {
        let mut ends = Vec::new();
        for &(state, current) in members {
            for step in &self.rules.states[state as usize].moves {
                let current = if step.forgets { ANY_INDEX } else { current };
                let needs = reads.iter().filter(|read| read.0 == step.action);
                let indexes = needs.filter_map(|&(_, needed)| unify(current, needed));
                let keeps_index = self.rules.states[step.to as usize].keeps_index;
                ends.extend(
                    indexes.map(|index| (step.to, if keeps_index { index } else { ANY_INDEX })),
                );
            }
        }
        ends.sort_unstable();
        ends.dedup();
        ends
    }

    fn number(&mut self, members: Vec<(u32, u32)>) -> Subset {
        let subset = self.subsets.number(&members);
        if subset == self.outlooks.next_id() {
            let steps =
                members.iter().flat_map(|&(state, _)| &self.rules.states[state as usize].moves);
            let mut callees = Vec::from_iter(steps.filter_map(|step| match step.action {
                Action::Call(callee) => Some(callee),
                Action::Walk(_) | Action::Return => None,
            }));
            callees.sort_unstable();
            callees.dedup();
            let exits = self.moves(&members, &[(Action::Return, ANY_INDEX)]).into_iter();
            let endings = exits.filter_map(|(exit, index)| {
                Some((self.rules.states[exit as usize].exit_of?, index))
            });
            self.outlooks.push(Outlook { callees, endings: endings.collect() });
            self.member_count += members.len();
        }
        subset
    }
}
