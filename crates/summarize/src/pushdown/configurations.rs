//! Regular sets of configurations.

use cflreach_fastset::{Budget, Exhausted};

use super::Pushdown;
use crate::ids::next_id;
use crate::search::{Worklist, reached};
use crate::{Error, State, Symbol};
use cflreach_tc::Groups;

/// A regular set of configurations of a [`Pushdown`], as a finite automaton (a *P-automaton*).
///
/// Each control state has a start vertex. A configuration is in the set if its stack, read from
/// the top, leads from its state's start vertex to an accepting vertex.
/// Methods panic if given a state or vertex that the automaton does not have.
///
/// ```
/// use cflreach_summarize::{Configurations, PushdownBuilder};
///
/// let mut builder = PushdownBuilder::new();
/// let (p, a) = (builder.state("p"), builder.symbol("a"));
/// let system = builder.build()?;
///
/// // State p with an odd number of a's.
/// let mut set = Configurations::new(&system);
/// let (even, odd) = (set.start(p), set.add_vertex());
/// set.add_transition(even, a, odd).add_transition(odd, a, even).accept(odd);
/// assert!(set.contains(p, &[a, a, a]) && !set.contains(p, &[a, a]));
/// # Ok::<(), cflreach_summarize::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Configurations {
    /// The first vertices are the start vertices of this many states.
    pub(super) state_count: usize,
    accepting: Vec<bool>,
    transitions: Vec<(u32, Symbol, u32)>,
}

impl Configurations {
    /// The empty set of configurations of `system`.
    pub fn new(system: &Pushdown) -> Self {
        Self::for_states(system.states().len())
    }

    /// The set of one configuration.
    pub fn single(system: &Pushdown, state: State, stack: &[Symbol]) -> Self {
        let mut set = Self::new(system);
        let end = set.add_path(state, stack);
        set.accept(end);
        set
    }

    /// The configurations in `state` whose stacks have `top` on top, and anything below.
    pub fn with_top(system: &Pushdown, state: State, top: &[Symbol]) -> Self {
        let mut set = Self::new(system);
        let end = set.add_path(state, top);
        set.transitions.extend(system.symbols().map(|symbol| (end, symbol, end)));
        set.accept(end);
        set
    }

    /// The vertex from which the stacks of `state` are read.
    pub fn start(&self, state: State) -> u32 {
        assert!(state.index() < self.state_count, "there is no state {}", state.0);
        state.0
    }

    /// Adds a vertex that does not accept.
    pub fn add_vertex(&mut self) -> u32 {
        let vertex = next_id(self.vertex_count());
        self.accepting.push(false);
        vertex
    }

    /// Adds a transition. It may lead to a start vertex.
    pub fn add_transition(&mut self, from: u32, symbol: Symbol, to: u32) -> &mut Self {
        let larger = from.max(to);
        assert!((larger as usize) < self.vertex_count(), "there is no vertex {larger}");
        self.transitions.push((from, symbol, to));
        self
    }

    /// Makes `vertex` accept.
    pub fn accept(&mut self, vertex: u32) -> &mut Self {
        self.accepting[vertex as usize] = true;
        self
    }

    /// The number of vertices, start vertices included.
    pub fn vertex_count(&self) -> usize {
        self.accepting.len()
    }

    /// Whether `vertex` accepts.
    pub fn is_accepting(&self, vertex: u32) -> bool {
        self.accepting[vertex as usize]
    }

    /// Every (from, symbol, to).
    pub fn transitions(&self) -> impl ExactSizeIterator<Item = (u32, Symbol, u32)> + Clone + '_ {
        self.transitions.iter().copied()
    }

    /// Whether the configuration is in the set. It takes a pass over the automaton per symbol.
    pub fn contains(&self, state: State, stack: &[Symbol]) -> bool {
        let mut current = vec![false; self.vertex_count()];
        current[self.start(state) as usize] = true;
        for &symbol in stack {
            let mut next = vec![false; self.vertex_count()];
            for (from, read, to) in self.transitions() {
                next[to as usize] |= read == symbol && current[from as usize];
            }
            current = next;
        }
        self.accepting_vertices().any(|vertex| current[vertex as usize])
    }

    /// Whether the set has no configuration.
    pub fn is_empty(&self) -> bool {
        !self.live_vertices()[..self.state_count].contains(&true)
    }

    /// The state and top symbol of the configurations in the set, in order and each once.
    /// The top is `None` for an empty stack.
    pub fn heads(&self) -> Vec<(State, Option<Symbol>)> {
        let live = self.live_vertices();
        let with_top = self.transitions().filter(|&(_, _, to)| live[to as usize]);
        let mut heads: Vec<_> = with_top
            .map(|(from, top, _)| (State(from), Some(top)))
            .chain(self.accepting_vertices().map(|vertex| (State(vertex), None)))
            .filter(|(state, _)| state.index() < self.state_count)
            .collect();
        heads.sort_unstable();
        heads.dedup();
        heads
    }

    /// Whether the two sets share a configuration, by a search of their product.
    ///
    /// # Errors
    /// The budget ran out.
    pub fn intersects(&self, other: &Self, budget: &Budget) -> Result<bool, Exhausted> {
        let (ours, theirs) = (self.outgoing(), other.outgoing());
        let mut pairs = Worklist::new(budget);
        (0..self.state_count.min(other.state_count) as u32).for_each(|p| pairs.push((p, p)));
        while let Some((here, there)) = pairs.pop(0)? {
            if self.is_accepting(here) && other.is_accepting(there) {
                return Ok(true);
            }
            for &(symbol, next) in &ours[here] {
                reading(&theirs[there], symbol).for_each(|onward| pairs.push((next, onward)));
            }
        }
        Ok(false)
    }

    pub(super) fn for_states(state_count: usize) -> Self {
        Self { state_count, accepting: vec![false; state_count], transitions: Vec::new() }
    }

    /// Refuses a set that was made for a system of another size.
    pub(super) fn check(&self, states: usize, symbols: usize) -> Result<(), Error> {
        if self.state_count != states || self.transitions().any(|t| t.1.index() >= symbols) {
            return Err(Error::invalid("the configurations are those of another pushdown system"));
        }
        Ok(())
    }

    /// For each vertex, its (symbol, target) pairs in order.
    pub(super) fn outgoing(&self) -> Groups<(Symbol, u32)> {
        let pairs = self.transitions().map(|(from, symbol, to)| (from, (symbol, to)));
        Groups::from_pairs(self.vertex_count(), pairs).sorted()
    }

    pub(super) fn accepting_vertices(&self) -> impl Iterator<Item = u32> + '_ {
        (0..self.vertex_count() as u32).filter(|&vertex| self.is_accepting(vertex))
    }

    pub(super) fn bytes(&self) -> usize {
        self.transitions.capacity() * size_of::<(u32, Symbol, u32)>()
    }

    /// The same set, without repeated transitions or vertices that no configuration uses.
    pub(super) fn trimmed(&self) -> Self {
        let (live, outgoing) = (self.live_vertices(), self.outgoing());
        let live_targets = |from| outgoing[from].iter().filter(|t| live[t.1 as usize]);
        let starts = 0..self.state_count as u32;
        let used = reached(self.vertex_count(), starts, |from| live_targets(from).map(|t| t.1));

        let kept: Vec<u32> = (0..used.len() as u32).filter(|&v| used[v as usize]).collect();
        let renumber = |vertex| kept.partition_point(|&other| other < vertex) as u32;
        let mut trimmed = Self::for_states(self.state_count);
        trimmed.accepting = kept.iter().map(|&vertex| self.is_accepting(vertex)).collect();
        for (&old, new) in kept.iter().zip(0..) {
            let renumbered = live_targets(old).map(|&(symbol, to)| (new, symbol, renumber(to)));
            trimmed.transitions.extend(renumbered);
        }
        trimmed.transitions.dedup();
        trimmed
    }

    fn add_path(&mut self, state: State, word: &[Symbol]) -> u32 {
        word.iter().fold(self.start(state), |from, &symbol| {
            let to = self.add_vertex();
            self.add_transition(from, symbol, to);
            to
        })
    }

    /// The vertices from which some word is accepted.
    fn live_vertices(&self) -> Vec<bool> {
        let backwards = self.transitions().map(|(from, _, to)| (to, from));
        let sources = Groups::from_pairs(self.vertex_count(), backwards);
        reached(self.vertex_count(), self.accepting_vertices(), |to| sources[to].iter().copied())
    }
}

/// The targets of those of one vertex's sorted transitions that read `symbol`.
pub(super) fn reading(outgoing: &[(Symbol, u32)], symbol: Symbol) -> impl Iterator<Item = u32> {
    let from_first = &outgoing[outgoing.partition_point(|t| t.0 < symbol)..];
    from_first.iter().take_while(move |t| t.0 == symbol).map(|t| t.1)
}
