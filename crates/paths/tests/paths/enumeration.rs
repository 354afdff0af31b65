//! Each method represents each path exactly once, and so does the printed expression.

use std::collections::HashMap;

use cflreach_paths::semiring::{self, Algebra, One, Semiring, Singular, Star, Zero};
use cflreach_paths::{Graph, Solver};

use crate::sample::{Sample, assert_all_ways, check, solvers, vertices};

const LONGEST: usize = 6;

/// The paths of up to `LONGEST` edges, sorted. A path that is represented twice is listed twice.
#[derive(Clone, Debug, PartialEq)]
struct Paths(Vec<Vec<u8>>);

fn sorted(paths: impl Iterator<Item = Vec<u8>>) -> Paths {
    let mut paths: Vec<_> = paths.collect();
    paths.sort();
    Paths(paths)
}

semiring::operations! {
    impl[] Paths;
    zero = Paths(vec![]);
    one = Paths(vec![vec![]]);
    plus(a, b) = sorted(a.0.iter().chain(&b.0).cloned());
    times(a, b) = sorted(a.0.iter().flat_map(|p| {
        b.0.iter().filter(|q| p.len() + q.len() <= LONGEST).map(|q| [&p[..], q].concat())
    }));
}

impl Semiring for Paths {}

impl Star for Paths {
    fn star(&self) -> Result<Self, Singular> {
        assert!(!self.0.contains(&vec![]), "a cycle has an edge");
        Ok((0..LONGEST).fold(Self::one(), |star, _| Self::one() + self.times(&star)))
    }
}

fn with_edge_numbers(graph: &Graph<u8>) -> Graph<u8> {
    let mut numbers = 0..;
    graph.map(|_| numbers.next().unwrap())
}

fn enumerate(graph: &Graph<u8>, source: u32) -> Vec<Paths> {
    let mut found = vec![Vec::new(); graph.vertex_count()];
    let mut pending = vec![(source, Vec::new())];
    while let Some((end, path)) = pending.pop() {
        if path.len() < LONGEST {
            let extend = |(head, &edge)| (head, [&path[..], &[edge]].concat());
            pending.extend(graph.edges_from(end).map(extend));
        }
        found[end as usize].push(path);
    }
    found.into_iter().map(|paths| sorted(paths.into_iter())).collect()
}

#[test]
fn each_path_counts_once() {
    fn property(Sample(graph): Sample<9>) {
        let graph = with_edge_numbers(&graph);
        let expected: Vec<_> = vertices(&graph).map(|source| enumerate(&graph, source)).collect();
        assert_all_ways(&graph.map(|&edge| Paths(vec![vec![edge]])), &expected, Paths::eq);
    }
    check(150, property as fn(_));
}

/// Reads printed expressions back.
struct Reader {
    /// The next token is last.
    tokens: Vec<String>,
    names: HashMap<String, Paths>,
}

impl Reader {
    fn read(&mut self, text: &str) -> Paths {
        let spaced = "()*=".chars().fold(text.to_owned(), |t, c| t.replace(c, &format!(" {c} ")));
        self.tokens = spaced.split_whitespace().rev().map(String::from).collect();
        let paths = self.union();
        assert!(self.tokens.is_empty(), "{text}");
        paths
    }

    fn take(&mut self, token: &str) -> bool {
        self.tokens.pop_if(|next| next == token).is_some()
    }

    fn union(&mut self) -> Paths {
        let mut product = self.atom();
        while self.tokens.last().is_some_and(|next| next != "|" && next != ")") {
            product = product * self.atom();
        }
        if self.take("|") { product + self.union() } else { product }
    }

    fn atom(&mut self) -> Paths {
        let token = self.tokens.pop().unwrap();
        let paths = match &*token {
            "∅" => Paths::zero(),
            "eps" => Paths::one(),
            "(" => self.group(),
            _ if self.take("=") && self.take("(") => {
                let paths = self.group();
                assert!(self.names.insert(token, paths.clone()).is_none());
                paths
            }
            name if name.starts_with('#') => self.names[name].clone(),
            edge => Paths(vec![vec![edge.parse().unwrap()]]),
        };
        if self.take("*") { paths.star().unwrap() } else { paths }
    }

    fn group(&mut self) -> Paths {
        let paths = self.union();
        assert!(self.take(")"));
        paths
    }
}

#[test]
fn printed_expressions_match_exactly_the_paths() {
    fn property(Sample(graph): Sample<14>) {
        let graph = with_edge_numbers(&graph);
        let all: Vec<_> = vertices(&graph).collect();
        for solver in solvers() {
            let mut reader = Reader { tokens: Vec::new(), names: HashMap::new() };
            let expressions = solver.path_expressions(&graph, 0).unwrap();
            let printed = expressions.print(&all, |edge| edge);
            let read: Vec<_> = printed.map(|text| reader.read(&text)).collect();
            assert_eq!(read, enumerate(&graph, 0));
        }
    }
    check(100, property as fn(_));
}

#[test]
fn printing_does_not_blow_up() {
    // Written as a tree, an expression for a complete graph has some 4^n symbols.
    let complete = (0..20).flat_map(|u| (0..20).map(move |v| (u, v, 'e')));
    let graph = Graph::from_edges(20, complete);
    let expressions = Solver::new().path_expressions(&graph, 0).unwrap();
    let text = expressions.print(&[19], |edge| edge).next().unwrap();
    assert!(text.len() < 20 * expressions.node_count(), "{} bytes", text.len());
}
