//! Chain Datalog, against evaluating the rules as Datalog.

use std::collections::{BTreeMap, BTreeSet};

use cflreach_formats::{GraphReader, Text, read_grammar};
use quickcheck::{Arbitrary, Gen, QuickCheck};

use crate::show::{answer, assert_refused};

/// The first two have rules. All but the first have facts.
const RELATIONS: [(&str, usize); 5] = [("S", 2), ("T", 3), ("a", 2), ("p", 3), ("q", 3)];

/// A relation, and a number for each variable.
type Atom = (&'static str, Vec<usize>);
type Facts = BTreeMap<&'static str, BTreeSet<Vec<usize>>>;

#[derive(Clone, Debug)]
struct Program {
    /// The head comes first.
    rules: Vec<Vec<Atom>>,
    facts: Facts,
}

impl Arbitrary for Program {
    fn arbitrary(g: &mut Gen) -> Self {
        const SHARED_INDEX: usize = 9;
        let mut below = |bound: usize| {
            (u64::arbitrary(g).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize % bound
        };
        let (mut rules, mut facts) = (Vec::new(), Facts::new());
        while rules.len() < 4 {
            let (length, (head, arity)) = (1 + below(3), RELATIONS[rules.len() % 2]);
            let mut rule = vec![(head, [0, length, SHARED_INDEX][..arity].to_vec())];
            for at in 0..length {
                let (name, arity) = RELATIONS[below(5)];
                let (swap, index) = (below(2), [SHARED_INDEX, SHARED_INDEX, 4 + at][below(3)]);
                let atom = (name, [at + swap, at + 1 - swap, index][..arity].to_vec());
                rule.insert(1 + below(at + 1), atom);
            }
            if arity == 2 || rule[1..].iter().any(|atom| atom.1.contains(&SHARED_INDEX)) {
                rules.push(rule);
            }
        }
        for (name, arity) in &RELATIONS[1..] {
            facts.insert(
                name,
                (0..3).map(|_| [below(5), below(5), below(2)][..*arity].to_vec()).collect(),
            );
        }
        Self { rules, facts }
    }
}

fn evaluate(Program { rules, mut facts }: Program) -> Facts {
    loop {
        let before = facts.clone();
        for rule in &rules {
            let mut bindings = vec![BTreeMap::new()];
            for (name, variables) in &rule[1..] {
                let extend = |binding: &BTreeMap<usize, usize>, tuple: &Vec<usize>| {
                    let mut binding = binding.clone();
                    let fits = variables
                        .iter()
                        .zip(tuple)
                        .all(|(&x, &value)| *binding.entry(x).or_insert(value) == value);
                    fits.then_some(binding)
                };
                let tuples = || before.get(name).into_iter().flatten();
                bindings = bindings
                    .iter()
                    .flat_map(|old| tuples().filter_map(|tuple| extend(old, tuple)))
                    .collect();
            }
            let tuple = |binding: &BTreeMap<_, _>| rule[0].1.iter().map(|x| binding[x]).collect();
            facts.entry(rule[0].0).or_default().extend(bindings.iter().map(tuple));
        }
        if facts == before {
            return facts;
        }
    }
}

fn joined(numbers: &[usize], prefix: &str, separator: &str) -> String {
    numbers.iter().map(|number| format!("{prefix}{number}")).collect::<Vec<_>>().join(separator)
}

#[test]
fn the_grammar_derives_what_the_rules_do() {
    fn property(program: Program) {
        let mut source = ".input T, a, p, q\n.output S\n".to_owned();
        for rule in program.rules.iter().rev() {
            let atoms: Vec<_> = rule
                .iter()
                .map(|(name, variables)| format!("{name}({})", joined(variables, "x", ", ")))
                .collect();
            source += &format!("{} :- {}.\n", atoms[0], atoms[1..].join(", "));
        }
        let file = |(name, tuples): (&&str, &BTreeSet<Vec<usize>>)| {
            let lines = tuples.iter().map(|tuple| joined(tuple, "", "\t") + "\n");
            Text::new(format!("{name}.facts"), lines.collect::<String>())
        };
        let files: Vec<_> = program.facts.iter().map(file).collect();
        let grammar = read_grammar(&Text::new("rules", &source)).unwrap();
        let graph = GraphReader::new().labelled_folder(&files, &grammar).unwrap();
        let expected: Vec<_> =
            evaluate(program)["S"].iter().map(|pair| joined(pair, "", ">")).collect();
        assert_eq!(answer(&graph, &grammar), expected.join("|"), "{source}");
    }
    QuickCheck::new().rng(Gen::from_size_and_seed(8, 1)).tests(500).quickcheck(property as fn(_));
}

#[test]
fn souffle_s_declarations_are_understood() {
    let source = ".type V <: symbol
.decl edge(x: V, y: V) brie
.input edge(IO=file, filename=\"link.facts\")
/* any number of edges */
path(x, x).
path(x, z) :- edge(x, y), path(y, z); edge(z, x). // or one backwards";
    let grammar = read_grammar(&Text::new("rules", source)).unwrap();
    assert_eq!(grammar.to_string(), "path -> eps | link path | ^link\n");
}

#[test]
fn any_other_rule_is_refused_with_its_line_and_the_reason() {
    for (rule, words) in [
        ("S(x, y) :- a(x, y), !b(x, y).", "negation"),
        ("S(x, y) :- a(x, y), x != y.", "comparisons"),
        ("S(x, y) :- a(x, y), b(x, y).", "branches at `x`"),
        ("S(x, y) :- a(x, z), b(w, y).", "not on the path"),
        ("S(x, y) :- a(x, y), b(y, z).", "not on the path"),
        ("S(x, x) :- a(x, x).", "not on the path"),
        ("S(x, y) :- a(x, y), node(x).", "two arguments"),
        ("S(x, y) :- a(x, \"main\"), a(x, y).", "constants"),
        ("S(x, y) :- p(x, z, y), a(z, y).", "both an index and a vertex"),
        ("S(x, y) :- p(x, a, i), p(a, b, j), p(b, c, j), p(c, y, i).", "only one index"),
        ("T(x, y, i) :- a(x, y).", "gives `i` its values"),
    ] {
        assert_refused(
            read_grammar(&Text::new("rules.dl", format!("// first\n{rule}"))),
            Some(2),
            words,
        );
    }
}
