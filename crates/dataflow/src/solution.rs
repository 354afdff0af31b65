//! The answers, in the user's own values.

use std::hash::Hash;
use std::sync::OnceLock;

use cflreach_fastset::internal::{Meter, Unions};
use cflreach_fastset::{Budget, Exhausted, Row, RowId};
use cflreach_support::{Id, IdVec};
use rustc_hash::FxHashMap;

use crate::ids::{FactId, FunctionId, StatementId};
use crate::names::Names;
use crate::tables::{Node, Tables};
use crate::trace::{Move, Walk};

/// What holds where, for statements `S`, functions `M` and facts `F`. It borrows neither the program nor the
/// analysis. The crate's front page has an example.
///
/// The first question about a statement takes time linear in the number of statements.
#[derive(Debug)]
pub struct Solution<S, M, F> {
    pub(crate) tables: Tables,
    pub(crate) names: Names<S, M, F>,
    /// For each statement, its function and the union of its rows in all contexts.
    pub(crate) held: IdVec<StatementId, (FunctionId, RowId)>,
    ids: OnceLock<FxHashMap<S, StatementId>>,
}

/// One pair of a function's summary: from a fact at an entry, another holds at an exit.
#[derive(Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct SummaryEdge<'a, S, F> {
    /// Where the function begins.
    pub entry: &'a S,
    /// The fact there, or `None` for the zero fact.
    pub from: Option<&'a F>,
    /// Where it ends.
    pub exit: &'a S,
    /// The fact there, before the flow of any return.
    pub to: Option<&'a F>,
}

/// One step of a [trace](Solution::trace).
#[derive(Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Step<'a, S, F> {
    /// How the trace comes here.
    pub by: Move,
    /// The statement.
    pub statement: &'a S,
    /// The fact that holds there, or `None` for the zero fact.
    pub fact: Option<&'a F>,
}

impl<S: Clone + Eq + Hash, M: Eq + Hash, F: Eq + Hash> Solution<S, M, F> {
    pub(crate) fn new(
        mut tables: Tables,
        names: Names<S, M, F>,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let mut held = IdVec::filled(tables.graph.statements.len(), Default::default());
        let (mut unions, mut meter) = (Unions::default(), Meter::new(budget, "joining contexts"));
        tables.contexts_of.grow_to(tables.graph.bodies.len());
        for function in tables.graph.bodies.ids() {
            let Some(body) = &tables.graph.bodies[function] else { continue };
            let contexts = tables.contexts_of[function].iter();
            let firsts = Vec::from_iter(contexts.map(|&it| tables.contexts[it].first_cell));
            let mut row = RowId::EMPTY;
            for (place, statement) in body.statements.iter().enumerate() {
                let cells = &tables.cells;
                if place == 0 || firsts.iter().any(|it| cells[it + place] != cells[it + place - 1])
                {
                    firsts.iter().for_each(|first| unions.take(cells[first + place]));
                    row = unions.finish(&mut tables.rows.store);
                }
                held[statement] = (function, row);
                let bytes = || tables.heap_bytes() + names.heap_bytes() + unions.heap_bytes();
                meter.spend(firsts.len() as u64, bytes)?;
            }
        }
        Ok(Self { tables, names, held, ids: OnceLock::new() })
    }

    /// The facts that hold at `statement` on some valid path from a seed, whatever calls are pending. The zero fact
    /// is left out. Their order depends only on the problem.
    pub fn facts_at<'a>(&'a self, statement: &S) -> impl Iterator<Item = &'a F> + use<'a, S, M, F> {
        self.id(statement).into_iter().flat_map(|id| self.facts_of(id).filter_map(|it| it.1))
    }

    /// Whether `fact` holds at `statement`. With `None`, whether the zero fact comes there.
    pub fn holds(&self, statement: &S, fact: Option<&F>) -> bool {
        self.node(statement, fact).is_some()
    }

    /// Each statement at which any fact holds, be it only the zero fact.
    pub fn statements(&self) -> impl Iterator<Item = &S> {
        let reached = self.held.iter().filter(|(_, held)| held.1 != RowId::EMPTY);
        reached.map(|(id, _)| &self.names.statements[id])
    }

    /// How many pairs of a statement and a fact hold, with those of the zero fact. It does not list them.
    pub fn count(&self) -> u64 {
        self.held.ids().map(|id| self.row(id).len() as u64).sum()
    }

    /// What `function` makes of each fact that has entered it, from a call or from a seed at an entry.
    pub fn summary<'a>(
        &'a self,
        function: &M,
    ) -> impl Iterator<Item = SummaryEdge<'a, S, F>> + use<'a, S, M, F> {
        let Self { tables, names, .. } = self;
        let contexts = names.find_function(function).and_then(|id| tables.contexts_of.get(id));
        let entered = contexts.into_iter().flatten().filter_map(|&id| {
            let context = &tables.contexts[id];
            Some((id, context.function, context.entry?))
        });
        entered.flat_map(move |(context, function, (entry, from))| {
            tables.graph.body(function).exits.iter().flat_map(move |&exit| {
                tables.row(context, exit).iter().map(move |to| SummaryEdge {
                    entry: &names.statements[entry],
                    from: names.fact(function, from),
                    exit: &names.statements[exit],
                    to: names.fact(function, FactId::from_u32(to)),
                })
            })
        })
    }

    /// A valid path from a seed to `fact` at `statement`, in order, if the fact holds there.
    ///
    /// It can be exponentially long, so its steps are made as they are read. Each call on it takes one search
    /// backwards through its callee, and the path is a shortest only within each of those.
    pub fn trace<'a>(
        &'a self,
        statement: &S,
        fact: Option<&F>,
    ) -> Option<impl Iterator<Item = Step<'a, S, F>> + use<'a, S, M, F>> {
        let (function, node) = self.node(statement, fact)?;
        Some(Walk::to(&self.tables, function, node).map(|(by, (statement, fact))| Step {
            by,
            statement: &self.names.statements[statement],
            fact: self.names.fact(self.held[statement].0, fact),
        }))
    }

    pub(crate) fn id(&self, statement: &S) -> Option<StatementId> {
        let all = || self.names.statements.iter().map(|(id, it)| (it.clone(), id)).collect();
        self.ids.get_or_init(all).get(statement).copied()
    }

    pub(crate) fn facts_of(&self, id: StatementId) -> impl Iterator<Item = (FactId, Option<&F>)> {
        let facts = self.row(id).iter().map(FactId::from_u32);
        facts.map(move |fact| (fact, self.names.fact(self.held[id].0, fact)))
    }

    pub(crate) fn node(&self, statement: &S, fact: Option<&F>) -> Option<(FunctionId, Node)> {
        let id = self.id(statement)?;
        let function = self.held[id].0;
        let fact = self.names.find_fact(function, fact)?;
        self.row(id).contains(fact.to_u32()).then_some((function, (id, fact)))
    }

    fn row(&self, id: StatementId) -> Row<'_> {
        self.tables.rows.store.row(self.held[id].1)
    }
}
