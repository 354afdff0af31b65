//! Writes expressions out, with names for the shared parts.

use std::fmt::{Display, Write};

use super::arena::{Dag, Id, Node};

/// A shared part of up to this many nodes reads better written out again than named.
const LONGEST_REPEATED: u8 = 24;

#[derive(Clone, Copy)]
enum Name {
    Needless,
    Due,
    Given(u32),
}

/// How tightly the context of an operand binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Union,
    Concatenation,
    Star,
}

enum Piece {
    Text(&'static str),
    Operand(Id, Binding),
    /// A node to be written out even if it has a name.
    Body(Id, Binding),
}

pub(super) struct Printer<'a> {
    dag: &'a Dag,
    names: Vec<Name>,
    names_given: u32,
}

impl<'a> Printer<'a> {
    /// Plans the names for printing all of `roots`.
    pub(super) fn new(dag: &'a Dag, roots: &[Id]) -> Self {
        let mut uses = vec![0_u8; dag.len()];
        let count = |uses: &mut u8| *uses = uses.saturating_add(1);
        roots.iter().for_each(|&root| count(&mut uses[root as usize]));
        for id in dag.ids().rev() {
            if uses[id as usize] > 0 {
                dag.node(id).operands().for_each(|operand| count(&mut uses[operand as usize]));
            }
        }

        let mut names = vec![Name::Needless; dag.len()];
        let mut lengths = vec![1_u8; dag.len()];
        for id in dag.ids() {
            let operands = dag.node(id).operands().map(|operand| lengths[operand as usize]);
            let length = operands.fold(1, u8::saturating_add);
            if uses[id as usize] > 1 && length > LONGEST_REPEATED {
                names[id as usize] = Name::Due;
            } else {
                lengths[id as usize] = length;
            }
        }
        Self { dag, names, names_given: 0 }
    }

    pub(super) fn print<D: Display>(&mut self, root: Id, symbol: impl Fn(u32) -> D) -> String {
        use Piece::{Body, Operand, Text};

        let mut text = String::new();
        let mut write = |piece: &dyn Display| write!(text, "{piece}").expect("a symbol displays");
        let mut pending = vec![Operand(root, Binding::Union)];
        while let Some(piece) = pending.pop() {
            match piece {
                Text(text) => write(&text),
                Operand(id, context) => match self.names[id as usize] {
                    Name::Needless => pending.push(Body(id, context)),
                    Name::Given(name) => write(&format_args!("#{name}")),
                    Name::Due => {
                        self.names_given += 1;
                        self.names[id as usize] = Name::Given(self.names_given);
                        write(&format_args!("#{}=(", self.names_given));
                        pending.extend([Text(")"), Body(id, Binding::Union)]);
                    }
                },
                Body(id, context) => match self.dag.node(id) {
                    Node::NoPath => write(&"∅"),
                    Node::EmptyPath => write(&"eps"),
                    Node::Edge(edge) => write(&symbol(edge)),
                    Node::Star(a) => pending.extend([Text("*"), Operand(a, Binding::Star)]),
                    Node::Union(a, b) if context == Binding::Union => {
                        pending.extend([Operand(b, context), Text(" | "), Operand(a, context)]);
                    }
                    Node::Concatenation(a, b) if context < Binding::Star => {
                        let [a, b] = [a, b].map(|id| Operand(id, Binding::Concatenation));
                        pending.extend([b, Text(" "), a]);
                    }
                    _ => pending.extend([Text(")"), Body(id, Binding::Union), Text("(")]),
                },
            }
        }
        text
    }
}
