//! Writes the circuit that finds balanced paths in any graph of four vertices, for a logic
//! synthesis tool: `cargo run --example export > balanced.aag`.

use std::error::Error;
use std::io::{BufWriter, Write, stdout};

use cflreach_circuit::cfl::Grammar;
use cflreach_circuit::{Class, Design};

fn main() -> Result<(), Box<dyn Error>> {
    let grammar: Grammar = "S -> (open S close)*".parse()?;
    let class = Class::of(&grammar);
    eprintln!("{class}: witnesses of length {}, depth {}", class.rational_index(), class.depth());

    let circuit = Design::new(&grammar, 4).build()?;
    eprintln!("{} gates in {} levels", circuit.gate_count(), circuit.depth());
    let mut out = BufWriter::new(stdout().lock());
    circuit.write_ascii_aiger(&mut out, |vertex| format!("v{vertex}"))?;
    Ok(out.flush()?)
}
