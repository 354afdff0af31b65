//! The pairs that a grammar joins, from one start symbol or from several.

use std::borrow::Cow;

use anyhow::Result;
use cflreach::cfl::{Engine, Grammar, Graph, Notation, Query, Relation, Stream, Symbol};
use cflreach::formats::LabelledGraph;
use cflreach::formats::advice::Advice;

use crate::{Ends, Listener, timed, vertex};

/// What the questions about one grammar have in common. Paths and slices are asked of it too.
pub struct Question<'a> {
    pub(crate) query: Query<'a>,
    pub(crate) listener: &'a dyn Listener,
}

impl<'a> Question<'a> {
    pub fn new(
        graph: &'a Graph,
        grammar: &'a Grammar,
        ends: &Ends,
        listener: &'a dyn Listener,
    ) -> Self {
        let query = Query::new(graph, grammar)
            .with_ends(ends.sources.as_deref(), ends.targets.as_deref())
            .with_distinct(ends.is_distinct)
            .with_budget(listener.budget_left());
        Self { query, listener }
    }

    #[must_use]
    pub fn with_engine(self, engine: Engine) -> Self {
        Self { query: self.query.with_engine(engine), ..self }
    }

    pub fn pairs(&self) -> Result<Stream> {
        Ok(timed(self.listener, "solve", || self.query.stream())?)
    }

    pub fn count(&self) -> Result<u64> {
        let count = timed(self.listener, "solve", || self.query.count())?;
        self.listener.stat("engine", &count.reason());
        self.listener.stat("pairs", &count.pairs());
        Ok(count.pairs())
    }

    pub fn starts(&self, names: &[String]) -> Result<Vec<Symbol>> {
        names.iter().map(|name| Ok(self.query.head(name)?)).collect()
    }

    /// The pairs of each of `starts`, from one solve.
    pub fn pairs_of_each(&self, starts: &[Symbol]) -> Result<Vec<Relation>> {
        Ok(timed(self.listener, "solve", || self.query.solve_each(starts))?)
    }
}

/// Tells `listener` how `pairs` were found.
pub fn report(pairs: &Stream, listener: &dyn Listener) {
    let Some(relation) = pairs.relation() else {
        return listener
            .stat("engine", &"closure by blocks of sources, because the rows did not fit");
    };
    listener.stat("engine", &pairs.answer().map_or("rows of earlier strata", |it| it.reason()));
    listener.stat("pairs", &std::fmt::from_fn(|f| write!(f, "{}", relation.count())));
    listener.stat("answer bytes", &relation.heap_bytes());
}

/// In SPARQL the empty path joins any term to itself, whether or not the graph has it. So for a property
/// path, `file` gains a vertex for each of `names` that is such a term.
pub fn add_absent_terms(
    file: &mut Cow<'_, LabelledGraph>,
    grammar: &Grammar,
    names: &[String],
    listener: &dyn Listener,
) {
    if grammar.notation() != Notation::Path || grammar.used_symbols(|_| false).is_empty() {
        return;
    }
    for name in names {
        if let Err(absent) = vertex(&file.vertices, &file.vocabulary, name)
            && let Some(iri) = file.vocabulary.iri(name)
        {
            listener.advise(&Advice::from("only the empty path is left, as ").then(absent));
            file.to_mut().vertices.insert(&iri);
            file.to_mut().graph.push_vertex();
        }
    }
}
