//! The part of the program that has been read, on numbers and in the direction of the flow.

use cflreach_support::IdVec;
use smallvec::SmallVec;

use crate::ids::{EdgeId, FunctionId, LinkId, Span, StatementId};

#[derive(Debug, Default)]
pub(crate) struct Graph {
    /// `None` until the function is read.
    pub(crate) bodies: IdVec<FunctionId, Option<Body>>,
    pub(crate) statements: IdVec<StatementId, Statement>,
    /// Where each edge leads.
    pub(crate) targets: IdVec<EdgeId, StatementId>,
    pub(crate) links: IdVec<LinkId, Link>,
}

#[derive(Debug)]
pub(crate) struct Body {
    pub(crate) statements: Span<StatementId>,
    pub(crate) links: Span<LinkId>,
    pub(crate) entries: SmallVec<[StatementId; 2]>,
    /// In ascending order.
    pub(crate) exits: SmallVec<[StatementId; 2]>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Statement {
    pub(crate) edges: Span<EdgeId>,
    pub(crate) links: Span<LinkId>,
    pub(crate) is_exit: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub(crate) caller: FunctionId,
    pub(crate) call: StatementId,
    pub(crate) callee: FunctionId,
}

impl Graph {
    pub(crate) fn body(&self, function: FunctionId) -> &Body {
        self.bodies[function].as_ref().expect("the function has been read")
    }

    /// The edges from the call of `link` to its return sites.
    pub(crate) fn sites(&self, link: LinkId) -> Span<EdgeId> {
        self.statements[self.links[link].call].edges
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.bodies.heap_bytes()
            + self.statements.heap_bytes()
            + self.targets.heap_bytes()
            + self.links.heap_bytes()
    }
}
