//! Regular sets of configurations.

use cflreach_fastset::{Budget, Exhausted};

use super::Pushdown;
use super::junctions::{Junctions, Target, Transition};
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
    transitions: Vec<Transition>,
    pub(super) junctions: Junctions,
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
    ///
    /// A result of [`post_star`](crate::PushdownSummaries::post_star) lists its transitions at the
    /// first call, under no budget. They may be as many as its vertices times the system's rules.
    pub fn transitions(&self) -> impl ExactSizeIterator<Item = (u32, Symbol, u32)> + Clone + '_ {
        let listed = self.junctions.listed(&Budget::new()).expect("there is no limit");
        let own = &self.transitions;
        (0..own.len() + listed.len())
            .map(move |at| at.checked_sub(own.len()).map_or_else(|| own[at], |at| listed[at]))
    }

    /// Whether the configuration is in the set. It takes a pass over the automaton per symbol.
    pub fn contains(&self, state: State, stack: &[Symbol]) -> bool {
        let (count, onward) = (self.vertex_count() as u32, self.junctions.onward());
        // The junctions are numbered after the vertices.
        let number = |target| match target {
            Target::Vertex(vertex) => vertex,
            Target::Junction(junction) => count + junction,
        };
        let linked = |at: u32| {
            let links = at.checked_sub(count).map_or(&[][..], |junction| &onward[junction]);
            links.iter().copied().map(number)
        };
        let all = self.vertex_count() + self.junctions.count;
        let mut current = reached(all, [self.start(state)], linked);
        for &symbol in stack {
            let taken = self.held().filter(|t| t.1 == symbol && current[t.0 as usize]);
            current = reached(all, taken.map(|t| number(t.2)), linked);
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
        let with_top = self.transitions.iter().filter(|t| live[t.2 as usize]);
        let mut heads: Vec<_> = with_top
            .chain(&self.junctions.transitions)
            .map(|&(from, top, _)| (State(from), Some(top)))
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
        use Target::{Junction, Vertex};
        let [ours, theirs] = [self, other].map(|set| set.by_source(set.held()));
        let [our_links, their_links] = [self, other].map(|set| set.junctions.onward());
        let mut pairs = Worklist::new(budget);
        let states = 0..self.state_count.min(other.state_count) as u32;
        states.for_each(|state| pairs.push((Vertex(state), Vertex(state))));
        while let Some(pair) = pairs.pop(0)? {
            match pair {
                (Junction(here), there) => {
                    our_links[here].iter().for_each(|&next| pairs.push((next, there)));
                }
                (here, Junction(there)) => {
                    their_links[there].iter().for_each(|&next| pairs.push((here, next)));
                }
                (Vertex(here), Vertex(there)) => {
                    if self.is_accepting(here) && other.is_accepting(there) {
                        return Ok(true);
                    }
                    for &(symbol, next) in &ours[here] {
                        reading(&theirs[there], symbol).for_each(|to| pairs.push((next, to)));
                    }
                }
            }
        }
        Ok(false)
    }

    pub(super) fn for_states(state_count: usize) -> Self {
        let accepting = vec![false; state_count];
        Self { state_count, accepting, transitions: Vec::new(), junctions: Junctions::default() }
    }

    /// Refuses a set that was made for a system of another size, or whose transitions are too many
    /// to list.
    pub(super) fn check(
        &self,
        states: usize,
        symbols: usize,
        budget: &Budget,
    ) -> Result<(), Error> {
        if self.state_count != states || self.held().any(|t| t.1.index() >= symbols) {
            return Err(Error::invalid("the configurations are those of another pushdown system"));
        }
        self.junctions.listed(budget)?;
        Ok(())
    }

    /// For each vertex, its (symbol, target) pairs in order.
    pub(super) fn outgoing(&self) -> Groups<(Symbol, u32)> {
        self.by_source(self.transitions())
    }

    fn by_source<T: Copy + Default + Ord>(
        &self,
        transitions: impl Iterator<Item = (u32, Symbol, T)> + Clone,
    ) -> Groups<(Symbol, T)> {
        let pairs = transitions.map(|(from, symbol, to)| (from, (symbol, to)));
        Groups::from_pairs(self.vertex_count(), pairs).sorted()
    }

    /// The transitions as they are held, without listing those of the junctions.
    fn held(&self) -> impl Iterator<Item = (u32, Symbol, Target)> + Clone + '_ {
        let shared = self.junctions.transitions.iter().map(|t| (t.0, t.1, Target::Junction(t.2)));
        self.transitions.iter().map(|t| (t.0, t.1, Target::Vertex(t.2))).chain(shared)
    }

    pub(super) fn accepting_vertices(&self) -> impl Iterator<Item = u32> + '_ {
        (0..self.vertex_count() as u32).filter(|&vertex| self.is_accepting(vertex))
    }

    pub(super) fn bytes(&self) -> usize {
        self.transitions.capacity() * size_of::<Transition>() + self.junctions.bytes()
    }

    /// The same set, without repeated transitions or vertices that no configuration uses.
    pub(super) fn trimmed(self) -> Self {
        let (live, outgoing) =
            (self.live_vertices(), self.by_source(self.transitions.iter().copied()));
        let live_targets = |from| outgoing[from].iter().filter(|t| live[t.1 as usize]);
        let starts = (0..self.state_count as u32).chain(self.junctions.ends());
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
        trimmed.junctions = self.junctions.renumbered(renumber);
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
    pub(super) fn live_vertices(&self) -> Vec<bool> {
        let backwards = self.transitions.iter().map(|&(from, _, to)| (to, from));
        let sources = Groups::from_pairs(self.vertex_count(), backwards);
        let live = self.accepting_vertices().chain(self.junctions.transitions.iter().map(|t| t.0));
        reached(self.vertex_count(), live, |to| sources[to].iter().copied())
    }
}

/// The targets of those of one vertex's sorted transitions that read `symbol`.
pub(super) fn reading<T: Copy>(
    outgoing: &[(Symbol, T)],
    symbol: Symbol,
) -> impl Iterator<Item = T> {
    let from_first = &outgoing[outgoing.partition_point(|t| t.0 < symbol)..];
    from_first.iter().take_while(move |t| t.0 == symbol).map(|t| t.1)
}
