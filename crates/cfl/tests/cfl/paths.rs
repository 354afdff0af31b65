//! Several paths for each pair, isolated vertices and obstacles, against a listing of all short paths.

use std::collections::{BTreeMap, BTreeSet};

use cflreach_cfl::{Engine, Grammar, Graph, Obstacle, PathChoice, Query};
use cflreach_testing::grammars::{Edges, Rules};
use cflreach_testing::{below, check};
use quickcheck::{Arbitrary, Gen};

use crate::words::accepts;

const LONGEST_LISTED: usize = 4;

/// The ends of an edge, its label, and whether it is walked backwards.
type Step = (u32, u32, String, bool);
type ByPair = BTreeMap<(u32, u32), Vec<Vec<Step>>>;

#[derive(Clone, Debug)]
struct Case {
    rules: Rules,
    edges: Edges,
    avoided: Vec<u32>,
}

impl Arbitrary for Case {
    fn arbitrary(g: &mut Gen) -> Self {
        let avoided = (0..below(g, 3) / 2).map(|_| below(g, 4)).collect();
        Self { rules: Rules::arbitrary(g), edges: Edges::random(g, 4, 5), avoided }
    }
}

impl Case {
    fn graph(&self) -> Graph {
        let mut graph: Graph = self.edges.0.iter().cloned().collect();
        graph.isolate(self.avoided.iter().copied());
        graph
    }

    /// All accepted paths of at most `LONGEST_LISTED` edges, shortest first.
    fn short_paths(&self, vertex_count: usize) -> ByPair {
        let is_kept = |edge: &&(u32, u32, String)| {
            !self.avoided.contains(&edge.0) && !self.avoided.contains(&edge.1)
        };
        let edges: BTreeSet<_> = self.edges.0.iter().filter(is_kept).collect();
        let mut level: Vec<_> =
            (0..vertex_count as u32).map(|at| ((at, at), Vec::<Step>::new())).collect();
        let (mut found, mut verdicts) = (ByPair::new(), BTreeMap::new());
        let has_reversals = self.rules.to_string().contains('^');
        for length in 0..=LONGEST_LISTED {
            for ((from, at), path) in std::mem::take(&mut level) {
                let word = Vec::from_iter(path.iter().map(|step| (step.2.clone(), step.3)));
                let judge = |word: &Vec<(String, bool)>| {
                    accepts(&self.rules, &Vec::from_iter(word.iter().map(|it| (&*it.0, it.1))))
                };
                if *verdicts.entry(word).or_insert_with_key(judge) {
                    found.entry((from, at)).or_default().push(path.clone());
                }
                for &(tail, head, label) in edges.iter().filter(|_| length < LONGEST_LISTED) {
                    for (start, end, backwards) in [(*tail, *head, false), (*head, *tail, true)] {
                        if start == at && (!backwards || has_reversals) {
                            let step = (*tail, *head, label.clone(), backwards);
                            level.push(((from, end), [&path[..], &[step]].concat()));
                        }
                    }
                }
            }
        }
        found
    }
}

fn listed(query: &Query<'_>, graph: &Graph, choice: PathChoice) -> ByPair {
    let mut found = ByPair::new();
    for path in query.paths(choice).unwrap().map(Result::unwrap).take(2000) {
        let step = |walk: cflreach_cfl::EdgeWalk| {
            (
                walk.edge.from,
                walk.edge.to,
                graph.label(walk.edge.label).0.to_owned(),
                walk.backwards,
            )
        };
        found.entry(path.ends()).or_default().push(path.edges().map(step).collect());
    }
    found
}

#[test]
fn the_paths_of_each_pair_are_the_first_of_all_its_paths() {
    fn property(case: Case) {
        const WANTED: usize = 7;
        let (graph, grammar) = (case.graph(), case.rules.to_string().parse::<Grammar>().unwrap());
        let (query, all) = (Query::new(&graph, &grammar), case.short_paths(graph.vertex_count()));
        let answer = query.clone().with_engine(Engine::Naive).solve().unwrap().into_relation();
        let pairs = BTreeSet::from_iter(answer.iter());
        for choice in [
            PathChoice::Any,
            PathChoice::First(1),
            PathChoice::First(WANTED),
            PathChoice::AllShortest,
        ] {
            let engine = [Engine::Closure, Engine::Tiles][case.edges.0.len() % 2];
            let found = listed(&query.clone().with_engine(engine), &graph, choice);
            if found.values().map(Vec::len).sum::<usize>() == 2000 {
                continue;
            }
            assert!(found.keys().eq(&pairs), "{choice:?}");
            for (pair, paths) in &found {
                let expected = all.get(pair).map_or(&[][..], Vec::as_slice);
                let short =
                    Vec::from_iter(paths.iter().filter(|path| path.len() <= LONGEST_LISTED));
                assert_eq!(BTreeSet::from_iter(paths).len(), paths.len(), "a path is repeated");
                assert!(
                    short.iter().all(|path| expected.contains(path))
                        && paths.is_sorted_by_key(Vec::len)
                );
                let count = match choice {
                    PathChoice::First(count) => count,
                    PathChoice::AllShortest => {
                        expected.iter().filter(|it| it.len() == expected[0].len()).count()
                    }
                    _ => short.len(),
                };
                let lengths = expected.iter().take(count).map(Vec::len);
                assert!(
                    choice == PathChoice::Any || short.iter().map(|it| it.len()).eq(lengths),
                    "{choice:?} {pair:?}"
                );
            }
        }
    }
    check(120, property as fn(Case));
}

#[test]
fn isolating_is_deleting_but_keeps_the_ids() {
    fn property(case: Case) {
        let (graph, mut kept) = (case.graph(), Vec::new());
        for edge in BTreeSet::from_iter(graph.edges()) {
            let written = (edge.from, edge.to, graph.label(edge.label).0.to_owned());
            kept.extend(graph.edge_ids(edge).map(|id| (id.index(), written.clone())));
        }
        kept.sort();
        let mut expected = Vec::from_iter(case.edges.0.iter().cloned().enumerate());
        expected
            .retain(|(_, edge)| !case.avoided.contains(&edge.0) && !case.avoided.contains(&edge.1));
        assert_eq!((graph.edge_count(), kept), (expected.len(), expected));
    }
    check(200, property as fn(Case));
}

#[test]
fn each_vertex_on_an_accepted_path_is_one_that_a_prefix_gets_to() {
    fn property(case: Case) {
        let (graph, grammar) = (case.graph(), case.rules.to_string().parse::<Grammar>().unwrap());
        let (query, mut passed) = (Query::new(&graph, &grammar), BTreeSet::new());
        for ((from, _), paths) in case.short_paths(graph.vertex_count()) {
            passed.extend(
                paths.iter().flatten().map(|step| (from, if step.3 { step.0 } else { step.1 })),
            );
        }
        for (from, at) in passed {
            assert_eq!(query.obstacle(from, at).unwrap(), Obstacle::Unfinished, "{from} {at}");
        }
    }
    check(50, property as fn(Case));
}

#[test]
fn the_first_of_exponentially_many_shortest_paths_come_at_once() {
    let graph: Graph = (0..200).flat_map(|at| [(at, at + 1, "a"), (at, at + 1, "b")]).collect();
    let grammar = "S -> S S | a | b | eps".parse().unwrap();
    let query = Query::new(&graph, &grammar).with_sources([160]).with_targets([200]);
    let paths = query.paths(PathChoice::AllShortest).unwrap().take(20);
    let paths = std::collections::HashSet::<Vec<_>>::from_iter(
        paths.map(|path| path.unwrap().edges().collect()),
    );
    assert!(paths.len() == 20 && paths.iter().all(|path| path.len() == 40));
}
