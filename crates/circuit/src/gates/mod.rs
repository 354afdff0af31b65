//! The circuit as explicit gates.

mod aiger;
mod design;
mod forecast;
mod inputs;
mod netlist;
mod wiring;

use cflreach_cfl::{Grammar, Graph};

pub use self::design::Design;
pub use self::forecast::Forecast;
pub use self::inputs::Input;
use self::inputs::Inputs;
use self::netlist::{Levels, Wire};
use crate::letters::Letters;

/// How many graphs one pass over the gates evaluates.
const LANES: usize = u64::BITS as usize;

/// The circuit of Brent, Goldschlager and Rytter for one grammar and number of vertices, as
/// Shemetova and Grigorev give it for graphs. A [`Design`] makes it.
///
/// It has an input for each possible edge, and an output for each pair of vertices, in ascending
/// order. Each gate is an AND or an OR of two wires. Constants are folded, equal gates are shared,
/// and those that no output needs are dropped.
///
/// ```
/// use cflreach_circuit::cfl::Graph;
///
/// let circuit = cflreach_circuit::Design::new(&"S -> a+ b".parse()?, 3).build()?;
/// let line: Graph = [(0, 1, "a"), (1, 2, "b")].into_iter().collect();
/// let lasso: Graph = [(0, 0, "a"), (0, 1, "b")].into_iter().collect();
/// assert_eq!(circuit.evaluate([&line, &lasso])?, [[(0, 2)], [(0, 1)]]);
///
/// let mut file = Vec::new();
/// circuit.write_ascii_aiger(&mut file, |vertex| vertex.to_string())?;
/// assert!(file.starts_with(b"aag "));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Circuit {
    grammar: Grammar,
    inputs: Inputs,
    levels: Levels,
    rounds: u64,
}

impl Circuit {
    /// The number of gates.
    pub fn gate_count(&self) -> usize {
        self.levels.gates.len()
    }

    /// The most gates on a way from an input to an output.
    pub fn depth(&self) -> usize {
        self.levels.depth
    }

    /// How many times the inference rules are laid out.
    pub fn rounds(&self) -> u64 {
        self.rounds
    }

    /// The inputs, in the order of an AIGER file.
    pub fn inputs(&self) -> impl Iterator<Item = Input> + '_ {
        self.inputs.letters.iter().flat_map(|letter| {
            let terminal = letter.terminal;
            let index = self.grammar.is_indexed(terminal).then_some(letter.index);
            self.inputs.pairs().map(move |(from, to)| Input { terminal, index, from, to })
        })
    }

    /// The pairs of each graph, in ascending order. The gates are evaluated level by level, once
    /// for every 64 graphs, each of which takes one bit of a word.
    ///
    /// # Errors
    /// A graph has more vertices or indexes than the circuit.
    pub fn evaluate<'a>(
        &self,
        graphs: impl IntoIterator<Item = &'a Graph>,
    ) -> Result<Vec<Vec<(u32, u32)>>, Misfit> {
        let read = |values: &[u64], wire: Wire| {
            values[wire as usize / 2] ^ u64::from(wire % 2).wrapping_neg()
        };
        let mut answers = Vec::new();
        let mut values = Vec::with_capacity(1 + self.inputs.len() + self.gate_count());
        for batch in Vec::from_iter(graphs).chunks(LANES) {
            values.clear();
            values.resize(1 + self.inputs.len(), 0);
            for (lane, graph) in batch.iter().enumerate() {
                self.set_inputs(graph, &mut values[1..], lane)?;
            }
            for &[left, right] in &self.levels.gates {
                values.push(read(&values, left) & read(&values, right));
            }
            answers.extend(batch.iter().enumerate().map(|(lane, graph)| {
                let holds = |&((from, to), &output): &((u32, u32), &Wire)| {
                    (from.max(to) as usize) < graph.vertex_count()
                        && read(&values, output) >> lane & 1 == 1
                };
                let outputs = self.inputs.pairs().zip(&self.levels.outputs);
                outputs.filter(holds).map(|(pair, _)| pair).collect()
            }));
        }
        Ok(answers)
    }

    fn set_inputs(&self, graph: &Graph, values: &mut [u64], lane: usize) -> Result<(), Misfit> {
        let letters = Letters::new(graph, &self.grammar);
        for (what, found, room) in [
            ("vertices", graph.vertex_count(), self.inputs.vertex_count as usize),
            ("indexes", letters.index_count as usize, self.inputs.index_count as usize),
        ] {
            if found > room {
                return Err(Misfit { what, found, room });
            }
        }
        for &letter in &self.inputs.letters {
            for pair in letters.walks(letter) {
                values[self.inputs.position(letter, pair)] |= 1 << lane;
            }
        }
        Ok(())
    }
}

/// The error of a graph with more vertices or indexes than a [`Circuit`] has inputs for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the graph has {found} {what}, but the circuit is built for {room}")]
pub struct Misfit {
    what: &'static str,
    found: usize,
    room: usize,
}
