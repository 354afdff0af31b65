//! From expressions to one small automaton for all callees together.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::expr::{Expr, Node, Rules};
use super::{Action, Machine, State};

/// Determinising and minimising each give up after this many steps.
const FUEL: usize = 4_000_000;

/// Thompson's construction for the start and all that it calls.
pub(super) fn build(rules: &Rules) -> Machine {
    let mut builder =
        Builder { rules, states: Vec::new(), entries: FxHashMap::default(), unbuilt: Vec::new() };
    builder.entry(rules.bodies[0], false);
    while let Some((body, scoped, entry)) = builder.unbuilt.pop() {
        let exit = builder.state();
        builder.states[exit as usize].accepting = true;
        builder.connect(entry, body, exit, scoped);
    }
    Machine { states: builder.states }
}

struct Builder<'a> {
    rules: &'a Rules,
    states: Vec<State>,
    entries: FxHashMap<(Expr, bool), u32>,
    unbuilt: Vec<(Expr, bool, u32)>,
}

impl Builder<'_> {
    fn state(&mut self) -> u32 {
        self.states.push(State::default());
        self.states.len() as u32 - 1
    }

    fn entry(&mut self, body: Expr, scoped: bool) -> u32 {
        self.entries.get(&(body, scoped)).copied().unwrap_or_else(|| {
            let entry = self.state();
            self.entries.insert((body, scoped), entry);
            self.unbuilt.push((body, scoped, entry));
            entry
        })
    }

    fn add(&mut self, from: u32, action: Action, to: u32) {
        self.states[from as usize].moves.push((action, to));
    }

    /// Adds paths that spell `expr`, with no move into `from` or out of `to`.
    fn connect(&mut self, from: u32, expr: Expr, to: u32, scoped: bool) {
        let rules = self.rules;
        let action = match *rules.node(expr) {
            Node::Edge(terminal) => Action::Edge(terminal),
            Node::IndexedEdge(terminal) => Action::IndexedEdge(terminal),
            Node::Nonterminal { id, indexed } => {
                Action::Call { entry: self.entry(rules.bodies[id as usize], indexed), indexed }
            }
            Node::Call { open, callee, close, paired } => Action::Bracket {
                open,
                entry: self.entry(rules.bodies[callee as usize], false),
                close,
                paired,
            },
            // There is one current index, so a scope inside another is a call.
            Node::Scope(_) if scoped => {
                Action::Call { entry: self.entry(expr, false), indexed: false }
            }
            Node::Scope(inner) => {
                let end = self.state();
                self.connect(from, inner, end, true);
                return self.add(end, Action::ForgetIndex, to);
            }
            Node::Choice(ref parts) => {
                return parts.iter().for_each(|&part| self.connect(from, part, to, scoped));
            }
            Node::Sequence(ref parts) => {
                let Some((&last, parts)) = parts.split_last() else {
                    return self.add(from, Action::Skip, to);
                };
                let from = parts.iter().fold(from, |from, &part| {
                    let next = self.state();
                    self.connect(from, part, next, scoped);
                    next
                });
                return self.connect(from, last, to, scoped);
            }
            Node::Repeat(inner) => {
                let (start, end) = (self.state(), self.state());
                self.connect(start, inner, end, scoped);
                self.add(from, Action::Skip, start);
                self.add(end, Action::Skip, start);
                return self.add(end, Action::Skip, to);
            }
        };
        self.add(from, action, to);
    }
}

impl Machine {
    /// The smallest equivalent machine that can be found with bounded effort. Merging two
    /// callees makes their calls one letter, after which more states may merge.
    pub(super) fn reduced(self) -> Self {
        let mut best = self.minimised();
        for _ in 0..4 {
            let Some(next) = best.determinised().map(Self::minimised) else { break };
            let size = |machine: &Self| {
                machine.states.iter().map(|state| 1 + state.moves.len()).sum::<usize>()
            };
            if (next.states.len(), size(&next)) >= (best.states.len(), size(&best)) {
                break;
            }
            best = next;
        }
        best
    }

    /// The subset construction, unless it grows too much.
    pub(super) fn determinised(&self) -> Option<Self> {
        let mut subsets = Subsets {
            machine: self,
            list: Vec::new(),
            ids: FxHashMap::default(),
            of_starts: FxHashMap::default(),
            met: vec![false; self.states.len()],
            spent: 0,
        };
        subsets.id(vec![0]);
        let mut states = Vec::new();
        while let Some(subset) = subsets.list.get(states.len()).cloned() {
            let members = || subset.iter().map(|&state| &self.states[state as usize]);
            let mut targets = BTreeMap::<Action, Vec<u32>>::new();
            for &(action, to) in members()
                .flat_map(|state| &state.moves)
                .filter(|(action, _)| *action != Action::Skip)
            {
                targets
                    .entry(action.map_entry(|entry| subsets.id(vec![entry])))
                    .or_default()
                    .push(to);
                if subsets.spent > FUEL {
                    return None;
                }
            }
            let mut moves = Vec::new();
            for (action, to) in targets {
                moves.push((action, subsets.id(to)));
                if subsets.spent > FUEL || subsets.list.len() > 64 + 4 * self.states.len() {
                    return None;
                }
            }
            states.push(State { accepting: members().any(|state| state.accepting), moves });
        }
        Some(Self { states })
    }

    /// Merges bisimilar states, by Moore's refinement. The start stays state 0.
    pub(super) fn minimised(self) -> Self {
        let mut classes = vec![0; self.states.len()];
        let (mut count, mut spent) = (1, 0);
        while spent < FUEL {
            let (mut ids, mut states) = (FxHashMap::default(), Vec::new());
            let refine = |(state, &old): (&State, &u32)| {
                let class = |state: u32| classes[state as usize];
                let mut moves: Vec<_> = state
                    .moves
                    .iter()
                    .map(|&(action, to)| (action.map_entry(class), class(to)))
                    .collect();
                moves.sort_unstable();
                moves.dedup();
                spent += 8 + moves.len();
                *ids.entry((old, State { accepting: state.accepting, moves })).or_insert_with_key(
                    |(_, state)| {
                        states.push(state.clone());
                        states.len() as u32 - 1
                    },
                )
            };
            let refined = self.states.iter().zip(&classes).map(refine).collect();
            // Classes are numbered by first member, so a stable partition keeps its numbers.
            if states.len() == std::mem::replace(&mut count, states.len()) {
                return Self { states };
            }
            classes = refined;
        }
        self
    }
}

struct Subsets<'a> {
    machine: &'a Machine,
    list: Vec<Vec<u32>>,
    ids: FxHashMap<Vec<u32>, u32>,
    /// The set that each list of states has led to, since many moves share their ends.
    of_starts: FxHashMap<Vec<u32>, u32>,
    met: Vec<bool>,
    spent: usize,
}

impl Subsets<'_> {
    /// The number of the set that `starts` reach by skips.
    fn id(&mut self, starts: Vec<u32>) -> u32 {
        self.spent += starts.len();
        if let Some(&known) = self.of_starts.get(&starts) {
            return known;
        }
        let (mut waiting, mut subset) = (starts.clone(), Vec::new());
        while let Some(state) = waiting.pop() {
            if !std::mem::replace(&mut self.met[state as usize], true) {
                subset.push(state);
                let moves = &self.machine.states[state as usize].moves;
                waiting.extend(
                    moves.iter().filter(|(action, _)| *action == Action::Skip).map(|&(_, to)| to),
                );
                self.spent += 1 + moves.len();
            }
        }
        subset.iter().for_each(|&state| self.met[state as usize] = false);
        subset.sort_unstable();
        let id = *self.ids.entry(subset).or_insert_with_key(|subset| {
            self.list.push(subset.clone());
            self.list.len() as u32 - 1
        });
        self.of_starts.insert(starts, id);
        id
    }
}
