//! Paths that are in several languages at once.

use anyhow::Result;
use cflreach::cfl::{Bounds, Brackets, Effort, Grammar, GrammarError, Graph, Intersection};
use cflreach::formats::{Names, Vocabulary, list};

use crate::path::Path;
use crate::write::Writer;
use crate::{Ends, Listener, fitted, timed};

/// The languages that one path must be in.
#[derive(Clone, Debug)]
pub struct Languages {
    grammars: Vec<Grammar>,
    brackets: Brackets,
    /// A grammar with the terminals of all, by which the reader knows the labels when it sees them.
    pub terminals: Grammar,
}

/// A grammar with the terminals of all `grammars` and `brackets`.
pub fn all_terminals(grammars: &[Grammar], brackets: &[(String, String)]) -> Grammar {
    let mut labels = Vec::new();
    for grammar in grammars {
        labels.extend(grammar.terminals().map(|symbol| {
            let (name, is_indexed) = (grammar.name(symbol), grammar.is_indexed(symbol));
            (name.strip_suffix("_i").filter(|_| is_indexed).unwrap_or(name), is_indexed)
        }));
    }
    let names = brackets.iter().flat_map(|(open, close)| [open.as_str(), close]);
    labels.extend(names.flat_map(|name| [(name, false), (name, true)]));
    Grammar::of_labels(labels)
}

impl Languages {
    /// Each of `kinds` is the opening and the closing label of a kind of brackets.
    pub fn new(grammars: Vec<Grammar>, kinds: &[(String, String)]) -> Result<Self, GrammarError> {
        let mut brackets = Brackets::new();
        for (open, close) in kinds {
            brackets = brackets.with_kind(open, close)?;
        }
        Ok(Self { terminals: all_terminals(&grammars, kinds), grammars, brackets })
    }

    /// As they read for `graph`. Their likely slips get a warning.
    pub fn fitted(
        mut self,
        graph: &Graph,
        vocabulary: &Vocabulary,
        listener: &dyn Listener,
    ) -> Result<Self> {
        for grammar in &mut self.grammars {
            *grammar = fitted(grammar, graph, vocabulary, listener)?;
        }
        let unmatched = self.brackets.unmatched(graph);
        if !unmatched.is_empty() && graph.edge_count() > 0 {
            let (unmatched, labels) = (list(unmatched.into_iter()), list(graph.label_names()));
            listener.warn(&format_args!(
                "no label matches these brackets: {unmatched}; the graph's labels are: {labels}"
            ));
        }
        Ok(self)
    }

    pub fn bounds(
        &self,
        graph: &Graph,
        ends: &Ends,
        effort: Effort,
        listener: &dyn Listener,
    ) -> Result<Bounds> {
        let question = self.question(graph, ends, listener).with_effort(effort);
        let bounds = timed(listener, "solve", || question.solve())?;
        let yes = bounds.certain().count();
        listener.stat("yes", &yes);
        listener.stat("maybe", &(bounds.possible().count() - yes));
        Ok(bounds)
    }

    pub fn path(
        &self,
        graph: &Graph,
        [from, to]: [u32; 2],
        is_distinct: bool,
        listener: &dyn Listener,
    ) -> Result<Option<Path>> {
        let question = self.question(graph, &Ends { is_distinct, ..Ends::default() }, listener);
        let walks = timed(listener, "solve", || question.path(from, to))?;
        Ok(walks.map(|all| Path::Listed(all.iter().map(|it| (it.edge, it.backwards)).collect())))
    }

    fn question<'a>(
        &'a self,
        graph: &'a Graph,
        ends: &Ends,
        listener: &dyn Listener,
    ) -> Intersection<'a> {
        (self.grammars.iter().fold(Intersection::new(graph), Intersection::with_grammar))
            .with_brackets(self.brackets.clone())
            .with_ends(ends.sources.as_deref(), ends.targets.as_deref())
            .with_distinct(ends.is_distinct)
            .with_budget(listener.budget_left())
    }
}

/// Writes each possible pair with its verdict.
pub fn write(bounds: &Bounds, vertices: &Names, writer: &mut Writer<'_>) -> Result<()> {
    let (certain, possible) = (bounds.certain(), bounds.possible());
    let row = |from| {
        possible.successors(from).map(move |to| 2 * to + u32::from(certain.contains(from, to)))
    };
    writer.pairs(vertices, &["maybe", "yes"], |rows| {
        rows.write(&Vec::from_iter(possible.sources()), |from| possible.successor_count(from), row)
    })
}

pub fn write_counts(bounds: &Bounds, writer: &mut Writer<'_>) -> Result<()> {
    writer.row(&[("yes", &bounds.certain().count()), ("possible", &bounds.possible().count())])
}
