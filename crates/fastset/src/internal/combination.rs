//! The set operations on relations.

/// What `Relation::combined` keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Combination {
    /// The pairs of either relation.
    Union,
    /// The pairs of both.
    Intersection,
    /// The pairs of the first that the second lacks.
    Difference,
}

impl Combination {
    pub(crate) fn of_words(self, ours: u64, theirs: u64) -> u64 {
        match self {
            Self::Union => ours | theirs,
            Self::Intersection => ours & theirs,
            Self::Difference => ours & !theirs,
        }
    }
}
