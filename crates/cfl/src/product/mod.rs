//! The product of a graph and a machine, made node by node as the solver asks for it.

mod nodes;

use std::borrow::Cow;

use cflreach_fastset::DenseSet;
use cflreach_summarize::nested::{Call, NestedGraph, Step};
use rustc_hash::FxHashMap;

use self::nodes::Nodes;
use crate::machine::{Action, Machine, Terminal};
use crate::normal_form::{ANY_INDEX, unify};
use crate::{Alphabet, Grammar, Graph};

/// The bracket of calls that walk no edge to return.
const NO_EDGE: u32 = 0;

/// A move that walks an edge.
#[derive(Clone, Copy, Debug)]
struct Walk {
    from: u32,
    action: Action,
    to: u32,
    /// For a bracket, the number of its closing terminal.
    closer: u32,
}

/// What the machine does with the labels of one class, in one direction.
#[derive(Clone, Debug, Default)]
struct Uses {
    /// Sorted by state.
    walks: Vec<Walk>,
    /// The closing terminals that the class matches, and whether each is paired.
    closers: Vec<(u32, bool)>,
}

#[derive(Clone, Debug, Default)]
struct StateInfo {
    accepting: bool,
    /// Whether it walks edges forwards, and backwards.
    walks: [bool; 2],
    /// The moves that walk no edge.
    stays: Vec<(Action, u32)>,
    returns_by_edge: bool,
    returns_anywhere: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Product<'a> {
    pub(crate) graph: Cow<'a, Graph>,
    pub(crate) alphabet: Alphabet,
    states: Vec<StateInfo>,
    /// For each class of labels, forwards and backwards.
    uses: Vec<[Uses; 2]>,
    /// The bracket of each closing terminal with each index that the graph has for it.
    brackets: FxHashMap<(u32, u32), u32>,
    closes: [bool; 2],
    has_plain_calls: bool,
    has_one_end: bool,
    is_changing: bool,
    nodes: Nodes,
    /// The only vertices at which pairs may end, if not all may.
    pub(crate) targets: Option<DenseSet>,
}

impl<'a> Product<'a> {
    /// The product for the words of `grammar` or their reversals, with its machine.
    pub(crate) fn compile(graph: &'a Graph, grammar: &Grammar, reversed: bool) -> (Self, Machine) {
        let alphabet = Alphabet::new(graph, grammar);
        let machine =
            Machine::compile(grammar, reversed, &|terminal| alphabet.is_matched(terminal));
        (Self::new(Cow::Borrowed(graph), alphabet, &machine), machine)
    }

    pub(crate) fn new(graph: Cow<'a, Graph>, alphabet: Alphabet, machine: &Machine) -> Self {
        let mut matching = FxHashMap::<_, Vec<_>>::default();
        for (class, matches) in alphabet.classes.iter().enumerate() {
            matches.iter().for_each(|&(symbol, backwards)| {
                matching.entry(symbol).or_default().push((class, backwards))
            });
        }
        let sides = |Terminal { symbol, reversed }| {
            let found = matching.get(&symbol).into_iter().flatten();
            found.map(move |&(class, backwards)| (class, usize::from(backwards != reversed)))
        };
        let mut uses = vec![[Uses::default(), Uses::default()]; alphabet.classes.len()];
        let mut states = vec![StateInfo::default(); machine.states.len()];
        let (mut closers, mut closes) = (FxHashMap::default(), [false; 2]);
        let (mut bracket_entries, mut plain_entries) = (Vec::new(), Vec::new());
        for (from, (state, info)) in (0..).zip(machine.states.iter().zip(&mut states)) {
            for &(action, to) in &state.moves {
                let (terminal, closer) = match action {
                    Action::Edge(terminal) | Action::IndexedEdge(terminal) => (terminal, 0),
                    Action::Bracket { open, entry, close, paired } => {
                        bracket_entries.push(entry);
                        let next = closers.len() as u32;
                        (
                            open,
                            *closers.entry((close, paired)).or_insert_with(|| {
                                for (class, side) in sides(close) {
                                    uses[class][side].closers.push((next, paired));
                                    closes[side] = true;
                                }
                                next
                            }),
                        )
                    }
                    _ => {
                        plain_entries.extend(if let Action::Call { entry, .. } = action {
                            Some(entry)
                        } else {
                            None
                        });
                        info.stays.push((action, to));
                        continue;
                    }
                };
                for (class, side) in sides(terminal) {
                    uses[class][side].walks.push(Walk { from, action, to, closer });
                    info.walks[side] = true;
                }
            }
        }
        let has_plain_calls = !plain_entries.is_empty();
        let [in_start, in_brackets, in_calls] =
            [vec![0], bracket_entries, plain_entries].map(|entries| machine.reachable(entries));
        for (at, info) in
            states.iter_mut().enumerate().filter(|(at, _)| machine.states[*at].accepting)
        {
            (info.accepting, info.returns_by_edge, info.returns_anywhere) =
                (in_start[at], in_brackets[at], in_calls[at]);
        }

        let mut product = Self {
            nodes: Nodes::new(graph.vertex_count(), states.len()),
            has_one_end: states.iter().filter(|state| state.accepting).count() == 1,
            graph,
            alphabet,
            states,
            uses,
            brackets: FxHashMap::default(),
            closes,
            has_plain_calls,
            is_changing: false,
            targets: None,
        };
        product.number_brackets();
        product
    }

    fn number_brackets(&mut self) {
        for &(class, index) in &self.alphabet.labels {
            let uses = &self.uses[class as usize];
            let closers = uses.iter().flat_map(|uses| uses.closers.iter().copied());
            // In a graph that grows, the closing edge may come later than the opening one.
            let walks = uses.iter().filter(|_| self.is_changing).flat_map(|uses| &uses.walks);
            let awaited = walks.filter_map(|walk| match walk.action {
                Action::Bracket { paired, .. } => Some((walk.closer, paired)),
                _ => None,
            });
            for (closer, paired) in closers.chain(awaited) {
                let next = self.brackets.len() as u32 + 1;
                self.brackets
                    .entry((closer, if paired { index } else { ANY_INDEX }))
                    .or_insert(next);
            }
        }
    }

    /// The product of the same machine with a [part](Graph::part) of the graph.
    pub(crate) fn of_part(&self, part: Graph) -> Self {
        Self {
            nodes: Nodes::new(part.vertex_count(), self.states.len()),
            graph: Cow::Owned(part),
            ..self.clone()
        }
    }

    /// Makes the end of each word an exit, and allows the graph to gain edges.
    pub(crate) fn changing(mut self) -> Self {
        self.is_changing = true;
        self.states.iter_mut().for_each(|state| state.returns_anywhere |= state.accepting);
        self.number_brackets();
        self
    }

    /// Takes in new labels, unless they change what the machine or the old labels mean.
    pub(crate) fn extend_alphabet(&mut self, alphabet: Alphabet) -> bool {
        let tries_each_index = |state: &StateInfo| {
            state.stays.iter().any(|stay| matches!(stay.0, Action::Call { indexed: true, .. }))
        };
        let fits = alphabet.classes == self.alphabet.classes
            && alphabet.labels.starts_with(&self.alphabet.labels)
            && !self.states.iter().any(tries_each_index);
        if fits {
            self.alphabet = alphabet;
            self.number_brackets();
        }
        fits
    }

    /// The nodes that `vertex` has so far.
    pub(crate) fn nodes_at(&self, vertex: u32) -> Vec<u32> {
        self.nodes.at(vertex).collect()
    }

    pub(crate) fn vertex(&self, node: u32) -> u32 {
        self.nodes.parts(node).0
    }

    /// The node at which paths from `vertex` begin.
    #[inline]
    pub(crate) fn root(&mut self, vertex: u32) -> u32 {
        self.nodes.node(vertex, 0, ANY_INDEX)
    }

    /// Each of `vertices` with its root.
    pub(crate) fn roots(&mut self, vertices: impl Iterator<Item = u32>) -> Vec<(u32, u32)> {
        vertices.map(|vertex| (vertex, self.root(vertex))).collect()
    }

    /// The other end, the uses and the index of each edge on one side of `vertex`.
    #[inline]
    fn edges(&self, vertex: u32, side: usize) -> impl Iterator<Item = (u32, &Uses, u32)> {
        self.graph.neighbours(vertex, side == 1).iter().map(move |&(end, label)| {
            let (class, index) = self.alphabet.labels[label.0 as usize];
            (end, &self.uses[class as usize][side], index)
        })
    }

    #[inline]
    fn closing_edges(&self, vertex: u32) -> impl Iterator<Item = (u32, &Uses, u32)> {
        let edges =
            (0..2).filter(|&side| self.closes[side]).flat_map(move |side| self.edges(vertex, side));
        edges.filter(|(_, uses, _)| !uses.closers.is_empty())
    }

    fn stay(
        &mut self,
        (vertex, current): (u32, u32),
        (action, to): (Action, u32),
        steps: &mut Vec<Step>,
    ) {
        let nodes = &mut self.nodes;
        match action {
            Action::Call { entry, indexed } => {
                let unset = indexed && current == ANY_INDEX;
                for index in
                    if unset { 0..=self.alphabet.index_count() - 1 } else { current..=current }
                {
                    let entry = nodes.node(vertex, entry, if indexed { index } else { ANY_INDEX });
                    steps.push(Step::Call(Call::new(entry, NO_EDGE, nodes.resume(to, index))));
                }
            }
            Action::ForgetIndex => steps.push(Step::Local(nodes.node(vertex, to, ANY_INDEX))),
            _ => steps.push(Step::Local(nodes.node(vertex, to, current))),
        }
    }
}

impl NestedGraph for Product<'_> {
    fn node_count(&self) -> usize {
        self.nodes.dense_count() as usize
    }

    #[inline]
    fn steps(&mut self, node: u32, steps: &mut Vec<Step>) {
        let (vertex, state, current) = self.nodes.parts(node);
        let info = &self.states[state as usize];
        for side in (0..2).filter(|&side| info.walks[side]) {
            for &(end, label) in self.graph.neighbours(vertex, side == 1) {
                let (class, index) = self.alphabet.labels[label.0 as usize];
                let walks = &self.uses[class as usize][side].walks;
                let skipped = if walks.len() > 8 {
                    walks.partition_point(|walk| walk.from < state)
                } else {
                    0
                };
                let candidates = walks[skipped..].iter().take_while(|walk| walk.from <= state);
                for walk in candidates.filter(|walk| walk.from == state) {
                    match walk.action {
                        Action::Bracket { entry, paired, .. } => {
                            let closing = (walk.closer, if paired { index } else { ANY_INDEX });
                            let Some(&bracket) = self.brackets.get(&closing) else { continue };
                            let entry = self.nodes.node(end, entry, ANY_INDEX);
                            steps.push(Step::Call(Call::new(
                                entry,
                                bracket,
                                self.nodes.resume(walk.to, current),
                            )));
                        }
                        Action::IndexedEdge(_) => {
                            steps
                                .extend(unify(current, index).map(|index| {
                                    Step::Local(self.nodes.node(end, walk.to, index))
                                }));
                        }
                        _ => steps.push(Step::Local(self.nodes.node(end, walk.to, current))),
                    }
                }
            }
        }
        for at in 0..info.stays.len() {
            self.stay((vertex, current), self.states[state as usize].stays[at], steps);
        }
    }

    #[inline]
    fn exit(&self, node: u32) -> Option<u32> {
        let (vertex, state, _) = self.nodes.parts(node);
        let info = &self.states[state as usize];
        (info.returns_anywhere
            || info.returns_by_edge && self.closing_edges(vertex).next().is_some())
        .then_some(vertex)
    }

    fn returns(&self, vertex: u32, returns: &mut Vec<(u32, u32)>) {
        returns.extend(self.has_plain_calls.then_some((NO_EDGE, vertex)));
        for (end, uses, index) in self.closing_edges(vertex) {
            let bracket = |&(closer, paired): &(u32, bool)| {
                self.brackets[&(closer, if paired { index } else { ANY_INDEX })]
            };
            returns.extend(uses.closers.iter().map(|closer| (bracket(closer), end)));
        }
    }

    #[inline]
    fn resume(&mut self, vertex: u32, resume: u32) -> u32 {
        self.nodes.resumed(vertex, resume)
    }

    #[inline]
    fn output(&self, node: u32) -> Option<u32> {
        let (vertex, state, _) = self.nodes.parts(node);
        let wanted = self.states[state as usize].accepting
            && self.targets.as_ref().is_none_or(|targets| targets.contains(vertex));
        wanted.then_some(vertex)
    }

    fn outputs_are_distinct(&self) -> bool {
        self.has_one_end
    }
}
