//! The least run between two regular sets of configurations.

use cflreach_fastset::Budget;
use rustc_hash::FxHashMap;

use super::{Between, Configurations, Pushdown, Rule};
use crate::{Context, Error, Run, State, Steps, Symbol, rsm};

/// A run of a [`Pushdown`], found by
/// [`Solver::least_pushdown_run`](crate::Solver::least_pushdown_run).
///
/// It takes space polynomial in the system's size, even if it has exponentially many steps.
#[derive(Clone, Debug)]
pub struct PushdownRun {
    run: Run,
    /// The system's own rules, and then the added ones.
    rules: Vec<Rule>,
    own_rules: usize,
    own_states: usize,
    /// The lightest rule of each edge that stands for one.
    rule_of_edge: FxHashMap<(u32, u32), usize>,
}

impl PushdownRun {
    /// The sum of its rules' weights, or `None` if that is 2¹²⁸ − 1 or more.
    pub fn weight(&self) -> Option<u128> {
        self.run.weight()
    }

    /// The number of rules applied, or `None` if that is 2¹²⁸ − 1 or more.
    pub fn length(&self) -> Option<u128> {
        self.run.length()
    }

    /// Its steps, produced one at a time. Before the first, the iterator's state and stack are
    /// the configuration at which the run starts.
    pub fn steps(&self) -> PushdownSteps<'_> {
        let mut steps = PushdownSteps {
            run: self,
            moves: self.run.steps(),
            vertex: self.run.source(),
            state: State(u32::MAX),
            stack: Vec::new(),
        };
        while steps.state.index() >= self.own_states {
            let rule = steps.next_rule().expect("every run writes its first configuration");
            steps.apply(rule);
        }
        steps
    }
}

/// The steps of a [`PushdownRun`], as indices into [`Pushdown::rules`], with the configuration
/// after each.
#[derive(Clone, Debug)]
pub struct PushdownSteps<'a> {
    run: &'a PushdownRun,
    moves: Steps<'a>,
    vertex: u32,
    state: State,
    /// Top last, above the added floor.
    stack: Vec<Symbol>,
}

impl PushdownSteps<'_> {
    /// The state after the latest step.
    pub fn state(&self) -> State {
        self.state
    }

    /// The stack after the latest step, top first.
    pub fn stack(&self) -> impl ExactSizeIterator<Item = Symbol> + '_ {
        self.stack[1..].iter().rev().copied()
    }

    fn next_rule(&mut self) -> Option<usize> {
        self.moves.find_map(|step| {
            let from = std::mem::replace(&mut self.vertex, step.vertex);
            self.run.rule_of_edge.get(&(from, step.vertex)).copied()
        })
    }

    fn apply(&mut self, rule: usize) {
        let rule = &self.run.rules[rule];
        self.state = rule.to;
        self.stack.pop();
        self.stack.extend(rule.word.iter().rev());
    }
}

impl Iterator for PushdownSteps<'_> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        // After the first rule that erases, no rule of the system can follow.
        let rule = self.next_rule().filter(|&rule| rule < self.run.own_rules)?;
        self.apply(rule);
        Some(rule)
    }
}

impl std::iter::FusedIterator for PushdownSteps<'_> {}

pub(crate) fn least_run(
    system: &Pushdown,
    from: &Configurations,
    to: &Configurations,
    budget: &Budget,
) -> Result<Option<PushdownRun>, Error> {
    let (own_states, own_rules) = (system.states().len(), system.rules.len());
    let Between { machine, ends, heads, rules } = Between::new(system, [from, to], budget)?;
    let Some(ends) = ends else { return Ok(None) };
    let mut rule_of_edge = FxHashMap::default();
    for (index, &edge) in heads.rule_edges.iter().enumerate() {
        let lightest = rule_of_edge.entry(edge).or_insert(index);
        if rules[index].weight() < rules[*lightest].weight() {
            *lightest = index;
        }
    }
    let is_own = |from, to| rule_of_edge.get(&(from, to)).is_some_and(|&rule| rule < own_rules);
    let run = rsm::least_run(&machine, ends, Context::Same, is_own, budget)?;
    Ok(run.map(|run| PushdownRun { run, rules, own_rules, own_states, rule_of_edge }))
}
