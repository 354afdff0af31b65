//! `cflreach solve`: path problems in an algebra.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use cflreach::cfl::Grammar;
use cflreach::formats::{EdgeList, Weights};
use cflreach::paths::Method;
use cflreach_frontend::choices::{METHODS, SUMS};
use cflreach_frontend::query::Question;
use cflreach_frontend::solve::{self, Pairs, Request, Start, Sum};
use cflreach_frontend::write::Writer;

use crate::context::Context;
use crate::ends::Ends;
use crate::options::one_of;
use crate::problem::Problem;
use crate::status::Outcome;

const EXAMPLES: &str = "Examples:
  cflreach solve roads.txt --algebra shortest --from depot
  cflreach solve examples/routes.csv -e 'road* toll? road*' --algebra shortest --from home
  cflreach solve examples/flow.g --preset value-flow --algebra hops
  cflreach solve chain.tra --algebra visits --from 0 --to 7
  cflreach solve chain.tra --algebra stationary
  cflreach solve cfg.facts --algebra dominators --from entry";

/// Print shortest paths, path counts and other sums over all paths, or over those that a grammar accepts
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_args(reworded))]
pub(crate) struct Solve {
    #[command(flatten)]
    problem: Problem,

    /// What to compute for each pair
    #[arg(long, value_name = "NAME", value_parser = one_of(SUMS))]
    algebra: Sum,

    #[command(flatten)]
    ends: Ends,

    /// In place of --from, lines `V VALUE` that give c in x = xA + c, for `linear`, `visits` and
    /// `stationary`
    #[arg(long, value_name = "FILE", conflicts_with_all = ["from", "from_file", "from_where", "grammar-source"])]
    constants: Option<PathBuf>,

    /// How to solve a problem without a grammar
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = one_of(METHODS))]
    method: Method,

    /// With `regex`, write each edge as `U->V` even if it has a third column
    #[arg(long)]
    name_edges: bool,
}

/// The help of the arguments that mean more here than for `query`.
fn reworded(argument: clap::Arg) -> clap::Arg {
    let help = match argument.get_id().as_str() {
        "graph" => {
            "The graph: lines `U V [WEIGHT]`, CSV, DOT, Matrix Market or Storm; `-` is standard input. With a grammar it has labels, and a column or attribute `weight`"
        }
        "from" => {
            "Only paths that begin at V (repeatable). With just one, lines are `V VALUE`, and else `U V VALUE`"
        }
        _ => return argument,
    };
    argument.help(help)
}

impl Solve {
    pub(crate) fn run(mut self, context: &Context) -> Result<Outcome> {
        self.problem.reading.want_weights(self.algebra.range());
        let is_answered = match self.problem.only_grammar(context)? {
            Some(written) => self.under_grammar(context, &written.parse()?)?,
            None => self.over_all_paths(context)?,
        };
        let is_about_one =
            self.ends.has_one_target() && (self.ends.has_one_source() || self.has_own_start());
        Ok(if is_about_one && !is_answered { Outcome::Absent } else { Outcome::Done })
    }

    /// Whether its paths start elsewhere than at the sources of pairs.
    fn has_own_start(&self) -> bool {
        self.constants.is_some() || self.algebra == Sum::Stationary && !self.ends.has_sources()
    }

    fn under_grammar(&self, context: &Context, grammar: &Grammar) -> Result<bool> {
        self.algebra.expect_grammar()?;
        ensure!(
            self.method == Method::Auto,
            "under a grammar the algebra decides the method, so leave out --method"
        );
        let (file, grammar) = self.problem.read_graph(context, grammar)?;
        let ends = self.ends.chosen(context, &file.vertices, &file.vocabulary, false)?;
        let pairs =
            Question::new(&file.graph, &grammar, &ends, context).values(self.algebra, &file)?;
        self.show(context, |has_sources, writer| {
            pairs.write(&file.vertices, has_sources, context, writer)
        })
    }

    fn over_all_paths(&self, context: &Context) -> Result<bool> {
        let weights = match self.algebra.weights() {
            Weights::AsLabels if self.name_edges => Weights::Ignore,
            weights => weights,
        };
        let input = self.problem.reading.edge_list(context, &self.problem.graph, weights)?;
        solve::warn_of_rates(self.algebra, &input, context);
        let ends = self.ends.as_given(context, &input.vertices, &input.vocabulary, false)?;
        let mut request = Request::new(self.algebra, Start::Anywhere);
        request.method = self.method;
        match (&self.constants, ends.sources.as_deref()) {
            (Some(path), _) => {
                request.start = Start::Constants(input.vertices.read_values(&context.read(path)?)?)
            }
            (_, Some(&[source])) if self.ends.has_one_source() => request.start = Start::At(source),
            _ if self.has_own_start() => {}
            _ => {
                let ends = ends.avoiding(&context.known().avoided, input.vertices.len());
                return self.show(context, |has_sources, writer| {
                    if !self.algebra.takes_grammar() || self.method != Method::Auto {
                        return request.write_pairs(&input, &ends, has_sources, context, writer);
                    }
                    Pairs::of_all_paths(&input, self.algebra, &ends, context, |pairs| {
                        pairs.write(&input.vertices, has_sources, context, writer)
                    })
                });
            }
        }
        from_one_start(context, &input, request, ends.targets.as_deref())
    }

    /// `write` is told whether rows have their source, and tells whether there were any.
    fn show(
        &self,
        context: &Context,
        write: impl FnOnce(bool, &mut Writer<'_>) -> Result<bool>,
    ) -> Result<bool> {
        let mut is_answered = false;
        context.show(|writer| {
            write(!self.ends.has_one_source(), writer).map(|has_rows| is_answered = has_rows)
        })?;
        Ok(is_answered)
    }
}

fn from_one_start(
    context: &Context,
    input: &EdgeList,
    mut request: Request,
    targets: Option<&[u32]>,
) -> Result<bool> {
    request.target = if let Some(&[only]) = targets { Some(only) } else { None };
    let is_shown = |vertex| {
        !context.known().avoids(vertex)
            && targets.is_none_or(|all| all.binary_search(&vertex).is_ok())
    };
    let is_open = request.target.is_none_or(is_shown);
    let is_answered = request.ask(input, context, &|rows| {
        context.show(|writer| {
            solve::write(rows.filter(|row| is_shown(row.0)), &input.vertices, writer)
        })
    })?;
    Ok(is_answered && is_open)
}
