//! Small, ordinary questions of every kind: grammars over `a` and `b`, and graphs of many shapes.

use fastrand::Rng;

type DrawGrammar = fn(&mut Rng) -> String;
/// It draws about so many edges.
type DrawShape = fn(u32, &mut Rng) -> Vec<(u32, u32)>;

pub(crate) const GRAMMARS: &[(&str, DrawGrammar)] = &[
    ("closure", |_| "S -> (a | b)+".into()),
    ("short path", |rng| format!("S -> {}", words(rng, 3, &["a", "b", "^a", "(a | b)", "a?"]))),
    ("stars", |rng| format!("S -> {}", words(rng, 3, &["a*", "b+", "^a", "(a b)*", "b"]))),
    ("bounded", |rng| format!("S -> (a | b | ^a){{1,{}}}", rng.u32(4..40))),
    ("right-linear", |rng| rules(rng, 60, "a # | b # | ? ?")),
    ("left-linear", |rng| rules(rng, 60, "# a | # b | ? ?")),
    ("generation", |_| "S -> ^a S? a | ^b S? b".into()),
    ("linear", |rng| rules(rng, 6, "a # ? | b # ? | ? ?")),
    ("Dyck", |_| "S -> S S | a S b | eps".into()),
    ("aliases", |_| "V -> (M? ^a)* M? (a M?)*; M -> ^b V b".into()),
    ("unbracketed", |_| "S -> a S S | b".into()),
    ("mutual", |_| "V -> ^F V F | ^b b; F -> (a | b M)*; M -> a ^b | ^F M F | a M ^a".into()),
    ("normal form", |rng| rules(rng, 5, "# # | # # | ? | ? #")),
    ("large normal form", |rng| rules(rng, 40, "# # | # # | ? # | ?")),
];

pub(crate) const SHAPES: &[(&str, DrawShape)] = &[
    ("chain", |edges, _| (0..edges).map(|at| (at, at + 1)).collect()),
    ("tree", |edges, rng| (1..=edges).map(|child| (rng.u32(..child), child)).collect()),
    ("dag", |edges, rng| (2..edges + 2).map(|at| (rng.u32(..at / 2), at / 2)).collect()),
    ("band", |edges, rng| (0..edges).map(|at| (at / 2, at / 2 + rng.u32(1..30))).collect()),
    ("grid", |edges, _| {
        let side = (edges / 2).isqrt();
        (0..side * side)
            .flat_map(|at| [(at, at + side), (at, at + u32::from(at % side + 1 < side))])
            .collect()
    }),
    ("sparse", |edges, rng| (0..edges).map(|_| (rng.u32(..edges), rng.u32(..edges))).collect()),
    ("dense", |edges, rng| {
        (0..edges).map(|_| (rng.u32(..edges / 4), rng.u32(..edges / 4))).collect()
    }),
];

/// `edges` as lines, each with one of `labels`.
pub(crate) fn labelled(edges: &[(u32, u32)], labels: &[&str], rng: &mut Rng) -> String {
    edges
        .iter()
        .map(|(from, to)| format!("{from} {to} {}\n", labels[rng.usize(..labels.len())]))
        .collect()
}

/// A pushdown system with one state, and three rules for each stack symbol.
pub(crate) fn pushdown_system(rules: u32, rng: &mut Rng) -> String {
    let symbols = rules / 3;
    let rule = |at: u32| {
        let pushed = Vec::from_iter((0..rng.u32(..3)).map(|_| format!("s{}", rng.u32(..symbols))));
        format!("p <s{}> --> p <{}>\n", at % symbols, pushed.join(" "))
    };
    "(p s0)\n".to_owned() + &String::from_iter((0..rules).map(rule))
}

fn words(rng: &mut Rng, count: usize, choices: &[&str]) -> String {
    Vec::from_iter((0..count).map(|_| choices[rng.usize(..choices.len())])).join(" ")
}

/// So many heads, each with `body`, in which each `#` is a random head and each `?` a random label.
fn rules(rng: &mut Rng, heads: u32, body: &str) -> String {
    let mut spelled = |sign: char| match sign {
        '#' => format!("N{}", rng.u32(..heads)),
        '?' => words(rng, 1, &["a", "b"]),
        _ => sign.to_string(),
    };
    (0..heads)
        .map(|head| format!("N{head} -> {}\n", String::from_iter(body.chars().map(&mut spelled))))
        .collect()
}
