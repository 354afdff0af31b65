//! A new algebra in a few lines: the two cheapest distinct fares between stations.

use cflreach_paths::semiring::{self, Bounded, Idempotent, Laws, Semiring, Singular, Star};
use cflreach_paths::{Graph, Solver};

#[derive(Clone, Debug, PartialEq)]
struct Fares(Vec<u32>);

fn two_cheapest(fares: impl Iterator<Item = u32>) -> Fares {
    Fares(std::collections::BTreeSet::from_iter(fares).into_iter().take(2).collect())
}

semiring::operations! {
    impl[] Fares;
    zero = Fares(vec![]);
    one = Fares(vec![0]);
    plus(a, b) = two_cheapest(a.0.iter().chain(&b.0).copied());
    times(a, b) = two_cheapest(a.0.iter().flat_map(|x| b.0.iter().map(move |y| x + y)));
}

impl Idempotent for Fares {}
impl Semiring for Fares {}

// Going round a cycle twice never gives one of the two cheapest fares.
impl Bounded for Fares {
    const BOUND: u32 = 1;
}

impl Star for Fares {
    fn star(&self) -> Result<Self, Singular> {
        Ok(semiring::star_by_squaring(self))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let laws = Laws::on([vec![3], vec![0, 4], vec![2, 9]].map(Fares));
    laws.kleene_algebra().and(laws.bounded())?;

    let tickets = Graph::from_edges(3, [(0, 1, 4), (1, 0, 1), (1, 2, 3), (0, 2, 20)]);
    let fares = Solver::new().single_source(&tickets.map(|&fare| Fares(vec![fare])), 0)?;
    println!("from station 0 to station 2: {:?}", fares[2]);
    assert_eq!(fares[2], Fares(vec![7, 12]));
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
