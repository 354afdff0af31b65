//! The numbers that stand for the user's values, and for what the solver makes of them.

use cflreach_support::{Id, id_type};

id_type! {
    /// A function that has been named, as a callee or by a seed.
    pub(crate) struct FunctionId;
    /// A statement. Those of a function are consecutive, in reverse postorder.
    pub(crate) struct StatementId;
    /// An edge from a statement to a successor.
    pub(crate) struct EdgeId;
    /// A call with one of its callees.
    pub(crate) struct LinkId;
    /// A fact. Each function numbers its own, and the number is the fact's column in a row.
    pub(crate) struct FactId;
    /// A flow function, on numbers.
    pub(crate) struct TransferId;
    /// A function as it is begun with one fact at one entry, or at its other seeds.
    pub(crate) struct ContextId;
}

impl FactId {
    pub(crate) const ZERO: Self = Self(0);
}

/// Consecutive ids.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Span<I> {
    pub(crate) start: I,
    pub(crate) end: I,
}

impl<I: Id> Span<I> {
    pub(crate) fn new(start: usize, end: usize) -> Self {
        let id = |number| I::from_u32(u32::try_from(number).expect("ids are limited to 32 bits"));
        Self { start: id(start), end: id(end) }
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = I> + Clone {
        (self.start.to_u32()..self.end.to_u32()).map(I::from_u32)
    }

    pub(crate) fn len(self) -> usize {
        self.place_of(self.end)
    }

    /// How many ids of the span come before `id`.
    pub(crate) fn place_of(self, id: I) -> usize {
        id.index() - self.start.index()
    }

    pub(crate) fn at(self, place: usize) -> I {
        I::from_u32(self.start.to_u32() + place as u32)
    }
}
