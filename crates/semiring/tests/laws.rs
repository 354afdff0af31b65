//! Every standard algebra keeps its axioms, and the checks catch algebras that do not.

use std::collections::BTreeSet;

use cflreach_semiring::*;

type Verdict = Result<(), Violation>;

/// Runs `property` on seeded samples, each made from a random byte.
fn check(property: fn([u8; 4]) -> Verdict) {
    cflreach_testing::check_sized(40, 255, property);
}

/// A number on which `f64` arithmetic is exact.
fn number(byte: u8) -> f64 {
    match byte % 16 {
        0 => f64::INFINITY,
        1 => f64::NEG_INFINITY,
        2 => -0.0,
        _ => f64::from(byte as i8) / 16.0,
    }
}

fn close(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() < 1e-9
}

#[test]
fn optimal_paths() {
    Laws::<Boolean>::on([]).kleene_algebra().unwrap();
    Laws::<Boolean>::on([]).bounded().unwrap();
    check(|bytes| {
        Laws::on(bytes.map(number).map(Shortest::new)).kleene_algebra()?;
        Laws::on(bytes.map(number).map(Longest::new)).kleene_algebra()?;
        let distance = Laws::on(bytes.map(|byte| Distance::new(u64::from(byte) << (byte % 64))));
        distance.kleene_algebra().and(distance.bounded())?;
        let widest = Laws::on(bytes.map(number).map(Widest::new));
        let reliable = Laws::on(bytes.map(|byte| Reliable::new(f64::from(byte) / 256.0)));
        widest.kleene_algebra().and(widest.bounded())?;
        reliable.kleene_algebra().and(reliable.bounded())
    });
}

#[test]
fn sums_over_paths() {
    check(|bytes| {
        let counts = bytes.map(Count::Exactly).into_iter();
        Laws::on(counts.chain([Count::TooLarge, Count::Infinite])).star_semiring()?;
        Laws::on(bytes.map(|byte| NonNegative::new(number(byte).abs() / 4.0)))
            .with_equality(|a, b| close(a.get(), b.get()))
            .star_semiring()?;
        let reals = Laws::on(bytes.map(|byte| f64::from(byte as i8) / 16.0))
            .with_equality(|a, b| close(*a, *b));
        reals.star_semiring().and(reals.division_ring())
    });
    assert_eq!(1.0.star(), Err(Singular::new()));
}

#[test]
fn weights_out_of_range_are_refused() {
    assert!(Shortest::try_from(f64::NAN).is_err());
    assert!(Reliable::try_from(-0.1).is_err());
    assert_eq!(
        NonNegative::try_from(-1.0).unwrap_err().to_string(),
        "the weight must be 0 or more"
    );
}

#[test]
fn sets() {
    check(|bytes| {
        let transfers = Laws::on(bytes.map(|byte| GenKill::new(byte >> 4, byte & 15)));
        transfers.kleene_algebra().and(transfers.bounded())?;
        transfers.value(&bytes.map(Facts::new))?;
        let members = |byte: u8| (0..8).filter(|bit| byte >> bit & 1 == 1).collect::<BTreeSet<_>>();
        let passed = Laws::on(bytes.map(members).map(DominatorSet::new));
        passed.kleene_algebra().and(passed.bounded())?;
        let pair =
            |byte: u8| Product(GenKill::new([byte, 1], [3, byte]), Widest::new(number(byte)));
        let pairs = Laws::on(bytes.map(pair));
        pairs.kleene_algebra().and(pairs.bounded())
    });
}

#[test]
fn monotone_functions() {
    check(|bytes| {
        let rule = |byte: u8| {
            let [needs, gives, keeps] = [byte, byte >> 3, byte >> 5].map(|b| u16::from(b & 7));
            Monotone::<3>::new(|facts| {
                facts & keeps | if facts & needs == needs { gives } else { 0 }
            })
        };
        let rules = Laws::on(bytes.map(|byte| rule(byte).unwrap()));
        rules.tarjan_algebra().and(rules.bounded())?;
        rules.value(&[0, 1, 6].map(Facts::new))
    });
    assert_eq!(Monotone::<2>::new(|facts| 3 - facts), None);
    assert_eq!(Monotone::<2>::new(|_| 4), None);
}

#[test]
fn regular_expressions() {
    let [a, b] = ['a', 'b'].map(Regex::symbol);
    let mixed = (a.times(&b) + b.clone()).star().unwrap();
    assert_eq!(mixed.to_string(), "(a b | b)*");
    assert!(mixed.matches(&['b', 'a', 'b']) && !mixed.matches(&['b', 'a']));
    assert_ne!(a.times(&b), b.times(&a));
    assert_ne!(a.star().unwrap(), a.times(&a).star().unwrap());
    Laws::on([a.star().unwrap(), a, b, mixed]).kleene_algebra().unwrap();
}

#[test]
fn a_deep_expression_needs_no_stack() {
    let word = vec!['a'; 100_000];
    let deep = word.iter().fold(Regex::one(), |prefix, &symbol| prefix * Regex::symbol(symbol));
    assert!(deep.matches(&word));
    assert_eq!(deep.to_string().len(), 2 * word.len() - 1);
}

#[cfg(feature = "rational")]
#[test]
fn rationals() {
    check(|bytes| {
        let laws = Laws::on(bytes.map(|byte| BigRational::new((byte as i8).into(), 21.into())));
        laws.star_semiring().and(laws.division_ring())
    });
    assert!(BigRational::one().star().is_err());
}

#[cfg(feature = "ndarray")]
#[test]
fn matrices() {
    fn matrix<A>(byte: u8, entry: fn(u8) -> A) -> Matrix<A, 2> {
        Matrix::from_fn(|row, column| entry(byte >> (4 * row + 2 * column) & 3))
    }
    check(|bytes| {
        Laws::on(bytes.map(|byte| matrix(byte, Count::Exactly))).star_semiring()?;
        let length = |bits| Shortest::new([-1.0, 1.0, 3.0, f64::INFINITY][usize::from(bits)]);
        Laws::on(bytes.map(|byte| matrix(byte, length))).kleene_algebra()
    });
}

/// (max, min) on 0 to 3, with the flaw that `FLAW` names.
#[derive(Clone, Debug, PartialEq)]
struct Flawed<const FLAW: char>(u8);

operations! {
    impl[const FLAW: char] Flawed<FLAW>;
    zero = Self(0);
    one = Self(if FLAW == '1' { 2 } else { 3 });
    plus(a, b) = Self(match FLAW {
        '+' => if a.0 == 0 { b.0 } else { a.0 },
        'n' => (a.0 + b.0) % 4,
        _ => a.0.max(b.0),
    });
    times(a, b) = Self(if FLAW == '0' { a.0 } else { a.0.min(b.0) });

    fn rank(&self) -> Option<u64> {
        (FLAW == 'r').then_some(self.0.into())
    }

    fn is_unbounded(&self) -> bool {
        FLAW == 'u' && self.0 == 3
    }
}

impl<const FLAW: char> Idempotent for Flawed<FLAW> {}
impl<const FLAW: char> Semiring for Flawed<FLAW> {}

impl<const FLAW: char> Star for Flawed<FLAW> {
    fn star(&self) -> Result<Self, Singular> {
        Ok(if FLAW == '*' { self.clone() } else { Self::one() })
    }
}

/// Shortest paths whose star takes every cycle for a negative one.
#[derive(Clone, Debug, PartialEq)]
struct Overeager(Shortest);

operations! {
    impl[] Overeager;
    zero = Self(Shortest::zero());
    one = Self(Shortest::one());
    plus(a, b) = Self(a.0 + b.0);
    times(a, b) = Self(a.0 * b.0);
}

impl Idempotent for Overeager {}

impl Bounded for Overeager {
    const BOUND: u32 = 4;
}

impl Star for Overeager {
    fn star(&self) -> Result<Self, Singular> {
        Ok(Self(Shortest::new(f64::NEG_INFINITY)))
    }
}

#[test]
fn broken_algebras_are_caught() {
    fn broken_law<const FLAW: char>() -> Option<&'static str> {
        Laws::on([1, 2, 3].map(Flawed::<FLAW>)).kleene_algebra().err().map(|broken| broken.law())
    }
    assert_eq!(broken_law::<'-'>(), None);
    assert_eq!(broken_law::<'+'>(), Some("A2"));
    assert_eq!(broken_law::<'0'>(), Some("A6"));
    assert_eq!(broken_law::<'1'>(), Some("A7"));
    assert_eq!(broken_law::<'n'>(), Some("A8"));
    assert_eq!(broken_law::<'*'>(), Some("A10"));
    assert_eq!(broken_law::<'r'>(), Some("rank"));
    assert_eq!(broken_law::<'u'>(), Some("is_unbounded"));

    let overeager = Laws::on([Overeager(Shortest::new(-1.0))]);
    assert_eq!(overeager.tarjan_algebra().unwrap_err().law(), "A11");
    assert_eq!(overeager.bounded().unwrap_err().law(), "AB");
}
