//! All pairs of a graph that changes.

mod rows;

use cflreach_fastset::internal::Meter;
use cflreach_fastset::{Budget, Exhausted, Limit, Relation};
use cflreach_summarize::nested::NewPairs;

use self::rows::{Change, LiveRows};
use crate::problem::Problem;
use crate::request::{Request, with_room_to_grow};
use crate::tuning::Tuning;
use crate::{Edge, Grammar, Graph, plan};

/// A solved problem that takes new edges and vertices, and tells which pairs they add.
///
/// Solving costs what a [`Query`](crate::Query) does. The first change, or [`prepare`](Self::prepare),
/// makes rows that can follow changes, which takes a few times as long. After that an addition costs the
/// rows that it changes. A removal looks through the edges at its ends, and solves again the vertices that
/// could reach it. The first edge that a terminal matches has all solved again, and so has every change
/// where such rows would not fit the budget or would cost more than a query.
///
/// A change is all or nothing. After an error the graph and the pairs are as they were before, and the
/// next change may succeed.
///
/// ```
/// use cflreach_cfl::{Budget, Graph, Solution};
///
/// let graph: Graph = [(0, 1, "a"), (1, 2, "b")].into_iter().collect();
/// let mut solution = Solution::new(graph, "S -> a S? b".parse()?, Budget::new())?;
/// assert!(solution.add_edge(3, 0, "a", None)?.is_empty());
/// assert!(solution.add_edge(2, 4, "b", None)?.iter().eq([(3, 4)]));
///
/// solution.remove_edge(0, 1, "a", None)?;
/// assert!(!solution.contains(3, 4));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Solution {
    /// As it was given, since a new label may change how it reads.
    grammar: Grammar,
    request: Request,
    state: State,
    /// Whether to make rows that follow changes, and not to solve afresh for each.
    follows: bool,
}

#[derive(Clone, Debug)]
enum State {
    Solved(Box<(Graph, Relation)>),
    Live(Box<LiveRows>),
}

impl Solution {
    /// Solves the problem. The budget is for this and all later changes, until [another is
    /// set](Self::set_budget).
    ///
    /// # Errors
    /// The budget runs out.
    pub fn new(graph: Graph, grammar: Grammar, budget: Budget) -> Result<Self, Exhausted> {
        Self::with_tuning(graph, grammar, budget, Tuning::default())
    }

    /// As [`Query::with_tuning`](crate::Query::with_tuning), and no part of the stable API.
    #[doc(hidden)]
    pub fn with_tuning(
        graph: Graph,
        grammar: Grammar,
        budget: Budget,
        tuning: Tuning,
    ) -> Result<Self, Exhausted> {
        let request = Request { budget, tuning, ..Request::default() };
        let (pairs, report) = plan::pairs(&Problem::new(&graph, &grammar), &request)?;
        let follows = plan::is_worth_updating(&report.statistics);
        Ok(Self { grammar, request, state: State::Solved((graph, pairs).into()), follows })
    }

    /// Sets the budget of all later changes, and returns the one that it had. A time limit counts from
    /// when the budget was made, so give each change its own to limit each alone.
    ///
    /// ```
    /// use cflreach_cfl::{Budget, Graph, Solution};
    /// use std::time::Duration;
    ///
    /// let graph: Graph = [(0, 1, "a")].into_iter().collect();
    /// let mut solution = Solution::new(graph, "S -> a+".parse()?, Budget::new())?;
    /// let usual = solution.set_budget(Budget::new().with_timeout(Duration::ZERO));
    /// assert!(solution.remove_edge(0, 1, "a", None).is_err() && solution.contains(0, 1));
    /// solution.set_budget(usual);
    /// assert!(solution.remove_edge(0, 1, "a", None)? && !solution.contains(0, 1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn set_budget(&mut self, budget: Budget) -> Budget {
        if let State::Live(live) = &mut self.state {
            live.rows.set_budget(&with_room_to_grow(&budget));
        }
        std::mem::replace(&mut self.request.budget, budget)
    }

    /// The graph as it is now.
    pub fn graph(&self) -> &Graph {
        match &self.state {
            State::Solved(solved) => &solved.0,
            State::Live(live) => live.rows.graph().graph(),
        }
    }

    /// Whether the pair is in the answer, in O(log vertices).
    pub fn contains(&self, from: u32, to: u32) -> bool {
        match &self.state {
            State::Solved(solved) => solved.1.contains(from, to),
            State::Live(live) => live.rows.contains(from, to),
        }
    }

    /// A copy of all pairs, in time linear in their shared form.
    pub fn relation(&self) -> Relation {
        match &self.state {
            State::Solved(solved) => solved.1.clone(),
            State::Live(live) => live.rows.relation(),
        }
    }

    /// Does now what the first change would have to, so that it is as quick as the others.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn prepare(&mut self) -> Result<(), Exhausted> {
        self.make_rows().map(drop)
    }

    /// Adds `vertex` and all smaller ones, and returns the new pairs.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn add_vertex(&mut self, vertex: u32) -> Result<NewPairs, Exhausted> {
        self.change(|graph, _| graph.grow_to(vertex))
    }

    /// Adds an edge with its vertices, and returns the new pairs. It gets the next
    /// [`EdgeId`](crate::EdgeId). Pairs can be lost only by a label that changes how the grammar
    /// [reads](Grammar::for_graph), such as the graph's first `x_r`, after which `x_r` no longer walks
    /// `x` backwards.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn add_edge(
        &mut self,
        from: u32,
        to: u32,
        name: &str,
        index: Option<&str>,
    ) -> Result<NewPairs, Exhausted> {
        self.change(|graph, change| {
            graph.grow_to(from.max(to));
            let edge = Edge { from, to, label: graph.intern_label(name, index) };
            graph.insert_edge(edge);
            change.gained = Some(edge);
        })
    }

    /// Removes an edge with its duplicates, and tells whether it was there. Its index may be spelled
    /// either way: `call` with the index `1` is `call_1`. Its vertices and its label stay. If the grammar
    /// walks the edge, the other edges at its ends are read again.
    ///
    /// # Errors
    /// The budget runs out.
    pub fn remove_edge(
        &mut self,
        from: u32,
        to: u32,
        name: &str,
        index: Option<&str>,
    ) -> Result<bool, Exhausted> {
        let (labels, edge_count) =
            (self.graph().labels().spellings(name, index), self.graph().edge_count());
        self.change(|graph, change| {
            let edges = labels.into_iter().map(|label| Edge { from, to, label });
            change.lost =
                edges.map(|edge| (edge, graph.unlink(edge))).filter(|it| it.1 > 0).collect();
        })?;
        Ok(self.graph().edge_count() < edge_count)
    }

    /// Lets `edit` change the graph, and brings the pairs up to date or takes the change back.
    fn change(
        &mut self,
        edit: impl FnOnce(&mut Graph, &mut Change),
    ) -> Result<NewPairs, Exhausted> {
        self.prepare()?;
        let graph = self.graph_mut();
        let (vertex_count, label_count) = (graph.vertex_count(), graph.labels().len());
        let mut change = Change { vertex_count, label_count, ..Change::default() };
        edit(graph, &mut change);
        if change.gained.is_none() && change.lost.is_empty() && graph.vertex_count() == vertex_count
        {
            return Ok(NewPairs::default());
        }
        let outcome = self.follow(&change);
        let graph = self.graph_mut();
        if outcome.is_ok() {
            change.lost.iter().for_each(|&(edge, _)| graph.forget_edge(edge));
        } else {
            change.lost.iter().for_each(|&(edge, copies)| graph.link(edge, copies));
            change.gained.into_iter().for_each(|edge| graph.take_back_edge(edge));
            graph.truncate(vertex_count, label_count);
        }
        outcome
    }

    /// After an error, the state has the pairs from before the change.
    fn follow(&mut self, change: &Change) -> Result<NewPairs, Exhausted> {
        if let State::Live(live) = &mut self.state {
            let outcome = live.follow(change);
            if let Some(Ok(new)) = outcome {
                return Ok(new);
            }
            self.state = State::Solved(live.take_apart().into());
            outcome.map_or(Ok(()), |failed| self.unless_out_of_memory(failed.map(drop)))?;
        }
        let old = match self.make_rows()? {
            Some(old) => old,
            None => {
                let (pairs, _) =
                    plan::pairs(&Problem::new(self.graph(), &self.grammar), &self.request)?;
                self.replace_pairs(pairs)
            }
        };
        let may_shrink = self.graph().labels().len() > change.label_count;
        if !change.lost.is_empty() {
            return Ok(NewPairs::default());
        }
        difference(&self.relation(), &old, may_shrink, &self.request.budget)
            .inspect_err(|_| drop(self.replace_pairs(old)))
    }

    /// Makes rows that follow changes, if it should and has none. It then returns the pairs that it had.
    fn make_rows(&mut self) -> Result<Option<Relation>, Exhausted> {
        let (State::Solved(solved), true) = (&mut self.state, self.follows) else {
            return Ok(None);
        };
        let graph = std::mem::replace(&mut solved.0, Graph::empty());
        let mut live = Box::new(LiveRows::new(graph, &self.grammar, &self.request));
        if let Err(exhausted) = live.rows.update() {
            std::mem::swap(&mut solved.0, live.graph_mut());
            return self.unless_out_of_memory(Err(exhausted)).map(|()| None);
        }
        let old = std::mem::take(&mut solved.1);
        self.state = State::Live(live);
        Ok(Some(old))
    }

    /// Rows that do not fit are no error, since a query may.
    fn unless_out_of_memory(&mut self, outcome: Result<(), Exhausted>) -> Result<(), Exhausted> {
        self.follows &= !outcome.is_err_and(|exhausted| exhausted.limit() == Limit::Memory);
        if self.follows { outcome } else { Ok(()) }
    }

    fn replace_pairs(&mut self, pairs: Relation) -> Relation {
        let (graph, old) = match &mut self.state {
            State::Solved(solved) => return std::mem::replace(&mut solved.1, pairs),
            State::Live(live) => live.take_apart(),
        };
        self.state = State::Solved((graph, pairs).into());
        old
    }

    fn graph_mut(&mut self) -> &mut Graph {
        match &mut self.state {
            State::Solved(solved) => &mut solved.0,
            State::Live(live) => live.graph_mut(),
        }
    }
}

/// The pairs of `new` that `old` lacks. Unless rows `may_shrink`, one of the same length is the same row.
fn difference(
    new: &Relation,
    old: &Relation,
    may_shrink: bool,
    budget: &Budget,
) -> Result<NewPairs, Exhausted> {
    let (mut pairs, mut meter) = (Vec::new(), Meter::new(budget, "comparing pairs"));
    for from in new.sources() {
        if may_shrink || new.successor_count(from) > old.successor_count(from) {
            pairs.extend(
                new.successors(from).filter(|&to| !old.contains(from, to)).map(|to| (from, to)),
            );
            meter.spend(new.successor_count(from) as u64, || 3 * size_of_val(&*pairs))?;
        }
    }
    Ok(pairs.into_iter().collect())
}
