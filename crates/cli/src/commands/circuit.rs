//! `cflreach circuit`

use std::path::{Path, PathBuf};

use anyhow::Result;
use cflreach::circuit::{Circuit, DEFAULT_MEMORY};
use cflreach::formats::Names;
use cflreach_frontend::circuit;

use crate::context::Context;
use crate::output::Output;
use crate::problem::Problem;
use crate::status::Outcome;

const EXAMPLES: &str = "Examples:
  cflreach circuit examples/two-cycles.g -e 'S -> a S b | a b' --stats
  cflreach circuit examples/two-cycles.g -e 'S -> a S b | a b' --aiger brackets.aig

The rules reach a few hundred vertices, and gates about ten. Use `query` for larger graphs.";

/// Print the same pairs as `query`, by the rules of a shallow parallel circuit
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(flatten)]
    problem: Problem,

    /// Print only the number of pairs
    #[arg(long)]
    count: bool,

    /// Build the gates, print their number and depth to standard error, and evaluate them
    #[arg(long)]
    gates: bool,

    /// Like --gates, and write them as AIGER: binary if FILE ends in `.aig`, or else ASCII
    #[arg(long, value_name = "FILE")]
    aiger: Option<PathBuf>,
}

impl Arguments {
    pub(crate) fn run(self, context: &Context) -> Result<Outcome> {
        let aiger = self.aiger.as_deref().map(AigerFile::new).transpose()?;
        let (file, grammar) = self.problem.read(context)?;
        let budget = context.budget_by_default(DEFAULT_MEMORY);
        let mut found = if self.gates || aiger.is_some() {
            let circuit = circuit::gates(&file.graph, &grammar, budget, context)?;
            crate::messages::plain(format_args!(
                "inputs\t{}\nrounds\t{}\ngates\t{}\ndepth\t{}",
                circuit.inputs().count(),
                circuit.rounds(),
                circuit.gate_count(),
                circuit.depth()
            ));
            if let Some(aiger) = aiger {
                aiger.write(&circuit, &file.vertices)?;
                // The circuit has taken standard output.
                if matches!((&aiger.output, context.output()), (Output::Standard, Output::Standard))
                {
                    return Ok(Outcome::Done);
                }
            }
            context.timed("solve", || circuit.evaluate([&file.graph]))?.remove(0)
        } else {
            circuit::by_rules(&file.graph, &grammar, &budget, context)?
        };
        found.retain(|&(from, _)| !context.known().avoids(from));
        context.stat("pairs", found.len());
        if self.count {
            context.print_count(found.len())?;
        } else {
            context.show(|writer| writer.listed(&file.vertices, &found))?;
        }
        Ok(Outcome::Done)
    }
}

struct AigerFile {
    output: Output,
    is_binary: bool,
}

impl AigerFile {
    fn new(path: &Path) -> Result<Self> {
        let is_binary = path.extension().is_some_and(|own| own.eq_ignore_ascii_case("aig"));
        Ok(Self { output: Output::new(Some(path))?, is_binary })
    }

    fn write(&self, circuit: &Circuit, vertices: &Names) -> Result<()> {
        let name = |vertex| vertices.name(vertex).to_owned();
        self.output.write(|out| {
            Ok(if self.is_binary {
                circuit.write_binary_aiger(out, name)
            } else {
                circuit.write_ascii_aiger(out, name)
            }?)
        })
    }
}
