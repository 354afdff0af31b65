//! From a graph with calls to a plain graph with the same sums.

use cflreach_fastset::Budget;
use cflreach_paths::Graph;
use cflreach_paths::semiring::{Algebra, One, Zero};

use super::equations;
use super::frames::{AllWays, Best, Frames, Method, Stop, WeightedGraph};
use crate::chart::{Chart, Cost, ItemId};
use crate::nested::Step;
use crate::{Context, Error};

const UNMET: u32 = u32::MAX;

/// A plain graph whose paths have the same sums as those of a [`WeightedGraph`], which has an example.
///
/// Its vertices are the nodes that the roots reach outside of the calls that return.
#[derive(Clone, Debug)]
pub struct WeightedSummaries<A> {
    graph: Graph<A>,
    numbers: Numbers,
}

impl<A> WeightedSummaries<A> {
    /// The graph. A call has an edge for each exit and each return from there.
    pub fn graph(&self) -> &Graph<A> {
        &self.graph
    }

    /// The node that each vertex stands for.
    pub fn nodes(&self) -> &[u32] {
        &self.numbers.nodes
    }

    /// The vertex of `node`, if it has one. Every root has.
    pub fn vertex(&self, node: u32) -> Option<u32> {
        self.numbers.vertices.get(node as usize).copied().filter(|&vertex| vertex != UNMET)
    }
}

/// Vertices for nodes, in the order in which they are met.
#[derive(Clone, Debug, Default)]
struct Numbers {
    nodes: Vec<u32>,
    vertices: Vec<u32>,
}

impl Numbers {
    #[inline]
    fn vertex(&mut self, node: u32) -> u32 {
        if node as usize >= self.vertices.len() {
            self.vertices.resize(node as usize + 1, UNMET);
        }
        let vertex = &mut self.vertices[node as usize];
        if *vertex == UNMET {
            *vertex = self.nodes.len() as u32;
            self.nodes.push(node);
        }
        *vertex
    }
}

/// The plain graph, while the sums through callees are still missing.
struct Outline<A> {
    numbers: Numbers,
    graph: Graph<A>,
    /// For an edge that so far has the weight of its call: its place, its callee's exit, and its return.
    calls: Vec<(usize, ItemId, A)>,
}

impl<A: Algebra> Outline<A> {
    fn bytes(&self) -> usize {
        let Self { numbers, graph, calls } = self;
        let of_graph = graph.edge_count() * (4 + size_of::<A>()) + 8 * numbers.nodes.len();
        of_graph + size_of_val(&**calls) + size_of_val(&*numbers.vertices)
    }

    fn finish<'a>(mut self, sum: impl Fn(ItemId) -> &'a A) -> WeightedSummaries<A>
    where
        A: 'a,
    {
        for (place, exit, returning) in self.calls {
            let weight = &mut self.graph.labels_mut()[place];
            *weight = weight.times(sum(exit)).times(&returning);
        }
        WeightedSummaries { graph: self.graph, numbers: self.numbers }
    }
}

pub(super) fn summarize<G: WeightedGraph + ?Sized>(
    graph: &mut G,
    roots: &[u32],
    context: Context,
    budget: &Budget,
) -> Result<WeightedSummaries<G::Weight>, G::Error> {
    if G::Weight::one().rank().is_some() {
        let mut chart = Chart::new(Frames::<G, Best>::new(graph), budget, "summing calls");
        match outline(&mut chart, roots, context) {
            Ok(outline) => return Ok(outline.finish(|exit| &chart.items()[exit].cost.0)),
            Err(Stop::Failed(error)) => return Err(error),
            Err(Stop::Improving) => {}
        }
    }
    let mut chart = Chart::new(Frames::<G, AllWays<_>>::new(graph), budget, "finding equations");
    let outline = outline(&mut chart, roots, context).map_err(|stop| match stop {
        Stop::Failed(error) => error,
        Stop::Improving => unreachable!("equations take any weight"),
    })?;
    let budget = budget.clone().with_memory_in_use(chart.bytes());
    let (ways, items) = (std::mem::take(&mut chart.space.method.0), chart.items());
    let wanted = outline.calls.iter().map(|call| call.1);
    let sums = equations::solve(items.len(), &ways, wanted, &budget).map_err(|(item, cause)| {
        Error::unsettled_between(chart.entry(items[item].frame), items[item].node, cause)
    })?;
    Ok(outline.finish(|exit| &sums[exit]))
}

/// Walks what `roots` reach, and has `chart` explore each callee when it is met.
fn outline<G: WeightedGraph + ?Sized, M: Method<G::Weight>>(
    chart: &mut Chart<Frames<'_, G, M>>,
    roots: &[u32],
    context: Context,
) -> Result<Outline<G::Weight>, Stop<G::Error>> {
    let mut found = Outline {
        numbers: Numbers::default(),
        graph: Graph::with_capacity(0, 0),
        calls: Vec::new(),
    };
    roots.iter().for_each(|&root| _ = found.numbers.vertex(root));
    let (mut steps, mut ends) = (Vec::new(), Vec::new());
    while let Some(&node) = found.numbers.nodes.get(found.graph.vertex_count()) {
        chart.space.graph.steps(node, &mut steps).map_err(Stop::Failed)?;
        for (step, weight) in steps.drain(..).filter(|(_, weight)| !weight.is_zero()) {
            let call = match step {
                Step::Local(to) => {
                    found.graph.push_edge(found.numbers.vertex(to), weight);
                    continue;
                }
                Step::Call(call) => call,
            };
            let callee = chart.open(call.entry, Cost::nothing()).expect("all nodes are followed");
            while chart.follow_next()?.is_some() {}
            for place in 0..chart.exits(callee).len() {
                let exit = chart.exits(callee)[place];
                let node = chart.items()[exit].node;
                chart.space.graph.returns(call, node, &mut ends).map_err(Stop::Failed)?;
                for (to, returning) in ends.drain(..).filter(|(_, weight)| !weight.is_zero()) {
                    found.calls.push((found.graph.edge_count(), exit, returning));
                    found.graph.push_edge(found.numbers.vertex(to), weight.clone());
                }
            }
            chart.count_work(chart.exits(callee).len());
            if context == Context::Any {
                found.graph.push_edge(found.numbers.vertex(call.entry), weight);
            }
        }
        chart.space.other_bytes = found.bytes();
        chart.check_budget()?;
        found.graph.finish_vertex();
    }
    Ok(found)
}
