//! Biere's AIGER format for and-inverter graphs.

use std::io::{self, Write};

use super::Circuit;
use super::netlist::{Netlist, Wire};

impl Circuit {
    /// Writes it as ASCII AIGER (`.aag`). Inputs are named `TERMINAL(U,V)` or
    /// `TERMINAL[INDEX](U,V)`, and outputs `START(U,V)`, where `name` spells each vertex.
    /// Give it a buffered writer.
    ///
    /// # Errors
    /// `out` fails.
    pub fn write_ascii_aiger(
        &self,
        mut out: impl Write,
        name: impl Fn(u32) -> String,
    ) -> io::Result<()> {
        self.write_header(&mut out, "aag")?;
        (0..self.inputs.len()).try_for_each(|at| writeln!(out, "{}", Netlist::input(at)))?;
        self.levels.outputs.iter().try_for_each(|output| writeln!(out, "{output}"))?;
        for (gate, [left, right]) in self.numbered_gates() {
            writeln!(out, "{gate} {left} {right}")?;
        }
        self.write_symbols(&mut out, name)
    }

    /// Writes it as binary AIGER (`.aig`), with the same numbers and names as
    /// [`write_ascii_aiger`](Self::write_ascii_aiger).
    ///
    /// # Errors
    /// `out` fails.
    pub fn write_binary_aiger(
        &self,
        mut out: impl Write,
        name: impl Fn(u32) -> String,
    ) -> io::Result<()> {
        self.write_header(&mut out, "aig")?;
        self.levels.outputs.iter().try_for_each(|output| writeln!(out, "{output}"))?;
        for (gate, [left, right]) in self.numbered_gates() {
            for mut difference in [gate - left, left - right] {
                while difference >= 0x80 {
                    out.write_all(&[difference as u8 | 0x80])?;
                    difference >>= 7;
                }
                out.write_all(&[difference as u8])?;
            }
        }
        self.write_symbols(&mut out, name)
    }

    fn numbered_gates(&self) -> impl Iterator<Item = (Wire, [Wire; 2])> + '_ {
        (self.inputs.len()..).map(Netlist::input).zip(self.levels.gates.iter().copied())
    }

    fn write_header(&self, out: &mut impl Write, magic: &str) -> io::Result<()> {
        let (inputs, outputs) = (self.inputs.len(), self.levels.outputs.len());
        let gates = self.gate_count();
        writeln!(out, "{magic} {} {inputs} 0 {outputs} {gates}", inputs + gates)
    }

    fn write_symbols(&self, out: &mut impl Write, name: impl Fn(u32) -> String) -> io::Result<()> {
        let mut line = |kind: char, at: usize, symbol: &str, (from, to): (u32, u32)| {
            let text = format!("{symbol}({},{})", name(from), name(to));
            writeln!(out, "{kind}{at} {}", text.replace(char::is_control, " "))
        };
        for (at, input) in self.inputs().enumerate() {
            let index = input.index.map_or(String::new(), |index| format!("[{index}]"));
            let symbol = format!("{}{index}", self.grammar.name(input.terminal));
            line('i', at, &symbol, (input.from, input.to))?;
        }
        let start = self.grammar.name(self.grammar.start());
        self.inputs.pairs().enumerate().try_for_each(|(at, pair)| line('o', at, start, pair))
    }
}
