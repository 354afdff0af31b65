//! All that a tabulation finds, on numbers.
//!
//! The *path edges* of one context and one statement are a row: the facts that hold there if the function is begun so.

use cflreach_fastset::{Row, RowId};
use cflreach_support::{IdMap, IdVec};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::graph::Graph;
use crate::ids::{ContextId, EdgeId, FactId, FunctionId, LinkId, StatementId, TransferId};
use crate::transfer::{Rows, Transfer};

/// A fact at a statement.
pub(crate) type Node = (StatementId, FactId);

/// Counts the times that the row of an exit has grown. A summary follows from those of earlier moments.
pub(crate) type Moment = u64;

#[derive(Debug, Default)]
pub(crate) struct Tables {
    pub(crate) graph: Graph,
    pub(crate) rows: Rows,
    pub(crate) transfers: IdVec<TransferId, Transfer>,
    /// The transfer of each edge to which a fact has come.
    pub(crate) along: IdMap<EdgeId, TransferId>,
    /// How each call to which a fact has come meets its callee.
    pub(crate) crossings: IdVec<LinkId, Option<Crossing>>,
    /// By the call, the callee's exit, and the edge to the return site.
    pub(crate) returns: FxHashMap<(LinkId, StatementId, EdgeId), TransferId>,
    pub(crate) contexts: IdVec<ContextId, Context>,
    pub(crate) context_at: FxHashMap<Node, ContextId>,
    pub(crate) contexts_of: IdVec<FunctionId, SmallVec<[ContextId; 4]>>,
    /// For each context, the rows of its function's statements. Then, for each link, what has entered the callee.
    pub(crate) cells: Vec<RowId>,
    pub(crate) inner_context_of: IdMap<FunctionId, ContextId>,
    /// The seeds that are at no entry.
    pub(crate) inner_seeds: FxHashSet<Node>,
    /// For each function with a seed or an unbalanced return in it, the links to which it may return so.
    pub(crate) unbalanced: FxHashMap<FunctionId, Vec<LinkId>>,
    /// The callers and the histories of all contexts.
    pub(crate) listed: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Crossing {
    Enters(TransferId),
    Summary(TransferId),
}

#[derive(Debug)]
pub(crate) struct Context {
    pub(crate) function: FunctionId,
    /// `None` in the one context of its function that begins at inner seeds and unbalanced returns.
    pub(crate) entry: Option<Node>,
    /// Whether paths come to it with no call pending.
    pub(crate) is_outermost: bool,
    pub(crate) first_cell: usize,
    /// The calls that enter it. Unless it is outermost, the first is in an earlier context.
    pub(crate) callers: SmallVec<[(ContextId, LinkId); 2]>,
    /// Each row that an exit has passed on, in order.
    pub(crate) history: Vec<(Moment, StatementId, RowId)>,
}

impl Tables {
    #[inline]
    pub(crate) fn cell(&self, context: ContextId, statement: StatementId) -> usize {
        let Context { function, first_cell, .. } = self.contexts[context];
        first_cell + self.graph.body(function).statements.place_of(statement)
    }

    pub(crate) fn cell_of_link(&self, context: ContextId, link: LinkId) -> usize {
        let Context { function, first_cell, .. } = self.contexts[context];
        let body = self.graph.body(function);
        first_cell + body.statements.len() + body.links.place_of(link)
    }

    pub(crate) fn row(&self, context: ContextId, statement: StatementId) -> Row<'_> {
        self.rows.store.row(self.cells[self.cell(context, statement)])
    }

    pub(crate) fn crossing(&self, link: LinkId) -> Option<Crossing> {
        *self.crossings.get(link)?
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.graph.heap_bytes()
            + self.rows.store.heap_bytes()
            + self.transfers.heap_bytes()
            + self.along.heap_bytes()
            + self.crossings.heap_bytes()
            + self.contexts.heap_bytes()
            + self.contexts_of.heap_bytes()
            + size_of_val(&*self.cells)
            + 17 * (self.returns.capacity() + self.context_at.capacity())
            + 32 * self.listed
    }
}
