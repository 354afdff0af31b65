//! Random Datalog programs, against a naive evaluator.

#![allow(deprecated)]

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use cflreach_cfl::Engine;
use cflreach_formats::datalog::{Evaluation, Facts, Output, Program};
use cflreach_formats::{GraphReader, Source, Text};
use cflreach_testing::check_seeds;
use fastrand::Rng;

use crate::show::assert_refused;

/// As numbers they have another order than as text.
const VALUES: [i32; 5] = [-1, 2, 9, 10, 30];
/// The name, arity and stratum of each relation. Those of stratum 0 are the inputs.
const RELATIONS: [(&str, usize, usize); 12] = [
    ("a", 2, 0),
    ("b", 2, 0),
    ("n", 1, 0),
    ("p", 3, 0),
    ("w", 4, 0),
    ("R", 2, 1),
    ("U", 1, 1),
    ("T", 3, 1),
    ("S", 2, 2),
    ("V", 1, 2),
    ("Q", 2, 3),
    ("W", 1, 3),
];
const INDEX: usize = 8;

type Tables = BTreeMap<&'static str, BTreeSet<Vec<i32>>>;

#[derive(Clone, Copy, PartialEq)]
enum Term {
    Variable(usize),
    Constant(i32),
    Any,
}

#[derive(Clone)]
enum Literal {
    Atom { name: &'static str, terms: Vec<Term>, is_negated: bool },
    Comparison(Term, &'static str, Term),
}

struct Rule {
    head: (&'static str, Vec<Term>),
    stratum: usize,
    body: Vec<Literal>,
}

fn holds(name: &'static str, variables: &[usize]) -> Literal {
    let terms = variables.iter().copied().map(Term::Variable).collect();
    Literal::Atom { name, terms, is_negated: false }
}

fn value(random: &mut Rng) -> i32 {
    VALUES[random.usize(..VALUES.len())]
}

/// A chain from variable 0 on, with conditions of every kind.
fn random_rule(random: &mut Rng, (name, arity, stratum): (&'static str, usize, usize)) -> Rule {
    let relation = |random: &mut Rng, highest: usize, arities: &[usize]| {
        let fitting = RELATIONS.iter().filter(|it| it.2 <= highest && arities.contains(&it.1));
        random.choice(fitting.copied().collect::<Vec<_>>()).unwrap()
    };
    let (length, mut body) = (random.usize(1..4), Vec::new());
    for at in 0..length {
        let highest = if random.bool() { stratum } else { 0 };
        let arities = if random.u8(..3) == 0 { &[3, 4][..] } else { &[2] };
        let (name, arity, _) = relation(random, highest, arities);
        let swap = random.usize(..2);
        let mut terms = vec![Term::Variable(at + swap), Term::Variable(at + 1 - swap)];
        while terms.len() < arity {
            let index = Term::Variable(INDEX + usize::from(random.u8(..6) == 0));
            let term = [index, index, Term::Any, Term::Constant(value(random))][random.usize(..4)];
            terms.insert(if random.u8(..5) == 0 { 1 } else { terms.len() }, term);
        }
        body.push(Literal::Atom { name, terms, is_negated: false });
    }
    if arity == 1 && random.bool() {
        body.push(holds(relation(random, stratum, &[1]).0, &[0]));
    }
    let term = |random: &mut Rng| match random.u8(..12) {
        0 => Term::Any,
        1 => Term::Constant(value(random)),
        2 => Term::Variable(INDEX),
        3 => Term::Variable(length + 1),
        _ => Term::Variable(random.usize(..=length)),
    };
    for _ in 0..random.usize(..3) {
        let (name, arity, _) = relation(random, stratum - 1, &[1, 2, 3]);
        let terms = (0..arity).map(|_| term(random)).collect();
        let sign = random.choice(["!=", "!=", "=", "<", "<=", ">", ">="]).unwrap();
        body.push(match random.u8(..3) {
            0 => Literal::Comparison(term(random), sign, term(random)),
            kind => Literal::Atom { name, terms, is_negated: kind == 1 },
        });
    }
    random.shuffle(&mut body);
    let variables = &[0, length, INDEX][usize::from(arity == 1)..][..arity];
    let mut terms: Vec<_> = variables.iter().copied().map(Term::Variable).collect();
    if random.u8(..5) == 0 {
        terms[random.usize(..arity)] = term(random);
    }
    Rule { head: (name, terms), stratum, body }
}

/// Rules in the form of same generation, some of which ask for unequal ends.
fn unequal_rules(random: &mut Rng) -> Vec<Rule> {
    let mut rules = Vec::new();
    for _ in 0..random.usize(1..3) {
        let mut side = || {
            Vec::from_iter(
                (0..random.usize(..3)).map(|_| (["a", "b"][random.usize(..2)], random.bool())),
            )
        };
        let (before, after) = (side(), side());
        for middle in [&[][..], &[("R", false)]] {
            let steps = [&before[..], middle, &after].concat();
            let atom = |(at, &(name, swap)): (usize, &(_, bool))| {
                holds(name, &[at + usize::from(swap), at + usize::from(!swap)])
            };
            let mut body: Vec<_> = steps.iter().enumerate().map(atom).collect();
            let ends = [0, steps.len()].map(Term::Variable);
            body.extend(
                (random.u8(..3) > middle.len() as u8)
                    .then_some(Literal::Comparison(ends[0], "!=", ends[1])),
            );
            rules.extend((steps.len() > middle.len()).then_some(Rule {
                head: ("R", ends.into()),
                stratum: 1,
                body,
            }));
        }
    }
    rules
}

fn spelled(rule: &Rule) -> String {
    let term = |term: &Term| match term {
        Term::Variable(number) => format!("x{number}"),
        Term::Constant(value) => value.to_string(),
        Term::Any => "_".to_owned(),
    };
    let atom = |name: &str, terms: &[Term]| {
        format!("{name}({})", Vec::from_iter(terms.iter().map(term)).join(", "))
    };
    let literal = |literal: &Literal| match literal {
        Literal::Atom { name, terms, is_negated } => {
            if *is_negated { "!" } else { "" }.to_owned() + &atom(name, terms)
        }
        Literal::Comparison(left, sign, right) => format!("{} {sign} {}", term(left), term(right)),
    };
    format!(
        "{} :- {}.\n",
        atom(rule.head.0, &rule.head.1),
        Vec::from_iter(rule.body.iter().map(literal)).join(", ")
    )
}

/// Tries every value for every variable.
fn derive(rule: &Rule, tables: &Tables) -> Vec<Vec<i32>> {
    let terms = |literal: &Literal| match literal {
        Literal::Atom { terms, .. } => terms.clone(),
        Literal::Comparison(left, _, right) => vec![*left, *right],
    };
    let (mut bindings, mut bound) = (vec![[0; INDEX + 2]], Vec::new());
    let get = |term: &Term, binding: &[i32]| match *term {
        Term::Variable(at) => Some(binding[at]),
        Term::Constant(value) => Some(value),
        Term::Any => None,
    };
    for literal in &rule.body {
        for term in terms(literal) {
            if let Term::Variable(at) = term
                && !bound.contains(&at)
            {
                bound.push(at);
                let set = |mut binding: [i32; INDEX + 2], value| {
                    binding[at] = value;
                    binding
                };
                bindings = bindings
                    .into_iter()
                    .flat_map(|it| VALUES.map(|value| set(it, value)))
                    .collect();
            }
        }
        bindings.retain(|binding| match literal {
            Literal::Atom { name, terms, is_negated } => {
                let fits = |fact: &Vec<i32>| {
                    terms
                        .iter()
                        .zip(fact)
                        .all(|(term, value)| get(term, binding).is_none_or(|it| it == *value))
                };
                tables[name].iter().any(fits) != *is_negated
            }
            Literal::Comparison(left, sign, right) => {
                let order = get(left, binding).cmp(&get(right, binding));
                match *sign {
                    "=" if [left, right].contains(&&Term::Any) => true,
                    "!=" => order.is_ne(),
                    _ => sign.contains(['<', '=', '>'][(order as isize + 1) as usize]),
                }
            }
        });
    }
    bindings
        .iter()
        .map(|binding| rule.head.1.iter().map(|term| get(term, binding).unwrap()).collect())
        .collect()
}

fn evaluate(rules: &[Rule], mut tables: Tables) -> Tables {
    for stratum in 1..=3 {
        loop {
            let before = tables.clone();
            for rule in rules.iter().filter(|rule| rule.stratum == stratum) {
                tables.get_mut(rule.head.0).unwrap().extend(derive(rule, &before));
            }
            if tables == before {
                break;
            }
        }
    }
    tables
}

/// Declarations and facts. Half of the inputs are files with commas, and some numbers have a leading zero.
fn random_facts(random: &mut Rng) -> (String, Vec<Text>, Tables) {
    let (mut text, mut files, mut tables) = (String::new(), Vec::new(), Tables::new());
    for (name, arity, stratum) in RELATIONS {
        let count = if stratum == 0 { random.usize(..3 * arity + 1) } else { 1 };
        let facts: BTreeSet<Vec<_>> =
            (0..count).map(|_| (0..arity).map(|_| value(random)).collect()).collect();
        writeln!(text, ".decl {name}({})", vec!["x: number"; arity].join(", ")).unwrap();
        let delimiter = if stratum > 0 || random.bool() { "," } else { "\t" };
        let mut lines = Vec::new();
        for fact in &facts {
            let spell = |value| {
                if random.u8(..9) == 0 { format!("{value:03}") } else { format!("{value}") }
            };
            lines.push(Vec::from_iter(fact.iter().map(spell)).join(delimiter));
        }
        if stratum == 0 {
            writeln!(text, ".input {name}(delimiter=\"{}\")", delimiter.escape_debug()).unwrap();
            files.push(Text::new(format!("{name}.facts"), lines.join("\n")));
        } else {
            writeln!(text, "{name}({}).", lines[0]).unwrap();
        }
        tables.insert(name, facts);
    }
    (text, files, tables)
}

fn check(random: &mut Rng, source: &str, files: &[Text], expected: &Tables) {
    let program = Program::read(&Text::new("rules.dl", source)).unwrap();
    let folder = Source::folder("facts", files.iter().map(Source::from));
    let facts = Facts::read(&program, &GraphReader::new(), folder).unwrap();
    let names = ["R", "U", "S", "V", "Q", "W", "a", "n"];
    let relations = names.map(|name| program.relation(name).unwrap());
    let engine = random.choice([Engine::Auto, Engine::Tiles, Engine::Closure]).unwrap();
    let [from, to] = [(); 2].map(|()| (random.u8(..5) == 0).then(|| value(random)));
    let is_distinct = random.u8(..5) == 0;
    let id = |value: i32| facts.values().id(&value.to_string());
    let mut evaluation = Evaluation::new(&facts).with_engine(engine).with_distinct(is_distinct);
    evaluation = from.map(id).into_iter().fold(evaluation, Evaluation::with_sources);
    evaluation = to.map(id).into_iter().fold(evaluation, Evaluation::with_targets);
    for ((name, relation), output) in
        names.iter().zip(relations).zip(evaluation.solve(&relations).unwrap())
    {
        let number = |value: u32| facts.values().name(value).parse::<i32>().unwrap();
        let found: BTreeSet<_> = match output {
            Output::Set(members) => members.into_iter().map(|it| vec![number(it)]).collect(),
            Output::Pairs(pairs) => {
                pairs.iter().map(|(one, other)| vec![number(one), number(other)]).collect()
            }
        };
        let mut wanted = expected[name].clone();
        wanted.retain(|fact| {
            from.is_none_or(|it| it == fact[0]) && to.is_none_or(|it| it == fact[fact.len() - 1])
        });
        wanted.retain(|fact| !(is_distinct && fact.len() == 2 && fact[0] == fact[1]));
        assert_eq!(found, wanted, "{name} of\n{source}\n{files:?}");
        assert_eq!(
            evaluation.stream(relation).unwrap().count(),
            Ok(wanted.len() as u64),
            "{name} of\n{source}"
        );
    }
}

#[test]
fn what_is_not_refused_is_evaluated_as_datalog() {
    check_seeds(300, |seed| {
        let random = &mut Rng::with_seed(seed);
        let (mut source, files, tables) = random_facts(random);
        let mut rules = Vec::new();
        for _ in 0..24 {
            let head = RELATIONS[random.usize(5..RELATIONS.len())];
            let rule = random_rule(random, head);
            let longer = source.clone() + &spelled(&rule);
            match Program::read(&Text::new("rules.dl", &longer)) {
                Ok(_) => {
                    source = longer;
                    rules.push(rule);
                }
                Err(error) => assert!(
                    error.line().is_some()
                        && error.to_string().contains("nothing in the body gives"),
                    "{error}"
                ),
            }
        }
        check(random, &source, &files, &evaluate(&rules, tables));
        assert!(rules.len() >= 4, "nearly all rules are refused");
    });
}

#[test]
fn unequal_ends_are_put_off_without_changing_a_pair() {
    check_seeds(300, |seed| {
        let random = &mut Rng::with_seed(seed);
        let (mut source, files, tables) = random_facts(random);
        let mut rules = unequal_rules(random);
        let ends = vec![Term::Variable(0), Term::Variable(2)];
        rules.push(Rule {
            head: ("S", ends),
            stratum: 2,
            body: vec![holds("R", &[1, 0]), holds("a", &[1, 2])],
        });
        source.extend(rules.iter().map(spelled));
        check(random, &source, &files, &evaluate(&rules, tables));
    });
}

#[test]
fn what_it_cannot_answer_is_refused_with_its_line_and_the_reason() {
    for (rule, words) in [
        ("S(x, y) :- a(x, y), !S(y, x).", "not finished"),
        ("S(x, y) :- a(x, z), !b(z, y).", "gives `y` its values"),
        ("S(x, y + 1) :- a(x, y).", "arithmetic"),
        ("S(x, n) :- a(x, _), n = count : { a(x, _) }.", "aggregates"),
        (".input a(IO=sqlite)", "not supported"),
        (".output nothing a(1, 2).", "no rule"),
    ] {
        assert_refused(
            Program::read(&Text::new("rules.dl", format!("// first\n{rule}"))),
            Some(2),
            words,
        );
    }
}
