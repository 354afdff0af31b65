//! A graph, bound to its grammar. Every question begins here, so all read a grammar alike.

mod fitting;

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

pub(crate) use self::fitting::Fitting;
use crate::machine::{Equations, Machine};
use crate::product::{Product, Tables};
use crate::{Alphabet, Grammar, Graph};

/// A grammar as it reads for the labels of one graph, with what has been compiled from it so far.
#[derive(Debug)]
pub(crate) struct Fitted {
    pub(crate) grammar: Grammar,
    pub(crate) alphabet: Arc<Alphabet>,
    /// For the words, and for their reversals.
    machines: [OnceLock<(Machine, Arc<Tables>)>; 2],
    equations: [OnceLock<Option<Equations>>; 2],
}

impl Fitted {
    pub(crate) fn new(grammar: Grammar, alphabet: Arc<Alphabet>) -> Arc<Self> {
        Arc::new(Self {
            grammar,
            alphabet,
            machines: Default::default(),
            equations: Default::default(),
        })
    }

    /// The machine, without the rules that need a label which the graph lacks.
    pub(crate) fn machine(&self, reversed: bool) -> &Machine {
        &self.compiled(reversed).0
    }

    /// The machine's product with `graph`, which has the labels that were fitted. It takes O(1).
    pub(crate) fn product<'a>(&self, graph: Cow<'a, Graph>, reversed: bool) -> Product<'a> {
        Product::new(graph, Arc::clone(&self.compiled(reversed).1))
    }

    /// The same language as equations between relations, if it can be put so.
    pub(crate) fn equations(&self, reversed: bool) -> Option<&Equations> {
        let is_matched = |terminal| self.alphabet.is_matched(terminal);
        let compile = || Equations::compile(&self.grammar, reversed, &is_matched);
        self.equations[usize::from(reversed)].get_or_init(compile).as_ref()
    }

    /// How many states the machine has, or 0 if no engine has needed it.
    pub(crate) fn compiled_states(&self, reversed: bool) -> usize {
        self.machines[usize::from(reversed)].get().map_or(0, |(machine, _)| machine.states.len())
    }

    fn compiled(&self, reversed: bool) -> &(Machine, Arc<Tables>) {
        self.machines[usize::from(reversed)].get_or_init(|| {
            let is_matched = |terminal| self.alphabet.is_matched(terminal);
            let machine = Machine::compile(&self.grammar, reversed, &is_matched);
            let tables = Tables::new(Arc::clone(&self.alphabet), &machine);
            (machine, Arc::new(tables))
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Problem<'a> {
    pub(crate) graph: &'a Graph,
    pub(crate) fitted: Arc<Fitted>,
}

impl<'a> Problem<'a> {
    pub(crate) fn new(graph: &'a Graph, grammar: &Grammar) -> Self {
        Self::with_fitting(graph, grammar).0
    }

    /// The problem, and what its reading of the grammar rests on.
    pub(crate) fn with_fitting(graph: &'a Graph, grammar: &Grammar) -> (Self, Fitting) {
        let (grammar, fitting) = Fitting::of(graph, grammar);
        let alphabet = Arc::new(Alphabet::new(graph, &grammar));
        (Self { graph, fitted: Fitted::new(grammar.into_owned(), alphabet) }, fitting)
    }

    /// The same grammar on some of the edges, whose labels have kept their numbers. It takes O(1).
    pub(crate) fn of_part<'b>(&self, graph: &'b Graph) -> Problem<'b> {
        Problem { graph, fitted: Arc::clone(&self.fitted) }
    }

    pub(crate) fn grammar(&self) -> &Grammar {
        &self.fitted.grammar
    }

    pub(crate) fn alphabet(&self) -> &Alphabet {
        &self.fitted.alphabet
    }
}
