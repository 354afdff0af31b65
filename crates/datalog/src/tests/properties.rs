//! Random programs, against the naive evaluator.

use cflreach_cfl::Engine;
use cflreach_testing::check_seeds;
use fastrand::Rng;

use super::naive::evaluate;
use super::random::{self, RELATIONS, Tables};
use crate::{Derivation, Evaluation, Facts, Program};

fn case(random: &mut Rng) -> (String, Facts, Tables, Tables) {
    let (rules, tables) = random::program(random);
    let text = random::text(random, &rules, &tables);
    let mut facts = Facts::new(
        &Program::parse("p.dl", &text).unwrap_or_else(|error| panic!("{error}\n{text}")),
    );
    if random.bool() {
        facts.renumber();
    }
    (text, facts, evaluate(&rules, tables.clone()), tables)
}

fn numbers(fields: &[String]) -> Vec<i32> {
    fields.iter().map(|field| field.parse().unwrap()).collect()
}

#[test]
fn any_relations_are_as_the_naive_evaluator_finds_them() {
    check_seeds(1500, |seed| {
        let random = &mut Rng::with_seed(seed);
        let ((text, facts, expected, _), share) = (case(random), random.u8(1..6));
        let names =
            Vec::from_iter(RELATIONS.iter().map(|it| it.0).filter(|_| random.u8(..share) == 0));
        let relations =
            Vec::from_iter(names.iter().map(|name| facts.program().relation(name).unwrap()));
        let engine =
            random.choice([Engine::Auto, Engine::Auto, Engine::Auto, Engine::Closure]).unwrap();
        let model = Evaluation::new(&facts).with_engine(engine).solve(&relations).unwrap();
        for (name, relation) in names.into_iter().zip(relations) {
            let mut found =
                Vec::from_iter(model.tuples(relation).unwrap().iter().map(|it| numbers(it)));
            found.sort();
            assert!(
                found.iter().eq(&expected[name]),
                "{name} of\n{text}is {found:?}, not {:?}",
                expected[name]
            );
            assert_eq!(model.len(relation).unwrap(), found.len() as u64);
        }
    });
}

#[test]
fn ends_only_choose_among_the_pairs() {
    check_seeds(500, |seed| {
        let random = &mut Rng::with_seed(seed);
        let ((text, facts, expected, _), name) =
            (case(random), random.choice(["r", "s", "m", "a"]).unwrap());
        let ([from, to], is_distinct) =
            ([(); 2].map(|()| random.bool().then(|| random.i32(0..5))), random.bool());
        let (id, relation) = (
            |value: i32| facts.values().id(&value.to_string()),
            facts.program().relation(name).unwrap(),
        );
        if from.iter().chain(&to).any(|&end| id(end).is_none()) {
            return;
        }
        let mut evaluation = Evaluation::new(&facts).with_distinct(is_distinct);
        evaluation = from.map(id).into_iter().fold(evaluation, Evaluation::with_sources);
        evaluation = to.map(id).into_iter().fold(evaluation, Evaluation::with_targets);
        let mut wanted = expected[name].clone();
        wanted.retain(|it| {
            from.is_none_or(|end| end == it[0])
                && to.is_none_or(|end| end == it[1])
                && !(is_distinct && it[0] == it[1])
        });
        let mut model = evaluation.solve(&[relation]).unwrap();
        assert_eq!(model.len(relation).unwrap(), wanted.len() as u64, "{name} of\n{text}");
        let pairs = model.take_pairs(relation).unwrap();
        let pair =
            |(one, other)| numbers(&[one, other].map(|id| model.values().name(id).into_owned()));
        assert_eq!(
            wanted,
            pairs.relation().unwrap().iter().map(pair).collect(),
            "{name} of\n{text}"
        );
    });
}

/// Whether the steps can be ordered so that each comes after its premises.
fn is_well_founded(derivation: &Derivation) -> bool {
    let (steps, mut is_proven) = (derivation.steps(), vec![false; derivation.steps().len()]);
    while let Some(at) = (0..steps.len())
        .find(|&at| !is_proven[at] && steps[at].premises.iter().all(|&it| is_proven[it]))
    {
        is_proven[at] = true;
    }
    is_proven[0]
}

#[test]
fn just_the_tuples_that_hold_have_a_derivation_from_the_facts() {
    check_seeds(400, |seed| {
        let random = &mut Rng::with_seed(seed);
        let (text, facts, expected, given) = case(random);
        for (name, arity, _) in RELATIONS.into_iter().filter(|it| it.0 == "a" || it.2 > 0) {
            let guess = Vec::from_iter((0..arity).map(|_| random.i32(0..5)));
            let tuple = random.choice(&expected[name]).filter(|_| seed % 4 > 0).unwrap_or(&guess);
            let fields = Vec::from_iter(tuple.iter().map(i32::to_string));
            let derivation = Evaluation::new(&facts)
                .derive(facts.program().relation(name).unwrap(), &fields)
                .unwrap();
            assert_eq!(
                derivation.is_some(),
                expected[name].contains(tuple),
                "{name}{tuple:?} of\n{text}"
            );
            let Some(derivation) = derivation else { continue };
            assert!(is_well_founded(&derivation), "{derivation}");
            for step in derivation.steps() {
                let fits = |tuple: &Vec<i32>| {
                    step.fields
                        .iter()
                        .zip(tuple)
                        .all(|(field, own)| field == "_" || *field == own.to_string())
                };
                let tables =
                    if step.rule.is_none() && !step.is_absent { &given } else { &expected };
                assert_eq!(
                    tables[&*step.relation].iter().any(fits),
                    !step.is_absent,
                    "{step} of\n{text}"
                );
            }
        }
    });
}

#[cfg(feature = "rayon")]
#[test]
fn the_order_of_the_tuples_does_not_depend_on_the_threads() {
    check_seeds(200, |seed| {
        let (text, facts, ..) = case(&mut Rng::with_seed(seed));
        let relations = Vec::from_iter(facts.program().relations());
        let [one, other] = [1, 3].map(|count| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap();
            let model = pool.install(|| Evaluation::new(&facts).solve(&relations)).unwrap();
            Vec::from_iter(relations.iter().map(|&relation| model.tuples(relation).unwrap()))
        });
        assert_eq!(one, other, "{text}");
    });
}
