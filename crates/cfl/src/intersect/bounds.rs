//! What an intersection has found.

use cflreach_fastset::internal::Combination::Union;
use cflreach_fastset::{Budget, Exhausted, Relation};

use super::pairs::united;
use super::refine::Refinement;

/// The answer of an [`Intersection`](crate::Intersection). The true pairs include all that are
/// [certain](Self::certain), and are among those that are [possible](Self::possible). A later release
/// may decide more pairs.
#[derive(Clone, Debug)]
pub struct Bounds {
    certain: Relation,
    possible: Relation,
}

impl Bounds {
    pub(super) fn of(cases: &[Refinement<'_>], budget: &Budget) -> Result<Self, Exhausted> {
        let (whole, parts) = cases.split_first().expect("the whole graph is a case");
        let cases =
            || parts.iter().map(|refined| (&refined.case.pairs, &refined.case.vertices[..]));
        let proved = || {
            cases().flat_map(|(pairs, vertices)| {
                pairs.proved().iter().map(move |some| (some, vertices))
            })
        };
        let open = cases().map(|(pairs, vertices)| (pairs.open(), vertices));
        let mut certain = united(proved(), budget)?;
        for proved in whole.case.pairs.proved() {
            certain = proved.combined(Union, &certain, budget)?;
        }
        let open = whole.case.pairs.open().combined(Union, &united(open, budget)?, budget)?;
        Ok(Self { possible: certain.combined(Union, &open, budget)?, certain })
    }

    /// The pairs for which a path was found.
    pub fn certain(&self) -> &Relation {
        &self.certain
    }

    /// The pairs that were not ruled out, the certain ones included.
    pub fn possible(&self) -> &Relation {
        &self.possible
    }

    /// Whether every pair is decided, so that the two are the same.
    pub fn is_exact(&self) -> bool {
        self.certain.count() == self.possible.count()
    }
}
