//! Set operations on relations of every form, against sets of pairs.

use std::collections::BTreeSet;

use cflreach_fastset::internal::Combination;
use cflreach_fastset::{Budget, Relation, RelationBuilder, RowBuilder, RowId};
use cflreach_testing::check_seeds;
use fastrand::Rng;

/// It has shuffled columns, shared rows, ranges, several stores and hidden loops.
fn random_relation(rng: &mut Rng, vertex_count: u32) -> Relation {
    let (mut whole, parts) = (Relation::default(), rng.u32(..4));
    let vertices = Vec::from_iter(0..vertex_count);
    for part in 0..parts {
        let (mut builder, mut row) = (RelationBuilder::new(), RowBuilder::new());
        let (mut order, columns) = (vertices.clone(), rng.u32(1..=vertex_count));
        rng.shuffle(&mut order);
        order[..columns as usize].iter().for_each(|&vertex| _ = builder.column(vertex));
        let (mut stored, mut range) = (RowId::EMPTY, 0..0);
        for from in (part..vertex_count.min(20)).step_by(parts as usize) {
            match rng.u8(..4) {
                0 => {
                    let start = rng.u32(..columns);
                    range = start..if rng.bool() { start } else { rng.u32(start..=columns) };
                    let count = if rng.bool() { rng.u32(..3) } else { rng.u32(..columns) };
                    let some = (0..count).map(|_| rng.u32(..columns));
                    row.extend(some.filter(|column| !range.contains(column)));
                    stored = row.finish(builder.store_mut());
                }
                1 => range.end = rng.u32(range.start..=range.end),
                2 => continue,
                _ => {}
            }
            builder.set_row_and_range(from, stored, range.clone());
        }
        whole.append(builder.build(), &vertices);
    }
    if rng.bool() { whole.distinct_except((0..20).filter(|_| rng.bool()).collect()) } else { whole }
}

#[test]
fn combinations_and_targets_are_those_of_the_pairs() {
    check_seeds(500, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let vertex_count = rng.choice([3, 8, 20, 400]).unwrap();
        let [ours, theirs] = [(); 2].map(|()| random_relation(rng, vertex_count));
        let [left, right] = [&ours, &theirs].map(|part| BTreeSet::from_iter(part.iter()));
        for (combination, pairs) in [
            (Combination::Union, &left | &right),
            (Combination::Intersection, &left & &right),
            (Combination::Difference, &left - &right),
        ] {
            let result = ours.combined(combination, &theirs, &Budget::new()).unwrap();
            assert_eq!(BTreeSet::from_iter(result.iter()), pairs);
            assert_eq!(result.count(), pairs.len() as u64);
            assert_eq!(result.targets(), pairs.iter().map(|pair| pair.1).collect());
        }
        assert_eq!(ours.targets(), left.iter().map(|pair| pair.1).collect());
    });
}
