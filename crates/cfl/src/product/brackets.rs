//! Numbers for the brackets of a product.

use cflreach_support::id_type;
use rustc_hash::FxHashMap;

use super::moves::Closer;
use crate::normal_form::ANY_INDEX;

id_type! {
    /// What a return must have to match a call: a closing terminal, and if that is paired an index.
    pub(crate) struct Bracket;
}

impl Bracket {
    /// The bracket of calls that walk no edge, neither to enter nor to return.
    pub(crate) const NO_EDGE: Self = Self(0);
}

/// The brackets that the labels of the graph can make.
#[derive(Clone, Debug, Default)]
pub(super) struct Brackets(FxHashMap<(Closer, u32), Bracket>);

impl Brackets {
    pub(super) fn len(&self) -> usize {
        1 + self.0.len()
    }

    /// Gives a number to the bracket of `closer` on a label with `index`, unless it has one.
    pub(super) fn add(&mut self, (closer, paired): (Closer, bool), index: u32) {
        let next = Bracket(self.len() as u32);
        self.0.entry((closer, if paired { index } else { ANY_INDEX })).or_insert(next);
    }

    #[inline]
    pub(super) fn find(&self, (closer, paired): (Closer, bool), index: u32) -> Option<Bracket> {
        self.0.get(&(closer, if paired { index } else { ANY_INDEX })).copied()
    }
}
