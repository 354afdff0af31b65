//! The cases of the corpus.

use anyhow::Result;
use xtask::corpus;

use super::case::{Case, Question};
use crate::options::Options;

/// The grammars of the corpus that have the language of a preset.
const PRESETS: [(&str, &str); 4] = [
    ("alias.grammar", "alias"),
    ("valueflow.grammar", "value-flow"),
    ("taint.grammar", "taint"),
    ("java.grammar", "java-points-to"),
];

pub(super) fn cases(options: &Options) -> Result<Vec<Case>> {
    let stem = |file: &str| file.rsplit_once('.').map_or(file, |(stem, _)| stem).to_owned();
    let mut cases = Vec::new();
    // The heavy ones take minutes, so they must be asked for by name.
    let heavy = if options.only.is_empty() { Vec::new() } else { corpus::cases_in("heavy.tsv")? };
    for known in corpus::cases_in("cases.tsv")?.into_iter().chain(heavy) {
        let preset = PRESETS.iter().find(|(grammar, _)| *grammar == known.grammars[0]);
        let preset = preset.filter(|_| known.graph.ends_with(".g"));
        cases.push(Case {
            name: format!("{} ({})", stem(&known.graph), stem(&known.grammars[0])),
            graph: corpus::file(&known.graph),
            question: preset.map(|(_, name)| name.parse()).transpose()?,
            grammars: known.grammars.iter().map(|name| corpus::grammar(name)).collect(),
            names_preset: false,
            count: Some(known.pairs),
        });
    }
    for network in corpus::networks()? {
        let graph = corpus::file(&network.graph);
        for (question, count) in
            [(Question::Generation, network.generation), (Question::Closure, network.closure)]
        {
            let name = format!("{} ({question})", stem(&network.graph));
            cases.push(Case { count: Some(count), ..Case::new(name, &graph, question)? });
        }
    }
    cases.retain(|case| options.includes(&case.name));
    for shape in corpus::shapes()? {
        let name = format!("shapes/{}-{} ({})", shape.name, shape.size, shape.grammar);
        if options.includes(&name) {
            let case = Case::with_grammar(name, &shape.generate()?, &shape.grammar_file());
            cases.push(Case { count: Some(shape.pairs), ..case });
        }
    }
    Ok(cases)
}
