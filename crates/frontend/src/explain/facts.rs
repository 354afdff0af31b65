//! What is known of a grammar, and of a graph with it.

use std::fmt::{self, Formatter};

use anyhow::Result;
use cflreach::Budget;
use cflreach::cfl::{Alphabet, Grammar, Plan, Query, Symbol};
use cflreach::circuit::{Bounds, Class, Length, shortest_words};
use cflreach::formats::LabelledGraph;
use serde_json::{Value, json};

use super::machine::letter;
use super::or_none;
use crate::path::Length as Edges;

const WORDS: usize = 5;

fn names(grammar: &Grammar, symbols: impl Iterator<Item = Symbol>) -> Vec<String> {
    symbols.map(|symbol| grammar.name(symbol).to_owned()).collect()
}

pub(super) struct GrammarFacts {
    rules: Vec<String>,
    terminals: Vec<String>,
    indexed: Vec<String>,
    /// Each with the reason.
    useless: Vec<(String, &'static str)>,
    words: Vec<String>,
}

impl GrammarFacts {
    pub(super) fn new(grammar: &Grammar, budget: &Budget) -> Result<Self> {
        let spell = |word: Vec<_>| {
            let letters: Vec<_> = word.into_iter().map(|own| letter(grammar, own)).collect();
            if letters.is_empty() { "eps".to_owned() } else { letters.join(" ") }
        };
        let useless = grammar.useless_rules().into_iter().map(|rule| {
            (rule.to_string(), if rule.derives_a_word() { "never used" } else { "derives no word" })
        });
        Ok(Self {
            rules: grammar.to_string().lines().map(String::from).collect(),
            terminals: names(grammar, grammar.terminals()),
            indexed: names(grammar, grammar.symbols().filter(|&own| grammar.is_indexed(own))),
            useless: useless.collect(),
            words: shortest_words(grammar, WORDS, budget)?.into_iter().map(spell).collect(),
        })
    }

    pub(super) fn write_text(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.rules.iter().try_for_each(|rule| writeln!(out, "  {rule}"))?;
        writeln!(out, "  terminals: {}", or_none(&self.terminals))?;
        writeln!(out, "  indexed: {}", or_none(&self.indexed))?;
        for (rule, reason) in &self.useless {
            writeln!(out, "  useless: {rule} ({reason})")?;
        }
        writeln!(out, "  shortest words: {}", or_none(&self.words))
    }

    pub(super) fn to_json(&self) -> Value {
        let useless = self.useless.iter().map(|(rule, why)| json!({"rule": rule, "reason": why}));
        json!({
            "rules": self.rules,
            "terminals": self.terminals,
            "indexed": self.indexed,
            "useless": Value::from_iter(useless),
            "shortest_words": self.words,
        })
    }
}

pub(super) fn write_class(out: &mut Formatter<'_>, class: Class) -> fmt::Result {
    writeln!(out, "  class: {class}")?;
    writeln!(out, "  rational index and witness length: {} (asymptotic)", class.rational_index())?;
    writeln!(out, "  circuit depth: {} (asymptotic)", class.depth())?;
    writeln!(out, "  source: {}", class.source())
}

pub(super) fn class_json(class: Class) -> Value {
    let (index, depth) = (class.rational_index(), class.depth());
    json!({
        "name": class.to_string(),
        "asymptotic": {"rational_index": index, "witness_length": index, "depth": depth},
        "source": class.source(),
    })
}

pub(super) struct GraphFacts {
    vertices: usize,
    edges: usize,
    only_in_grammar: Vec<String>,
    only_in_graph: Vec<String>,
    engine: &'static str,
    bounds: Bounds,
    longest: Option<Longest>,
}

/// The longest of the shortest witnesses.
struct Longest {
    /// `None` if it is past counting.
    length: Option<u64>,
    /// Its nonterminal and ends, if any nonterminal joins any pair.
    root: Option<[String; 3]>,
}

impl GraphFacts {
    pub(super) fn new(file: &LabelledGraph, grammar: &Grammar, plan: &Plan) -> Self {
        let alphabet = Alphabet::new(&file.graph, grammar);
        let unmatched = grammar.terminals().filter(|&terminal| !alphabet.is_matched(terminal));
        Self {
            vertices: file.graph.vertex_count(),
            edges: file.graph.edge_count(),
            only_in_grammar: names(grammar, unmatched),
            only_in_graph: alphabet.unused_labels(&file.graph).map(String::from).collect(),
            engine: plan.reason(),
            bounds: Bounds::new(&file.graph, grammar),
            longest: None,
        }
    }

    pub(super) fn measure(
        &mut self,
        file: &LabelledGraph,
        grammar: &Grammar,
        budget: &Budget,
    ) -> Result<()> {
        let witness = Query::new(&file.graph, grammar)
            .with_budget(budget.clone())
            .longest_shortest_witness()?;
        let root = witness.as_ref().map(|witness| witness.root()).map(|root| {
            let [from, to] = [root.from, root.to].map(|end| file.vertices.name(end).to_owned());
            [letter(grammar, (root.symbol, root.reversed)), from, to]
        });
        let length = witness.map_or(Some(0), |witness| witness.length());
        self.longest = Some(Longest { length, root });
        Ok(())
    }

    fn class(&self) -> Option<Class> {
        Some(self.bounds.class()).filter(|&class| class == Class::AcyclicGraph)
    }

    pub(super) fn write_text(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "  vertices: {}\n  edges: {}", self.vertices, self.edges)?;
        writeln!(out, "  labels only in the grammar: {}", or_none(&self.only_in_grammar))?;
        writeln!(out, "  labels only in the graph: {}", or_none(&self.only_in_graph))?;
        writeln!(out, "  engine: {}", self.engine)?;
        self.class().map_or(Ok(()), |class| write_class(out, class))?;
        let (of_pairs, of_all) = (self.bounds.of_pairs(), self.bounds.of_nonterminals());
        writeln!(out, "  shortest witness of a pair: at most {of_pairs} edges")?;
        writeln!(out, "  of any nonterminal (L): at most {of_all} edges")?;
        let Some(Longest { length, root }) = &self.longest else { return Ok(()) };
        let length = Edges(*length);
        match root {
            Some([head, from, to]) => {
                writeln!(out, "  measured L: {length} edges, for {head} from {from} to {to}")
            }
            None => writeln!(out, "  measured L: 0 edges, as no nonterminal joins any pair"),
        }
    }

    pub(super) fn to_json(&self) -> Value {
        let bound = |length: Length| length.to_u64().map_or(json!(length.to_string()), Value::from);
        let longest = self.longest.as_ref().map(|Longest { length, root }| {
            let part = |at: usize| root.as_ref().map(|root| &root[at]);
            json!({"length": length, "symbol": part(0), "from": part(1), "to": part(2)})
        });
        json!({
            "vertices": self.vertices,
            "edges": self.edges,
            "labels_only_in_grammar": self.only_in_grammar,
            "labels_only_in_graph": self.only_in_graph,
            "engine": self.engine,
            "class": self.class().map(class_json),
            "witness_bound_of_pairs": bound(self.bounds.of_pairs()),
            "witness_bound_of_nonterminals": bound(self.bounds.of_nonterminals()),
            "measured": longest,
        })
    }
}
