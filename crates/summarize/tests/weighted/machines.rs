//! Sums over the runs of machines, against the fixed point of the definition.

use std::fmt::Debug;

use cflreach_summarize::weighted::semiring::{Algebra, Count, Distance, GenKill, StarSemiring};
use cflreach_summarize::{Context, Rsm, Solver, VertexKind};
use cflreach_testing::check_seeds;

use crate::random::random_machine;

type Matrix<A> = Vec<Vec<A>>;

/// The sums over the runs that are one step, or one whole call, longer than those of `sums`.
fn extended<A: Algebra>(
    rsm: &Rsm,
    sums: &Matrix<A>,
    same: &Matrix<A>,
    context: Context,
    weight: fn(u64) -> A,
) -> Matrix<A> {
    let unit = |u| rsm.vertices().map(|v| if u == v { A::one() } else { A::zero() }).collect();
    let mut next: Matrix<A> = rsm.vertices().map(unit).collect();
    for via in rsm.vertices() {
        let mut steps: Vec<_> = rsm.edges_from(via).map(|(to, key)| (to, weight(key))).collect();
        if let VertexKind::Call { call_box, entry } = rsm.kind(via) {
            steps.extend((context == Context::Any).then(|| (entry, A::one())));
            let ports =
                rsm.vertices().filter_map(|exit| Some((rsm.return_port(call_box, exit)?, exit)));
            steps.extend(
                ports.map(|(port, exit)| (port, same[entry as usize][exit as usize].clone())),
            );
        }
        for (row, before) in next.iter_mut().zip(sums) {
            for (to, step) in &steps {
                row[*to as usize] = row[*to as usize].plus(&before[via as usize].times(step));
            }
        }
    }
    next
}

/// `judge` gets a sum, and what plain iteration has made of it after many rounds and after twice as many.
fn compare<A: StarSemiring + Debug + 'static>(
    rsm: &Rsm,
    weight: fn(u64) -> A,
    judge: impl Fn(&A, &A, &A),
) {
    let zeros = vec![vec![A::zero(); rsm.vertex_count()]; rsm.vertex_count()];
    let iterate = |[mut same, mut any]: [Matrix<A>; 2]| {
        for _ in 0..3 * rsm.vertex_count() {
            any = extended(rsm, &any, &same, Context::Any, weight);
            same = extended(rsm, &same, &same, Context::Same, weight);
        }
        [same, any]
    };
    let early = iterate([zeros.clone(), zeros]);
    let late = iterate(early.clone());
    for (side, context) in [Context::Same, Context::Any].into_iter().enumerate() {
        for from in rsm.vertices() {
            let sums = Solver::new().sums(rsm, from, context, |_, _, key| weight(key)).unwrap();
            let rows = early[side][from as usize].iter().zip(&late[side][from as usize]);
            sums.iter().zip(rows).for_each(|(sum, (early, late))| judge(sum, early, late));
        }
    }
}

#[test]
fn sums_are_the_least_fixed_point() {
    check_seeds(60, |seed| {
        let rsm = random_machine(seed);
        compare(&rsm, Distance::new, |sum, _, late| assert_eq!(sum, late));
        let transfer = |key: u64| GenKill::new(1_u8 << (key % 2), 1_u8 << (key % 3));
        compare(&rsm, transfer, |sum, _, late| assert_eq!(sum, late));
        compare(
            &rsm,
            |_| Count::Exactly(1_u64),
            |sum, early, late| match late {
                Count::TooLarge => assert!(sum >= late),
                _ => assert_eq!(sum, if early == late { late } else { &Count::Infinite }),
            },
        );
    });
}
