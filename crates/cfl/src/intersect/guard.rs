//! A *guard* is a finite automaton that stands in for some languages. It runs their machines with
//! [bounded stacks](super::stacks), and is made deterministic as far as it is used.

use cflreach_summarize::nested::NestedGraph;
use cflreach_support::{Id, IdVec, id_type};
use rustc_hash::{FxHashMap, FxHashSet};

use super::language::Language;
use super::stacks::{Frame, Precision, Stack, Stacks};
use crate::graph::Neighbour;
use crate::normal_form::ANY_INDEX;
use crate::numbering::Numbering;
use crate::product::{Bracket, Node, Position, Product, Step};
use crate::{EdgeWalk, Label};

id_type! {
    /// All the configurations in which the machines can be after one path.
    pub(super) struct GuardState;
}

/// Where one run of one machine is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Configuration {
    /// The position of its language.
    language: usize,
    node: Node,
    stack: Stack,
}

#[derive(Debug)]
pub(super) struct Guard<'a> {
    languages: Vec<(&'a Language, Product<'static>)>,
    stacks: Stacks,
    /// Each in ascending order.
    states: Numbering<GuardState, Vec<Configuration>>,
    accepts: IdVec<GuardState, bool>,
    /// By label, and whether the walk is backwards.
    moves: FxHashMap<(GuardState, Label, bool), Option<GuardState>>,
    /// The configurations that it has worked out, and how many it may.
    work: usize,
    most_work: usize,
}

impl<'a> Guard<'a> {
    pub(super) fn new(languages: &[&'a Language], precision: Precision, most_work: usize) -> Self {
        Self {
            languages: languages.iter().map(|&language| (language, language.alone())).collect(),
            stacks: Stacks::new(precision),
            states: Numbering::default(),
            accepts: IdVec::default(),
            moves: FxHashMap::default(),
            work: 0,
            most_work,
        }
    }

    /// Whether it has refused some path for lack of work.
    pub(super) fn is_cut_short(&self) -> bool {
        self.work > self.most_work
    }

    /// A rough figure, as its tables are hashed.
    pub(super) fn heap_bytes(&self) -> usize {
        24 * self.moves.len() + 160 * self.states.len()
    }

    pub(super) fn has_overflowed(&self) -> bool {
        self.stacks.has_overflowed()
    }

    /// Whether it lets all paths pass that the languages do, and more.
    pub(super) fn is_lenient(&self) -> bool {
        self.stacks.forgets()
    }

    /// The state after the empty path.
    pub(super) fn start(&mut self) -> Option<GuardState> {
        let roots = self.languages.iter_mut().enumerate().map(|(language, (_, machine))| {
            Configuration { language, node: machine.root(0), stack: Stack::EMPTY }
        });
        let roots = roots.collect();
        self.state_of(roots)
    }

    /// Whether a path that leads to `state` spells a word of each language.
    pub(super) fn accepts(&self, state: GuardState) -> bool {
        self.accepts[state]
    }

    /// The state after `walk`, unless some machine cannot follow it.
    #[inline]
    pub(super) fn after(&mut self, state: GuardState, walk: EdgeWalk) -> Option<GuardState> {
        let (label, backwards) = (walk.edge.label, walk.backwards);
        if let Some(&known) = self.moves.get(&(state, label, backwards)) {
            return known;
        }
        let mut reached = Vec::new();
        for at in 0..self.states[state].len() {
            let from = self.states[state][at];
            let (machine, stacks) = (&mut self.languages[from.language].1, &mut self.stacks);
            machine.for_each_step_by(
                from.node,
                Neighbour { vertex: 0, label },
                backwards,
                |step| reached.extend(stepped(from, step, stacks)),
            );
            for bracket in machine.closed_brackets(label, backwards).collect::<Vec<_>>() {
                self.add_returns(from, bracket, Some((label, backwards)), &mut reached);
            }
        }
        let next = self.state_of(reached);
        self.moves.insert((state, label, backwards), next);
        next
    }

    /// Adds to `reached` where `from` goes by a return with `bracket`, which walks an edge or none.
    fn add_returns(
        &mut self,
        from: Configuration,
        bracket: Bracket,
        walk: Option<(Label, bool)>,
        reached: &mut Vec<Configuration>,
    ) {
        let (language, machine) = &mut self.languages[from.language];
        if !machine.ends_call(from.node, bracket) {
            return;
        }
        self.stacks.pop(from.stack, bracket, |stack, resume| {
            let mut go_on = |node| reached.push(Configuration { node, stack, ..from });
            match resume {
                Some(resume) => go_on(machine.resumed(0, resume)),
                // An index that is unset matches any other, so this allows all that the call did.
                None => language.resumes_after(walk).into_iter().for_each(|state| {
                    go_on(machine.node(Position { vertex: 0, state, index: ANY_INDEX }))
                }),
            }
        });
    }

    /// The state of `waiting` and all that follows from it without an edge, if each language has a
    /// part in that.
    fn state_of(&mut self, mut waiting: Vec<Configuration>) -> Option<GuardState> {
        let mut seen = FxHashSet::default();
        while let Some(from) = waiting.pop() {
            self.work += 1;
            if self.is_cut_short() {
                return None;
            }
            if seen.insert(from) {
                let (machine, stacks) = (&mut self.languages[from.language].1, &mut self.stacks);
                machine.for_each_step(from.node, |step, _| {
                    waiting.extend(stepped(from, step, stacks))
                });
                self.add_returns(from, Bracket::NO_EDGE, None, &mut waiting);
            }
        }
        let mut members = Vec::from_iter(seen);
        members.sort_unstable();
        let by_language = || members.chunk_by(|a, b| a.language == b.language);
        if by_language().count() < self.languages.len() {
            return None;
        }
        let ends_word = |run: &Configuration| {
            run.stack == Stack::EMPTY
                && self.languages[run.language].1.output(run.node.to_u32()).is_some()
        };
        let accepts = by_language().all(|runs| runs.iter().any(ends_word));
        let state = self.states.number(&members);
        *self.accepts.grown(state) = accepts;
        Some(state)
    }
}

fn stepped(from: Configuration, step: Step, stacks: &mut Stacks) -> Option<Configuration> {
    Some(match step {
        Step::Local(node) => Configuration { node, ..from },
        Step::Call { entry, bracket, resume } => {
            let stack = stacks.push(from.stack, Frame { bracket, resume })?;
            Configuration { node: entry, stack, ..from }
        }
    })
}
