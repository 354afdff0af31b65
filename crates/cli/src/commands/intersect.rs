//! `cflreach intersect`

use std::path::PathBuf;

use anyhow::{Context as _, Result, ensure};
use cflreach::cfl::{Effort, Preset};
use cflreach::formats::{LabelledGraph, Text, read_grammar, read_path};
use cflreach_frontend::choices::EFFORTS;
use cflreach_frontend::intersect::{self, Languages};

use crate::context::Context;
use crate::ends::Ends;
use crate::input::GraphOptions;
use crate::options::one_of;
use crate::problem::preset_parser;
use crate::status::Outcome;

const EXAMPLES: &str = "Examples:
  cflreach intersect examples/fields.g --brackets call:return --brackets put:get --distinct
  cflreach intersect program.dot --brackets op:cp --brackets ob:cb --effort full --count
  cflreach intersect program.g calls.grammar fields.grammar --from input --to query --witness";

/// Print the pairs joined by one path that satisfies several grammars: `yes` if one was found, and
/// `maybe` if none could be ruled out
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group = clap::ArgGroup::new("languages").required(true).multiple(true))]
pub(crate) struct Arguments {
    /// The graph, in any format that `query` reads
    graph: PathBuf,

    /// The grammars, in any format that `query` reads
    #[arg(group = "languages")]
    grammars: Vec<PathBuf>,

    /// A grammar itself, with `;` between rules (repeatable)
    #[arg(short = 'e', long = "expression", value_name = "RULES", group = "languages")]
    expressions: Vec<String>,

    /// A property path of SPARQL (repeatable)
    #[arg(long = "path", value_name = "EXPR", group = "languages")]
    paths: Vec<String>,

    /// A grammar that `cflreach presets` lists (repeatable)
    #[arg(long = "preset", value_name = "NAME", group = "languages", value_parser = preset_parser())]
    presets: Vec<Preset>,

    /// The path must be balanced in these labels, index by index, and may have any others (repeatable)
    #[arg(long, value_name = "OPEN:CLOSE", group = "languages", value_parser = parse_kind)]
    brackets: Vec<(String, String)>,

    /// How hard to try to decide each pair
    #[arg(long, value_name = "LEVEL", default_value = "quick", value_parser = one_of(EFFORTS))]
    effort: Effort,

    /// Leave out the pairs (v, v)
    #[arg(long)]
    distinct: bool,

    /// Print only two numbers: the pairs that are `yes`, and those that are `yes` or `maybe`
    #[arg(long)]
    count: bool,

    /// Print a path for the one --from and the one --to. Status 1 means that none was found
    #[arg(long, conflicts_with_all = ["count", "effort"])]
    witness: bool,

    #[command(flatten)]
    ends: Ends,

    #[command(flatten)]
    reading: GraphOptions,
}

/// Labels of RDF have colons themselves, so the names part at the middle one.
fn parse_kind(text: &str) -> Result<(String, String), &'static str> {
    let colons: Vec<usize> = text.match_indices(':').map(|(at, _)| at).collect();
    let middle = colons.get(colons.len() / 2).filter(|_| colons.len() % 2 == 1);
    let middle =
        *middle.ok_or("expected two labels with a colon between them, such as `call:return`")?;
    Ok((text[..middle].to_owned(), text[middle + 1..].to_owned()))
}

impl Arguments {
    pub(crate) fn run(self, context: &Context) -> Result<Outcome> {
        ensure!(
            !self.witness || self.ends.one_pair().is_some(),
            "--witness needs one --from and one --to"
        );
        let (file, languages) = self.read(context)?;
        let ends = self.ends.chosen(context, &file.vertices, &file.vocabulary, self.distinct)?;
        if let Some([from, to]) = self.ends.one_pair().filter(|_| self.witness) {
            let find = |ends| languages.path(&file.graph, ends, self.distinct, context);
            let Some((path, ends)) =
                ends.only_pair().map(find).transpose()?.flatten().zip(ends.only_pair())
            else {
                return context
                    .show_no_path(format_args!("no path from `{from}` to `{to}` was found"));
            };
            return context.show(|it| path.write(&file, ends, None, it)).map(|()| Outcome::Done);
        }
        let bounds = languages.bounds(&file.graph, &ends, self.effort, context)?;
        context.show(|writer| match self.count {
            true => intersect::write_counts(&bounds, writer),
            false => intersect::write(&bounds, &file.vertices, writer),
        })?;
        Ok(self.ends.outcome(|| bounds.possible().is_empty()))
    }

    fn read(&self, context: &Context) -> Result<(LabelledGraph, Languages)> {
        let mut texts =
            self.grammars.iter().map(|path| context.read(path)).collect::<Result<Vec<_>>>()?;
        texts.extend(self.expressions.iter().map(|rules| Text::new("-e", rules.clone())));
        let mut grammars = texts.iter().map(read_grammar).collect::<Result<Vec<_>, _>>()?;
        grammars.extend(self.presets.iter().map(Preset::grammar));
        for path in &self.paths {
            grammars.push(read_path(&Text::new("--path", path.clone()))?);
        }
        let languages = Languages::new(grammars, &self.brackets).context("--brackets")?;
        let file = self.reading.labelled(context, &self.graph, &languages.terminals)?;
        let languages = languages.fitted(&file.graph, &file.vocabulary, context)?;
        Ok((file, languages))
    }
}
