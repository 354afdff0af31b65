//! IDE: values along the edges between facts (Sagiv, Reps and Horwitz, *Precise interprocedural dataflow analysis
//! with applications to constant propagation*, 1996).
//!
//! The tabulation finds the facts and the edges between them first. With their edge functions those are a weighted
//! graph with calls. `cflreach-summarize` sums its callees, and `cflreach-paths` carries the values over the rest.

use std::hash::Hash;

use cflreach_semiring::{KleeneAlgebra, One, Value};
use cflreach_summarize::weighted::{Call, Step, WeightedGraph, paths};
use cflreach_summarize::{self as summarize, Context};
use cflreach_support::Id;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::ids::{FactId, LinkId, StatementId, TransferId};
use crate::tables::{Crossing, Node};
use crate::{Analysis, Error, Program, Solution, SolutionOf, Solver};

/// An edge of a program with statements `S` and functions `M`: the arguments of a method of [`Analysis`].
#[derive(Debug)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the fields are those arguments")]
pub enum Edge<'a, S, M> {
    /// That of [`Analysis::normal`].
    Normal { statement: &'a S, next: &'a S },
    /// That of [`Analysis::call`].
    Call { call: &'a S, callee: &'a M },
    /// That of [`Analysis::returning`].
    Return { call: &'a S, callee: &'a M, exit: &'a S, site: &'a S },
    /// That of [`Analysis::call_to_return`].
    CallToReturn { call: &'a S, site: &'a S },
    /// That of [`Analysis::summary`].
    Summary { call: &'a S, callee: &'a M },
}

impl<S, M> Clone for Edge<'_, S, M> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S, M> Copy for Edge<'_, S, M> {}

/// An IDE problem: an [`Analysis`] whose facts have values. `examples/constants.rs` is one.
///
/// [`Laws::kleene_algebra`](cflreach_semiring::Laws::kleene_algebra) and
/// [`Laws::value`](cflreach_semiring::Laws::value) test what the two types must obey.
pub trait Ide<P: Program>: Analysis<P> {
    /// A function from values to values. `f * g` is `f` and then `g`, `f + g` is their join, and 1 is the identity.
    /// Sums must stop growing, and the type should say so with [`ITERABLE`](cflreach_semiring::Algebra::ITERABLE).
    type EdgeFunction: KleeneAlgebra + 'static;
    /// What a fact has at a statement.
    type Value: Value<Self::EdgeFunction>;

    /// What becomes of the value of `from` as it gives `to` on `edge`. `None` is the zero fact, which keeps its own.
    /// It may be asked more than once.
    fn edge_function(
        &self,
        edge: Edge<'_, P::Statement, P::Function>,
        from: Option<&Self::Fact>,
        to: &Self::Fact,
    ) -> Result<Self::EdgeFunction, Self::Error>;
}

/// The value `V` of each fact at each statement: the join over all valid paths.
#[derive(Debug)]
pub struct Values<S, M, F, V> {
    facts: Solution<S, M, F>,
    nodes: Nodes,
    /// By the number of a node.
    values: Vec<V>,
}

/// The [`Values`] of the analysis `A` of the program `P`.
pub type ValuesOf<A, P> = Values<
    <P as Program>::Statement,
    <P as Program>::Function,
    <A as Analysis<P>>::Fact,
    <A as Ide<P>>::Value,
>;

/// Each node comes with whether it may return unbalanced, which it may only while no call is pending.
type Nodes = IndexSet<(Node, bool), FxBuildHasher>;

impl<S: Clone + Eq + Hash, M: Eq + Hash, F: Eq + Hash, V> Values<S, M, F, V> {
    /// The facts without their values, with summaries and traces.
    pub fn facts(&self) -> &Solution<S, M, F> {
        &self.facts
    }

    /// The value of `fact` at `statement`, if it holds there.
    pub fn value(&self, statement: &S, fact: &F) -> Option<&V> {
        self.of(self.facts.node(statement, Some(fact))?.1)
    }

    /// Each fact that holds at `statement`, with its value.
    pub fn values_at<'a>(
        &'a self,
        statement: &S,
    ) -> impl Iterator<Item = (&'a F, &'a V)> + use<'a, S, M, F, V> {
        self.facts.id(statement).into_iter().flat_map(move |id| {
            self.facts
                .facts_of(id)
                .filter_map(move |(number, fact)| fact.zip(self.of((id, number))))
        })
    }

    fn of(&self, node: Node) -> Option<&V> {
        let number = [false, true].into_iter().find_map(|it| self.nodes.get_index_of(&(node, it)));
        Some(&self.values[number?])
    }
}

impl Solver {
    /// The values of an IDE problem. A seed is a statement, a fact or `None` for the zero fact, and its value.
    ///
    /// Beside [`solve`](Self::solve), it takes an operation on edge functions for each path edge and each time that
    /// one changes, and memory for each path edge.
    ///
    /// # Errors
    /// A callback failed, the edge functions do not settle, or the budget ran out.
    pub fn solve_ide<P: Program, A: Ide<P>>(
        &self,
        program: &P,
        analysis: &A,
        seeds: impl IntoIterator<Item = (P::Statement, Option<A::Fact>, A::Value)>,
    ) -> Result<ValuesOf<A, P>, Error<A::Error>> {
        let (seeds, initial): (Vec<_>, Vec<_>) =
            seeds.into_iter().map(|(statement, fact, value)| ((statement, fact), value)).unzip();
        let (facts, seeds) = self.tabulate(program, analysis, seeds)?;
        let budget = self.budget.clone().with_memory_in_use(facts.tables.heap_bytes());
        let mut graph = Exploded::<P, A> { analysis, facts: &facts, nodes: Nodes::default() };
        let may_return = !facts.tables.unbalanced.is_empty();
        let roots = Vec::from_iter(seeds.iter().map(|&(_, node)| graph.number(node, may_return)));

        let solver = summarize::Solver::new().with_budget(budget.clone());
        let plain =
            solver.summarize_weighted(&mut graph, &roots, Context::Any).map_err(|it| it.0)?;
        let initial = roots.iter().map(|&root| plain.vertex(root).expect("a root")).zip(initial);
        let solver = paths::Solver::new().with_budget(budget.with_memory_in_use(graph.bytes()));
        let found = solver.solve(plain.graph(), initial).map_err(|it| unsettled(it.exhausted()))?;

        let nodes = graph.nodes;
        let mut values = vec![A::Value::unreached(); nodes.len()];
        for (&number, value) in plain.nodes().iter().zip(found) {
            let (node, may_return) = nodes[number as usize];
            let twin = may_return.then(|| nodes.get_index_of(&(node, false))).flatten();
            let joined = &mut values[twin.unwrap_or(number as usize)];
            *joined = joined.join(&value);
        }
        Ok(Values { facts, nodes, values })
    }
}

/// Either solver fails only so, unless it is for its budget.
fn unsettled<E>(exhausted: Option<summarize::Exhausted>) -> Error<E> {
    exhausted.map_or(Error::Unsettled, Error::Exhausted)
}

/// Keeps the conversion from the other crate's error out of the public one.
struct Stop<E>(Error<E>);

impl<E> From<summarize::Error> for Stop<E> {
    fn from(error: summarize::Error) -> Self {
        Self(unsettled(error.exhausted()))
    }
}

/// The graph of the facts at the statements. A call's bracket is its link, and it resumes with 1 if its node may
/// return unbalanced.
struct Exploded<'a, P: Program, A: Ide<P>> {
    analysis: &'a A,
    facts: &'a SolutionOf<A, P>,
    nodes: Nodes,
}

impl<P: Program, A: Ide<P>> Exploded<'_, P, A> {
    fn number(&mut self, node: Node, may_return: bool) -> u32 {
        self.nodes.insert_full((node, may_return)).0 as u32
    }

    /// Calls `visit` with each node at `target` that `transfer` gives from a node, and with the edge function.
    fn follow(
        &mut self,
        (edge, transfer): (Edge<'_, P::Statement, P::Function>, TransferId),
        (statement, fact): Node,
        (target, may_return): (StatementId, bool),
        mut visit: impl FnMut(u32, A::EdgeFunction),
    ) -> Result<(), Stop<A::Error>> {
        let facts = self.facts;
        let name = |at: StatementId, fact: FactId| facts.names.fact(facts.held[at].0, fact);
        for next in facts.tables.transfers[transfer].targets(fact) {
            let function = match name(target, next) {
                Some(to) => self.analysis.edge_function(edge, name(statement, fact), to),
                None => Ok(One::one()),
            };
            let function = function.map_err(|error| Stop(Error::Callback(error)))?;
            visit(self.number((target, next), may_return), function);
        }
        Ok(())
    }

    fn follow_return(
        &mut self,
        (link, may_return): (LinkId, bool),
        node: Node,
        mut visit: impl FnMut(u32, A::EdgeFunction),
    ) -> Result<(), Stop<A::Error>> {
        let Solution { tables, names, .. } = self.facts;
        let crate::graph::Link { call, callee, .. } = tables.graph.links[link];
        for edge in tables.graph.sites(link).iter() {
            let target = tables.graph.targets[edge];
            let [call, exit, site] = [call, node.0, target].map(|id| &names.statements[id]);
            let returning = Edge::Return { call, callee: names.function(callee), exit, site };
            let transfer = tables.returns[&(link, node.0, edge)];
            self.follow((returning, transfer), node, (target, may_return), &mut visit)?;
        }
        Ok(())
    }
}

impl<P: Program, A: Ide<P>> WeightedGraph for Exploded<'_, P, A> {
    type Weight = A::EdgeFunction;
    type Error = Stop<A::Error>;

    fn steps(
        &mut self,
        number: u32,
        steps: &mut Vec<(Step, Self::Weight)>,
    ) -> Result<(), Self::Error> {
        let (Solution { tables, names, held, .. }, (node, may_return)) =
            (self.facts, self.nodes[number as usize]);
        let (own, statement) = (tables.graph.statements[node.0], &names.statements[node.0]);
        let mut local = |to, function| steps.push((Step::Local(to), function));
        for id in own.edges.iter() {
            let target = tables.graph.targets[id];
            let edge = match (own.links.len(), &names.statements[target]) {
                (0, next) => Edge::Normal { statement, next },
                (_, site) => Edge::CallToReturn { call: statement, site },
            };
            let transfer = tables.along.get(id).expect("a fact has come here");
            self.follow((edge, transfer), node, (target, may_return), &mut local)?;
        }
        if own.is_exit && may_return {
            for &link in tables.unbalanced.get(&held[node.0].0).into_iter().flatten() {
                self.follow_return((link, true), node, &mut local)?;
            }
        }
        for link in own.links.iter() {
            let function = tables.graph.links[link].callee;
            let (call, callee) = (statement, names.function(function));
            match tables.crossing(link).expect("a fact has come here") {
                Crossing::Summary(transfer) => own.edges.iter().try_for_each(|site| {
                    let target = (tables.graph.targets[site], may_return);
                    let local = |to, function| steps.push((Step::Local(to), function));
                    self.follow((Edge::Summary { call, callee }, transfer), node, target, local)
                }),
                Crossing::Enters(transfer) => {
                    // A callee is read only if some fact enters it.
                    let body = tables.graph.bodies[function].iter();
                    body.flat_map(|body| &body.entries).try_for_each(|&entry| {
                        let step = |to| Step::Call(Call::new(to, link.to_u32(), may_return.into()));
                        let enter = |to, function| steps.push((step(to), function));
                        self.follow(
                            (Edge::Call { call, callee }, transfer),
                            node,
                            (entry, false),
                            enter,
                        )
                    })
                }
            }?;
        }
        Ok(())
    }

    fn is_exit(&self, number: u32) -> bool {
        let ((statement, _), _) = self.nodes[number as usize];
        self.facts.tables.graph.statements[statement].is_exit
    }

    fn returns(
        &mut self,
        call: Call,
        exit: u32,
        ends: &mut Vec<(u32, Self::Weight)>,
    ) -> Result<(), Self::Error> {
        let link = (LinkId::from_u32(call.bracket), call.resume == 1);
        self.follow_return(link, self.nodes[exit as usize].0, |to, function| {
            ends.push((to, function))
        })
    }

    fn bytes(&self) -> usize {
        40 * self.nodes.len()
    }
}
