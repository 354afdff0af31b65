//! Pushdown systems and automata. Their questions are answered on an equivalent [`Rsm`].

mod between;
mod builder;
mod configurations;
mod from_rsm;
mod junctions;
mod language;
mod rule;
mod run;
mod solving;
mod summaries;
mod to_rsm;

pub(crate) use between::Between;
pub use builder::PushdownBuilder;
pub use configurations::Configurations;
pub use rule::Rule;
pub(crate) use run::least_run;
pub use run::{PushdownRun, PushdownSteps};
pub use summaries::PushdownSummaries;
pub use to_rsm::Heads;

use cflreach_support::NameTable;

#[cfg(doc)]
use crate::Rsm;
use crate::{State, Symbol};

/// A pushdown system: control states, stack symbols, and rules that rewrite the top of the stack.
///
/// With an initial state, a bottom symbol, final states and rules that read labels, it is a
/// pushdown automaton, which accepts by final state. [`PushdownBuilder`] has an example.
/// Stacks are written top first. Methods panic if given an id that the system does not have.
#[derive(Clone, Debug, Default)]
pub struct Pushdown {
    state_names: NameTable,
    symbol_names: NameTable,
    rules: Vec<Rule>,
    bottom: Option<Symbol>,
    initial: Option<State>,
    finals: Vec<State>,
}

impl Pushdown {
    /// Every control state.
    pub fn states(&self) -> impl ExactSizeIterator<Item = State> + Clone + use<> {
        self.state_names.numbers().map(State)
    }

    /// Every stack symbol.
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = Symbol> + Clone + use<> {
        self.symbol_names.numbers().map(Symbol)
    }

    /// The rules, in the order in which they were added.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// The symbol that marks the bottom of the stack, if there is one.
    pub fn bottom(&self) -> Option<Symbol> {
        self.bottom
    }

    /// The state in which the automaton starts, if there is one.
    pub fn initial(&self) -> Option<State> {
        self.initial
    }

    /// The states in which the automaton accepts, ascending.
    pub fn finals(&self) -> &[State] {
        &self.finals
    }

    /// The name of `state`.
    pub fn state_name(&self, state: State) -> &str {
        self.state_names.name(state.0)
    }

    /// The name of `symbol`.
    pub fn symbol_name(&self, symbol: Symbol) -> &str {
        self.symbol_names.name(symbol.0)
    }

    /// The first state of this name, by a linear search.
    pub fn find_state(&self, name: &str) -> Option<State> {
        self.states().find(|&state| self.state_name(state) == name)
    }

    /// The first symbol of this name, by a linear search.
    pub fn find_symbol(&self, name: &str) -> Option<Symbol> {
        self.symbols().find(|&symbol| self.symbol_name(symbol) == name)
    }

    fn fresh_state(&mut self, name: impl std::fmt::Display) -> State {
        State(self.state_names.push_displayed(name))
    }

    fn fresh_symbol(&mut self, name: impl std::fmt::Display) -> Symbol {
        Symbol(self.symbol_names.push_displayed(name))
    }
}
