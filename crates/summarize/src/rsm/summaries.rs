//! A machine with its summaries: from here on, every question is one about a plain graph.

use std::borrow::Cow;
use std::sync::OnceLock;

use cflreach_fastset::internal::Meter;
use cflreach_fastset::{Budget, Exhausted};
use cflreach_tc::{Closure, ClosureBuilder};

use super::{Context, Rsm};
use crate::{Choice, Component, Error};
use cflreach_tc::Groups;

/// Which exits each entry of an [`Rsm`] reaches, and the answers that follow from that.
/// [`Solver::summarize`](crate::Solver::summarize) makes it.
///
/// The *summary graph* has the machine's edges, and an edge from a call port to each return port
/// that the call can come back through. Costs below count its n vertices and m edges.
/// Methods panic if given an id that the machine does not have.
#[derive(Clone, Debug)]
pub struct Summaries<'a> {
    rsm: Cow<'a, Rsm>,
    choice: Choice,
    /// For each entry, its exits in order.
    exits: Groups<u32>,
    /// For each call port, its return ports.
    summary_edges: Groups<u32>,
    /// The summary graph backwards, and for each entry its call ports.
    backwards: OnceLock<[Groups<u32>; 2]>,
    pub(crate) budget: Budget,
}

impl<'a> Summaries<'a> {
    pub(crate) fn new(
        rsm: Cow<'a, Rsm>,
        exits: Groups<u32>,
        choice: Choice,
        budget: Budget,
    ) -> Result<Self, Exhausted> {
        let (mut summary_edges, mut meter) =
            (Groups::new(), Meter::new(&budget, "listing summaries"));
        for vertex in rsm.vertices() {
            match rsm.call_at(vertex) {
                Some((call_box, entry)) => {
                    summary_edges.push(rsm.return_ports(call_box, &exits[entry]));
                }
                None => summary_edges.push([]),
            }
            let steps = 1 + summary_edges[vertex].len() as u64;
            meter.spend(steps, || exits.heap_bytes() + summary_edges.heap_bytes())?;
        }
        Ok(Self { rsm, choice, exits, summary_edges, backwards: OnceLock::new(), budget })
    }

    /// The machine.
    pub fn rsm(&self) -> &Rsm {
        &self.rsm
    }

    /// The algorithm that found the summaries, and why it was used.
    pub fn choice(&self) -> &Choice {
        &self.choice
    }

    /// The exits that `entry` reaches in the same context, ascending. Empty for other vertices.
    pub fn exits_from(&self, entry: u32) -> &[u32] {
        &self.exits[entry]
    }

    /// The summary of `component`: each (entry, exit) that a same-context run joins, in order.
    pub fn of_component(&self, component: Component) -> impl Iterator<Item = (u32, u32)> + '_ {
        let pairs = |&entry: &u32| self.exits[entry].iter().map(move |&exit| (entry, exit));
        self.rsm.members(component).iter().flat_map(pairs)
    }

    /// The vertices that `source` reaches, itself included, ascending. O(n + m).
    pub fn reachable_from(&self, source: u32, context: Context) -> Vec<u32> {
        self.search(source, |vertex| self.successors(vertex, context))
    }

    /// The vertices that reach `sink`, itself included, ascending. O(n + m).
    pub fn reaching(&self, sink: u32, context: Context) -> Vec<u32> {
        self.search(sink, |vertex| {
            let callers = if context == Context::Any { self.call_ports(vertex) } else { &[] };
            self.predecessors(vertex).iter().chain(callers).copied()
        })
    }

    /// Reachability between all pairs, as the closure of the summary graph. O(min(m, n² / log n) · n / 64) at worst.
    ///
    /// # Errors
    /// The solver's budget ran out.
    pub fn all_pairs(&self, context: Context) -> Result<Closure, Error> {
        let builder = ClosureBuilder::new().with_budget(self.budget.clone());
        let successors = |vertex| self.successors(vertex, context);
        builder.of_successors(self.rsm.vertex_count(), successors).map_err(|error| {
            error.exhausted().map_or_else(|| Error::invalid(error.to_string()), Error::from)
        })
    }

    /// The successors of `vertex` in the summary graph and, if calls may be pending, the entry that it
    /// calls. A vertex reaches what these edges lead to.
    pub fn successors(&self, vertex: u32, context: Context) -> impl Iterator<Item = u32> {
        let (targets, entered) = match self.rsm.call_at(vertex) {
            Some((_, entry)) => {
                (&self.summary_edges[vertex], (context == Context::Any).then_some(entry))
            }
            None => (&self.rsm.edges[vertex], None),
        };
        targets.iter().copied().chain(entered)
    }

    /// Predecessors in the summary graph.
    pub(crate) fn predecessors(&self, vertex: u32) -> &[u32] {
        &self.backwards()[0][vertex]
    }

    /// The ports that call `entry`.
    pub(crate) fn call_ports(&self, entry: u32) -> &[u32] {
        &self.backwards()[1][entry]
    }

    fn backwards(&self) -> &[Groups<u32>; 2] {
        self.backwards.get_or_init(|| {
            let rsm = self.rsm();
            let edges = rsm.edges.pairs().chain(self.summary_edges.pairs());
            let calls = rsm.vertices().filter_map(|port| Some((rsm.call_at(port)?.1, port)));
            [
                Groups::from_pairs(rsm.vertex_count(), edges.map(|(from, to)| (to, from))),
                Groups::from_pairs(rsm.vertex_count(), calls),
            ]
        })
    }

    fn search<I: Iterator<Item = u32>>(&self, start: u32, next: impl Fn(u32) -> I) -> Vec<u32> {
        let seen = crate::search::reached(self.rsm.vertex_count(), [start], next);
        self.rsm.vertices().filter(|&vertex| seen[vertex as usize]).collect()
    }
}
