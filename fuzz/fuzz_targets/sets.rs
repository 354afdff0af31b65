//! The three sets, stored rows and relations of `fastset`, against `BTreeSet`.
#![no_main]

use std::collections::BTreeSet;
use std::ops::Range;

use cflreach::fastset::{Backend, DenseSet, FastSet, Relation, RowBuilder, RowStore, SparseSet};
use cflreach_fuzz::Choices;

macro_rules! check_set {
    ($set:ty, $changes:expr) => {
        let (mut set, mut model) = (<$set>::new(), BTreeSet::new());
        for (range, operation) in $changes.iter().cloned() {
            let (other, before) = (<$set>::from_iter(range.clone()), model.len());
            let has_changed = match operation {
                0 => range.clone().filter(|&element| set.insert(element)).count() > 0,
                1..=4 => set.union_with(&other),
                5 => range.clone().filter(|&element| set.remove(element)).count() > 0,
                6 => set.difference_with(&other),
                _ => set.intersect_with(&other),
            };
            match operation {
                0..=4 => model.extend(range),
                _ => model.retain(|element| range.contains(element) == (operation == 7)),
            }
            assert_eq!((has_changed, set.len()), (model.len() != before, model.len()));
            assert_eq!(set.is_empty(), model.is_empty());
        }
        assert!(set.iter().eq(model.iter().copied()) && set.iter().eq(&set));
    };
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut choices = Choices(data);
    let (spread, stretch) = (choices.pick(&[1, 13, 64, 1000]), choices.pick(&[1, 3, 64]));
    let change = |(start, length, operation): (u32, u32, u32)| {
        (start * spread..start * spread + length % 16 * stretch, operation)
    };
    let changes = Vec::from_iter(choices.edges(256, 8).into_iter().take(48).map(change));
    check_set!(DenseSet, changes);
    check_set!(SparseSet, changes);
    check_set!(FastSet, changes);
    check_rows(&changes);
});

fn check_rows(changes: &[(Range<u32>, u32)]) {
    let ranges = |side| changes.iter().filter(move |it| it.1 % 2 == side).map(|it| it.0.clone());
    let [left, right] = [0, 1].map(|side| BTreeSet::from_iter(ranges(side).flatten()));
    for backend in Backend::available() {
        let (mut store, mut builder) = (RowStore::new(), RowBuilder::with_backend(backend));
        let ids = [0, 1].map(|side| {
            ranges(side).for_each(|range| builder.insert_range(range));
            builder.finish(&mut store)
        });
        let [a, b] = ids.map(|id| store.row(id));
        assert_eq!((ids[0] == ids[1], a == b), (left == right, left == right));
        assert_eq!(
            (a.is_subset(b), !a.intersects(b)),
            (left.is_subset(&right), left.is_disjoint(&right))
        );
        assert!(a.difference(b).eq(left.difference(&right).copied()));
        builder.insert_intersection(a, b);
        assert!(builder.finish_with(|row| row.iter().eq(left.intersection(&right).copied())));
        [a, b].into_iter().for_each(|row| builder.insert_row(row));
        assert!(builder.finish_with(|row| row.iter().eq(left.union(&right).copied())));
    }
    let pairs = || changes.iter().flat_map(|(range, from)| range.clone().map(|to| (*from, to)));
    assert!(Relation::from_iter(pairs()).iter().eq(BTreeSet::from_iter(pairs())));
}
