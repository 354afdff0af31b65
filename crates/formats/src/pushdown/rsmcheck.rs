//! RSMCheck's JSON. Nodes' labels and formulas are for model checking, and are skipped.

use std::collections::HashMap;

use cflreach_summarize::{self as summarize, CallBox, RsmBuilder};
use serde::Deserialize;

use super::json::Name;
use super::{Fault, PushdownFile};

#[derive(Deserialize)]
pub(super) struct Component<'a> {
    #[serde(borrow)]
    name: Name<'a>,
    nodes: Vec<Node<'a>>,
    boxes: Vec<Site<'a>>,
    transitions: Vec<Transition<'a>>,
}

#[derive(Deserialize)]
struct Node<'a> {
    #[serde(borrow)]
    name: Name<'a>,
    is_entry: bool,
    is_exit: bool,
}

#[derive(Deserialize)]
struct Site<'a> {
    #[serde(borrow)]
    name: Name<'a>,
    component: Name<'a>,
    call_nodes: Vec<Name<'a>>,
    return_nodes: Vec<Name<'a>>,
}

#[derive(Deserialize)]
struct Transition<'a> {
    #[serde(borrow)]
    source: Reference<'a>,
    targets: Vec<Reference<'a>>,
}

#[derive(Deserialize)]
struct Reference<'a> {
    #[serde(borrow, rename = "type")]
    kind: Name<'a>,
    /// RSMCheck's files have `name`, and its manual has `node`.
    #[serde(alias = "node", alias = "node_name")]
    name: Name<'a>,
    box_name: Option<Name<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Port {
    Call,
    Return,
}

/// Things of one kind, by name.
struct Scope<'a, T> {
    kind: &'static str,
    named: HashMap<&'a str, T>,
}

impl<'a, T> Scope<'a, T> {
    fn new(kind: &'static str) -> Self {
        Self { kind, named: HashMap::new() }
    }

    fn define(&mut self, name: &'a str, thing: T) -> Result<(), Fault> {
        match self.named.insert(name, thing) {
            None => Ok(()),
            Some(_) => Err(Fault::at(name, format!("there is a {} `{name}` already", self.kind))),
        }
    }

    fn get(&self, name: &str) -> Result<&T, Fault> {
        let missing = || Fault::at(name, format!("there is no {} `{name}` here", self.kind));
        self.named.get(name).ok_or_else(missing)
    }
}

/// A component's id, and its nodes with their vertices.
type Declared<'a> = (summarize::Component, Scope<'a, (u32, &'a Node<'a>)>);
/// A box's call ports and return ports.
type Ports<'a> = [Scope<'a, u32>; 2];

pub(super) fn convert(
    components: &[Component],
    initial: &(Name, Name),
) -> Result<PushdownFile, Fault> {
    let mut builder = RsmBuilder::new();
    let mut declared = Scope::new("component");
    for component in components {
        declared.define(&component.name, declare(&mut builder, component)?)?;
    }
    for component in components {
        let (id, nodes) = declared.get(&component.name)?;
        let mut boxes = Scope::new("box");
        for site in &component.boxes {
            let callee = declared.get(&site.component)?;
            let call_box = builder.call_box(*id, callee.0, &*site.name);
            boxes.define(&site.name, ports(&mut builder, call_box, site, callee)?)?;
        }
        let vertex =
            |reference: &Reference, port: Port| match (&*reference.kind, &reference.box_name) {
                ("node", _) => nodes.get(&reference.name).map(|node| node.0),
                ("box_node", Some(site)) => {
                    boxes.get(site)?[port as usize].get(&reference.name).copied()
                }
                (kind, _) => {
                    Err(Fault::at(kind, "expected `node`, or `box_node` with a `box_name`"))
                }
            };
        for Transition { source, targets } in &component.transitions {
            // Call ports are listed as sources too, without targets.
            for target in targets {
                builder.edge(vertex(source, Port::Return)?, vertex(target, Port::Call)?);
            }
        }
    }
    let initial = declared.get(&initial.0)?.1.get(&initial.1)?.0;
    Ok(PushdownFile::Machine { rsm: builder.build().map_err(Fault::anywhere)?, initial })
}

fn declare<'a>(builder: &mut RsmBuilder, component: &'a Component) -> Result<Declared<'a>, Fault> {
    let (id, mut nodes) = (builder.component(&*component.name), Scope::new("node"));
    for node in &component.nodes {
        let vertex = builder.node(id, &*node.name);
        if node.is_entry {
            builder.mark_entry(vertex);
        }
        if node.is_exit {
            builder.mark_exit(vertex);
        }
        nodes.define(&node.name, (vertex, node))?;
    }
    Ok((id, nodes))
}

fn ports<'a>(
    builder: &mut RsmBuilder,
    call_box: CallBox,
    site: &'a Site,
    (_, nodes): &Declared,
) -> Result<Ports<'a>, Fault> {
    let mut ports = [Scope::new("call node"), Scope::new("return node")];
    for (port, names) in [(Port::Call, &site.call_nodes), (Port::Return, &site.return_nodes)] {
        for name in names.iter().map(|name| &**name) {
            let &(vertex, node) = nodes.get(name)?;
            let vertex = match port {
                Port::Call if node.is_entry => builder.call_port(call_box, vertex),
                Port::Return if node.is_exit => builder.return_port(call_box, vertex),
                Port::Call => return Err(Fault::at(name, format!("`{name}` is not an entry"))),
                Port::Return => return Err(Fault::at(name, format!("`{name}` is not an exit"))),
            };
            ports[port as usize].named.insert(name, vertex);
        }
    }
    Ok(ports)
}
