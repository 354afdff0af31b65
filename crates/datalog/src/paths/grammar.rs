//! Putting chains together as a grammar.

use cflreach_cfl::{Body, GrammarBuilder, Symbol};
use rustc_hash::FxHashMap;

use super::chain::{Chain, Edges, Step};
use crate::checked::Checked;
use crate::rules::{RelationId, RuleId};

/// What the terminals of a grammar are.
pub(super) trait Labels {
    /// The name of the nonterminal that stands for `edges`, if one does.
    fn nonterminal(&self, edges: &Edges) -> Option<String>;
    fn terminal(&mut self, builder: &mut GrammarBuilder, edges: &Edges) -> Symbol;
    /// The terminals for the facts of a relation that has a nonterminal.
    fn facts(&mut self, builder: &mut GrammarBuilder, relation: RelationId) -> Vec<Symbol>;
}

pub(super) struct Translation<'a, L> {
    program: &'a Checked,
    pub(super) labels: L,
    pub(super) builder: GrammarBuilder,
    nonterminals: FxHashMap<RelationId, Symbol>,
    /// For an indexed symbol, the nonterminal that derives it with any index.
    with_any_index: FxHashMap<Symbol, Symbol>,
    /// The relations whose rules are still to be added.
    waiting: Vec<RelationId>,
}

impl<'a, L: Labels> Translation<'a, L> {
    pub(super) fn new(program: &'a Checked, labels: L) -> Self {
        let (nonterminals, with_any_index, waiting) = Default::default();
        Self {
            program,
            labels,
            builder: GrammarBuilder::new(),
            nonterminals,
            with_any_index,
            waiting,
        }
    }

    pub(super) fn symbol(&mut self, edges: &Edges) -> Symbol {
        let Some(name) = self.labels.nonterminal(edges) else {
            return self.labels.terminal(&mut self.builder, edges);
        };
        let is_indexed = self.program.arity(edges.relation) == 3;
        let own = *self.nonterminals.entry(edges.relation).or_insert_with(|| {
            self.waiting.push(edges.relation);
            if is_indexed {
                self.builder.indexed_nonterminal(&name)
            } else {
                self.builder.nonterminal(&name)
            }
        });
        if !is_indexed || edges.index.is_some() {
            return own;
        }
        *self.with_any_index.entry(own).or_insert_with(|| {
            let any =
                self.builder.nonterminal(&format!("{}(_)", self.program.name(edges.relation)));
            self.builder.add_rule(any, Body::Symbol(own));
            any
        })
    }

    /// Adds the rules of each nonterminal so far, and of those that they name. `empty` is the body of the
    /// empty path.
    pub(super) fn add_rules<'c>(
        &mut self,
        chain_of: impl Fn(RuleId) -> &'c Chain,
        empty: impl Fn(&mut Self) -> Body,
    ) {
        while let Some(relation) = self.waiting.pop() {
            let head = self.nonterminals[&relation];
            for &rule in &self.program.relations[relation].rules {
                let mut walk = |Step { edges, is_reversed }: &Step| {
                    if *is_reversed {
                        Body::Reversed(self.symbol(edges))
                    } else {
                        Body::Symbol(self.symbol(edges))
                    }
                };
                let body = match &chain_of(rule).steps[..] {
                    [] => empty(self),
                    [only] => walk(only),
                    steps => Body::Sequence(steps.iter().map(walk).collect()),
                };
                self.builder.add_rule(head, body);
            }
            for terminal in self.labels.facts(&mut self.builder, relation) {
                self.builder.add_rule(head, Body::Symbol(terminal));
            }
        }
    }
}
