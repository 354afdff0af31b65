//! The named questions, as the users of other Rust libraries would solve them.

mod facts;
pub(crate) mod tabulation;
mod with_ascent;
mod with_datafrog;
mod with_petgraph;

use anyhow::{Context, Result, bail};

use self::facts::{Facts, Rules};
pub(crate) use self::with_petgraph::reflexive_pairs;
use crate::cases::{Case, Question};
use crate::process::Program;

/// The first argument that makes this program run [`solve`].
pub(crate) const SOLVE: &str = "--solve";

/// From the text of a file to the size of the answer.
type Solver = fn(&str) -> usize;

/// The solvers of a module that has all questions.
macro_rules! in_datalog {
    ($module:path) => {
        |question| {
            use $module as rules;
            Some(match question {
                "alias" => |text| rules::alias(&Facts::read(text)),
                "value-flow" => {
                    |text| rules::flow(&Facts::read(text), ["a", "call_i", "ret_i"], false)
                }
                "taint" => |text| rules::flow(&Facts::read(text), ["a", "call_i", "ret_i"], true),
                "dyck" => |text| rules::flow(&Facts::read(text), ["", "op_i", "cp_i"], false),
                "java-points-to" => |text| rules::java(&Facts::read(text)),
                "generation" => |text| rules::generation(&Facts::read(text)),
                "closure" => |text| rules::closure(&Facts::read(text)),
                "pushdown" => |text| rules::pushdown(Rules::read(text)),
                _ => return None,
            })
        }
    };
}

pub(crate) struct Peer {
    pub(crate) name: &'static str,
    solver: fn(question: &str) -> Option<Solver>,
}

pub(crate) const PEERS: [Peer; 4] = [
    Peer { name: "ascent", solver: in_datalog!(with_ascent::serial) },
    Peer { name: "ascent, parallel", solver: in_datalog!(with_ascent::parallel) },
    Peer { name: "datafrog", solver: in_datalog!(with_datafrog) },
    Peer {
        name: "petgraph",
        solver: |question| match question {
            "closure" => Some(|text| with_petgraph::closure(&Facts::read(text))),
            _ => None,
        },
    },
];

impl Peer {
    /// A process in which it solves `case`, if it can.
    pub(crate) fn program(&self, case: &Case) -> Result<Option<Program>> {
        let name = case.question.as_ref().map(Question::to_string);
        let Some(name) = name.filter(|name| (self.solver)(name).is_some()) else { return Ok(None) };
        let program = Program::new(std::env::current_exe()?).arg(SOLVE).arg(self.name);
        Ok(Some(program.arg(name).arg(&case.graph).counting(case.count)))
    }
}

/// `PEER QUESTION FILE`: prints the size of the answer.
pub(crate) fn solve(arguments: &[String]) -> Result<()> {
    let [name, question, file] = arguments else { bail!("expected a peer, a question and a file") };
    let peer = PEERS.iter().find(|peer| peer.name == name);
    let solver =
        peer.and_then(|peer| (peer.solver)(question)).context("there is no such solver")?;
    let text = std::fs::read_to_string(file).with_context(|| format!("cannot read {file}"))?;
    println!("{}", solver(&text));
    Ok(())
}
