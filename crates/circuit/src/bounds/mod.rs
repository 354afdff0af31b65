//! How long shortest witnesses can be.

mod class;
mod components;
mod length;
mod outline;

use cflreach_cfl::{Alphabet, Grammar, Graph, NormalForm, Plan};

pub use self::class::Class;
use self::components::components;
pub use self::length::Length;
use self::outline::Outline;
use crate::letters::Letters;

/// Numbers that the shortest witnesses of a grammar on a graph cannot exceed.
///
/// They follow from the height of a smallest derivation, which is at most |N|n² (Shemetova and
/// Grigorev, lemma 4), taken for each group of mutually recursive nonterminals.
/// [`longest_shortest_witness`](cflreach_cfl::Query::longest_shortest_witness) measures the true value.
///
/// ```
/// use cflreach_circuit::{Bounds, two_cycles};
///
/// let bounds = Bounds::new(&two_cycles(33, 32), &"S -> a S b | a b".parse()?);
/// assert_eq!(bounds.of_pairs().to_u64(), Some(8194)); // the true value is 2112
/// # Ok::<(), cflreach_cfl::GrammarError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    class: Class,
    of_pairs: Length,
    of_nonterminals: Length,
}

impl Bounds {
    /// The bounds, in time linear in the graph and the compiled grammar.
    pub fn new(graph: &Graph, grammar: &Grammar) -> Self {
        let vertex_count = graph.vertex_count() as u32;
        let index_count = Letters::new(graph, grammar).index_count;
        let lengths = Outline::of_grammar(grammar, index_count).lengths(vertex_count);
        let mut bounds = Self {
            class: Class::of(grammar),
            of_pairs: longest_word(grammar, vertex_count, index_count),
            of_nonterminals: lengths.into_iter().max().unwrap_or_default(),
        };
        if is_acyclic(graph, grammar) {
            let longest_path = Length::new(vertex_count.saturating_sub(1).into());
            bounds.of_pairs = bounds.of_pairs.min(longest_path);
            bounds.of_nonterminals = bounds.of_nonterminals.min(longest_path);
            if !matches!(bounds.class, Class::Finite | Class::Regular) {
                bounds.class = Class::AcyclicGraph;
            }
        }
        bounds
    }

    /// The grammar's class, or [`Class::AcyclicGraph`] if that holds and says more. Edges count
    /// in each direction in which the grammar walks them.
    pub fn class(&self) -> Class {
        self.class
    }

    /// Each pair of the answer has a witness of at most this length.
    pub fn of_pairs(&self) -> Length {
        self.of_pairs
    }

    /// The same for the pairs of every nonterminal that the start symbol mentions, directly or
    /// not: a bound on the paper's L.
    pub fn of_nonterminals(&self) -> Length {
        self.of_nonterminals
    }
}

/// A bound on the shortest witnesses of the start symbol, on any graph of this size. It depends
/// on the language alone, so the grammar and its machines each give one.
pub(crate) fn longest_word(grammar: &Grammar, vertex_count: u32, index_count: u32) -> Length {
    let of_start = |outline: Outline| outline.lengths(vertex_count)[outline.component_of[0]];
    let as_written = of_start(Outline::of_grammar(grammar, index_count));
    let of_plan = |plan: &Plan| of_start(Outline::of_machine(plan, index_count));
    let usual = as_written.min(of_plan(&Plan::new(grammar)));
    // The plain machines count only where they save a round, so that the usual bound keeps its formula.
    let plain = Plan::plain_forms(grammar).each_ref().map(of_plan);
    plain.into_iter().filter(|it| it.rounds() < usual.rounds()).fold(usual, Length::min)
}

fn is_acyclic(graph: &Graph, grammar: &Grammar) -> bool {
    let (form, mut walks) = (NormalForm::new(grammar), Vec::new());
    for walk in Alphabet::new(graph, grammar).terminal_edges(graph) {
        walks.extend(form.symbol(walk.symbol, false).map(|_| (walk.from, walk.to)));
        walks.extend(form.symbol(walk.symbol, true).map(|_| (walk.to, walk.from)));
    }
    let component_of = components(graph.vertex_count(), &walks);
    walks.iter().all(|&(from, to)| component_of[from as usize] != component_of[to as usize])
}
