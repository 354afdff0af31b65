//! A saved file gives what was saved, or an error.

use std::collections::BTreeSet;

use cflreach_formats::cfl::{Engine, Grammar, Query, Relation};
use cflreach_formats::{
    Budget, Error, GraphReader, LabelledGraph, Names, Saved, SavedGrammar, Source, Text,
};
use cflreach_testing::grammars::{Edges, Rules};
use cflreach_testing::{check, check_seeds};

const VERSION_1: &[u8] = include_bytes!("../stored/version-1.cfl");

fn open(bytes: &[u8]) -> Result<Option<Saved>, Error> {
    Saved::open(Source::new("saved", bytes), &Budget::new())
}

fn saved(file: &LabelledGraph, pairs: &Relation) -> Vec<u8> {
    let (grammar, mut bytes) =
        (SavedGrammar::new("rules", &Text::new("-e", "S -> a"), None), Vec::new());
    Saved::write(&mut bytes, file, Some((&grammar, pairs))).unwrap();
    bytes
}

fn described(file: &LabelledGraph) -> String {
    let name = |vertex| file.vertices.name(vertex);
    let edges = Vec::from_iter(
        file.graph.edges().map(|it| (name(it.from), name(it.to), file.graph.label(it.label))),
    );
    let row =
        |vertex| Vec::from_iter(file.data.columns().iter().map(|it| (it.name(), it.value(vertex))));
    format!(
        "{edges:?} {:?}",
        Vec::from_iter((0..file.vertices.len() as u32).map(|it| (name(it), row(it))))
    )
}

/// All that a file tells, each part by itself.
fn contents(bytes: &[u8]) -> [Option<String>; 3] {
    let graph = GraphReader::new().read_labelled(Source::new("saved", bytes), None);
    let with = |ask: fn(Saved) -> Result<String, Error>| ask(open(bytes).ok()??).ok();
    let one_row = |mut saved: Saved| {
        let source = saved.vertex("name")?.unwrap_or(0);
        let names = saved.successors(source)?.into_iter().map(|target| saved.name(target));
        Ok(format!("{:?}", names.collect::<Result<Vec<_>, _>>()?))
    };
    let all = |mut saved: Saved| {
        Ok(format!("{:?}", (Vec::from_iter(saved.pairs(None, None)?.iter()), saved.grammar())))
    };
    [graph.ok().as_ref().map(described), with(one_row), with(all)]
}

#[test]
fn a_saved_answer_is_the_fresh_one() {
    fn property(rules: Rules, edges: Edges, (sources, targets): (u8, u8), is_distinct: bool) {
        let (graph, grammar) =
            (edges.0.iter().cloned().collect(), rules.to_string().parse::<Grammar>().unwrap());
        let mut file = LabelledGraph::new(Names::new(), graph);
        let count = file.graph.vertex_count() as u32;
        for vertex in 0..count {
            file.vertices.insert(&format!("{}{vertex}", ["", "é ", "\"\n"][vertex as usize % 3]));
            file.data.set(vertex, "role", ["", "sink"][vertex as usize % 2]);
        }
        let some = |bits: u8| {
            (bits > 80).then(|| Vec::from_iter((0..count).filter(|at| bits >> (at % 7) & 1 == 1)))
        };
        let (sources, targets) = (some(sources), some(targets));
        for engine in [Engine::Auto, Engine::Tiles, Engine::Classes] {
            let query =
                Query::new(&file.graph, &grammar).with_engine(engine).with_distinct(is_distinct);
            let whole = query.solve().unwrap().into_relation();
            let bytes = saved(&file, &whole);
            let mut saved = open(&bytes).unwrap().unwrap();
            let fresh = query
                .with_ends(sources.as_deref(), targets.as_deref())
                .solve()
                .unwrap()
                .into_relation();
            assert_eq!(saved.pairs(sources.as_deref(), targets.as_deref()).unwrap(), fresh);
            for vertex in 0..count {
                assert_eq!(saved.vertex(file.vertices.name(vertex)).unwrap(), Some(vertex));
                assert!(saved.successors(vertex).unwrap().into_iter().eq(whole.successors(vertex)));
            }
            assert_eq!(contents(&bytes)[0], Some(described(&file)));
        }
    }
    check(60, property as fn(_, _, _, _));
}

/// A chain whose answer is in two parts, with ranges, and fills several pages.
fn long_chain() -> (Vec<u8>, Relation) {
    let text: String = (0..300).map(|at| format!("{at} {} a\n", at + 1)).collect();
    let file =
        GraphReader::new().read_labelled(Source::new("chain", text.as_bytes()), None).unwrap();
    let (grammar, mut pairs) = ("S -> a+".parse().unwrap(), Relation::default());
    for sources in [0..9, 290..300] {
        let part = Query::new(&file.graph, &grammar).with_sources(sources).solve().unwrap();
        pairs.append(part.into_relation(), &Vec::from_iter(0..=300));
    }
    (saved(&file, &pairs), pairs)
}

#[test]
fn a_changed_or_cut_file_is_an_error_and_never_a_wrong_answer() {
    let (bytes, pairs) = long_chain();
    assert_eq!(open(&bytes).unwrap().unwrap().pairs(None, None).unwrap(), pairs);
    check_seeds(150, |seed| {
        static WHOLE: std::sync::LazyLock<(Vec<u8>, [Option<String>; 3])> =
            std::sync::LazyLock::new(|| (long_chain().0, contents(&long_chain().0)));
        let (mut random, (bytes, right)) = (fastrand::Rng::with_seed(seed), &*WHOLE);
        let (mut changed, at) = (
            bytes.clone(),
            [random.usize(..16), random.usize(..bytes.len())][random.usize(..8).min(1)],
        );
        changed[at] ^= random.u8(1..);
        let found = contents(&changed);
        assert!(
            found.contains(&None)
                && found.iter().zip(right).all(|(it, right)| it.is_none() || it == right),
            "byte {at}"
        );
        for length in [at.max(1), at.next_multiple_of(4096).clamp(1, bytes.len() - 4096)] {
            assert_eq!(contents(&bytes[..length]), [None, None, None], "cut at {length}");
        }
    });
}

#[test]
fn a_file_of_version_1_opens_and_a_newer_one_is_told() {
    let mut saved = open(VERSION_1).unwrap().unwrap();
    let (names, pairs) = (saved.names().unwrap(), saved.pairs(None, None).unwrap());
    let reached =
        BTreeSet::from_iter(pairs.successors(names.id("plain").unwrap()).map(|it| names.name(it)));
    assert_eq!((pairs.count(), reached), (51, ["execute", "plain", "sql"].into()));
    assert_eq!(saved.grammar().unwrap().text, "taint");
    let file = GraphReader::new().read_labelled(Source::new("saved", VERSION_1), None).unwrap();
    assert_eq!(
        (file.graph.edge_count(), file.data.column("line").unwrap().value(0)),
        (12, Some("8"))
    );

    let newer = [&VERSION_1[..8], &[2], &VERSION_1[9..]].concat();
    assert!(open(&newer).unwrap_err().to_string().contains("version 2"));
}
