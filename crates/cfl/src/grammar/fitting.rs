//! The parts of a grammar whose meaning depends on the labels of the graph.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::{Body, Grammar, Symbol};

/// Tells, for each symbol of a grammar, whether it matches a label of the graph.
type Probe<'a> = &'a mut dyn FnMut(Grammar) -> Vec<bool>;

/// The words of a grammar that were read as notation, but that a graph may have as labels.
#[derive(Clone, Debug, Default)]
pub(super) struct Literals {
    pub(super) words: Vec<String>,
    /// The grammar's text, to be read again for such a graph.
    text: String,
}

impl Literals {
    pub(super) fn keep_text(&mut self, text: &str) {
        if !self.words.is_empty() {
            self.text = text.to_owned();
        }
    }
}

impl Grammar {
    /// The grammar as it reads for the labels that `probe` knows.
    pub(crate) fn fitted(&self, probe: Probe<'_>) -> Cow<'_, Self> {
        let mut grammar = self.with_literals(probe).map_or(Cow::Borrowed(self), Cow::Owned);
        if grammar.takes_facts {
            let heads = grammar.heads_with_facts(probe);
            heads.into_iter().for_each(|head| grammar.to_mut().take_facts(head));
        }
        if !grammar.mirrors.is_empty() {
            let is_matched = probe(Self::clone(&grammar));
            for (mirror, original) in grammar.mirrors.clone() {
                if is_matched[original.index()] && !is_matched[mirror.index()] {
                    grammar.to_mut().add_rule(mirror, Body::Reversed(original));
                    grammar.to_mut().mirrors.clear();
                }
            }
        }
        grammar
    }

    pub(crate) fn with_mirrors(mut self, names: &[(&str, &str)]) -> Self {
        let mut symbol = |name| self.intern(name, false);
        self.mirrors = names.iter().map(|&(one, other)| (symbol(one), symbol(other))).collect();
        self
    }

    pub(crate) fn starting_at(&self, start: Symbol) -> Self {
        Self { start, ..self.clone() }
    }

    /// The grammar in which the words that the graph has as labels are labels, if that is another one.
    fn with_literals(&self, probe: Probe<'_>) -> Option<Self> {
        let Literals { words, text } = &self.literals;
        if words.is_empty() {
            return None;
        }
        let mut as_labels = Self::empty(self.notation);
        let symbols: Vec<_> = words.iter().map(|word| as_labels.intern(word, false)).collect();
        let is_matched = probe(as_labels);
        let matched = words.iter().zip(symbols).filter(|(_, symbol)| is_matched[symbol.index()]);
        let labels: FxHashSet<_> = matched.map(|(word, _)| word.as_str()).collect();
        if labels.is_empty() {
            return None;
        }
        let mut again = Self::parse(text, &|word| labels.contains(word)).ok()?;
        (again.aliases, again.literals) = (self.aliases.clone(), Literals::default());
        again.start = again.head(self.name(self.start)).ok()?;
        (again.is_start_named, again.has_reversals) = (self.is_start_named, self.has_reversals);
        Some(again)
    }

    fn heads_with_facts(&self, probe: Probe<'_>) -> Vec<Symbol> {
        let mut as_labels = Self::empty(self.notation).with_reversals(false);
        let heads = self.symbols().filter(|&symbol| self.body(symbol).is_some());
        let pairs: Vec<_> = heads.map(|it| (it, as_labels.intern(self.name(it), false))).collect();
        let is_matched = probe(as_labels);
        pairs.into_iter().filter(|&(_, it)| is_matched[it.index()]).map(|(head, _)| head).collect()
    }

    /// Gives `head` a rule for the terminal of its own name.
    fn take_facts(&mut self, head: Symbol) {
        let name = self.name(head).to_owned();
        self.by_name.remove(&(name.clone(), self.is_indexed(head)));
        let label = self.intern(&name, false);
        self.add_rule(head, Body::Symbol(label));
        self.takes_facts = false;
    }
}
