//! The problems that the command is timed on: generated, real, or those of the corpus.

mod case;
mod corpus;
mod generated;
mod real;

use anyhow::{Result, ensure};

pub(crate) use self::case::{Case, Question, scratch_file};
use crate::options::Options;

/// The cases that the options ask for.
pub(crate) fn chosen(options: &Options) -> Result<Vec<Case>> {
    if let Some(graph) = options.problem() {
        let name = graph.display().to_string();
        return Ok(vec![match (&options.grammar, &options.preset) {
            (Some(grammar), _) => Case::with_grammar(name, graph, grammar),
            (_, name_of_preset) => {
                Case::new(name, graph, name_of_preset.as_deref().unwrap_or_default().parse()?)?
            }
        }]);
    }
    let mut cases =
        if options.corpus { corpus::cases(options) } else { generated::cases(options) }?;
    if let Some(folder) = &options.inputs {
        cases.extend(real::cases(folder, options)?);
    }
    ensure!(!cases.is_empty(), "no case has a name that contains one of {:?}", options.only);
    Ok(cases)
}
