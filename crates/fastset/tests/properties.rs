//! Every form of set, and every back end, against `BTreeSet` and plain loops.

use std::collections::{BTreeSet, HashSet};

use cflreach_fastset::{
    Backend, DenseSet, FastSet, Relation, RowBuilder, RowId, RowStore, SparseSet,
};
use cflreach_testing::check_sized;
use fixedbitset::FixedBitSet;
use quickcheck::{Arbitrary, Gen};

/// Ranges that make single bits, runs of full words and densely speckled stretches.
#[derive(Clone, Debug)]
struct Ranges(Vec<std::ops::Range<u32>>);

impl Arbitrary for Ranges {
    fn arbitrary(g: &mut Gen) -> Self {
        let universe = *g.choose(&[100, 1500, 9000, 200_000]).unwrap();
        let count = u32::arbitrary(g) % *g.choose(&[3, 12, 120]).unwrap();
        let longest = *g.choose(&[2, 70, 900]).unwrap();
        let range = |_| {
            let align = *g.choose(&[1, 64]).unwrap();
            let start = u32::arbitrary(g) % universe / align * align;
            start..(start + u32::arbitrary(g) % longest).next_multiple_of(align)
        };
        Self((0..count).map(range).collect())
    }
}

impl Ranges {
    fn elements(&self) -> impl Iterator<Item = u32> + '_ {
        self.0.iter().cloned().flatten()
    }

    fn model(&self) -> BTreeSet<u32> {
        self.elements().collect()
    }
}

macro_rules! set_property {
    ($name:ident, $set:ty, |$left:ident, $right:ident| $difference:expr) => {
        #[test]
        fn $name() {
            fn property(a: Ranges, b: Ranges) {
                let (mut $left, mut model) = (<$set>::new(), BTreeSet::new());
                a.elements().for_each(|e| assert_eq!($left.insert(e), model.insert(e)));
                let $right: $set = b.elements().collect();
                assert!($left.iter().eq(model.iter().copied()));
                assert!(b.elements().all(|e| $left.contains(e) == model.contains(&e)));
                let difference: Vec<u32> = $difference;
                assert!(difference.iter().eq(model.difference(&b.model())));
                let fixed = FixedBitSet::from(&$left);
                assert!(fixed.ones().eq(model.iter().map(|&e| e as usize)));
                assert_eq!(<$set>::try_from(&fixed).unwrap(), $left);
                let longer = $left.to_fixed_bit_set(fixed.len() + 70).unwrap();
                assert!(longer.len() == fixed.len() + 70 && longer.ones().eq(fixed.ones()));
                assert!(model.last().is_none_or(|&e| $left.to_fixed_bit_set(e as usize).is_none()));
                assert!((&$left).into_iter().eq(model.iter().copied()));

                let (common, rest) = (&model & &b.model(), &model - &b.model());
                assert!($left.intersection(&$right).eq(common.iter().copied()));
                assert!($left.difference(&$right).eq(rest.iter().copied()));
                assert_eq!($left.is_subset(&$right), rest.is_empty());
                assert_eq!($left.is_disjoint(&$right), common.is_empty());
                let [mut both, mut only] = [$left.clone(), $left.clone()];
                assert_eq!(both.intersect_with(&$right), !rest.is_empty());
                assert_eq!(only.difference_with(&$right), !common.is_empty());
                b.elements().for_each(|e| assert_eq!($left.remove(e), model.remove(&e)));
                for (shrunk, model) in [(both, &common), (only, &rest), ($left, &rest)] {
                    let fresh: $set = model.iter().copied().collect();
                    assert_eq!(shrunk.is_empty(), model.is_empty());
                    assert!(HashSet::from([fresh]).contains(&shrunk), "equal sets hash alike");
                }
            }
            check_sized(200, 70, property as fn(_, _));
        }
    };
}

set_property!(dense_sets_match_the_model, DenseSet, |a, b| a.difference(&b).collect());
set_property!(sparse_sets_match_the_model, SparseSet, |a, b| a.difference(&b).collect());
set_property!(adaptive_sets_match_the_model, FastSet, |a, b| {
    let mut missing = Vec::new();
    a.for_each_missing_from(&b, |e| missing.push(e));
    missing
});

#[test]
fn unions_report_change() {
    fn property(a: Ranges, b: Ranges) {
        let (union, grows) = (&a.model() | &b.model(), !b.model().is_subset(&a.model()));
        let mut dense: DenseSet = a.elements().collect();
        let mut sparse: SparseSet = a.elements().collect();
        assert_eq!(dense.union_with(&b.elements().collect()), grows);
        assert_eq!(sparse.union_with(&b.elements().collect()), grows);
        let mut adaptive: FastSet = a.elements().collect();
        assert_eq!(adaptive.union_with(&b.elements().collect()), grows);
        assert!(adaptive.iter().eq(sparse.iter()) && adaptive.len() == union.len());
        assert!(dense.iter().eq(union.iter().copied()) && sparse.iter().eq(dense.iter()));
        assert_eq!((dense.len(), sparse.len()), (union.len(), union.len()));
        assert!(union.iter().all(|&e| dense.remove(e) && !dense.remove(e)) && dense.is_empty());
    }
    check_sized(200, 70, property as fn(_, _));
}

#[test]
fn kernels_match_plain_loops_on_every_back_end() {
    fn property(left: Vec<u64>, mut right: Vec<u64>, covered: usize) {
        right.iter_mut().zip(&left).take(covered % 70).for_each(|(r, l)| *r |= l);
        let first = left.iter().zip(&right).position(|(l, r)| l & !r != 0);
        let union: Vec<_> =
            (0..right.len()).map(|i| right[i] | left.get(i).unwrap_or(&0)).collect();
        for backend in Backend::available() {
            assert_eq!(backend.first_difference(&left, &right), first);
            let mut target = right.clone();
            assert_eq!(backend.union(&mut target, &left), first.is_some());
            assert_eq!(target, union);
            assert_eq!(backend.count(&left), left.iter().map(|w| u64::from(w.count_ones())).sum());
            assert_eq!(backend.hash(&left), Backend::PORTABLE.hash(&left));
        }
    }
    check_sized(200, 70, property as fn(_, _, _));
}

#[test]
fn stored_rows_match_the_model_on_every_back_end() {
    fn property(a: Ranges, b: Ranges, c: Ranges) {
        let models = [a.model(), b.model(), c.model()];
        let union = &(&models[0] | &models[1]) | &models[2];
        for backend in Backend::available() {
            let (mut store, mut builder) = (RowStore::new(), RowBuilder::with_backend(backend));
            let ids = [&a, &b, &c].map(|ranges| {
                ranges.0.iter().for_each(|range| builder.insert_range(range.clone()));
                builder.finish(&mut store)
            });
            let (left, right) = (store.row(ids[0]), store.row(ids[1]));
            assert!(left.difference(right).eq(models[0].difference(&models[1]).copied()));
            assert_eq!(left.intersects(right), !models[0].is_disjoint(&models[1]));
            builder.insert_intersection(left, right);
            assert!(builder.finish_with(|both| both.iter().eq(&models[0] & &models[1])));
            assert_eq!(left == right, models[0] == models[1]);
            assert_eq!(left.is_subset(right), models[0].is_subset(&models[1]));
            assert!(union.iter().all(|e| left.contains(*e) == models[0].contains(e)));

            ids[..2].iter().for_each(|&id| builder.insert_row(store.row(id)));
            let in_either = |e| models[0].contains(e) || models[1].contains(e);
            assert!(union.iter().all(|e| builder.contains(*e) == in_either(e)));
            builder.insert_row(store.row(ids[2]));
            let mut live = [builder.finish(&mut store), ids[1], RowId::EMPTY];
            store.retain(&mut live);
            assert!(store.row_count() <= 3);
            for (id, model) in live.into_iter().zip([&union, &models[1]]) {
                assert!(store.row(id).iter().eq(model.iter().copied()));
                assert_eq!(store.row_len(id), model.len());
                builder.extend(model.iter().copied());
                assert_eq!(builder.finish(&mut store), id, "equal rows are stored once");
            }
        }
    }
    check_sized(200, 70, property as fn(_, _, _));
}

#[test]
fn prepared_rows_and_stretches_match_the_model() {
    fn property(rows: [Ranges; 3], window: (u16, u16), dropped: usize) {
        let (mut store, mut builder) = (RowStore::new(), RowBuilder::new());
        let prepared = [0, 1, 2, 0].map(|at| {
            builder.extend(rows[at].elements());
            builder.finish_with(|row| store.prepare(row))
        });
        let mut ids = prepared.map(|row| store.commit(row)).to_vec();
        assert_eq!(ids.pop(), Some(ids[0]), "equal rows are stored once");
        let mut models = rows.map(|row| row.model()).to_vec();
        ids.remove(dropped % 3);
        models.remove(dropped % 3);
        store.retain(&mut ids);

        let start = u32::from(window.0) % 150;
        let window = start..start + u32::from(window.1) % 3000;
        for (&id, model) in ids.iter().zip(&models) {
            let row = store.row(id);
            let ends = model.first().zip(model.last());
            assert_eq!(row.places(), ends.map_or(0..0, |(first, last)| first / 64..last / 64 + 1));
            row.for_each_stretch(window.clone(), |place, words| builder.insert_words(place, words));
            assert!(window.clone().all(|place| builder.word(place) == row.word(place)));
            let inside = || model.range(window.start * 64..window.end * 64).copied();
            let part = builder.finish(&mut store);
            assert!(store.row(part).iter().eq(inside()));
            builder.extend(inside());
            assert_eq!(builder.finish(&mut store), part, "equal rows are stored once");
            builder.extend(model.iter().copied());
            assert_eq!(builder.finish(&mut store), id, "equal rows are stored once");
        }
    }
    check_sized(200, 70, property as fn(_, _, _));
}

#[test]
fn relations_are_equal_when_their_pairs_are() {
    fn property(pairs: Vec<(u8, u8)>, other: (u8, u8)) {
        let small = |(from, to): (u8, u8)| (u32::from(from % 9), u32::from(to % 9));
        let pairs: Vec<_> = pairs.into_iter().map(small).collect();
        let (model, other) = (BTreeSet::from_iter(pairs.clone()), small(other));
        let relation: Relation = pairs.iter().copied().collect();
        assert!(relation.iter().eq(model.iter().copied()) && relation.iter().eq(&relation));

        // The same pairs in two stores, with other columns.
        let mut joined: Relation = pairs.iter().copied().filter(|pair| pair.0 < 4).collect();
        let mirrored = pairs.iter().filter(|pair| pair.0 >= 4).map(|&(u, v)| (8 - u, 8 - v));
        joined.append(mirrored.collect(), &[8, 7, 6, 5, 4, 3, 2, 1, 0]);
        assert_eq!(joined, relation);

        let changed: BTreeSet<_> = model.iter().skip(1).copied().chain([other]).collect();
        assert_eq!(Relation::from_iter(changed.clone()) == relation, changed == model);
        assert_eq!(joined.distinct() == relation, model.iter().all(|(from, to)| from != to));
    }
    check_sized(500, 20, property as fn(_, _));
}
