//! New algebras in a few lines: the cheapest fare between stations, and the two cheapest distinct ones.
//!
//! The laws alone give right answers, by elimination, which is cubic on a large tangled graph. What
//! an algebra declares beside them makes it fast: `rank` if its sum picks one operand, or else
//! `ITERABLE` if its sums soon stop growing.

use cflreach_paths::semiring::{self, Bounded, Idempotent, Laws, Semiring, Singular, Star};
use cflreach_paths::{Graph, Solver};

#[derive(Clone, Debug, PartialEq)]
struct Fare(u64);

semiring::operations! {
    impl[] Fare;
    zero = Fare(u64::MAX);
    one = Fare(0);
    plus(a, b) = Fare(a.0.min(b.0));
    times(a, b) = Fare(a.0.saturating_add(b.0));

    // The sum picks the operand of lower rank, so Dijkstra's algorithm is valid.
    fn rank(&self) -> Option<u64> {
        Some(self.0)
    }
}

impl Idempotent for Fare {}
impl Semiring for Fare {}

// Going round a cycle never pays.
impl Star for Fare {
    fn star(&self) -> Result<Self, Singular> {
        Ok(Self(0))
    }
}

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

    // The sum merges its operands, so there is no rank. But a worklist soon comes to rest.
    const ITERABLE: bool = true;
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
    Laws::on([3, 4, 9].map(Fare)).kleene_algebra()?;
    let laws = Laws::on([vec![3], vec![0, 4], vec![2, 9]].map(Fares));
    laws.kleene_algebra().and(laws.bounded())?;

    let tickets = Graph::from_edges(3, [(0, 1, 4), (1, 0, 1), (1, 2, 3), (0, 2, 20)]);
    let fare = Solver::new().single_source(&tickets.map(|&fare| Fare(fare.into())), 0)?;
    assert_eq!(fare[2], Fare(7));
    let fares = Solver::new().single_source(&tickets.map(|&fare| Fares(vec![fare])), 0)?;
    println!("from station 0 to station 2: {:?}", fares[2]);
    assert_eq!(fares[2], Fares(vec![7, 12]));
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
