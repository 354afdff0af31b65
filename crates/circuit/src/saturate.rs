//! The circuit's inference rules on bit matrices.

use cflreach_bmm::{BitMatrix, Multiplier};
use cflreach_cfl::{Budget, Exhausted, Grammar, Graph};
use rustc_hash::FxHashSet;

use crate::chomsky::Chomsky;
use crate::letters::Letters;
use crate::memory;
use crate::triples::{Ends, Triples};

/// The gaps, their square, and the copy that the fastest kernel works on.
const MATRICES_HELD: usize = 3;
/// What a pair of the answer takes.
const BYTES_PER_PAIR: usize = size_of::<(u32, u32)>();

/// What [`saturate`] found, and what that took.
#[derive(Clone, Debug)]
pub struct Saturation {
    pairs: Vec<(u32, u32)>,
    rounds: usize,
    triple_count: usize,
    predicted_bytes: usize,
}

impl Saturation {
    /// The pairs, in ascending order.
    pub fn pairs(&self) -> &[(u32, u32)] {
        &self.pairs
    }

    /// The number of rounds that found something. One more saw that nothing was left.
    pub fn rounds(&self) -> usize {
        self.rounds
    }

    /// The side of the matrix of gaps.
    pub fn triple_count(&self) -> usize {
        self.triple_count
    }

    /// The memory that was held against the budget before the first round.
    pub fn predicted_bytes(&self) -> usize {
        self.predicted_bytes
    }
}

/// All pairs, by the rules of the circuit but without its gates (Shemetova and Grigorev,
/// *Efficient subclasses of CFL-reachability queries*, section 3).
///
/// A triple says that a nonterminal derives a path between two vertices. A gap says that one
/// triple holds if another does. Each round opens gaps beside the known triples, composes gaps by
/// squaring their matrix, and fills them. Witnesses of L edges are found in 2⌈log₂ L⌉ rounds. With
/// t ≤ |N|n² triples, a round takes O(t³) bit operations, and the matrices 3t² bits.
///
/// ```
/// use cflreach_circuit::cfl::Budget;
/// use cflreach_circuit::{saturate, two_cycles};
///
/// // The longest witness is nested 272 deep.
/// let found = saturate(&two_cycles(17, 16), &"S -> a S b | a b".parse()?, &Budget::new())?;
/// assert_eq!((found.pairs().len(), found.rounds()), (272, 9));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// The predicted memory exceeds the budget, or 4 GiB if that sets no limit; or time runs out.
pub fn saturate(
    graph: &Graph,
    grammar: &Grammar,
    budget: &Budget,
) -> Result<Saturation, Exhausted> {
    let budget = memory::limited(budget);
    let letters = Letters::new(graph, grammar);
    let occurs = |letter| letters.walks(letter).next().is_some();
    let form = Chomsky::new(grammar, letters.index_count, occurs, &budget)?;
    let (triples, predicted_bytes) = possible_triples(&form, &letters, &budget)?;

    let stopped = |error: cflreach_bmm::Error| {
        error.exhausted().unwrap_or_else(|| memory::unavailable(predicted_bytes))
    };
    let mut state = State::new(&form, &triples, &letters).map_err(stopped)?;
    let mut rounds = 0;
    while state.round(&budget).map_err(stopped)? {
        rounds += 1;
        budget.report("rounds", rounds as u64);
    }

    let found = triples.of(0).filter(|&(triple, _)| state.known.contains(0, triple));
    let mut pairs: Vec<_> = found.map(|(_, pair)| pair).collect();
    if form.has_empty_word {
        pairs.extend((0..graph.vertex_count() as u32).map(|vertex| (vertex, vertex)));
        pairs.sort_unstable();
        pairs.dedup();
    }
    Ok(Saturation { pairs, rounds, triple_count: triples.inner_count, predicted_bytes })
}

/// The triples whose ends have edges that can begin and end a word of their symbol, and the
/// memory that they will need. A large graph is refused after the first few symbols.
fn possible_triples(
    form: &Chomsky,
    letters: &Letters,
    budget: &Budget,
) -> Result<(Triples, usize), Exhausted> {
    let (mut all, mut inner, mut bytes, mut linear_bytes) = (Vec::new(), 0usize, 0, 0usize);
    for (symbol, rules) in (0..).zip(&form.symbols) {
        let ends: Ends = [0, 1].map(|side| outermost_vertices(form, letters, symbol, side));
        let count = ends[0].len().saturating_mul(ends[1].len());
        inner = inner.saturating_add(if rules.is_leaf() { 0 } else { count });
        let own = if symbol == 0 { count.saturating_mul(BYTES_PER_PAIR) } else { count / 4 };
        linear_bytes = linear_bytes.saturating_add(own);
        let matrices = BitMatrix::bytes_for(inner, inner).saturating_mul(MATRICES_HELD);
        bytes = matrices.saturating_add(linear_bytes);
        budget.check(bytes)?;
        all.push(ends);
    }
    Ok((Triples::new(form, all), bytes))
}

/// Where the first letters of `symbol` begin (side 0), or where its last letters end (side 1).
fn outermost_vertices(form: &Chomsky, letters: &Letters, symbol: u32, side: usize) -> Vec<u32> {
    let (mut vertices, mut seen, mut waiting) = (Vec::new(), FxHashSet::default(), vec![symbol]);
    while let Some(symbol) = waiting.pop() {
        if seen.insert(symbol) {
            let rules = &form.symbols[symbol as usize];
            let walks = rules.letters.iter().flat_map(|&letter| letters.walks(letter));
            vertices.extend(walks.map(|(from, to)| [from, to][side]));
            waiting.extend(rules.pairs.iter().map(|pair| pair[side]));
        }
    }
    vertices.sort_unstable();
    vertices.dedup();
    vertices
}

struct State<'a> {
    symbol_count: u32,
    triples: &'a Triples,
    /// One row, of the triples that hold.
    known: BitMatrix,
    /// One row, of the triples beside which gaps have been opened.
    opened: BitMatrix,
    /// Entry (gap, whole): `whole` holds if `gap` does.
    gaps: BitMatrix,
}

impl<'a> State<'a> {
    /// Knows the triples of one edge, and of two leaves.
    fn new(
        form: &Chomsky,
        triples: &'a Triples,
        letters: &Letters,
    ) -> Result<Self, cflreach_bmm::Error> {
        let mut known = BitMatrix::try_new(1, triples.count)?;
        for (symbol, rules) in (0..).zip(&form.symbols) {
            for (from, to) in rules.letters.iter().flat_map(|&letter| letters.walks(letter)) {
                known.insert(0, triples.number(symbol, from, to).expect("its ends are listed"));
                let steps = rules.is_leaf().then(|| triples.steps(symbol, (from, to)));
                // Of two leaves, the one that comes later finds the other known.
                for (whole, sibling) in steps.into_iter().flatten() {
                    if sibling >= triples.inner_count && known.contains(0, sibling) {
                        known.insert(0, whole);
                    }
                }
            }
        }
        let opened = BitMatrix::try_new(1, triples.count)?;
        let gaps = BitMatrix::try_new(triples.inner_count, triples.inner_count)?;
        Ok(Self { symbol_count: form.symbols.len() as u32, triples, known, opened, gaps })
    }

    /// Whether it found a triple. If not, no rule applies, whatever gaps are still missing.
    fn round(&mut self, budget: &Budget) -> Result<bool, cflreach_bmm::Error> {
        let inner_count = self.triples.inner_count;
        for symbol in 0..self.symbol_count {
            for (triple, pair) in self.triples.of(symbol) {
                if self.known.contains(0, triple) && self.opened.insert(0, triple) {
                    let steps = self.triples.steps(symbol, pair);
                    for (whole, gap) in steps.filter(|&(_, gap)| gap < inner_count) {
                        self.gaps.insert(gap, whole);
                    }
                }
            }
            budget.check(0)?;
        }

        // The prediction has left room for the kernels' buffers.
        let multiplier = Multiplier::new().with_budget(budget.clone().with_memory(usize::MAX));
        let square = multiplier.multiply(&self.gaps, &self.gaps)?;
        self.gaps.union_with(&square)?;

        let fillers = BitMatrix::from_fn(1, inner_count, |_, gap| self.known.contains(0, gap));
        let filled = multiplier.multiply(&fillers, &self.gaps)?;
        Ok(filled.row(0).filter(|&whole| self.known.insert(0, whole)).count() > 0)
    }
}
