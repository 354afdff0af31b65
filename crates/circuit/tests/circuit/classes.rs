use cflreach_circuit::Class;
use cflreach_testing::check_seeds;
use fastrand::Rng;
use quickcheck::{Arbitrary, Gen};

use crate::random::Problem;
use crate::respelling::respelled;

const CLASSES: &[(Class, &str)] = &[
    (Class::Finite, "S -> A A | eps; A -> a | ^b"),
    (Class::Finite, "S -> S | a; Unused -> a Unused Unused b | c"),
    (Class::Finite, "S -> a S"),
    (Class::Regular, "S -> S S | a"),
    (Class::Regular, "S -> a S | S b | c"),
    (Class::Regular, "S -> (p_i a* q_i)*"),
    (Class::Linear, "S -> a S b | a b"),
    (Class::Linear, "S -> A T | eps; T -> S B; A -> a; B -> b"),
    (Class::Linear, "S -> p_i S q_i | ^a S? a"),
    (Class::Linear, "S -> a+ S b | T; T -> c T d | eps"),
    (Class::Metalinear(2), "S -> T T; T -> a T b | c"),
    (Class::Metalinear(3), "S -> T x U x T | U; T -> a T b | c; U -> b U a | c"),
    (Class::Superlinear, "S -> T S | T; T -> a T a | b T b | c"),
    (Class::DyckOneKind, "S -> S S | a S b | eps"),
    (Class::DyckOneKind, "S -> S S | a S b | a b"),
    (Class::DyckOneKind, "S -> a S b S | x S | eps"),
    (Class::OneCounter, "S -> (D | b)* (D | a)*; D -> (a D b)*"),
    (Class::OneCounter, "S -> (a S b | c S b)*"),
    (Class::OneCounter, "S -> (a S b | a S c)*"),
    (Class::OneCounter, "S -> (a S (b | c))*"),
    (Class::Greibach, "S -> (x S y | T)*; T -> a T a | b T b | c"),
    (Class::Greibach, "S -> a S a | b S b | D; D -> (x D y)*"),
    (Class::Greibach, "S -> a T S b | c; T -> x T y | z"),
    (Class::DyckSeveralKinds, "S -> S S | a S b | c S d | eps"),
    (Class::DyckSeveralKinds, "S -> (a | call_i S ret_i)*"),
    (Class::DyckSeveralKinds, "S -> S S | Call_i ret_i | eps; Call_i -> call_i S"),
    (Class::DyckSeveralKinds, "S -> S S | p_i S q_i | p_i q_i"),
    (Class::Unknown, "S -> (a S b | a S c | d S c)*"),
    (Class::Unknown, "S -> (p_i S p_i S q_i)*"),
    (Class::Unknown, "V -> (M? ^a)* M? (a M?)*; M -> ^d V d"),
];

#[test]
fn each_class_is_told_from_its_neighbours() {
    for &(class, rules) in CLASSES {
        assert_eq!((Class::of(&rules.parse().unwrap()), rules), (class, rules));
    }
}

#[test]
fn a_respelling_keeps_the_class() {
    check_seeds(40, |seed| {
        for &(class, rules) in CLASSES {
            let other = respelled(&rules.parse().unwrap(), &mut Rng::with_seed(seed));
            assert_eq!(Class::of(&other.parse().unwrap()), class, "{rules}, as {other}");
        }
    });
}

/// The tests are only sufficient, and in a tangled recursion one spelling may pass where another fails.
#[test]
fn a_respelling_seldom_changes_the_class_of_a_random_grammar() {
    let mut random = Gen::from_size_and_seed(8, 1);
    let is_changed = |&seed: &u64| {
        let grammar = Problem::<1>::arbitrary(&mut random).grammar();
        let other = respelled(&grammar, &mut Rng::with_seed(seed));
        Class::of(&other.parse().unwrap()) != Class::of(&grammar)
    };
    let changed = (0..1000).filter(is_changed).count();
    assert!(changed <= 20, "{changed} of 1000");
}
