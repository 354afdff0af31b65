//! How the nonterminals of a grammar, or the states of a machine, call one another.

use cflreach_cfl::{Grammar, NormalForm, Plan, Step, Symbol};

use super::Length;
use super::components::components;

/// `head` derives `first` and then `last`, with `edges` terminals around `first`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rule {
    head: u32,
    edges: u64,
    pub(super) first: Option<u32>,
    pub(super) last: Option<u32>,
    /// The terminal between `first` and `last`.
    close: Option<(Symbol, bool)>,
    /// Whether that terminal must have the index of the one before `first`.
    paired: bool,
    /// Whether it needs the machine's current index.
    indexed: bool,
}

/// How the rules of a strong component use that component.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Recursion {
    Absent,
    /// Always at the very beginning, or always at the very end: a loop.
    AtOneEnd,
    /// Once in a rule.
    Linear,
    /// Twice in some rule.
    Branching,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Component {
    /// Its symbols, with a copy of an indexed one for each index.
    size: u64,
    pub(super) rules: Vec<Rule>,
    /// Whether the current index can matter before its rules end.
    needs_index: bool,
}

pub(super) struct Outline {
    pub(super) component_of: Vec<usize>,
    /// Each comes after those that it uses.
    pub(super) components: Vec<Component>,
    is_machine: bool,
}

impl Outline {
    pub(super) fn of_grammar(grammar: &Grammar, index_count: u32) -> Self {
        let form = NormalForm::new(grammar);
        let symbols = 0..form.symbol_count() as u32;
        let terminals = symbols.clone().filter(|&symbol| {
            form.origin(symbol).is_some_and(|(origin, _)| grammar.body(origin).is_none())
        });
        let rules = form.rules().iter().map(|rule| {
            let (first, last) = (rule.body().first().copied(), rule.body().get(1).copied());
            Rule { head: rule.head, first, last, ..Rule::default() }
        });
        let rules = rules.chain(terminals.map(|head| Rule { head, edges: 1, ..Rule::default() }));
        let copies = symbols.map(|symbol| if form.is_indexed(symbol) { index_count } else { 1 });
        Self::new(copies.collect(), rules.collect(), false)
    }

    /// A state derives the words that lead from it to an accepting state.
    pub(super) fn of_machine(plan: &Plan, index_count: u32) -> Self {
        let accepting = (0..plan.state_count() as u32).filter(|&state| plan.is_accepting(state));
        let mut rules: Vec<_> = accepting.map(|head| Rule { head, ..Rule::default() }).collect();
        rules.extend(plan.moves().map(|step| {
            let rule = Rule { head: step.from, last: Some(step.to), ..Rule::default() };
            match step.step {
                Step::Edge { indexed, .. } => Rule { edges: 1, indexed, ..rule },
                Step::Bracket { entry, close, paired, .. } => {
                    Rule { edges: 2, first: Some(entry), close: Some(close), paired, ..rule }
                }
                Step::Call { entry, indexed, .. } => Rule { first: Some(entry), indexed, ..rule },
                _ => rule,
            }
        }));
        let copies = if rules.iter().any(|rule| rule.indexed) { index_count } else { 1 };
        Self::new(vec![copies; plan.state_count()], rules, true)
    }

    fn new(copies: Vec<u32>, rules: Vec<Rule>, is_machine: bool) -> Self {
        let uses = rules.iter().flat_map(|rule| rule.parts().map(|part| (rule.head, part)));
        let component_of = components(copies.len(), &uses.collect::<Vec<_>>());
        let count = component_of.iter().max().map_or(0, |last| last + 1);
        let mut components = vec![Component::default(); count];
        for (&own, copies) in component_of.iter().zip(copies) {
            components[own].size += u64::from(copies);
        }
        for rule in rules {
            components[component_of[rule.head as usize]].rules.push(rule);
        }
        for own in 0..count {
            let goes_on = |last: u32| components[component_of[last as usize]].needs_index;
            let needs = |rule: &Rule| rule.indexed || rule.last.is_some_and(goes_on);
            components[own].needs_index = components[own].rules.iter().any(needs);
        }
        Self { component_of, components, is_machine }
    }

    fn is_in(&self, own: usize, part: Option<u32>) -> bool {
        part.is_some_and(|part| self.component_of[part as usize] == own)
    }

    pub(super) fn is_recursive(&self, own: usize, rule: &Rule) -> bool {
        self.is_in(own, rule.first) || self.is_in(own, rule.last)
    }

    /// The components of the parts of `rule` that lie outside `own`.
    pub(super) fn outside(&self, own: usize, rule: &Rule) -> impl Iterator<Item = usize> {
        rule.parts().map(|part| self.component_of[part as usize]).filter(move |&other| other != own)
    }

    pub(super) fn recursion(&self, own: usize) -> Recursion {
        let rules = &self.components[own].rules;
        let recursive = || rules.iter().filter(|rule| self.is_recursive(own, rule));
        let at_start = |rule: &Rule| rule.edges == 0 && self.is_in(own, rule.first);
        let at_end =
            |rule: &Rule| self.is_in(own, rule.last) || rule.last.is_none() && rule.close.is_none();
        if recursive().next().is_none() {
            Recursion::Absent
        } else if recursive().any(|rule| self.is_in(own, rule.first) && self.is_in(own, rule.last))
        {
            Recursion::Branching
        } else if recursive().all(at_start) || recursive().all(at_end) {
            Recursion::AtOneEnd
        } else {
            Recursion::Linear
        }
    }

    /// Whether all calls of a machine within `own` return alike, so that a counter can stand for
    /// their stack.
    pub(super) fn only_counts(&self, own: usize) -> bool {
        let Component { rules, needs_index, .. } = &self.components[own];
        let calls: Vec<_> = rules.iter().filter(|rule| self.is_in(own, rule.first)).collect();
        let is_alike = |call: &&Rule| {
            !call.paired && (call.close, call.last) == (calls[0].close, calls[0].last)
        };
        self.is_machine && !needs_index && calls.iter().all(is_alike)
    }

    /// For each component, a bound on the shortest witnesses of its symbols.
    ///
    /// In a smallest derivation no triple stands below itself. That bounds how many rules of one
    /// component are used, and each adds its terminals and the witnesses of lower components.
    pub(super) fn lengths(&self, vertex_count: u32) -> Vec<Length> {
        let (n, mut lengths) = (Length::new(vertex_count.into()), Vec::new());
        for (own, component) in self.components.iter().enumerate() {
            let longest = |recursive: bool| {
                let length = |rule: &Rule| {
                    let parts = self.outside(own, rule).map(|other| lengths[other]);
                    parts.fold(Length::new(rule.edges), Length::plus)
                };
                let rules = component.rules.iter();
                let chosen = rules.filter(|rule| self.is_recursive(own, rule) == recursive);
                chosen.map(length).max().unwrap_or_default()
            };
            let (step, exit) = (longest(true), longest(false));
            let places = Length::new(component.size).times(n);
            let triples = places.times(n);
            lengths.push(match self.recursion(own) {
                Recursion::Absent => exit,
                Recursion::AtOneEnd => places.times(step).plus(exit),
                Recursion::Linear => triples.times(step).plus(exit),
                // The counter stays below the number of triples, and no configuration repeats.
                Recursion::Branching if self.only_counts(own) => {
                    triples.times(places).times(step.max(exit))
                }
                Recursion::Branching => {
                    Length::power_of_two(triples.to_u64().unwrap_or(u64::MAX)).times(step.max(exit))
                }
            });
        }
        lengths
    }
}

impl Rule {
    fn parts(&self) -> impl Iterator<Item = u32> + use<> {
        self.first.into_iter().chain(self.last)
    }
}
