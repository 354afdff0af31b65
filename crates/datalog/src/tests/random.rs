//! Random stratified programs.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display};

use fastrand::Rng;

/// The name, arity and stratum of each relation. Those of stratum 0 have only facts.
pub(super) const RELATIONS: [(&str, usize, usize); 15] = [
    ("a", 2, 0),
    ("b", 2, 0),
    ("n", 1, 0),
    ("p", 3, 0),
    ("w", 4, 0),
    ("r", 2, 1),
    ("q", 2, 1),
    ("t", 3, 1),
    ("u", 1, 1),
    ("s", 2, 2),
    ("v", 4, 2),
    ("z", 0, 2),
    ("k", 3, 3),
    ("m", 2, 3),
    ("o", 1, 3),
];
/// Arithmetic is modulo this, so that it ends.
pub(super) const MODULUS: i32 = 6;

pub(super) type Tables = BTreeMap<&'static str, BTreeSet<Vec<i32>>>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Term {
    Variable(usize),
    Constant(i32),
    Any,
    /// A variable plus one.
    Next(usize),
}

pub(super) struct Atom(pub(super) &'static str, pub(super) Vec<Term>);

/// Each has only variables that an earlier one binds, or binds them itself.
pub(super) enum Literal {
    Holds(Atom),
    Lacks(Atom),
    Compare(Term, &'static str, Term),
    /// Its result, its name, and an atom whose first argument is folded.
    Aggregate(usize, &'static str, Atom),
}

pub(super) struct Rule {
    pub(super) head: Atom,
    pub(super) stratum: usize,
    pub(super) body: Vec<Literal>,
}

/// The variable that an aggregate folds.
pub(super) const FOLDED: usize = 9;

fn relation(random: &mut Rng, fits: impl Fn(usize, usize) -> bool) -> (&'static str, usize, usize) {
    random.choice(Vec::from_iter(RELATIONS.into_iter().filter(|it| fits(it.1, it.2)))).unwrap()
}

fn any_rule(random: &mut Rng) -> Rule {
    let (name, arity, stratum) = relation(random, |_, stratum| stratum > 0);
    let (mut body, mut bound) = (Vec::new(), Vec::new());
    for _ in 0..random.usize(1..4) {
        let lowest = if random.bool() { stratum } else { 0 };
        let (name, arity, _) = relation(random, |_, own| (lowest..=stratum).contains(&own));
        let term = |_| match random.u8(..12) {
            0 => Term::Any,
            1 => Term::Constant(random.i32(0..MODULUS)),
            _ => Term::Variable(random.usize(..5)),
        };
        let terms = Vec::from_iter((0..arity).map(term));
        bound.extend((0..5).filter(|&it| terms.contains(&Term::Variable(it))));
        body.push(Literal::Holds(Atom(name, terms)));
    }
    let known = |random: &mut Rng, bound: &[usize]| match (random.u8(..14), random.choice(bound)) {
        (0, _) | (_, None) => Term::Constant(random.i32(0..MODULUS)),
        (1, Some(&variable)) => Term::Next(variable),
        (_, Some(&variable)) => Term::Variable(variable),
    };
    for result in 5..5 + random.usize(..3) {
        let (name, arity, _) = relation(random, |_, own| own < stratum);
        let mut terms = Vec::from_iter(
            (0..arity).map(|_| if random.u8(..4) == 0 { Term::Any } else { known(random, &bound) }),
        );
        let sign = random.choice(["!=", "!=", "=", "<", "<=", ">", ">="]).unwrap();
        body.push(match random.u8(..6) {
            0 if arity > 0 => {
                terms[0] = Term::Variable(FOLDED);
                bound.push(result);
                Literal::Aggregate(
                    result,
                    random.choice(["count", "sum", "min", "max"]).unwrap(),
                    Atom(name, terms),
                )
            }
            0..3 => Literal::Compare(known(random, &bound), sign, known(random, &bound)),
            _ => Literal::Lacks(Atom(name, terms)),
        });
    }
    Rule { head: Atom(name, (0..arity).map(|_| known(random, &bound)).collect()), stratum, body }
}

fn chain(
    head: (&'static str, usize, usize),
    steps: &[(&'static str, usize, bool)],
    is_unequal: bool,
) -> Rule {
    let atom = |name, arity, ends: [usize; 2]| {
        Atom(name, [ends[0], ends[1], 8][..arity].iter().copied().map(Term::Variable).collect())
    };
    let step = |(at, &(name, arity, swap)): (usize, &_)| {
        Literal::Holds(atom(name, arity, if swap { [at + 1, at] } else { [at, at + 1] }))
    };
    let mut body = Vec::from_iter(steps.iter().enumerate().map(step));
    body.extend(is_unequal.then_some(Literal::Compare(
        Term::Variable(0),
        "!=",
        Term::Variable(steps.len()),
    )));
    Rule { head: atom(head.0, head.1, [0, steps.len()]), stratum: head.2, body }
}

fn chain_rule(random: &mut Rng) -> Rule {
    let head = relation(random, |arity, stratum| stratum > 0 && (2..=3).contains(&arity));
    let step = |_| {
        let (name, arity, _) =
            relation(random, |arity, stratum| stratum <= head.2 && (2..=3).contains(&arity));
        (name, arity, random.u8(..3) == 0)
    };
    let mut steps = Vec::from_iter((0..3).map(step));
    steps.truncate(random.usize(1..=3));
    steps.extend((head.1 == 3).then_some(("p", 3, false)));
    chain(head, &steps, false)
}

/// Rules in the form of same generation, some of which ask for unequal ends.
fn unequal_rules(random: &mut Rng) -> [Rule; 2] {
    let [before, after] = [(); 2].map(|()| (["a", "b"][random.usize(..2)], 2, random.bool()));
    let head = ("r", 2, 1);
    [
        chain(head, &[before, after], random.u8(..5) > 0),
        chain(head, &[before, ("r", 2, false), after], random.bool()),
    ]
}

pub(super) fn program(random: &mut Rng) -> (Vec<Rule>, Tables) {
    let (kind, mut rules) = (random.u8(..5), Vec::new());
    rules.extend((0..2).filter(|_| kind == 0).flat_map(|_| unequal_rules(random)));
    for _ in 0..random.usize(4..14) {
        let is_chain = kind < 2 || kind == 2 && random.u8(..4) > 0;
        let rule = if is_chain { chain_rule(random) } else { any_rule(random) };
        rules.extend((kind > 0 || rule.stratum > 1).then_some(rule));
    }
    let facts = |(name, arity, stratum): (_, usize, usize)| {
        let count = if stratum == 0 {
            random.usize(..6 * arity)
        } else {
            random.usize(..3) * usize::from(kind > 0)
        };
        (name, (0..count).map(|_| (0..arity).map(|_| random.i32(0..MODULUS)).collect()).collect())
    };
    let tables = RELATIONS.into_iter().map(facts).collect();
    (rules, tables)
}

pub(super) fn text(random: &mut Rng, rules: &[Rule], facts: &Tables) -> String {
    let mut text = String::new();
    for (name, arity, _) in RELATIONS {
        text += &format!(
            ".decl {name}({})\n",
            Vec::from_iter((0..arity).map(|at| format!("c{at}: number"))).join(", ")
        );
        text.extend(facts[name].iter().map(|fact| {
            format!("{}.\n", Atom(name, fact.iter().copied().map(Term::Constant).collect()))
        }));
    }
    for Rule { head, body, .. } in rules {
        let mut literals = Vec::from_iter(body.iter().map(Literal::to_string));
        random.shuffle(&mut literals);
        text += &format!("{head} :- {}.\n", literals.join(", "));
    }
    text
}

impl Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable(number) => write!(f, "X{number}"),
            Self::Constant(value) => write!(f, "{value}"),
            Self::Any => write!(f, "_"),
            Self::Next(number) => write!(f, "(X{number} + 1) % {MODULUS}"),
        }
    }
}

impl Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({})", self.0, Vec::from_iter(self.1.iter().map(Term::to_string)).join(", "))
    }
}

impl Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Holds(atom) => write!(f, "{atom}"),
            Self::Lacks(atom) => write!(f, "!{atom}"),
            Self::Compare(left, sign, right) => write!(f, "{left} {sign} {right}"),
            Self::Aggregate(result, "count", atom) => write!(f, "X{result} = count : {{ {atom} }}"),
            Self::Aggregate(result, name, atom) => {
                write!(f, "X{result} = {name} X{FOLDED} : {{ {atom} }}")
            }
        }
    }
}
