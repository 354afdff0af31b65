//! `cflreach path`

use std::io::Write;

use anyhow::Result;
use cflreach::cfl::{Grammar, Query, TerminalEdge, Witness};
use cflreach::formats::quote;
use clap::builder::Resettable;
use serde_json::{Value, json};

use crate::context::{Context, vertex_in};
use crate::edges::{EdgeNames, mark};
use crate::problem::Problem;
use crate::status::Outcome;

const EXAMPLES: &str = "Examples:
  cflreach path examples/flow.g --preset value-flow --from input --to query
  cflreach path examples/modules.txt --from app --to bytes
  cflreach path program.g alias.grammar --from p --to q --shortest --tree
  cflreach path program.g alias.grammar --from p --to q --dot | dot -Tsvg > why.svg";

/// A deeper node of a tree shows its depth as a number, or the output would be quadratic.
const MOST_INDENTS: usize = 40;

/// Print a path that shows why a pair is reachable, one edge a line. Without a grammar, any path will do
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("grammar", |grammar| grammar.required_unless_present(Resettable::Reset)))]
pub(crate) struct Arguments {
    #[command(flatten)]
    problem: Problem,

    /// Where the path begins
    #[arg(long, value_name = "U", allow_hyphen_values = true)]
    from: String,

    /// Where it ends. Status 1 means that there is no path
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    to: String,

    /// A path with the fewest edges
    #[arg(long)]
    shortest: bool,

    /// Print the derivation of the path's word in the grammar
    #[arg(long, group = "view")]
    tree: bool,

    /// Draw the path for Graphviz
    #[arg(long, group = "view", conflicts_with = "json")]
    dot: bool,

    /// Print only the number of edges
    #[arg(long, group = "view", visible_alias = "count")]
    length: bool,
}

impl Arguments {
    pub(crate) fn run(self, context: &Context) -> Result<Outcome> {
        let (file, grammar) = self.problem.read(context)?;
        let vertex = |name| vertex_in(&file.vertices, &file.vocabulary, name);
        let (from, to) = (vertex(&self.from)?, vertex(&self.to)?);
        let search = if self.shortest { Query::shortest_witness } else { Query::witness };
        let query = Query::new(&file.graph, &grammar).with_budget(context.budget().clone());
        let found = || search(&query, from, to);
        let Some(witness) = context.timed("solve", found)? else {
            context.warn(format_args!("no path from `{}` to `{}` matches", self.from, self.to));
            if context.json() {
                context.print(|out| Ok(writeln!(out, "null")?))?;
            }
            return Ok(Outcome::Absent);
        };
        let length = witness.length().map_or(format!(">={}", u64::MAX), |edges| edges.to_string());
        context.stat("length", &length);
        let printer =
            Printer { context, names: EdgeNames(&file), grammar: &grammar, witness: &witness };
        context.print(|out| match context.json() {
            true if self.length => Ok(writeln!(out, "{}", json!({"length": witness.length()}))?),
            true => printer.json(out, self.tree),
            false if self.length => Ok(writeln!(out, "{length}")?),
            false if self.tree => printer.tree(out),
            false if self.dot => printer.dot(out),
            false => {
                context.each(witness.edges(), |_, walk| writeln!(out, "{}", printer.line(walk)))
            }
        })?;
        Ok(Outcome::Done)
    }
}

struct Printer<'a> {
    context: &'a Context,
    names: EdgeNames<'a>,
    grammar: &'a Grammar,
    witness: &'a Witness,
}

impl Printer<'_> {
    fn tree(&self, out: &mut dyn Write) -> Result<()> {
        self.context.each(self.witness.derivation(), |_, node| {
            write!(out, "{:1$}", "", 2 * node.depth.min(MOST_INDENTS))?;
            if node.depth > MOST_INDENTS {
                write!(out, "[{}] ", node.depth)?;
            }
            write!(out, "{}{}\t", mark(node.reversed), self.grammar.name(node.symbol))?;
            match node.edge {
                Some(walk) => writeln!(out, "{}", self.line(walk)),
                None => {
                    writeln!(
                        out,
                        "{}\t{}",
                        quote(self.names.vertex(node.from)),
                        quote(self.names.vertex(node.to))
                    )
                }
            }
        })
    }

    fn dot(&self, out: &mut dyn Write) -> Result<()> {
        let (root, edges) = (self.witness.root(), || self.witness.distinct_edges());
        let ends = [&[root.from][..], &[root.to]];
        self.names.begin_drawing(out, "witness", ends, edges().map(|walk| walk.edge))?;
        self.context.each(edges(), |at, walk| {
            writeln!(
                out,
                "{}",
                self.names.arrow(walk.edge, walk.backwards, &format!("{}: ", at + 1))
            )
        })?;
        Ok(writeln!(out, "}}")?)
    }

    fn json(&self, out: &mut dyn Write, with_tree: bool) -> Result<()> {
        let root = self.witness.root();
        let [from, to] = [root.from, root.to].map(|end| json!(self.names.vertex(end)));
        write!(out, "{{\"from\":{from},\"to\":{to},\"length\":{},", json!(self.witness.length()))?;
        self.context.print_json_list(
            out,
            "edges",
            self.witness.edges().map(|walk| self.edge_json(walk)),
        )?;
        if with_tree {
            let nodes = self.witness.derivation().map(|node| {
                json!({
                    "depth": node.depth,
                    "symbol": self.grammar.name(node.symbol),
                    "reversed": node.reversed,
                    "from": self.names.vertex(node.from),
                    "to": self.names.vertex(node.to),
                    "edge": node.edge.map(|walk| self.edge_json(walk)),
                })
            });
            write!(out, ",")?;
            self.context.print_json_list(out, "tree", nodes)?;
        }
        Ok(writeln!(out, "}}")?)
    }

    fn line(&self, walk: TerminalEdge) -> String {
        self.names.line(walk.edge, walk.backwards)
    }

    fn edge_json(&self, walk: TerminalEdge) -> Value {
        self.names.json(walk.edge, Some(walk.backwards))
    }
}
