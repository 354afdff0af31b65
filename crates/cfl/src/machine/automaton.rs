//! From expressions to one small automaton for all callees together.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::expr::{Expr, Node, Rules};
use super::{Action, Machine, State};

/// Determinising gives up after this many steps, and this many for each state.
const FUEL: usize = 200_000;
const FUEL_PER_STATE: usize = 200;
/// Writing first calls in may make a machine this many times as large.
const MOST_GROWTH: usize = 4;

/// The calls that become jumps. Either kind makes a linear grammar an automaton.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Jumps {
    /// A call that ends a body goes on in the callee.
    ToLastCalls,
    /// A call that begins a body is written into it, once for each callee, up to this many states in all.
    FromFirstCalls(usize),
}

pub(super) fn build_with_fewest_calls(rules: &Rules) -> Machine {
    let one = build(rules, Jumps::ToLastCalls);
    if !one.has_plain_calls() {
        return one;
    }
    let other = build(rules, Jumps::FromFirstCalls(MOST_GROWTH * one.states.len()));
    if other.calls().count() < one.calls().count() { other } else { one }
}

/// Thompson's construction for the start and all that it calls.
pub(super) fn build(rules: &Rules, jumps: Jumps) -> Machine {
    let (states, entries, unbuilt, first_calls, unbuilt_first) = Default::default();
    let mut builder =
        Builder { rules, jumps, states, entries, unbuilt, current: 0, first_calls, unbuilt_first };
    builder.entry(rules.bodies[0], false);
    while let Some((body, scoped, entry)) = builder.unbuilt.pop() {
        let exit = builder.state();
        builder.states[exit as usize].accepting = true;
        (builder.current, builder.first_calls) = (entry, FxHashMap::default());
        builder.connect(entry, body, exit, scoped);
        while let Some((body, end)) = builder.unbuilt_first.pop() {
            builder.connect(entry, body, end, false);
        }
    }
    Machine { states: builder.states }
}

struct Builder<'a> {
    rules: &'a Rules,
    jumps: Jumps,
    states: Vec<State>,
    entries: FxHashMap<(Expr, bool), u32>,
    unbuilt: Vec<(Expr, bool, u32)>,
    /// The entry of the callee that is being built.
    current: u32,
    /// For each nonterminal that it may begin with, the state in which that has ended.
    first_calls: FxHashMap<u32, u32>,
    unbuilt_first: Vec<(Expr, u32)>,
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

    /// Adds paths that spell a `run` of equal parts. If those are optional, as in `a{0,9}`, leaving one out ends
    /// the run. So no state can skip to all later ones.
    fn connect_run(&mut self, mut from: u32, run: &[Expr], to: u32, scoped: bool) {
        let rules = self.rules;
        for left in (0..run.len()).rev() {
            let next = if left > 0 { self.state() } else { to };
            let is_choice = matches!(rules.node(run[0]), Node::Choice(_));
            for &option in if is_choice { rules.node(run[0]).parts() } else { &run[..1] } {
                self.connect(
                    from,
                    option,
                    if option == Expr::EMPTY_WORD { to } else { next },
                    scoped,
                );
            }
            from = next;
        }
    }

    /// Adds paths that spell `expr`, with no move into `from` or out of `to`.
    fn connect(&mut self, from: u32, expr: Expr, to: u32, scoped: bool) {
        let rules = self.rules;
        let action = match *rules.node(expr) {
            Node::Edge(terminal) => Action::Edge(terminal),
            Node::IndexedEdge(terminal) => Action::IndexedEdge(terminal),
            Node::Nonterminal { id, indexed: false }
                if !scoped
                    && self.jumps == Jumps::ToLastCalls
                    && self.states[to as usize].accepting =>
            {
                let entry = self.entry(rules.bodies[id as usize], false);
                return self.add(from, Action::Skip, entry);
            }
            Node::Nonterminal { id, indexed: false }
                if !scoped
                    && from == self.current
                    && matches!(self.jumps, Jumps::FromFirstCalls(most) if self.states.len() < most) =>
            {
                let end = self.first_calls.get(&id).copied().unwrap_or_else(|| {
                    let end = self.state();
                    self.first_calls.insert(id, end);
                    self.unbuilt_first.push((rules.bodies[id as usize], end));
                    end
                });
                return self.add(end, Action::Skip, to);
            }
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
            Node::Sequence(ref parts) if parts.is_empty() => Action::Skip,
            Node::Sequence(ref parts) => {
                let (mut from, mut runs) = (from, parts.chunk_by(Expr::eq).peekable());
                while let Some(run) = runs.next() {
                    let end = if runs.peek().is_some() { self.state() } else { to };
                    self.connect_run(from, run, end, scoped);
                    from = end;
                }
                return;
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
        let fuel = FUEL + FUEL_PER_STATE * self.states.len();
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
                if subsets.spent > fuel {
                    return None;
                }
            }
            let mut moves = Vec::new();
            for (action, to) in targets {
                moves.push((action, subsets.id(to)));
                if subsets.spent > fuel || subsets.list.len() > 64 + 4 * self.states.len() {
                    return None;
                }
            }
            states.push(State { accepting: members().any(|state| state.accepting), moves });
        }
        Some(Self { states })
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
