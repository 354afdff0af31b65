//! Building a recursive state machine, and checking it.

use std::fmt::Display;

use rustc_hash::FxHashMap;

use super::{BoxEnds, Rsm, VertexKind};
use crate::{CallBox, Component, Error};
use cflreach_support::NameTable;
use cflreach_tc::Groups;

/// Collects the parts of an [`Rsm`] in any order. [`build`](Self::build) checks them.
///
/// Names serve messages and traces only, and need not differ. A node may be both an entry and an
/// exit, and edges may enter entries and leave exits, as they do in real programs.
///
/// ```
/// use cflreach_summarize::RsmBuilder;
///
/// // fn f() { if … { f() } }
/// let mut builder = RsmBuilder::new();
/// let f = builder.component("f");
/// let (start, end) = (builder.entry(f, "start"), builder.exit(f, "end"));
/// let again = builder.call_box(f, f, "again");
/// let (call, back) = (builder.call_port(again, start), builder.return_port(again, end));
/// builder.edge(start, end).edge(start, call).edge(back, end);
/// assert_eq!(builder.build()?.vertex_count(), 4);
/// # Ok::<(), cflreach_summarize::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct RsmBuilder {
    kinds: Vec<VertexKind>,
    component_of: Vec<Component>,
    ports: FxHashMap<VertexKind, u32>,
    edges: Vec<(u32, u32)>,
    /// In step with `edges`, without its trailing zeros.
    weights: Vec<u64>,
    boxes: Vec<BoxEnds>,
    node_names: NameTable,
    component_names: NameTable,
    box_names: NameTable,
}

impl RsmBuilder {
    /// A builder with nothing in it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a component.
    pub fn component(&mut self, name: impl Display) -> Component {
        Component(self.component_names.push_displayed(name))
    }

    /// Adds a node that is neither an entry nor an exit.
    pub fn node(&mut self, component: Component, name: impl Display) -> u32 {
        self.vertex(component, name, VertexKind::Node { entry: false, exit: false })
    }

    /// Adds an entry node.
    pub fn entry(&mut self, component: Component, name: impl Display) -> u32 {
        self.vertex(component, name, VertexKind::Node { entry: true, exit: false })
    }

    /// Adds an exit node.
    pub fn exit(&mut self, component: Component, name: impl Display) -> u32 {
        self.vertex(component, name, VertexKind::Node { entry: false, exit: true })
    }

    /// Makes `node` an entry too.
    ///
    /// # Panics
    /// If `node` is not a node of this builder.
    pub fn mark_entry(&mut self, node: u32) -> &mut Self {
        *self.roles(node).0 = true;
        self
    }

    /// Makes `node` an exit too.
    ///
    /// # Panics
    /// If `node` is not a node of this builder.
    pub fn mark_exit(&mut self, node: u32) -> &mut Self {
        *self.roles(node).1 = true;
        self
    }

    /// Adds a box to `caller` that calls `callee`. It has only the ports that are asked for.
    pub fn call_box(
        &mut self,
        caller: Component,
        callee: Component,
        name: impl Display,
    ) -> CallBox {
        self.boxes.push(BoxEnds { caller, callee });
        CallBox(self.box_names.push_displayed(name))
    }

    /// The port through which `call_box` calls `entry`, added if it is new.
    pub fn call_port(&mut self, call_box: CallBox, entry: u32) -> u32 {
        self.port(call_box, VertexKind::Call { call_box, entry })
    }

    /// The port through which `call_box` returns from `exit`, added if it is new.
    pub fn return_port(&mut self, call_box: CallBox, exit: u32) -> u32 {
        self.port(call_box, VertexKind::Return { call_box, exit })
    }

    /// Adds an edge of weight 0, from a node or return port to a node or call port.
    pub fn edge(&mut self, from: u32, to: u32) -> &mut Self {
        self.edges.push((from, to));
        self
    }

    /// Adds an edge with a weight.
    pub fn weighted_edge(&mut self, from: u32, to: u32, weight: u64) -> &mut Self {
        if weight != 0 {
            self.weights.resize(self.edges.len(), 0);
            self.weights.push(weight);
        }
        self.edge(from, to)
    }

    /// The machine, in time linear in its size.
    ///
    /// # Errors
    /// An id is not from this builder; a port is not for an entry or exit of the component that
    /// its box calls; or an edge joins two components, leaves a call port or enters a return port.
    pub fn build(self) -> Result<Rsm, Error> {
        self.check_ids()?;
        let count = self.kinds.len();
        let weights = (!self.weights.is_empty()).then(|| {
            let weights = self.weights.iter().copied().chain(std::iter::repeat(0));
            Groups::from_pairs(count, self.edges.iter().map(|edge| edge.0).zip(weights))
        });
        let returns = self.kinds.iter().zip(0..).filter_map(|(kind, port)| match *kind {
            VertexKind::Return { call_box, exit } => Some((call_box.0, (exit, port))),
            _ => None,
        });
        let members = self.component_of.iter().map(|component| component.0).zip(0..);
        let rsm = Rsm {
            edges: Groups::from_pairs(count, self.edges.iter().copied()),
            weights,
            returns: Groups::from_pairs(self.boxes.len(), returns).sorted(),
            members: Groups::from_pairs(self.component_names.len(), members),
            kinds: self.kinds,
            component_of: self.component_of,
            boxes: self.boxes,
            node_names: self.node_names,
            component_names: self.component_names,
            box_names: self.box_names,
        };
        rsm.vertices().try_for_each(|vertex| check_port(&rsm, vertex))?;
        self.edges.iter().try_for_each(|&(from, to)| check_edge(&rsm, from, to))?;
        Ok(rsm)
    }

    fn vertex(&mut self, component: Component, name: impl Display, kind: VertexKind) -> u32 {
        self.kinds.push(kind);
        self.component_of.push(component);
        self.node_names.push_displayed(name)
    }

    fn port(&mut self, call_box: CallBox, kind: VertexKind) -> u32 {
        if let Some(&port) = self.ports.get(&kind) {
            return port;
        }
        let caller = self.boxes.get(call_box.index()).map_or(Component(u32::MAX), |b| b.caller);
        let port = self.vertex(caller, "", kind);
        self.ports.insert(kind, port);
        port
    }

    fn roles(&mut self, node: u32) -> (&mut bool, &mut bool) {
        match self.kinds.get_mut(node as usize) {
            Some(VertexKind::Node { entry, exit }) => (entry, exit),
            _ => panic!("vertex {node} is not a node"),
        }
    }

    fn check_ids(&self) -> Result<(), Error> {
        let in_boxes = self.boxes.iter().flat_map(|ends| [ends.caller, ends.callee]);
        let mut components = self.component_of.iter().copied().chain(in_boxes);
        if components.any(|component| component.index() >= self.component_names.len()) {
            return Err(Error::invalid("a component or box is not from this builder"));
        }
        let in_ports = self.kinds.iter().filter_map(|kind| match *kind {
            VertexKind::Node { .. } => None,
            VertexKind::Call { entry: node, .. } | VertexKind::Return { exit: node, .. } => {
                Some(node)
            }
        });
        let in_edges = self.edges.iter().map(|&(from, to)| from.max(to));
        match in_ports.chain(in_edges).max() {
            Some(vertex) if vertex as usize >= self.kinds.len() => {
                Err(Error::invalid(format!("there is no vertex {vertex}")))
            }
            _ => Ok(()),
        }
    }
}

fn check_port(rsm: &Rsm, vertex: u32) -> Result<(), Error> {
    let (call_box, node, fits, role) = match rsm.kind(vertex) {
        VertexKind::Node { .. } => return Ok(()),
        VertexKind::Call { call_box, entry } => (call_box, entry, rsm.is_entry(entry), "entry"),
        VertexKind::Return { call_box, exit } => (call_box, exit, rsm.is_exit(exit), "exit"),
    };
    let callee = rsm.callee(call_box);
    if fits && rsm.component_of(node) == callee {
        return Ok(());
    }
    Err(Error::invalid(format!(
        "box `{}` has a port for `{}`, which is not an {role} of `{}`",
        rsm.box_name(call_box),
        rsm.vertex_name(node),
        rsm.component_name(callee),
    )))
}

fn check_edge(rsm: &Rsm, from: u32, to: u32) -> Result<(), Error> {
    let fault = match (rsm.kind(from), rsm.kind(to)) {
        (VertexKind::Call { .. }, _) => "leaves a call port",
        (_, VertexKind::Return { .. }) => "enters a return port",
        _ if rsm.component_of(from) != rsm.component_of(to) => "joins two components",
        _ => return Ok(()),
    };
    let (from, to) = (rsm.vertex_name(from), rsm.vertex_name(to));
    Err(Error::invalid(format!("the edge from `{from}` to `{to}` {fault}")))
}
