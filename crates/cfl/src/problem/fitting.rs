//! The one place where a grammar is fitted to the labels of a graph.

use std::borrow::Cow;

use crate::{Alphabet, Grammar, Graph};

/// What the reading of a grammar rests on: the words that were looked up among the labels.
#[derive(Clone, Debug)]
pub(crate) struct Fitting(Vec<(Grammar, Alphabet)>);

impl Fitting {
    pub(super) fn of<'a>(graph: &Graph, grammar: &'a Grammar) -> (Cow<'a, Grammar>, Self) {
        let mut probes = Vec::new();
        let fitted = grammar.fitted(&mut |words| {
            let alphabet = Alphabet::new(graph, &words);
            let is_matched = words.symbols().map(|word| alphabet.is_matched(word)).collect();
            probes.push((words, alphabet));
            is_matched
        });
        (fitted, Self(probes))
    }

    /// Takes in the newest label of `graph`, in O(1). It says no if the grammar may now read otherwise.
    pub(crate) fn add_label(&mut self, graph: &Graph) -> bool {
        self.0.iter_mut().all(|(words, alphabet)| alphabet.add_label(graph, words))
    }
}

impl Grammar {
    /// The grammar as it reads for `graph`. It takes time linear in the labels and the grammar.
    ///
    /// - A word such as `a{2}`, or `^a` in a normal form, is a label if the graph has that label.
    /// - In a normal form and in SVF's files, edges that carry a head's label are facts of that head.
    /// - A [preset](crate::Preset) walks `a` backwards if the graph lacks the mirrored `abar`.
    ///
    /// Every question of this crate does this itself, and answers in the symbols of the result.
    ///
    /// ```
    /// use cflreach_cfl::{Grammar, Graph};
    ///
    /// let graph: Graph = [(0, 1, "n"), (1, 2, "e")].into_iter().collect();
    /// let grammar: Grammar = "n n e".parse()?;
    /// assert_eq!(grammar.terminals().count(), 1);
    /// assert_eq!(grammar.for_graph(&graph).terminals().count(), 2);
    /// # Ok::<(), cflreach_cfl::GrammarError>(())
    /// ```
    pub fn for_graph(&self, graph: &Graph) -> Cow<'_, Self> {
        Fitting::of(graph, self).0
    }
}
