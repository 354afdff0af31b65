//! A relation as a collection of pairs: collected, compared and iterated.

use std::fmt;

use crate::{DenseSet, Relation, RelationBuilder, RowBuilder};

/// Takes the pairs in any order, and sorts them. The targets of each source then ascend.
///
/// ```
/// use cflreach_fastset::Relation;
///
/// let relation: Relation = [(1, 7), (0, 9), (1, 2), (0, 9)].into_iter().collect();
/// assert_eq!(Vec::from_iter(&relation), [(0, 9), (1, 2), (1, 7)]);
/// ```
impl FromIterator<(u32, u32)> for Relation {
    fn from_iter<I: IntoIterator<Item = (u32, u32)>>(pairs: I) -> Self {
        let mut pairs = Vec::from_iter(pairs);
        pairs.sort_unstable();
        let (mut builder, mut row) = (RelationBuilder::new(), RowBuilder::new());
        let targets: DenseSet = pairs.iter().map(|&(_, to)| to).collect();
        targets.iter().for_each(|to| _ = builder.column(to));
        for group in pairs.chunk_by(|a, b| a.0 == b.0) {
            row.extend(group.iter().map(|&(_, to)| builder.column(to)));
            let stored = row.finish(builder.store_mut());
            builder.set_row(group[0].0, stored);
        }
        builder.build()
    }
}

/// Whether the pairs are the same, in whatever order. Unless the counts differ, it looks up each pair.
impl PartialEq for Relation {
    fn eq(&self, other: &Self) -> bool {
        self.count() == other.count() && self.iter().all(|(from, to)| other.contains(from, to))
    }
}

impl Eq for Relation {}

/// The pairs of a [`Relation`], as `for (from, to) in &relation` gives them. In an inner loop,
/// [`Relation::iter`] is faster.
pub struct Pairs<'a>(Box<dyn Iterator<Item = (u32, u32)> + Send + Sync + 'a>);

impl<'a> IntoIterator for &'a Relation {
    type Item = (u32, u32);
    type IntoIter = Pairs<'a>;

    fn into_iter(self) -> Pairs<'a> {
        Pairs(Box::new(self.iter()))
    }
}

impl Iterator for Pairs<'_> {
    type Item = (u32, u32);

    fn next(&mut self) -> Option<(u32, u32)> {
        self.0.next()
    }
}

impl fmt::Debug for Pairs<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pairs").finish_non_exhaustive()
    }
}
