//! What circuit to build, and what it will take.

use cflreach_cfl::{Budget, Exhausted, Grammar, Graph};

use super::{Circuit, Forecast, Inputs, wiring};
use crate::bounds::{Length, longest_word};
use crate::chomsky::Chomsky;
use crate::letters::Letters;
use crate::memory;

/// A gate and its place in the table of shared gates while that grows, or later its two copies.
const BYTES_PER_GATE: u64 = 28;
/// A wire is 32 bits, of which one is the inverter.
const MOST_VARIABLES: u64 = (1 << 31) - 1;

/// Makes a [`Circuit`] for a grammar and a number of vertices.
///
/// ```
/// use cflreach_circuit::Design;
///
/// let grammar = "S -> a S b | a b".parse()?;
/// assert!(Design::new(&grammar, 1000).forecast()?.depth < 500);
/// assert!(Design::new(&grammar, 1000).build().is_err()); // shallow, but far too wide
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Design<'a> {
    grammar: &'a Grammar,
    vertex_count: u32,
    index_count: u32,
    witness_length: Option<u64>,
    budget: Budget,
}

impl<'a> Design<'a> {
    /// A circuit that is right for every graph with at most `vertex_count` vertices and one index.
    pub fn new(grammar: &'a Grammar, vertex_count: u32) -> Self {
        let budget = memory::limited(&Budget::new());
        Self { grammar, vertex_count, index_count: 1, witness_length: None, budget }
    }

    /// A circuit that is right for every graph with as many vertices and indexes as `graph`.
    pub fn fitting(graph: &Graph, grammar: &'a Grammar) -> Self {
        Self::new(grammar, graph.vertex_count() as u32)
            .with_index_count(Letters::new(graph, grammar).index_count)
    }

    /// Makes room for so many distinct indexes, and at least one.
    pub fn with_index_count(mut self, count: u32) -> Self {
        self.index_count = count.max(1);
        self
    }

    /// Lays out only the rounds that witnesses of up to `edges` edges need. The circuit is then
    /// smaller, and may miss a pair whose shortest witness is longer. It never adds a false one.
    pub fn with_witness_length(mut self, edges: u64) -> Self {
        self.witness_length = Some(edges);
        self
    }

    /// Limits memory and time. Without a limit on memory, that is 4 GiB.
    pub fn with_budget(mut self, budget: Budget) -> Self {
        self.budget = memory::limited(&budget);
        self
    }

    /// Rounds, size and depth, in time that does not depend on the number of vertices.
    ///
    /// # Errors
    /// The budget has no room even for the grammar, with a copy of its rules for each index.
    pub fn forecast(&self) -> Result<Forecast, Exhausted> {
        Ok(self.forecast_for(&self.form()?))
    }

    /// Builds the gates: O(|N|³n⁶) for each round.
    ///
    /// # Errors
    /// The forecast exceeds the budget, or time runs out.
    pub fn build(&self) -> Result<Circuit, Exhausted> {
        let form = self.form()?;
        let forecast @ Forecast { rounds, bytes, .. } = self.forecast_for(&form);
        let needed = usize::try_from(bytes).unwrap_or(usize::MAX);
        self.budget.check(needed)?;
        if bytes / BYTES_PER_GATE > MOST_VARIABLES {
            return Err(memory::unavailable(needed));
        }
        let inputs = Inputs::new(self.grammar, self.vertex_count, self.index_count);
        let levels = wiring::wire(&form, &inputs, forecast, &self.budget)?;
        Ok(Circuit { grammar: self.grammar.clone(), inputs, levels, rounds })
    }

    fn form(&self) -> Result<Chomsky, Exhausted> {
        Chomsky::new(self.grammar, self.index_count, |_| true, &self.budget)
    }

    /// docs/algorithms/circuit.md proves that these are enough.
    fn rounds(&self, form: &Chomsky, triples: u64) -> u64 {
        let sure = longest_word(self.grammar, self.vertex_count, self.index_count);
        let length = self.witness_length.map_or(sure, |edges| sure.min(Length::new(edges)));
        if form.is_linear() {
            let spine = length.to_u64().map_or(triples, |edges| edges.min(triples));
            spine.checked_ilog2().unwrap_or(0).into()
        } else {
            length.rounds().min(triples)
        }
    }

    fn forecast_for(&self, form: &Chomsky) -> Forecast {
        // Floats saturate when they are cast back, and are exact for all that can be built.
        let (mut inner, mut letters, mut pairs) = (0.0, 0.0, 0.0);
        let (mut most_letters, mut most_pairs) = (0f64, 0f64);
        for rules in &form.symbols {
            inner += f64::from(!rules.is_leaf());
            letters += rules.letters.len() as f64;
            pairs += rules.pairs.len() as f64;
            most_letters = most_letters.max(rules.letters.len() as f64);
            most_pairs = most_pairs.max(rules.pairs.len() as f64);
        }
        let n = f64::from(self.vertex_count);
        let triples = inner * n * n;
        let rounds = self.rounds(form, triples as u64) as f64;

        let steps = 2.0 * pairs * n.powi(3);
        let round = steps + 2.0 * triples.powi(3) + 2.0 * triples.powi(2);
        let gates = letters * n * n + 2.0 * steps + rounds * round;
        let squares = self.grammar.terminals().count() as f64 * f64::from(self.index_count);
        let wires = (squares + form.symbols.len() as f64) * n * n;

        let tree = |terms: f64| terms.max(1.0).log2().ceil();
        let reading = tree(most_letters) + 1.0 + tree(2.0 * most_pairs * n + 1.0);
        let (opening, product) = (tree(2.0 * most_pairs + 1.0), 1.0 + tree(triples + 1.0));
        // Gaps that all open at once never wait for the triples of the round before.
        let deriving = if form.is_linear() {
            opening + (rounds + 1.0) * product
        } else {
            rounds * (opening + 2.0 * product)
        };
        Forecast {
            rounds: rounds as u64,
            gates: gates as u64,
            depth: (reading + deriving) as u64,
            bytes: ((gates + wires) as u64).saturating_mul(BYTES_PER_GATE),
        }
    }
}
