//! The product as a system of equations between rows.

use cflreach_support::{Id, IdMap, IdVec, id_type};
use cflreach_tc::Groups;

use super::columns::Matrix;
use crate::Edge;

id_type! {
    /// A row that is not yet known.
    pub(super) struct Variable;
    /// A state in which calls go on, with the rows of all vertices in that state.
    pub(super) struct Continuation;
    /// A vertex, where it indexes a table.
    pub(super) struct Vertex;
}

/// What the row of a variable is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Equation {
    /// The row of a node: the union of its operands, with the vertex itself if the node accepts,
    /// and with its mark if it has a lane for one.
    Union { vertex: u32, accepts: bool, lane: Option<u8> },
    /// The row `source`, with each column moved along the edges of `matrix`.
    Walk { source: Variable, matrix: Matrix },
    /// The union of the rows that `continuation` has for the columns of `source`.
    Resume { source: Variable, continuation: Continuation },
    /// No row. It depends on each row of `continuation` at a vertex that `vertex` has any path to.
    /// So it stands in, for the schedule, for the rows that a `Resume` will turn out to need.
    Forecast { vertex: u32, continuation: Continuation },
}

#[derive(Clone, Debug)]
pub(super) struct ContinuationRows {
    /// The variable of each vertex at which a call may go on.
    pub(super) members: IdMap<Vertex, Variable>,
    /// The lane that holds the marks of those variables, if they have any.
    pub(super) lane: Option<u8>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Equations {
    pub(super) of: IdVec<Variable, Equation>,
    /// For each variable, those that it should be computed after.
    pub(super) dependencies: Groups<Variable>,
    pub(super) continuations: IdVec<Continuation, ContinuationRows>,
    pub(super) member_of: IdMap<Variable, Continuation>,
    /// The sources of the question, each with its variable.
    pub(super) roots: Vec<(u32, Variable)>,
    /// Whether all rows are needed to the end, as for a slice, and not only those of the roots.
    pub(super) keeps_all_rows: bool,
    /// For a slice: each union with one of its operands, and an edge that leads there.
    pub(super) walked: Vec<(Variable, Variable, Edge)>,
}

impl Equations {
    pub(super) fn len(&self) -> usize {
        self.of.len()
    }

    /// The variables whose rows are needed at the end.
    pub(super) fn results(&self) -> impl Iterator<Item = Variable> + '_ {
        let all = self.of.ids().take_while(|_| self.keeps_all_rows);
        self.roots.iter().map(|&(_, root)| root).chain(all)
    }

    /// The variables whose rows the equation of `variable` names.
    #[inline]
    pub(super) fn operands(&self, variable: Variable) -> &[Variable] {
        let dependencies = &self.dependencies[variable.to_u32()];
        match self.of[variable] {
            Equation::Union { .. } | Equation::Walk { .. } => dependencies,
            Equation::Resume { .. } => &dependencies[..1],
            Equation::Forecast { .. } => &[],
        }
    }

    /// The variable that `continuation` has for `vertex`, which a call must be able to return to.
    #[inline]
    pub(super) fn member(&self, continuation: Continuation, vertex: u32) -> Variable {
        let members = &self.continuations[continuation].members;
        members.get(Vertex(vertex)).expect("a forecast has reached each vertex of a return")
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let continuations = self.continuations.values().iter();
        self.of.heap_bytes()
            + self.dependencies.heap_bytes()
            + self.member_of.heap_bytes()
            + size_of_val(&*self.walked)
            + continuations.map(|rows| rows.members.heap_bytes()).sum::<usize>()
    }
}
