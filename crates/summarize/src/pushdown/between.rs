//! The runs between two regular sets of configurations, as those between two vertices of a machine.
//!
//! The system gets rules that write any stack of the first set, and rules that erase any stack of the second.

use cflreach_fastset::Budget;

use super::{Configurations, Heads, Pushdown, Rule};
use crate::{Error, Rsm, State, Symbol};

pub(crate) struct Between {
    pub(crate) machine: Rsm,
    /// The two vertices, unless one of the sets is empty.
    pub(crate) ends: Option<(u32, u32)>,
    pub(super) heads: Heads,
    /// The system's own rules, and then the added ones, which weigh 0.
    pub(super) rules: Vec<Rule>,
}

impl Between {
    pub(crate) fn new(
        system: &Pushdown,
        [from, to]: [&Configurations; 2],
        budget: &Budget,
    ) -> Result<Self, Error> {
        from.check(system.states().len(), system.symbols().len(), budget)?;
        to.check(system.states().len(), system.symbols().len(), budget)?;
        let mut extended = system.clone();
        let floor = extended.fresh_symbol("floor");
        let (writing, seed) = add_writer(&mut extended, from, floor);
        let erased = add_eraser(&mut extended, to, floor);
        let (machine, heads) = extended.to_rsm(budget)?;
        let ends = heads.vertex(writing, seed).zip(heads.vertex(erased, floor));
        Ok(Self { machine, ends, heads, rules: extended.rules })
    }
}

#[cfg(feature = "weights")]
impl Pushdown {
    /// The same system, in which each rule has the `weight` of its place.
    pub(crate) fn with_rule_weights(&self, weight: impl Fn(usize) -> u64) -> Self {
        let rules = self
            .rules
            .iter()
            .enumerate()
            .map(|(place, rule)| rule.clone().with_weight(weight(place)));
        Self { rules: rules.collect(), ..self.clone() }
    }
}

#[cfg(feature = "weights")]
impl Configurations {
    /// The same set, whose automaton has at most one way to accept each stack: the subset construction.
    pub(crate) fn determinised(&self, budget: &Budget) -> Result<Self, Error> {
        self.junctions.listed(budget)?;
        let mut meter = cflreach_fastset::internal::Meter::new(budget, "determinising");
        let (outgoing, mut result) = (self.outgoing(), Self::for_states(self.state_count));
        let mut subsets: Vec<Vec<u32>> =
            (0..self.state_count as u32).map(|state| vec![state]).collect();
        let (mut vertices, mut member_count) = (rustc_hash::FxHashMap::default(), 0);
        for from in 0.. {
            let Some(subset) = subsets.get(from as usize) else { break };
            if subset.iter().any(|&member| self.is_accepting(member)) {
                result.accept(from);
            }
            let mut moves: Vec<_> =
                subset.iter().flat_map(|&member| &outgoing[member]).copied().collect();
            moves.sort_unstable();
            moves.dedup();
            for moves in moves.chunk_by(|a, b| a.0 == b.0) {
                let subset: Vec<_> = moves.iter().map(|&(_, to)| to).collect();
                let to = *vertices.entry(subset).or_insert_with_key(|subset| {
                    member_count += subset.len();
                    subsets.push(subset.clone());
                    result.add_vertex()
                });
                result.add_transition(from, moves[0].0, to);
            }
            let bytes = 8 * member_count + 4 * size_of_val(&*subsets) + result.bytes();
            meter.spend(1 + moves.len() as u64, || bytes)?;
        }
        Ok(result)
    }
}

/// Adds rules that lead from the head returned to every configuration of `set`, above `floor`.
/// They walk the automaton backwards, with its current vertex on top of the stack.
fn add_writer(system: &mut Pushdown, set: &Configurations, floor: Symbol) -> (State, Symbol) {
    let (writing, seed) = (system.fresh_state("writing"), system.fresh_symbol("seed"));
    let at: Vec<Symbol> = (0..set.vertex_count()).map(|_| system.fresh_symbol("")).collect();
    for last in set.accepting_vertices() {
        system.rules.push(Rule::replace(writing, seed, writing, [at[last as usize], floor]));
    }
    for (from, symbol, to) in set.transitions() {
        let word = [at[from as usize], symbol];
        system.rules.push(Rule::replace(writing, at[to as usize], writing, word));
    }
    for state in (0..set.state_count as u32).map(State) {
        system.rules.push(Rule::pop(writing, at[state.index()], state));
    }
    (writing, seed)
}

/// Adds rules that lead from every configuration of `set`, above `floor`, to the state returned.
/// They walk the automaton forwards, with its current vertex as the state.
fn add_eraser(system: &mut Pushdown, set: &Configurations, floor: Symbol) -> State {
    let erased = system.fresh_state("erased");
    let at: Vec<State> = (0..set.vertex_count()).map(|_| system.fresh_state("")).collect();
    let states_at = |vertex: u32| {
        let own = ((vertex as usize) < set.state_count).then_some(State(vertex));
        own.into_iter().chain([at[vertex as usize]])
    };
    for (from, symbol, to) in set.transitions() {
        system.rules.extend(states_at(from).map(|state| Rule::pop(state, symbol, at[to as usize])));
    }
    for last in set.accepting_vertices() {
        system.rules.extend(states_at(last).map(|state| Rule::swap(state, floor, erased, floor)));
    }
    erased
}
