//! `cflreach query`

use std::path::{Path, PathBuf};

use anyhow::Result;
use cflreach::cfl::{Engine, Query};
use cflreach::formats::Names;

use crate::context::{Context, vertex};
use crate::pairs;
use crate::problem::Problem;
use crate::status::Outcome;

const EXAMPLES: &str = "Examples:
  cflreach query examples/calls.g examples/calls.grammar
  cflreach query program.g -e 'S -> (a | call_i S ret_i)*' --count
  cflreach query program.g alias.grammar --from p --to q";

/// Print the pairs of vertices joined by a path whose labels spell a word of a grammar
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(flatten)]
    problem: Problem,

    /// Print only the number of pairs
    #[arg(long)]
    count: bool,

    /// Only pairs that begin at V (repeatable)
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    from: Vec<String>,

    /// Only pairs that end at V (repeatable). With one --from and one --to, status 1 means unreachable
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    to: Vec<String>,

    /// Like --from, for each vertex in FILE, one a line
    #[arg(long, value_name = "FILE")]
    from_file: Option<PathBuf>,

    /// Like --to, for each vertex in FILE, one a line
    #[arg(long, value_name = "FILE")]
    to_file: Option<PathBuf>,

    /// How to solve it; --stats says what `auto` chose, and why
    #[arg(long, value_name = "NAME", default_value = "auto")]
    engine: EngineName,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum EngineName {
    /// Chooses, and changes its mind if progress is poor
    Auto,
    /// Depth-first closure over shared rows
    Closure,
    /// The set-difference worklist, O(n³/w)
    Fastset,
    /// The classic cubic worklist, for checking
    Naive,
}

impl Arguments {
    pub(crate) fn run(self, context: &Context) -> Result<Outcome> {
        let (file, grammar) = self.problem.read(context)?;
        let engine = match self.engine {
            EngineName::Auto => Engine::Auto,
            EngineName::Closure => Engine::Closure,
            EngineName::Fastset => Engine::FastSet,
            EngineName::Naive => Engine::Naive,
        };
        let mut query =
            Query::new(&file.graph, &grammar).engine(engine).budget(context.budget().clone());
        if let Some(sources) =
            chosen(context, &file.vertices, &self.from, self.from_file.as_deref())?
        {
            query = query.sources(sources);
        }
        if let Some(targets) = chosen(context, &file.vertices, &self.to, self.to_file.as_deref())? {
            query = query.targets(targets);
        }
        let answer = context.timed("solve", || query.solve())?;
        let relation = answer.relation();
        context.stat("engine", answer.reason());
        context.stat("pairs", relation.count());
        context.stat("answer bytes", relation.heap_bytes());
        if self.count {
            context.print_count(relation.count())?;
        } else {
            let sources: Vec<u32> = relation.sources().collect();
            let row_len = |source| relation.successor_count(source);
            context.timed("print", || {
                pairs::print(context, &file.vertices, &sources, row_len, |source| {
                    relation.successors(source)
                })
            })?;
        }
        let is_one_pair = self.from.len() == 1
            && self.to.len() == 1
            && self.from_file.is_none()
            && self.to_file.is_none();
        Ok(if is_one_pair && relation.is_empty() { Outcome::Absent } else { Outcome::Done })
    }
}

/// The vertices that options and a file name, if there is any such option.
fn chosen(
    context: &Context,
    vertices: &Names,
    names: &[String],
    file: Option<&Path>,
) -> Result<Option<Vec<u32>>> {
    let mut chosen = names.iter().map(|name| vertex(vertices, name)).collect::<Result<Vec<_>>>()?;
    if let Some(path) = file {
        chosen.extend(vertices.read_ids(&context.read(path)?)?);
    }
    Ok((file.is_some() || !names.is_empty()).then_some(chosen))
}
