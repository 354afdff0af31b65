//! Witnesses against an independent parser, and against all short paths.

use std::collections::BTreeMap;

use cflreach_cfl::{
    DerivationNode, Engine, Exhausted, Grammar, Graph, Query, Relation, Tuning, Witness,
};
use cflreach_testing::grammars::{Edges, Rules};
use cflreach_testing::{below, check};
use quickcheck::{Arbitrary, Gen};

use crate::engines::{ANALYSES, Bushy, FAST, GENERATIONS, Large};
use crate::words::{Letter, accepts};

/// The independent parser is slow on longer words.
const LONGEST_PARSED: usize = 12;
const LONGEST_ENUMERATED: u64 = 4;

struct Problem {
    rules: Rules,
    grammar: Grammar,
    graph: Graph,
}

impl Problem {
    fn new(rules: Rules, edges: &Edges) -> Self {
        let grammar = rules.to_string().parse().unwrap();
        Self { rules, grammar, graph: edges.0.iter().cloned().collect() }
    }

    fn pairs(&self) -> impl Iterator<Item = (u32, u32)> + use<> {
        let count = self.graph.vertex_count() as u32;
        (0..count).flat_map(move |from| (0..count).map(move |to| (from, to)))
    }

    fn answer(&self, graph: &Graph) -> Relation {
        Query::new(graph, &self.grammar).with_engine(Engine::Naive).solve().unwrap().into_relation()
    }

    fn shortest_length(&self, from: u32, to: u32) -> Option<u64> {
        let witness = Query::new(&self.graph, &self.grammar).shortest_witness(from, to);
        witness.unwrap().map(|witness| witness.length().unwrap())
    }

    /// Gives each kind of witness of each pair to `judge`. Just the pairs of the answer have one.
    fn each_witness(&self, judge: impl Fn(&Witness, u32, u32)) {
        let answer = self.answer(&self.graph);
        for (from, to) in self.pairs() {
            let query = Query::new(&self.graph, &self.grammar);
            // Closure gives up at its first summary edge, and another engine takes over.
            let handed_over = query.clone().with_tuning(Tuning::eager(0b10)).witness(from, to);
            let forced = FAST.map(|engine| query.clone().with_engine(engine).witness(from, to));
            let others = [handed_over, query.shortest_witness(from, to)];
            for found in others.into_iter().chain(forced).map(Result::unwrap) {
                assert_eq!(found.is_some(), answer.contains(from, to), "from {from} to {to}");
                found.inspect(|witness| judge(witness, from, to));
            }
        }
    }

    /// That `children` lead through `node`, and spell a word of its body if indexes are ignored.
    fn assert_is_rule(&self, node: &DerivationNode, children: &[&DerivationNode]) {
        let name = self.grammar.name(node.symbol);
        let Some((_, body)) = self.rules.0.iter().find(|rule| rule.0 == name) else {
            let walk = node.edge.expect("a terminal has an edge");
            let label = self.graph.label(walk.edge.label).0;
            assert_eq!(label.replace(char::is_numeric, "i"), name);
            assert_eq!((walk.from, walk.to, walk.backwards), (node.from, node.to, node.reversed));
            return assert!(children.is_empty());
        };
        let end = children.iter().try_fold(node.from, |at, own| (own.from == at).then_some(own.to));
        assert_eq!((end, node.edge), (Some(node.to), None));
        let names = children.iter().map(|own| self.grammar.name(own.symbol).replace("_i", "_0"));
        let names: Vec<_> = names.collect();
        let directions = children.iter().map(|own| own.reversed != node.reversed);
        let mut word: Vec<Letter<'_>> = names.iter().map(String::as_str).zip(directions).collect();
        if node.reversed {
            word.reverse();
        }
        // Under another head, every symbol of the body is a terminal.
        assert!(accepts(&Rules(vec![("Body", body.clone())]), &word), "{name} -> {word:?}");
    }
}

#[test]
fn a_witness_is_a_path_whose_word_the_parser_accepts() {
    fn property(rules: Rules, edges: Edges) {
        let problem = Problem::new(rules, &edges);
        problem.each_witness(|witness, mut at, to| {
            let mut word = Vec::new();
            for walk in witness.edges() {
                let (edge, label) = (walk.edge, problem.graph.label(walk.edge.label).0);
                assert!(edges.0.contains(&(edge.from, edge.to, label.to_owned())));
                let ends = if walk.backwards { (edge.to, edge.from) } else { (edge.from, edge.to) };
                assert_eq!([(walk.from, walk.to); 2], [ends, (at, walk.to)]);
                word.push((label, walk.backwards));
                at = walk.to;
            }
            assert_eq!((at, witness.length()), (to, Some(word.len() as u64)));
            assert!(word.len() > LONGEST_PARSED || accepts(&problem.rules, &word), "{word:?}");
        });
    }
    check(150, property as fn(Rules, Edges));
}

#[test]
fn a_derivation_is_one_of_the_grammar_as_written() {
    fn property(rules: Rules, edges: Edges) {
        let problem = Problem::new(rules, &edges);
        problem.each_witness(|witness, from, to| {
            let nodes: Vec<_> = witness.derivation().collect();
            let DerivationNode { depth, symbol, reversed, .. } = nodes[0];
            assert_eq!((depth, symbol, reversed), (0, problem.grammar.start(), false));
            assert_eq!((nodes[0].from, nodes[0].to), (from, to));
            for (at, node) in nodes.iter().enumerate() {
                let below = nodes[at + 1..].iter().take_while(|own| own.depth > node.depth);
                let children: Vec<_> = below.filter(|own| own.depth == node.depth + 1).collect();
                problem.assert_is_rule(node, &children);
            }
            assert!(witness.edges().eq(nodes.iter().filter_map(|node| node.edge)));
        });
    }
    check(150, property as fn(Rules, Edges));
}

/// So few edges that all short paths can be listed.
#[derive(Clone, Debug)]
struct FewEdges(Edges);

impl Arbitrary for FewEdges {
    fn arbitrary(g: &mut Gen) -> Self {
        let vertices = 3 + below(g, 3);
        Self(Edges::random(g, vertices, vertices + 2))
    }
}

#[test]
fn a_shortest_witness_is_as_short_as_enumeration_finds() {
    fn property(rules: Rules, FewEdges(edges): FewEdges) {
        let reversals = rules.to_string().contains('^');
        let problem = Problem::new(rules, &edges);
        let forwards = edges.0.iter().map(|(from, to, label)| (*from, *to, (&**label, false)));
        let backwards = forwards.clone().map(|(from, to, (label, _))| (to, from, (label, true)));
        let steps: Vec<_> = forwards.chain(backwards.filter(|_| reversals)).collect();

        let loops = problem.pairs().filter(|(from, to)| from == to).collect();
        let mut paths = BTreeMap::<Vec<Letter<'_>>, Vec<_>>::from([(Vec::new(), loops)]);
        let mut least = BTreeMap::new();
        for length in 0..=LONGEST_ENUMERATED {
            for (word, ends) in std::mem::take(&mut paths) {
                let is_accepted = accepts(&problem.rules, &word);
                for (from, at) in ends {
                    if is_accepted {
                        least.entry((from, at)).or_insert(length);
                    }
                    for &(_, to, letter) in steps.iter().filter(|step| step.0 == at) {
                        paths.entry([&word[..], &[letter]].concat()).or_default().push((from, to));
                    }
                }
            }
        }
        for (from, to) in problem.pairs() {
            let found = problem.shortest_length(from, to);
            let expected = least.get(&(from, to)).copied();
            assert_eq!(found.filter(|&length| length <= LONGEST_ENUMERATED), expected);
        }
    }
    check(60, property as fn(Rules, FewEdges));
}

/// Enumeration stops early. A graph with a layer for each length goes on to any length, but only
/// for grammars that walk forwards.
#[test]
fn a_shortest_witness_ends_in_the_first_layer_that_the_naive_engine_reaches() {
    fn property(rules: Rules, edges: Edges) {
        if rules.to_string().contains('^') {
            return;
        }
        let problem = Problem::new(rules, &edges);
        let longest = Query::new(&problem.graph, &problem.grammar).longest_shortest_witness();
        let layers = longest.unwrap().map_or(0, |witness| witness.length().unwrap()) as u32;
        let count = problem.graph.vertex_count() as u32;
        let layer = |at: u32| {
            let edges = edges.0.iter();
            edges.map(move |(from, to, label)| (at * count + from, (at + 1) * count + to, label))
        };
        let answer = problem.answer(&(0..=layers).flat_map(layer).collect());
        for (from, to) in problem.pairs() {
            let first = (0..=layers).find(|at| answer.contains(from, at * count + to));
            assert_eq!(problem.shortest_length(from, to), first.map(u64::from));
        }
    }
    check(150, property as fn(Rules, Edges));
}

/// The only word has 2^`doublings` times the letters of `leaf`.
fn doubling(doublings: u32, leaf: &str) -> Grammar {
    let rules = (0..doublings).map(|at| format!("N{at} -> N{0} N{0}\n", at + 1));
    format!("{}N{doublings} -> {leaf}", rules.collect::<String>()).parse().unwrap()
}

fn search(
    is_shortest: bool,
) -> impl Fn(&Query<'_>, u32, u32) -> Result<Option<Witness>, Exhausted> {
    move |query, from, to| {
        if is_shortest { query.shortest_witness(from, to) } else { query.witness(from, to) }
    }
}

#[test]
fn an_exponential_witness_is_counted_and_streamed() {
    let graph: Graph = [(0, 1, "a"), (1, 0, "a")].into_iter().collect();
    for search in [false, true].map(search) {
        let witness = |grammar| search(&Query::new(&graph, &grammar), 0, 0).unwrap().unwrap();
        assert_eq!(witness(doubling(63, "a")).length(), Some(1 << 63));
        let uncountable = witness(doubling(200, "a"));
        assert_eq!((uncountable.length(), uncountable.distinct_edges().count()), (None, 2));
        assert!(uncountable.edges().take(3).map(|walk| walk.to).eq([1, 0, 1]));
        assert_eq!(witness(doubling(200, "eps")).edges().count(), 0);
    }
}

#[test]
fn a_deep_witness_needs_no_deep_stack() {
    const DEPTH: u32 = 50_000;
    let label = |at| if at < DEPTH { "a" } else { "b" };
    let graph: Graph = (0..2 * DEPTH).map(|at| (at, at + 1, label(at))).collect();
    let grammar = "S -> a S b | a b".parse().unwrap();
    for search in [false, true].map(search) {
        let witness = search(&Query::new(&graph, &grammar), 0, 2 * DEPTH).unwrap().unwrap();
        assert_eq!(witness.derivation().map(|node| node.depth).max(), Some(DEPTH as usize));
    }
}

/// Here summaries come through linked and shared hubs, which small graphs never have.
#[test]
fn pairs_of_larger_graphs_have_witnesses() {
    fn property(Large(large): Large, Bushy(bushy): Bushy) {
        for (edges, texts) in [(large, &ANALYSES[..]), (bushy, &GENERATIONS[..])] {
            let graph: Graph = edges.0.into_iter().collect();
            for grammar in texts.iter().map(|text| text.parse().unwrap()) {
                let answer = Query::new(&graph, &grammar).solve().unwrap().into_relation();
                for (from, to) in answer.iter().step_by(1 + answer.count() as usize / 20) {
                    let witness = Query::new(&graph, &grammar).witness(from, to).unwrap();
                    let witness = witness.expect("a pair has a witness");
                    let end = witness
                        .edges()
                        .try_fold(from, |at, walk| (walk.from == at).then_some(walk.to));
                    assert_eq!(end, Some(to));
                }
            }
        }
    }
    check(5, property as fn(_, _));
}
