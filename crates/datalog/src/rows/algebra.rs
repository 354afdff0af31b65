//! Operations on rows, with their results recalled.

use super::store::{RowId, RowStore};
use super::words::{Draft, Operation, Words};

/// The most results that are recalled. At 16 bytes each they still fit the processor's second cache.
const MOST_RECALLED: usize = 1 << 15;
/// How many of the latest rows a long union remembers, to pass over their repeats.
const RECENT_ROWS: usize = 1 << 9;

/// A store that gets new rows. A thread's own stands on a `shared` one that it only reads.
#[derive(Debug)]
pub(crate) struct Rows<'a> {
    shared: Option<&'a RowStore>,
    pub(crate) store: RowStore,
    draft: Draft,
    /// By a hash of the operands: the operation, the operands and the result. A later one replaces an
    /// earlier one.
    recalled: Vec<(Operation, [RowId; 3])>,
    /// How many results were computed. `recalled` grows with that.
    misses: usize,
}

impl<'a> Rows<'a> {
    pub(crate) fn new() -> Self {
        Self {
            shared: None,
            store: RowStore::new(),
            draft: Draft::default(),
            recalled: Vec::new(),
            misses: 0,
        }
    }

    pub(crate) fn on_top_of(shared: &'a RowStore) -> Self {
        Self { shared: Some(shared), store: shared.continuation(), ..Self::new() }
    }

    #[inline]
    pub(crate) fn words(&self, row: RowId) -> Words<'_> {
        owner(self.shared, &self.store, row).words(row)
    }

    #[inline]
    pub(crate) fn member_count(&self, row: RowId) -> usize {
        owner(self.shared, &self.store, row).member_count(row)
    }

    #[inline]
    pub(crate) fn contains(&self, row: RowId, value: u32) -> bool {
        row == RowId::single(value) || row.as_single().is_none() && self.words(row).contains(value)
    }

    /// The same row in this store, if `other` has it.
    #[inline]
    pub(crate) fn import(&mut self, other: &RowStore, row: RowId) -> RowId {
        if other.owns(row) { intern(None, &mut self.store, other.words(row)) } else { row }
    }

    #[inline]
    pub(crate) fn apply(&mut self, operation: Operation, left: RowId, right: RowId) -> RowId {
        use Operation::{Difference, Intersection, Union};
        let (low, high) = (left.min(right), left.max(right));
        match (operation, high.as_single()) {
            (Union, _) if low.is_empty() || low == high => high,
            (Intersection, _) if low.is_empty() || low == high => low,
            (Difference, _) if left.is_empty() || left == right => RowId::EMPTY,
            (Difference, _) if right.is_empty() => left,
            (Intersection, Some(value)) if self.contains(low, value) => high,
            (Intersection, Some(_)) => RowId::EMPTY,
            (Difference, _) => match (left.as_single(), right.as_single()) {
                (Some(value), _) if self.contains(right, value) => RowId::EMPTY,
                (Some(_), _) => left,
                (_, Some(value)) if !self.contains(left, value) => left,
                _ => self.recall(operation, left, right),
            },
            _ => self.recall(operation, low, high),
        }
    }

    #[inline]
    fn slot(&self, operation: Operation, left: RowId, right: RowId) -> usize {
        let operands =
            (u64::from(left.0) << 32 | u64::from(right.0)).wrapping_add(operation as u64);
        (operands.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 44) as usize
            & self.recalled.len().wrapping_sub(1)
    }

    fn recall(&mut self, operation: Operation, left: RowId, right: RowId) -> RowId {
        if let Some(&(known, [one, other, result])) =
            self.recalled.get(self.slot(operation, left, right))
            && (known, one, other) == (operation, left, right)
        {
            return result;
        }
        let result = self.compute(operation, left, right);
        self.misses += 1;
        if self.misses > self.recalled.len() / 2 && self.recalled.len() < MOST_RECALLED {
            self.recalled = vec![(operation, [RowId::EMPTY; 3]); (4 * self.recalled.len()).max(8)];
        }
        let slot = self.slot(operation, left, right);
        self.recalled[slot] = (operation, [left, right, result]);
        result
    }

    fn compute(&mut self, operation: Operation, left: RowId, right: RowId) -> RowId {
        let [one, other] = [left, right].map(|row| owner(self.shared, &self.store, row).words(row));
        match operation {
            Operation::Union => self.draft.unite([one, other].into_iter()),
            Operation::Intersection if other.len() < one.len() => {
                self.draft.filter(other, one, true)
            }
            _ => self.draft.filter(one, other, operation == Operation::Intersection),
        }
        match self.draft.settle() {
            result if result == one => left,
            result if result == other => right,
            result => intern(self.shared, &mut self.store, result),
        }
    }

    /// The union of `parts`, none of which is empty. It may change them.
    #[inline]
    pub(crate) fn unite(&mut self, parts: &mut [RowId]) -> RowId {
        match *parts {
            [] => RowId::EMPTY,
            [only] => only,
            [one, other] => self.apply(Operation::Union, one, other),
            _ => self.unite_many(parts),
        }
    }

    fn unite_many(&mut self, parts: &mut [RowId]) -> RowId {
        let mut count = parts.len();
        if parts.iter().fold(true, |all, part| all & part.as_single().is_some()) {
            self.draft.collect(parts.iter().map(|part| part.as_single().unwrap_or(0)));
            return intern(self.shared, &mut self.store, self.draft.settle());
        }
        if count > RECENT_ROWS / 16 {
            let mut recent = [RowId::EMPTY; RECENT_ROWS];
            count = 0;
            for at in 0..parts.len() {
                let part = parts[at];
                parts[count] = part;
                count += usize::from(
                    std::mem::replace(&mut recent[part.0 as usize % RECENT_ROWS], part) != part,
                );
            }
        }
        self.draft.unite(
            parts[..count].iter().map(|&row| owner(self.shared, &self.store, row).words(row)),
        );
        intern(self.shared, &mut self.store, self.draft.settle())
    }

    /// Frees all rows but those of `live`.
    pub(crate) fn retain(&mut self, live: impl Iterator<Item = RowId>) {
        self.store.retain(live);
        self.recalled.fill((Operation::Union, [RowId::EMPTY; 3]));
    }
}

#[inline]
fn owner<'s>(shared: Option<&'s RowStore>, own: &'s RowStore, row: RowId) -> &'s RowStore {
    shared.filter(|_| !own.owns(row)).unwrap_or(own)
}

fn intern(shared: Option<&RowStore>, own: &mut RowStore, words: Words<'_>) -> RowId {
    match *words.bits {
        [] => RowId::EMPTY,
        [word] if word.is_power_of_two() => RowId::single(64 * words.first + word.trailing_zeros()),
        _ => {
            let hash = words.hash();
            let known = own.find(words, hash).or_else(|| shared?.find(words, hash));
            known.unwrap_or_else(|| own.add(words, hash))
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    /// The spreads make rows dense and sparse, and rows are freed in between.
    #[test]
    fn rows_behave_as_sets_and_equal_ones_have_one_id() {
        cflreach_testing::check_seeds(60, |seed| {
            let (mut random, mut rows) = (fastrand::Rng::with_seed(seed), Rows::new());
            let mut known = vec![(RowId::EMPTY, BTreeSet::new())];
            for step in 0..200 {
                let [(left, one), (right, other)] =
                    [(); 2].map(|()| &known[random.usize(..known.len())]);
                let (row, set): (_, BTreeSet<u32>) = match random.u8(..4) {
                    0 => (rows.apply(Operation::Union, *left, *right), one | other),
                    1 => (rows.apply(Operation::Intersection, *left, *right), one & other),
                    2 => (rows.apply(Operation::Difference, *left, *right), one - other),
                    _ => {
                        let (start, spread) = (random.u32(..300), 1 << random.u32(1..15));
                        let members = Vec::from_iter(
                            (0..random.u32(..50)).map(|_| start + random.u32(..spread)),
                        );
                        let mut singles =
                            Vec::from_iter(members.iter().copied().map(RowId::single));
                        (rows.unite(&mut singles), members.into_iter().collect())
                    }
                };
                assert!(known.iter().all(|(id, members)| (*id == row) == (*members == set)));
                known.push((row, set));
                if step % 50 == 49 {
                    known.retain(|(row, _)| row.is_empty() || random.bool());
                    rows.retain(known.iter().map(|it| it.0));
                }
            }
            for (row, set) in known {
                let mut members = Vec::new();
                rows.words(row).for_each(|member| members.push(member));
                assert!(members.iter().eq(&set) && rows.member_count(row) == set.len());
                assert!((0..2000).all(|value| rows.contains(row, value) == set.contains(&value)));
            }
        });
    }
}
