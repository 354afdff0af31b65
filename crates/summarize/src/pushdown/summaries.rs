//! `post*` and `pre*`. With the summaries known, each is one search of the summary graph.

use rustc_hash::FxHashMap;

use super::configurations::reading;
use super::junctions::Target;
use super::to_rsm::Meaning;
use super::{Configurations, Heads, Pushdown};
use crate::search::Worklist;
use crate::{Context, Error, State, Summaries, Symbol};

/// In `post*`, it stands for the stacks below all entries at once. Which of them lie below a vertex
/// of the machine is left to the junction of that vertex.
const IN_A_CALL: u32 = u32::MAX;

/// The summaries of a [`Pushdown`], and the answers that follow from them.
/// [`Solver::summarize_pushdown`](crate::Solver::summarize_pushdown) makes it.
///
/// ```
/// use cflreach_summarize::{Configurations, PushdownBuilder, Rule, Solver};
///
/// let mut builder = PushdownBuilder::new();
/// let [p, q] = ["p", "q"].map(|name| builder.state(name));
/// let [a, b] = ["a", "b"].map(|name| builder.symbol(name));
/// builder.rule(Rule::replace(p, a, p, [a, b, b])).rule(Rule::pop(p, a, q));
/// let system = builder.build()?;
///
/// let summaries = Solver::new().summarize_pushdown(&system)?;
/// let after = summaries.post_star(&Configurations::single(&system, p, &[a]))?;
/// assert!(after.contains(q, &[b, b, b, b]) && !after.contains(q, &[b, b, b]));
/// let before = summaries.pre_star(&Configurations::single(&system, q, &[b, b, b]))?;
/// assert!(before.contains(p, &[a, b]) && !before.contains(p, &[a]));
/// # Ok::<(), cflreach_summarize::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PushdownSummaries {
    machine: Summaries<'static>,
    heads: Heads,
    state_count: usize,
    symbol_count: usize,
}

impl PushdownSummaries {
    pub(crate) fn new(system: &Pushdown, machine: Summaries<'static>, heads: Heads) -> Self {
        let (state_count, symbol_count) = (system.states().len(), system.symbols().len());
        Self { machine, heads, state_count, symbol_count }
    }

    /// The summaries of the equivalent machine, for all-pairs, single-source and single-sink
    /// questions about heads, and for the algorithm that was used.
    pub fn rsm_summaries(&self) -> &Summaries<'static> {
        &self.machine
    }

    /// Which vertex of that machine is which head.
    pub fn heads(&self) -> &Heads {
        &self.heads
    }

    /// Every configuration that a configuration of `set` reaches in zero or more steps.
    ///
    /// The result has at most one new vertex for each entry of the equivalent machine. It costs
    /// one search of the summary graph, and one more for each vertex of `set`.
    ///
    /// # Errors
    /// `set` belongs to another system, or the solver's budget ran out.
    pub fn post_star(&self, set: &Configurations) -> Result<Configurations, Error> {
        let mut result = self.begin(set)?;
        result.junctions.count = self.machine.rsm().vertex_count();
        let (outgoing, live) = (set.outgoing(), set.live_vertices());
        let mut below_entries: FxHashMap<u32, u32> = FxHashMap::default();
        // (below, vertex): the machine gets to `vertex` above a stack that `below` accepts.
        let mut facts = Worklist::new(&self.machine.budget);

        // The system is in `state`, with a stack that `set` accepts from `rest`.
        let uncover = |result: &mut Configurations, facts: &mut Worklist<_>, state: State, rest| {
            if set.is_accepting(rest) {
                result.accept(state.0);
            }
            for &(top, below) in outgoing[rest].iter().filter(|t| live[t.1 as usize]) {
                self.seed(result, facts, (state, top), below);
            }
        };
        (0..self.state_count as u32).for_each(|p| uncover(&mut result, &mut facts, State(p), p));

        while let Some((below, vertex)) = facts.pop(result.bytes())? {
            let lead_below = |result: &mut Configurations, from, symbol| match below {
                IN_A_CALL => result.junctions.transitions.push((from, symbol, vertex)),
                _ => drop(result.add_transition(from, symbol, below)),
            };
            match self.heads.meaning(vertex) {
                Meaning::Head(state, top) => lead_below(&mut result, state.0, top),
                // The summary edges of a call have returned already.
                Meaning::Popped(state) if below != IN_A_CALL => {
                    uncover(&mut result, &mut facts, state, self.original(below));
                }
                _ => {}
            }
            if let Some((call_box, entry)) = self.machine.rsm().call_at(vertex) {
                let inner = *below_entries.entry(entry).or_insert_with(|| {
                    let inner = result.add_vertex();
                    result.junctions.links.push((entry, Target::Vertex(inner)));
                    inner
                });
                lead_below(&mut result, inner, self.heads.symbol(call_box));
                facts.push((IN_A_CALL, entry));
            }
            for next in self.machine.successors(vertex, Context::Same) {
                facts.push((below, next));
                if below == IN_A_CALL {
                    result.junctions.links.push((next, Target::Junction(vertex)));
                }
            }
        }
        Ok(result.trimmed())
    }

    /// Every configuration that reaches a configuration of `set` in zero or more steps.
    ///
    /// It costs one backward search of the summary graph for each vertex of `set`.
    ///
    /// # Errors
    /// `set` belongs to another system, or the solver's budget ran out.
    pub fn pre_star(&self, set: &Configurations) -> Result<Configurations, Error> {
        let mut result = self.begin(set)?;
        let (rsm, outgoing) = (self.machine.rsm(), set.outgoing());
        // (below, vertex): from `vertex`, above a stack that `below` accepts, `set` is reached.
        let mut facts = Worklist::new(&self.machine.budget);
        for state in 0..self.state_count as u32 {
            for &(top, below) in &outgoing[state] {
                self.seed(&mut result, &mut facts, (State(state), top), below);
            }
        }
        for vertex in rsm.vertices() {
            if let Meaning::Popped(state) = self.heads.meaning(vertex) {
                facts.push((state.0, vertex));
            }
        }

        while let Some((below, vertex)) = facts.pop(result.bytes())? {
            if let Some((state, top)) = self.heads.head(vertex) {
                result.add_transition(state.0, top, below);
            }
            self.machine.predecessors(vertex).iter().for_each(|&v| facts.push((below, v)));
            // A start vertex stands for a pop, and summary edges cover the calls that end in one.
            if below as usize >= self.state_count {
                for &port in self.machine.call_ports(vertex) {
                    let (call_box, _) = rsm.call_at(port).expect("these are call ports");
                    let rests =
                        reading(&outgoing[self.original(below)], self.heads.symbol(call_box));
                    rests.for_each(|rest| facts.push((self.copy(rest), port)));
                }
            }
        }
        Ok(result.trimmed())
    }

    /// Fresh start vertices, and then a copy of `set`. Transitions added to a start vertex thus
    /// cannot change what the rest of a stack may be.
    fn begin(&self, set: &Configurations) -> Result<Configurations, Error> {
        set.check(self.state_count, self.symbol_count, &self.machine.budget)?;
        let mut result = Configurations::for_states(self.state_count);
        for _ in 0..set.vertex_count() {
            result.add_vertex();
        }
        for vertex in set.accepting_vertices() {
            result.accept(self.copy(vertex));
            if (vertex as usize) < self.state_count {
                result.accept(vertex);
            }
        }
        for (from, symbol, to) in set.transitions() {
            result.add_transition(self.copy(from), symbol, self.copy(to));
        }
        Ok(result)
    }

    /// Adds a head above the stacks that the given set accepts from `below`.
    fn seed(
        &self,
        result: &mut Configurations,
        facts: &mut Worklist<(u32, u32)>,
        (state, top): (State, Symbol),
        below: u32,
    ) {
        match self.heads.vertex(state, top) {
            Some(vertex) => facts.push((self.copy(below), vertex)),
            None => drop(result.add_transition(state.0, top, self.copy(below))),
        }
    }

    fn copy(&self, original: u32) -> u32 {
        original + self.state_count as u32
    }

    fn original(&self, copy: u32) -> u32 {
        copy - self.state_count as u32
    }
}
