//! `cflreach pushdown`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use cflreach::formats::PushdownFile;
use cflreach::summarize::{self, Algorithm};
use cflreach_frontend::choices::ALGORITHMS;
use cflreach_frontend::pushdown::{Answer, Question};

use crate::context::Context;
use crate::options::one_of;
use crate::status::Outcome;

const EXAMPLES: &str = "Examples:
  cflreach pushdown examples/recursion.rsm
  cflreach pushdown examples/recursion.rsm --to done --trace
  cflreach pushdown examples/recursion.rsm --pairs --same-context
  cflreach pushdown examples/calls.pds --to 'r done' --algorithm hierarchical
  cflreach pushdown examples/unwind.json --trace";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// RSMCheck's JSON, PuMoC's rules or PDAAAL's JSON, or `-` for standard input
    file: PathBuf,

    /// Print only how many are reachable
    #[arg(long, conflicts_with = "trace")]
    count: bool,

    /// Print `U V` for each node U of a machine and each node V that it reaches
    #[arg(long, conflicts_with = "trace")]
    pairs: bool,

    /// Count only the runs of a machine that end with no call pending
    #[arg(long)]
    same_context: bool,

    /// Start here instead: a node, a port BOX:NODE, or 'STATE SYMBOL...' with the whole stack, top first
    #[arg(long, value_name = "WHERE")]
    from: Option<String>,

    /// Ask only about this: a node, a port BOX:NODE, or 'STATE SYMBOL...' with any stack below the symbols
    #[arg(long, value_name = "WHERE")]
    to: Option<String>,

    /// Also print a run of least weight, one configuration a line
    #[arg(long)]
    trace: bool,

    /// Stop with status 3 rather than print a run of more than N steps
    #[arg(long, value_name = "N", default_value_t = 1_000_000, requires = "trace")]
    max_steps: u128,

    /// How to find the summaries
    #[arg(long, value_parser = one_of(ALGORITHMS), default_value = "auto")]
    algorithm: Algorithm,
}

pub(crate) fn run(arguments: &Arguments, context: &Context) -> Result<Outcome> {
    let counts_one = arguments.count && arguments.to.is_some() && !arguments.pairs;
    ensure!(!counts_one, "--count cannot be used with --to, except for --pairs");
    let file = context.timed("read", || {
        anyhow::Ok(PushdownFile::read_warning(
            &context.read(&arguments.file)?,
            context.budget(),
            |it| context.warn(it),
        )?)
    })?;
    let is_instance = matches!(file, PushdownFile::Instance { .. });
    ensure!(!(is_instance && arguments.count), "a problem instance has nothing to count");
    ensure!(!arguments.trace || is_instance || arguments.to.is_some(), "--trace needs --to");

    let question = Question {
        from: arguments.from.clone(),
        to: arguments.to.clone(),
        max_steps: arguments.trace.then_some(arguments.max_steps),
        algorithm: arguments.algorithm,
    };
    let runs =
        if arguments.same_context { summarize::Context::Same } else { summarize::Context::Any };
    if arguments.pairs {
        let (question, names) = question.pairs(file, runs, context)?;
        let count = if arguments.count {
            let count = question.count()?;
            context.print_count(count).map(|()| Some(count))?
        } else {
            let pairs = question.pairs(false)?;
            context.show(|writer| pairs.write(&names, true, writer))?;
            arguments.to.as_ref().map(|_| pairs.count(context)).transpose()?
        };
        let is_absent = count == Some(0) && arguments.from.is_some() && arguments.to.is_some();
        return Ok(if is_absent { Outcome::Absent } else { Outcome::Done });
    }
    question.ask_in(file, runs, context, |answer| {
        let is_absent = matches!(answer, Answer::Verdict { is_reachable: false, .. });
        match answer {
            Answer::Reached(count, _) if arguments.count => context.print_count(count),
            answer => context.show(|writer| answer.write(writer)),
        }?;
        Ok(if is_absent { Outcome::Absent } else { Outcome::Done })
    })
}
