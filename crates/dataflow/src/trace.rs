//! Paths to a fact, found backwards in the finished tables.
//!
//! Solving records nothing for them but each context's history and callers. A fact that an exit first had at some
//! moment follows from what exits had before, so a search among those alone explains it, and never goes round.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use cflreach_support::Id;
use rustc_hash::FxHashMap;

use crate::ids::{ContextId, EdgeId, FactId, FunctionId, LinkId, StatementId};
use crate::tables::{Crossing, Moment, Node, Tables};

/// How a trace comes to a [`Step`](crate::Step).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Move {
    /// It begins here.
    Seed,
    /// From a statement that is no call.
    Normal,
    /// From a call, into an entry of a callee.
    Call,
    /// From an exit, to a return site of the last pending call, or of any caller if none is pending.
    Return,
    /// From a call, past its callees.
    CallToReturn,
    /// From a call, over a [ready summary](crate::Analysis::summary).
    Summary,
}

/// A part of a trace that is still to be given.
#[derive(Clone, Copy)]
enum Leg {
    Step(Move, Node),
    /// The whole path from a seed to a node of a context.
    FromSeed(Goal),
    /// The path from the entry of a context, without the entry.
    FromEntry(Goal),
}

#[derive(Clone, Copy)]
struct Goal {
    context: ContextId,
    node: Node,
    /// It may use only what exits had before this.
    before: Moment,
}

/// A way to come to a node.
#[derive(Clone, Copy)]
enum Arrival {
    Edge(Move),
    /// From this exit of a callee.
    Through(Goal),
}

/// The steps of one trace.
pub(crate) struct Walk<'a> {
    tables: &'a Tables,
    /// The next is last.
    legs: Vec<Leg>,
    /// For each statement of the functions that have been searched, the edges to it, with their tails.
    predecessors: FxHashMap<StatementId, Vec<(StatementId, EdgeId)>>,
    /// The links that have unbalanced returns, each with its callee.
    unbalanced: FxHashMap<LinkId, FunctionId>,
}

impl<'a> Walk<'a> {
    /// `node` must hold in `function`.
    pub(crate) fn to(tables: &'a Tables, function: FunctionId, node: Node) -> Self {
        let holds = |&&context: &&ContextId| tables.row(context, node.0).contains(node.1.to_u32());
        let &context = tables.contexts_of[function].iter().find(holds).expect("the fact holds");
        let legs = vec![Leg::FromSeed(Goal { context, node, before: Moment::MAX })];
        let by_link = |(&callee, links): (_, &'a Vec<_>)| links.iter().map(move |&it| (it, callee));
        let unbalanced = tables.unbalanced.iter().flat_map(by_link).collect();
        Self { tables, legs, predecessors: FxHashMap::default(), unbalanced }
    }

    /// Searches backwards from `goal` for a beginning of its context, and adds the legs from there. It returns the
    /// legs, last first, that lead from a seed to that beginning.
    fn explain(&mut self, goal: Goal) -> [Option<Leg>; 2] {
        self.list_predecessors(self.tables.contexts[goal.context].function);
        let mut onward = FxHashMap::from_iter([(goal.node, None)]);
        let mut queue = VecDeque::from([goal.node]);
        let (mut node, approach) = loop {
            let node = queue.pop_front().expect("earlier summaries explain each fact");
            if let Some(approach) = self.approach(Goal { node, ..goal }) {
                break (node, approach);
            }
            self.for_each_arrival(Goal { node, ..goal }, |from, arrival| {
                if let Entry::Vacant(unmet) = onward.entry(from) {
                    unmet.insert(Some((arrival, node)));
                    queue.push_back(from);
                }
            });
        };
        let first = self.legs.len();
        while let Some((arrival, next)) = onward[&node] {
            match arrival {
                Arrival::Edge(by) => self.legs.push(Leg::Step(by, next)),
                Arrival::Through(exit) => {
                    let entry = self.tables.contexts[exit.context].entry.expect("it was called");
                    let (call, back) =
                        (Leg::Step(Move::Call, entry), Leg::Step(Move::Return, next));
                    self.legs.extend([call, Leg::FromEntry(exit), back]);
                }
            }
            node = next;
        }
        self.legs[first..].reverse();
        approach
    }

    /// If the context begins at this node, the legs that lead there from a seed, last first.
    fn approach(&self, Goal { context: id, node, before }: Goal) -> Option<[Option<Leg>; 2]> {
        let (tables, context) = (self.tables, &self.tables.contexts[id]);
        let is_seed = match context.entry {
            Some(entry) if entry != node => return None,
            Some(_) => context.is_outermost,
            None => tables.inner_seeds.contains(&node),
        };
        if is_seed {
            return Some([Some(Leg::Step(Move::Seed, node)), None]);
        }
        let (by, from) = if context.entry.is_some() {
            let (caller, link) = context.callers[0];
            let (fact, call) =
                (self.entering(caller, link, node.1).next()?, tables.graph.links[link].call);
            (Move::Call, Goal { context: caller, node: (call, fact), before: Moment::MAX })
        } else {
            let mut exits = self.calls_before(node.0).flat_map(|(link, site)| {
                let callees = self.unbalanced.get(&link).map(|&callee| &tables.contexts_of[callee]);
                let outermost =
                    callees.into_iter().flatten().filter(|&&it| tables.contexts[it].is_outermost);
                outermost.filter_map(move |&it| self.exit_giving(it, (link, site), node.1, before))
            });
            (Move::Return, exits.next()?)
        };
        Some([Some(Leg::Step(by, node)), Some(Leg::FromSeed(from))])
    }

    /// Calls `visit` with each node of the context from which one edge, or one call that returns, leads to `goal`.
    fn for_each_arrival(&self, goal: Goal, mut visit: impl FnMut(Node, Arrival)) {
        let (tables, Goal { context, node: (statement, fact), before }) = (self.tables, goal);
        for &(from, edge) in &self.predecessors[&statement] {
            let (row, links) = (tables.row(context, from), tables.graph.statements[from].links);
            let mut over = |transfer, by| {
                let sources = tables.transfers[transfer].sources(fact, row);
                sources.for_each(|source| visit((from, source), Arrival::Edge(by)));
            };
            let by = if links.len() == 0 { Move::Normal } else { Move::CallToReturn };
            tables.along.get(edge).into_iter().for_each(|transfer| over(transfer, by));
            for link in links.iter() {
                if let Some(Crossing::Summary(transfer)) = tables.crossing(link) {
                    over(transfer, Move::Summary);
                }
            }
            for link in links.iter() {
                for (callee, entering) in self.callees(context, link) {
                    if let Some(exit) = self.exit_giving(callee, (link, edge), fact, before) {
                        let sources = self.entering(context, link, entering);
                        sources.for_each(|source| visit((from, source), Arrival::Through(exit)));
                    }
                }
            }
        }
    }

    /// The contexts that `link` enters from `caller`, each with its fact.
    fn callees(
        &self,
        caller: ContextId,
        link: LinkId,
    ) -> impl Iterator<Item = (ContextId, FactId)> {
        let tables = self.tables;
        let entered = tables.rows.store.row(tables.cells[tables.cell_of_link(caller, link)]);
        entered.iter().map(FactId::from_u32).flat_map(move |fact| {
            let entries = tables.graph.body(tables.graph.links[link].callee).entries.iter();
            entries.map(move |&entry| (tables.context_at[&(entry, fact)], fact))
        })
    }

    /// The facts at the call of `link` in `caller` that give `fact` to the callee.
    fn entering(
        &self,
        caller: ContextId,
        link: LinkId,
        fact: FactId,
    ) -> impl Iterator<Item = FactId> {
        let Some(Crossing::Enters(transfer)) = self.tables.crossing(link) else {
            unreachable!("a fact has entered")
        };
        let row = self.tables.row(caller, self.tables.graph.links[link].call);
        self.tables.transfers[transfer].sources(fact, row)
    }

    /// The earliest node at an exit of `context` that gives `fact` at a return site, if it came `before` a moment.
    fn exit_giving(
        &self,
        context: ContextId,
        (link, site): (LinkId, EdgeId),
        fact: FactId,
        before: Moment,
    ) -> Option<Goal> {
        let tables = self.tables;
        let mut history = tables.contexts[context].history.iter().take_while(|it| it.0 < before);
        history.find_map(|&(moment, exit, row)| {
            let transfer = &tables.transfers[*tables.returns.get(&(link, exit, site))?];
            let source = transfer.sources(fact, tables.rows.store.row(row)).next()?;
            Some(Goal { context, node: (exit, source), before: moment })
        })
    }

    /// The links whose calls have `statement` as a return site, each with the edge to it.
    fn calls_before(&self, statement: StatementId) -> impl Iterator<Item = (LinkId, EdgeId)> {
        self.predecessors[&statement].iter().flat_map(|&(call, site)| {
            self.tables.graph.statements[call].links.iter().map(move |link| (link, site))
        })
    }

    fn list_predecessors(&mut self, function: FunctionId) {
        let graph = &self.tables.graph;
        let statements = graph.body(function).statements;
        if self.predecessors.contains_key(&statements.start) {
            return;
        }
        for from in statements.iter() {
            self.predecessors.entry(from).or_default();
            for edge in graph.statements[from].edges.iter() {
                self.predecessors.entry(graph.targets[edge]).or_default().push((from, edge));
            }
        }
    }
}

impl Iterator for Walk<'_> {
    type Item = (Move, Node);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.legs.pop()? {
                Leg::Step(by, node) => return Some((by, node)),
                Leg::FromEntry(goal) => _ = self.explain(goal),
                Leg::FromSeed(goal) => {
                    let approach = self.explain(goal);
                    self.legs.extend(approach.into_iter().flatten());
                }
            }
        }
    }
}
