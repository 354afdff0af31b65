//! The inference rules as gates.

use std::collections::BTreeMap;

use cflreach_cfl::{Budget, Exhausted};

use super::netlist::{FALSE, Levels, Netlist, TRUE, Wire};
use super::{Forecast, Inputs};
use crate::chomsky::Chomsky;
use crate::triples::Triples;

pub(super) fn wire(
    form: &Chomsky,
    inputs: &Inputs,
    Forecast { rounds, gates, .. }: Forecast,
    budget: &Budget,
) -> Result<Levels, Exhausted> {
    let vertices: Vec<u32> = (0..inputs.vertex_count).collect();
    let triples = Triples::new(form, vec![[vertices.clone(), vertices]; form.symbols.len()]);
    let gap_count = if rounds == 0 { 0 } else { triples.inner_count.pow(2) };
    let mut wiring = Wiring {
        form,
        triples: &triples,
        netlist: Netlist::new(inputs.len(), gates as usize),
        known: vec![FALSE; triples.count],
        gaps: vec![FALSE; gap_count],
    };
    wiring.read_edges(inputs);
    for round in 0..rounds {
        wiring.open_gaps(round == 0);
        wiring.compose_gaps(budget)?;
        wiring.fill_gaps();
    }
    let output = |(triple, (from, to)): (usize, _)| {
        if form.has_empty_word && from == to { TRUE } else { wiring.known[triple] }
    };
    let outputs: Vec<Wire> = triples.of(0).map(output).collect();
    Ok(wiring.netlist.finish(&outputs))
}

struct Wiring<'a> {
    form: &'a Chomsky,
    triples: &'a Triples,
    netlist: Netlist,
    /// Whether each triple holds.
    known: Vec<Wire>,
    /// Row `whole`, column `gap`: whether `whole` holds if `gap` does.
    gaps: Vec<Wire>,
}

impl Wiring<'_> {
    /// Rule 1, and the rules whose parts are both leaves.
    fn read_edges(&mut self, inputs: &Inputs) {
        let (triples, mut terms) = (self.triples, Vec::new());
        for (symbol, rules) in (0..).zip(&self.form.symbols) {
            for (triple, pair) in triples.of(symbol) {
                let input = |&letter| Netlist::input(inputs.position(letter, pair));
                terms.extend(rules.letters.iter().map(input));
                self.known[triple] = self.netlist.any(&mut terms);
            }
        }
        let mut terms = BTreeMap::<usize, Vec<Wire>>::new();
        for (symbol, _) in (0..).zip(&self.form.symbols).filter(|(_, rules)| rules.is_leaf()) {
            for (leaf, pair) in triples.of(symbol) {
                // Each pair of leaves is met from both, and is taken from the lesser.
                for (whole, other) in triples.steps(symbol, pair).filter(|step| step.1 >= leaf) {
                    let both = self.netlist.and(self.known[leaf], self.known[other]);
                    terms.entry(whole).or_default().push(both);
                }
            }
        }
        add_terms(&mut self.netlist, &mut self.known, terms);
    }

    /// Rules 2 and 3. Leaves never change, so the first round opens all their gaps.
    fn open_gaps(&mut self, is_first: bool) {
        let (size, mut terms) = (self.triples.inner_count, BTreeMap::<usize, Vec<Wire>>::new());
        let symbols = (0..).zip(&self.form.symbols);
        for (symbol, _) in symbols.filter(|(_, rules)| is_first || !rules.is_leaf()) {
            for (triple, pair) in self.triples.of(symbol) {
                for (whole, gap) in self.triples.steps(symbol, pair) {
                    if gap < size && gap != whole {
                        terms.entry(whole * size + gap).or_default().push(self.known[triple]);
                    }
                }
            }
        }
        add_terms(&mut self.netlist, &mut self.gaps, terms);
    }

    /// Rule 5. That a triple holds if it holds says nothing, so the diagonal stays false.
    fn compose_gaps(&mut self, budget: &Budget) -> Result<(), Exhausted> {
        let (size, before) = (self.triples.inner_count, self.gaps.clone());
        for (whole, row) in before.chunks(size).enumerate() {
            for gap in (0..size).filter(|&gap| gap != whole) {
                let column = before[gap..].iter().step_by(size);
                self.gaps[whole * size + gap] = product(&mut self.netlist, row[gap], row, column);
            }
            budget.report("wiring gates", self.netlist.gate_count() as u64);
            budget.check(0)?;
        }
        Ok(())
    }

    /// Rule 4.
    fn fill_gaps(&mut self) {
        let before = self.known.clone();
        for (whole, row) in self.gaps.chunks(self.triples.inner_count).enumerate() {
            self.known[whole] = product(&mut self.netlist, before[whole], row, before.iter());
        }
    }
}

/// `old`, or both `row` and `column` at some position.
fn product<'a>(
    netlist: &mut Netlist,
    old: Wire,
    row: &[Wire],
    column: impl Iterator<Item = &'a Wire>,
) -> Wire {
    let both = row.iter().zip(column).map(|(&left, &right)| netlist.and(left, right));
    let mut terms: Vec<Wire> = both.chain([old]).collect();
    netlist.any(&mut terms)
}

fn add_terms(netlist: &mut Netlist, wires: &mut [Wire], terms: BTreeMap<usize, Vec<Wire>>) {
    for (at, mut terms) in terms {
        terms.push(wires[at]);
        wires[at] = netlist.any(&mut terms);
    }
}
