//! All slots that the roots reach, by edges or by entering calls, as a graph of strong components.

use std::ops::Range;

use cflreach_fastset::Exhausted;
use cflreach_fastset::internal::Meter;
use cflreach_support::{Id, IdMap, IdVec, id_type};
use cflreach_tc::{ComponentSearch, Groups, Visitor};

use crate::nested::NestedGraph;
use crate::nested::graph::{NodeCall, NodeStep};
use crate::nested::ids::{Column, Node, Occupant, Slot, Slots};
use crate::nested::summaries::Summaries;

id_type! {
    /// A strong component of the slots. Edges lead to smaller ones.
    pub(super) struct Component;
}

/// Where a component stands outside all calls.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Standing {
    pub(super) is_reached: bool,
    pub(super) reaches_output: bool,
}

/// A call, and the hub that the caller's edge leads to.
#[derive(Clone, Copy, Debug)]
pub(super) struct CallEdge {
    pub(super) caller: Node,
    pub(super) call: NodeCall,
    pub(super) hub: Slot,
}

pub(super) struct Condensed {
    slots: Slots,
    component_of: IdMap<Slot, Component>,
    standing: IdVec<Component, Standing>,
    successors: Groups<Component>,
    /// Each node, with its part of `ends`, which has a slot for each of its steps.
    nodes: Vec<(Node, Range<usize>)>,
    ends: Vec<Slot>,
    calls: Vec<CallEdge>,
    outputs: Vec<u32>,
}

impl Condensed {
    pub(super) fn new<G: NestedGraph>(
        summaries: &mut Summaries<G>,
        roots: impl Iterator<Item = Node>,
    ) -> Result<Self, Exhausted> {
        let (slots, node_count) =
            (summaries.explored().slots(), summaries.explored().graph().0.node_count());
        let roots = summaries.settle_roots(roots.map(|root| ((), root)))?;
        let graph = Self {
            slots,
            component_of: IdMap::with_room(node_count),
            standing: IdVec::default(),
            successors: Groups::new(),
            nodes: Vec::new(),
            ends: Vec::new(),
            calls: Vec::new(),
            outputs: Vec::new(),
        };
        let meter = Meter::new(summaries.budget(), "slicing");
        let mut builder = Builder { graph, summaries, meter, is_outside: true };
        let mut search = ComponentSearch::new(node_count);
        roots.iter().try_for_each(|(_, root)| search.run(root.to_u32(), &mut builder))?;
        builder.is_outside = false;
        let mut entered = 0;
        while let Some(edge) = builder.graph.calls.get(entered) {
            search.run(slots.of_node(edge.call.entry).to_u32(), &mut builder)?;
            entered += 1;
        }
        Ok(builder.graph)
    }

    pub(super) fn len(&self) -> usize {
        self.standing.len()
    }

    #[inline]
    pub(super) fn of_slot(&self, slot: Slot) -> Component {
        self.component_of.get(slot).expect("the search has met all that it leads to")
    }

    #[inline]
    pub(super) fn of_node(&self, node: Node) -> Component {
        self.of_slot(self.slots.of_node(node))
    }

    #[inline]
    pub(super) fn standing(&self, component: Component) -> Standing {
        self.standing[component]
    }

    #[inline]
    pub(super) fn successors(&self, component: Component) -> &[Component] {
        &self.successors[component.to_u32()]
    }

    /// Each node, with its component and the one that each of its steps leads to.
    pub(super) fn nodes(
        &self,
    ) -> impl Iterator<Item = (Node, Component, impl Iterator<Item = Component>)> {
        self.nodes.iter().map(|(node, ends)| {
            (
                *node,
                self.of_node(*node),
                self.ends[ends.clone()].iter().map(|&end| self.of_slot(end)),
            )
        })
    }

    pub(super) fn calls(&self) -> &[CallEdge] {
        &self.calls
    }

    /// The columns of the exits in each component.
    pub(super) fn columns<G: NestedGraph>(&self, summaries: &Summaries<G>) -> Groups<Column> {
        let column = |(node, _): &(Node, _)| {
            Some((self.of_node(*node).to_u32(), summaries.explored().column_at(*node)?))
        };
        let columns: Vec<_> = self.nodes.iter().filter_map(column).collect();
        Groups::from_pairs(self.len(), columns.iter().copied())
    }

    pub(super) fn into_outputs(self) -> Vec<u32> {
        self.outputs
    }

    pub(super) fn heap_bytes(&self) -> usize {
        2 * self.component_of.heap_bytes()
            + self.standing.heap_bytes()
            + self.successors.heap_bytes()
            + size_of_val(&*self.nodes)
            + size_of_val(&*self.ends)
            + size_of_val(&*self.calls)
    }
}

struct Builder<'a, G> {
    graph: Condensed,
    summaries: &'a mut Summaries<G>,
    meter: Meter,
    /// Whether the search began at a root.
    is_outside: bool,
}

impl<G: NestedGraph> Visitor for Builder<'_, G> {
    type Error = Exhausted;

    const KNOWS_ALL_EDGES: bool = true;

    #[inline]
    fn successors(&mut self, slot: u32, edges: &mut Vec<u32>) -> Result<(), Exhausted> {
        let (slot, graph, explored) =
            (Slot::from_u32(slot), &mut self.graph, self.summaries.explored_mut());
        match graph.slots.occupant(slot) {
            Occupant::Hub(_) => explored.for_each_successor(slot, |next| edges.push(next.to_u32())),
            Occupant::Node(caller) => {
                let start = graph.ends.len();
                explored.for_each_step(caller, |step, next| {
                    edges.push(next.to_u32());
                    graph.ends.push(next);
                    if let NodeStep::Call(call) = step {
                        graph.calls.push(CallEdge { caller, call, hub: next });
                    }
                });
                graph.nodes.push((caller, start..graph.ends.len()));
            }
        }
        self.meter.spend(1, || self.summaries.heap_bytes() + self.graph.heap_bytes())?;
        self.summaries.settle()
    }

    #[inline]
    fn component(&mut self, members: &[u32], leaving: &mut [u32]) -> Result<(), Exhausted> {
        let graph = &mut self.graph;
        let mut standing = Standing { is_reached: self.is_outside, reaches_output: false };
        let component = graph.standing.push(standing);
        for member in members.iter().map(|&member| Slot::from_u32(member)) {
            graph.component_of.insert(member, component);
            if let Occupant::Node(node) = graph.slots.occupant(member)
                && let Some(output) =
                    self.summaries.explored().graph().output(node).filter(|_| self.is_outside)
            {
                standing.reaches_output = true;
                graph.outputs.push(output);
            }
        }
        for end in leaving.iter_mut() {
            let successor = graph.of_slot(Slot::from_u32(*end));
            standing.reaches_output |= graph.standing[successor].reaches_output;
            *end = successor.to_u32();
        }
        graph.standing[component] = standing;
        graph.successors.push(leaving.chunk_by(u32::eq).map(|same| Component::from_u32(same[0])));
        Ok(())
    }
}
