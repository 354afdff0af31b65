//! A program of chain rules as a grammar for a graph whose labels are named after its files.

use std::path::Path;

use cflreach_cfl::{Body, Grammar, GrammarBuilder, Symbol};
use cflreach_support::IdVec;

use super::chain::{Chain, Edges, Refusal, chain_of};
use super::grammar::{Labels, Translation};
use crate::checked::Checked;
use crate::error::Error;
use crate::rules::{RelationId, Rule, RuleId};

struct FileLabels<'a>(&'a Checked);

impl FileLabels<'_> {
    /// The name of each file of `relation`, or of any, without its folder and extensions.
    fn of(&self, relation: Option<RelationId>) -> Vec<&str> {
        let inputs =
            self.0.inputs.iter().filter(|input| relation.is_none_or(|it| it == input.relation));
        inputs
            .filter_map(|input| {
                Path::new(input.file()?.trim_end_matches(".gz")).file_stem()?.to_str()
            })
            .collect()
    }
}

impl Labels for FileLabels<'_> {
    /// It is primed if the relation has facts too, or is named as a label is.
    fn nonterminal(&self, &Edges { relation, .. }: &Edges) -> Option<String> {
        let (name, labels) = (self.0.name(relation), self.of(Some(relation)));
        let is_label = labels.len() == 1 && self.0.relations[relation].rules.is_empty();
        let is_primed = !labels.is_empty() || self.of(None).contains(&name);
        (!is_label).then(|| format!("{name}{}", if is_primed { "'" } else { "" }))
    }

    fn terminal(&mut self, builder: &mut GrammarBuilder, edges: &Edges) -> Symbol {
        let label = self.facts(builder, edges.relation)[0];
        if self.0.arity(edges.relation) == 2 || edges.index.is_some() {
            return label;
        }
        let any = builder.nonterminal(&format!("{}(_)", self.0.name(edges.relation)));
        builder.add_rule(any, Body::Symbol(label));
        any
    }

    fn facts(&mut self, builder: &mut GrammarBuilder, relation: RelationId) -> Vec<Symbol> {
        let is_indexed = self.0.arity(relation) == 3;
        let terminal = |label| {
            if is_indexed { builder.indexed_terminal(label) } else { builder.terminal(label) }
        };
        self.of(Some(relation)).into_iter().map(terminal).collect()
    }
}

/// The start is `start`, or the first output, or the first head.
pub(crate) fn export(program: &Checked, start: Option<RelationId>) -> Result<Grammar, Error> {
    let (sources, whole) =
        (&program.sources, |message: &str| Error::new(&program.sources.names[0], message));
    if let Some(input) = program
        .inputs
        .iter()
        .find(|it| it.has_header || it.columns.is_some() || it.file().is_none())
    {
        return Err(sources
            .error(input.place, "a grammar has no `headers`, `columns` or `IO` for its inputs"));
    }
    let refuse =
        |(place, reason)| sources.error(place, format_args!("this is not a chain rule: {reason}"));
    let chains =
        program.rules.values().iter().map(|rule| plain_chain(program, rule).map_err(refuse));
    let chains: IdVec<RuleId, Chain> = chains.collect::<Result<_, _>>()?;
    if program.relations.values().iter().any(|relation| relation.facts.1 > 0) {
        return Err(whole("a chain rule has no constants, so a grammar has no facts"));
    }
    let heads = Vec::from_iter(program.rules.values().iter().map(|rule| rule.head.relation));
    let start = start.or(program.outputs.first().map(|it| it.relation)).or(heads.first().copied());
    let start = start.ok_or_else(|| whole("the program has no rules"))?;
    if !heads.contains(&start) {
        let message = format!("`{}` has no rule", program.name(start));
        let output = program.outputs.iter().find(|output| output.relation == start);
        return Err(
            output.map_or_else(|| whole(&message), |output| sources.error(output.place, &message))
        );
    }
    let mut translation = Translation::new(program, FileLabels(program));
    let symbols = Vec::from_iter(
        [start].iter().chain(&heads).map(|&head| translation.symbol(&Edges::whole(program, head))),
    );
    translation.add_rules(|rule| &chains[rule], |_| Body::Sequence(Vec::new()));
    let grammar = translation.builder.build(symbols[0]).map_err(|cause| whole(cause.message()))?;
    Ok(grammar.with_reversals(!program.names_inputs))
}

/// A chain whose atoms are whole relations, as the labels of a graph are.
fn plain_chain(program: &Checked, rule: &Rule) -> Result<Chain, Refusal> {
    for atom in rule.all_atoms().into_iter().filter(|atom| Some(atom.relation) != program.vertices)
    {
        if !(2..=3).contains(&atom.arguments.len()) {
            return Err((
                atom.place,
                "an atom must have two arguments, or three with an index".into(),
            ));
        } else if atom.arguments.iter().any(|&it| rule.is_constant(it)) {
            return Err((atom.place, "it has constants".into()));
        }
    }
    let chain = chain_of(program, rule)?;
    match chain.unequal_at {
        Some(place) => Err((place, "it has comparisons".into())),
        None if chain.steps.iter().all(|step| step.edges.is_whole(program)) => Ok(chain),
        None => Err((rule.head.place, "a third argument is both an index and a vertex".into())),
    }
}
