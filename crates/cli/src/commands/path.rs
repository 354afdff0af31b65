//! `cflreach path`

use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use cflreach::cfl::{Grammar, Graph, PathChoice};
use cflreach::formats::LabelledGraph;
use cflreach_frontend::choices::SUMS;
use cflreach_frontend::query::Question;
use cflreach_frontend::solve::Sum;
use cflreach_frontend::write::Item;
use cflreach_frontend::{Listener, no_path, path, sarif};

use crate::context::Context;
use crate::ends::Ends;
use crate::options::one_of;
use crate::problem::{Problem, Written};
use crate::status::Outcome;

const EXAMPLES: &str = "Examples:
  cflreach path examples/flow.g --preset value-flow --from input --to query
  cflreach path examples/modules.txt --from app --to bytes --first 3
  cflreach path examples/routes.csv -e 'road* toll? road*' --from home --to coast --algebra shortest
  cflreach path program.g alias.grammar --from p --to q --shortest --tree
  cflreach path program.g alias.grammar --from p --to q --dot | dot -Tsvg > why.svg
  cflreach path examples/shop.g --preset taint --vertex-data examples/shop.csv \\
      --from-where role=source --to-where role=sink --avoid-where role=sanitiser --sarif";

/// Saying why there is no path may take this long, and as long again as all before it.
const TIME_TO_EXPLAIN: Duration = Duration::from_secs(2);
/// It may also take this many bytes, and this many more for each edge.
const BYTES_TO_EXPLAIN: usize = 256_000_000;
const BYTES_PER_EDGE_TO_EXPLAIN: usize = 1000;

/// Print a path that shows why a pair is reachable, one edge a line. Without a grammar, any path will do
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(flatten)]
    problem: Problem,

    #[command(flatten)]
    ends: Ends,

    /// Leave out the pairs (v, v)
    #[arg(long)]
    distinct: bool,

    /// A path with the fewest edges
    #[arg(long)]
    shortest: bool,

    /// A best path by the weights: shortest, longest, widest or reliable
    #[arg(long, value_name = "NAME", value_parser = one_of(SUMS), hide_possible_values = true, conflicts_with_all = ["shortest", "first", "all_shortest"])]
    algebra: Option<Sum>,

    /// The K shortest paths of each pair, in order
    #[arg(long, value_name = "K", conflicts_with_all = ["all_shortest", "tree"])]
    first: Option<NonZeroUsize>,

    /// All paths of each pair that have the fewest edges
    #[arg(long, conflicts_with = "tree")]
    all_shortest: bool,

    /// Print the derivation of the path's word in the grammar
    #[arg(long, group = "view")]
    tree: bool,

    /// Draw the path for Graphviz
    #[arg(long, group = "view", conflicts_with_all = ["json", "output_format"])]
    dot: bool,

    /// Print only the number of edges
    #[arg(long, group = "view", visible_alias = "count")]
    length: bool,

    /// Print a report in SARIF, with a code flow through the vertices' columns file, line and function
    #[arg(long, group = "view", conflicts_with_all = ["json", "output_format"])]
    sarif: bool,
}

/// What was read.
struct Subject {
    file: LabelledGraph,
    grammar: Grammar,
    /// The graph with the edges of the avoided vertices, if there are any and they may have to be blamed.
    whole: Option<Graph>,
    /// If just one pair was asked for.
    pair: Option<[u32; 2]>,
    began: Instant,
}

impl Arguments {
    pub(crate) fn run(mut self, context: &Context) -> Result<Outcome> {
        self.algebra.map(Sum::expect_best_path).transpose()?;
        self.problem.reading.want_weights(self.algebra.and_then(Sum::range));
        ensure!(
            !self.ends.are_all(),
            "--from or --to is required, or their forms with -file or -where"
        );
        ensure!(
            !self.tree || self.ends.one_pair().is_some(),
            "--tree needs one --from and one --to"
        );
        let (began, written) =
            (Instant::now(), self.problem.only_grammar(context)?.unwrap_or_else(Written::any_path));
        let (mut file, grammar) = self.problem.read_whole_graph(context, &written.parse()?)?;
        if self.shortest || self.all_shortest || self.first.is_some() {
            path::warn_of_weights(&file, context);
        }
        let given = self.ends.as_given(context, &file.vertices, &file.vocabulary, self.distinct)?;
        let (pair, avoided) = (given.only_pair(), &context.known().avoided);
        let whole = (pair.is_some() && !avoided.is_empty()).then(|| file.graph.clone());
        if !avoided.is_empty() {
            file.graph.isolate(avoided.iter().copied());
        }
        let ends = given.avoiding(avoided, file.vertices.len());
        let subject = Subject { file, grammar, whole, pair, began };
        let question = Question::new(&subject.file.graph, &subject.grammar, &ends, context);
        let choice = match self.first {
            Some(count) => PathChoice::First(count.get()),
            None if self.all_shortest => PathChoice::AllShortest,
            None if self.ends.one_pair().is_some() && !self.sarif => {
                return self.print_one(context, &subject, &question);
            }
            None if self.shortest => PathChoice::First(1),
            None => PathChoice::Any,
        };
        let file = &subject.file;
        let paths = match self.algebra {
            Some(sum) => question.best_paths(sum, file)?,
            None => question.paths(choice)?,
        };
        let is_empty = paths.pair_count() == 0;
        context.stat("pairs", paths.pair_count());
        if is_empty {
            context.warn(self.why_none(context, &subject));
        }
        let rule = written.preset().unwrap_or(subject.grammar.name(subject.grammar.start()));
        let report = sarif::Report { file, data: &context.known().data, rule, listener: context };
        context.timed("paths", || match self {
            Self { sarif: true, .. } => context.print(|out| report.write(paths, out)),
            Self { length: true, .. } => context.show(|writer| paths.write_lengths(file, writer)),
            Self { dot: true, .. } => context.show(|writer| paths.draw(file, writer)),
            _ => context.show(|writer| paths.write(file, writer)),
        })?;
        Ok(self.ends.outcome(|| is_empty))
    }

    fn print_one(
        &self,
        context: &Context,
        subject: &Subject,
        question: &Question<'_>,
    ) -> Result<Outcome> {
        let Subject { file, grammar, pair, .. } = subject;
        let (path, value) = match (*pair, self.algebra) {
            (Some(ends), Some(sum)) => {
                context.timed("solve", || question.best_path(ends, sum, file))?.unzip()
            }
            (Some(ends), None) => (question.path(ends, self.shortest)?, None),
            (None, _) => (None, None),
        };
        value.inspect(|value| context.stat("value", value));
        let Some((path, ends)) = path.zip(*pair) else {
            return context.show_no_path(self.why_none(context, subject));
        };
        context.show(|writer| match (self.length, self.dot) {
            (true, _) => writer.member("length", Item::Report(&path.length())),
            (_, true) => path.draw(file, ends, writer),
            _ => {
                value.map_or(Ok(()), |value| writer.value(value))?;
                path.write(file, ends, self.tree.then_some(grammar), writer)
            }
        })?;
        Ok(Outcome::Done)
    }

    fn why_none(
        &self,
        context: &Context,
        Subject { file, grammar, whole, pair, began }: &Subject,
    ) -> String {
        let Some(ends) = pair.filter(|[from, to]| from != to || !self.distinct) else {
            return "no path between the chosen ends matches; with one --from and one --to, this tells why".into();
        };
        let [from, to] = self.ends.one_pair().unwrap_or(ends.map(|end| file.vertices.name(end)));
        let avoided = whole.as_ref().map(|whole| (&context.known().avoided[..], whole));
        let budget = context.budget_left().with_timeout(TIME_TO_EXPLAIN + began.elapsed());
        let bytes = BYTES_TO_EXPLAIN + BYTES_PER_EDGE_TO_EXPLAIN * file.graph.edge_count();
        let bytes = budget.memory().map_or(bytes, |left| left.min(bytes));
        let budget = budget.with_memory(bytes);
        let reason = no_path::reason(file, grammar, ends, avoided, &budget)
            .map(|reason| format!("; {reason}"));
        format!("no path from `{from}` to `{to}` matches{}", reason.unwrap_or_default())
    }
}
