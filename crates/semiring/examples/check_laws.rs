//! Finds the bug in a hand-written algebra before it gives a wrong distance.

use cflreach_semiring::{Laws, Semiring, operations};

/// Integer distances, with `i32::MAX` for no path.
#[derive(Clone, Debug, PartialEq)]
struct Distance(i32);

operations! {
    impl[] Distance;
    zero = Distance(i32::MAX);
    one = Distance(0);
    plus(a, b) = Distance(a.0.min(b.0));
    // The bug: a negative edge turns "no path" into a long path.
    times(a, b) = Distance(a.0.saturating_add(b.0));
}

impl Semiring for Distance {}

fn main() {
    println!("without negative edges: {:?}", Laws::on([1, 5].map(Distance)).semiring());
    let violation = Laws::on([-2, 5].map(Distance)).semiring().expect_err("the bug shows");
    println!("with them: {violation}");
}
