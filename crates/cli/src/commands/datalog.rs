//! `cflreach datalog`

use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};
use cflreach::datalog::Directive;
use cflreach_frontend::Listener;
use cflreach_frontend::datalog::{Run, Setup};

use crate::context::Context;
use crate::output::Output;
use crate::status::Outcome;

const EXAMPLES: &str = "Examples:
  cflreach datalog examples/live.dl -D -
  cflreach datalog analysis.dl -F facts -D out --stats
  cflreach datalog examples/live.dl --why live 1 x";

/// Run a Datalog program as Soufflé does, with the same files in and out
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The program, in Soufflé's language; `-` is standard input
    program: PathBuf,

    /// The folder of the input files
    #[arg(short = 'F', long, value_name = "DIR", default_value = ".")]
    fact_dir: PathBuf,

    /// The folder for the output files; `-` is standard output
    #[arg(short = 'D', long, value_name = "DIR", default_value = ".")]
    output_dir: PathBuf,

    /// A folder in which included files are looked for
    #[arg(short = 'I', long, value_name = "DIR")]
    include_dir: Vec<PathBuf>,

    /// Macros for the preprocessor, as in "DEPTH=2 FAST"
    #[arg(short = 'M', long = "macro", value_name = "MACROS")]
    macros: Vec<String>,

    /// As --threads; `auto` and 0 are one per core
    #[arg(short = 'j', long, value_name = "N", value_parser = parse_jobs)]
    jobs: Option<usize>,

    /// Print why a relation has a tuple, down to the facts, and write no output
    #[arg(long, value_names = ["RELATION", "VALUE"], num_args = 1.., allow_negative_numbers = true)]
    why: Vec<String>,
}

fn parse_jobs(text: &str) -> Result<usize, &'static str> {
    if text == "auto" { Ok(0) } else { text.parse().map_err(|_| "expected a number, or `auto`") }
}

impl Arguments {
    pub(crate) fn threads(&self) -> Option<NonZeroUsize> {
        NonZeroUsize::new(self.jobs?)
    }

    pub(crate) fn run(self, context: &Context) -> Result<Outcome> {
        ensure!(
            context.format().extension().is_none(),
            "`datalog` writes as Soufflé does; `query FACTS PROGRAM --json` gives JSON"
        );
        let setup = Setup {
            facts: self.fact_dir.clone(),
            includes: self.include_dir.clone(),
            macros: self.macros.clone(),
            given: Vec::new(),
        };
        let program = setup.program(&context.read(&self.program)?, context)?;
        if let [relation, fields @ ..] = &self.why[..] {
            return why(
                context,
                &setup.load(&program, context.budget(), context)?,
                relation,
                fields,
            );
        }
        let outputs = program
            .outputs()
            .iter()
            .map(|output| self.destination(output))
            .collect::<Result<Vec<_>>>()?;
        let relations = Vec::from_iter(program.outputs().iter().map(Directive::relation));
        let run = setup.load(&program, context.budget(), context)?;
        let solved = run.solve(&relations, context.budget_left(), context)?;
        context.timed("write", || {
            for (output, file) in outputs.iter().filter(|it| it.1.is_some()) {
                context.print_to(file.as_ref(), |out| solved.write_file(output, out))?;
            }
            context.print(|out| {
                outputs
                    .iter()
                    .filter(|it| it.1.is_none())
                    .try_for_each(|it| solved.print(&it.0, out))
            })
        })?;
        Ok(Outcome::Done)
    }

    /// Makes the folder at once, rather than fail after all the work.
    fn destination(&self, output: &Directive) -> Result<(Directive, Option<Output>)> {
        if self.output_dir == Path::new("-") {
            return Ok((output.clone().with_header(), None));
        }
        let Some(file) = output.file() else { return Ok((output.clone(), None)) };
        fs::create_dir_all(&self.output_dir)
            .with_context(|| format!("cannot make {}", self.output_dir.display()))?;
        Ok((output.clone(), Some(Output::new(Some(&self.output_dir.join(file)))?)))
    }
}

fn why(context: &Context, run: &Run, relation: &str, fields: &[String]) -> Result<Outcome> {
    let Some(derivation) =
        context.timed("solve", || run.why(relation, fields, context.budget_left()))?
    else {
        return Ok(Outcome::Absent);
    };
    context.print(|out| Ok(write!(out, "{derivation}")?)).map(|()| Outcome::Done)
}
