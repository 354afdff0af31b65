//! Recursive state machines, and the questions asked of them.

mod builder;
mod least_run;
mod run;
mod summaries;

use std::borrow::Cow;
use std::cmp::Ordering;

pub use builder::RsmBuilder;
pub(crate) use least_run::least_run;
pub use run::{Move, Run, Step, Steps};
pub use summaries::Summaries;

use crate::{CallBox, Component};
use cflreach_support::NameTable;
use cflreach_tc::Groups;

/// A recursive state machine (RSM): finite-state components that call each other through boxes.
///
/// Its vertices are the components' nodes and the boxes' ports. An edge joins two vertices of
/// one component. From a call port the machine pushes the box and goes to an entry of the
/// component called; from an exit it pops a box and goes to that box's return port.
/// [`RsmBuilder`] has an example. Methods panic if given an id that the machine does not have.
#[derive(Clone, Debug)]
pub struct Rsm {
    kinds: Vec<VertexKind>,
    component_of: Vec<Component>,
    pub(crate) edges: Groups<u32>,
    /// In step with `edges`.
    weights: Option<Groups<u64>>,
    boxes: Vec<BoxEnds>,
    /// For each box, its (exit, return port) pairs in order.
    pub(crate) returns: Groups<(u32, u32)>,
    /// For each component, its vertices in order.
    members: Groups<u32>,
    node_names: NameTable,
    component_names: NameTable,
    box_names: NameTable,
}

#[derive(Clone, Copy, Debug)]
struct BoxEnds {
    caller: Component,
    callee: Component,
}

/// What a vertex of an [`Rsm`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum VertexKind {
    /// A state of a component.
    Node {
        /// Whether calls may start here.
        entry: bool,
        /// Whether calls may end here.
        exit: bool,
    },
    /// The port through which a box calls an entry.
    Call {
        /// The box.
        call_box: CallBox,
        /// The entry, in the component called.
        entry: u32,
    },
    /// The port through which a box returns from an exit.
    Return {
        /// The box.
        call_box: CallBox,
        /// The exit, in the component called.
        exit: u32,
    },
}

/// Which runs count. Each starts with an empty stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Context {
    /// Those that end with an empty stack: every call has returned.
    Same,
    /// Those that end with any stack: calls may be pending.
    Any,
}

impl Rsm {
    /// The number of nodes and ports.
    pub fn vertex_count(&self) -> usize {
        self.kinds.len()
    }

    /// The number of edges, each as often as it was added.
    pub fn edge_count(&self) -> usize {
        self.edges.item_count()
    }

    /// Every node and port.
    pub fn vertices(&self) -> std::ops::Range<u32> {
        0..self.kinds.len() as u32
    }

    /// Every component.
    pub fn components(&self) -> impl ExactSizeIterator<Item = Component> + Clone + use<> {
        self.component_names.numbers().map(Component)
    }

    /// Every box.
    pub fn boxes(&self) -> impl ExactSizeIterator<Item = CallBox> + Clone + use<> {
        self.box_names.numbers().map(CallBox)
    }

    /// What `vertex` is.
    #[inline]
    pub fn kind(&self, vertex: u32) -> VertexKind {
        self.kinds[vertex as usize]
    }

    /// Whether `vertex` is an entry node.
    #[inline]
    pub fn is_entry(&self, vertex: u32) -> bool {
        matches!(self.kind(vertex), VertexKind::Node { entry: true, .. })
    }

    /// Whether `vertex` is an exit node.
    #[inline]
    pub fn is_exit(&self, vertex: u32) -> bool {
        matches!(self.kind(vertex), VertexKind::Node { exit: true, .. })
    }

    /// The component that holds `vertex`. A port is in the component that holds its box.
    pub fn component_of(&self, vertex: u32) -> Component {
        self.component_of[vertex as usize]
    }

    /// The nodes and ports of `component`, ascending.
    pub fn members(&self, component: Component) -> &[u32] {
        &self.members[component.0]
    }

    /// The target and weight of each edge from `vertex`.
    pub fn edges_from(&self, vertex: u32) -> impl Iterator<Item = (u32, u64)> + '_ {
        let weights = self.weights.as_ref().map_or(&[][..], |weights| &weights[vertex]);
        let weights = weights.iter().copied().chain(std::iter::repeat(0));
        self.edges[vertex].iter().copied().zip(weights)
    }

    /// The component that holds `call_box`.
    pub fn caller(&self, call_box: CallBox) -> Component {
        self.boxes[call_box.index()].caller
    }

    /// The component that `call_box` calls.
    pub fn callee(&self, call_box: CallBox) -> Component {
        self.boxes[call_box.index()].callee
    }

    /// The port through which `call_box` returns from `exit`, if it has one.
    pub fn return_port(&self, call_box: CallBox, exit: u32) -> Option<u32> {
        self.return_ports(call_box, &[exit]).next()
    }

    /// A node's name, or `BOX:NODE` for a port.
    pub fn vertex_name(&self, vertex: u32) -> Cow<'_, str> {
        match self.kind(vertex) {
            VertexKind::Node { .. } => self.node_names.name(vertex).into(),
            VertexKind::Call { call_box, entry: node }
            | VertexKind::Return { call_box, exit: node } => {
                format!("{}:{}", self.box_name(call_box), self.node_names.name(node)).into()
            }
        }
    }

    /// The name of `component`.
    pub fn component_name(&self, component: Component) -> &str {
        self.component_names.name(component.0)
    }

    /// The name of `call_box`.
    pub fn box_name(&self, call_box: CallBox) -> &str {
        self.box_names.name(call_box.0)
    }

    /// The box and entry of `vertex`, if it is a call port.
    #[inline]
    pub(crate) fn call_at(&self, vertex: u32) -> Option<(CallBox, u32)> {
        match self.kind(vertex) {
            VertexKind::Call { call_box, entry } => Some((call_box, entry)),
            _ => None,
        }
    }

    /// The ports of `call_box` for `exits`, which ascend. Each list skips ahead in the other,
    /// so the shorter one bounds the cost.
    pub(crate) fn return_ports<'a>(
        &'a self,
        call_box: CallBox,
        mut exits: &'a [u32],
    ) -> impl Iterator<Item = u32> + 'a {
        let mut returns = &self.returns[call_box.0];
        std::iter::from_fn(move || {
            loop {
                let (&wanted, &(offered, port)) = (exits.first()?, returns.first()?);
                match wanted.cmp(&offered) {
                    Ordering::Less => exits = &exits[exits.partition_point(|&e| e < offered)..],
                    Ordering::Greater => {
                        returns = &returns[returns.partition_point(|r| r.0 < wanted)..];
                    }
                    Ordering::Equal => {
                        (exits, returns) = (&exits[1..], &returns[1..]);
                        return Some(port);
                    }
                }
            }
        })
    }
}
