//! The cases of regressions.toml, through every engine and every way to ask.

use cflreach_cfl::{Budget, Engine, Grammar, Graph, Query, Solution, Solver, Tuning};

use crate::engines::{FAST, Pairs, pairs};

struct Case {
    name: String,
    grammar: Grammar,
    edges: Vec<(u32, u32, String)>,
    expected: Pairs,
}

impl Case {
    fn graph(&self) -> Graph {
        self.edges.iter().cloned().collect()
    }
}

fn cases() -> Vec<Case> {
    let table: toml::Table = include_str!("regressions.toml").parse().unwrap();
    let read = |case: &toml::Value| {
        let text = |key| case[key].as_str().unwrap();
        let rows = |key| text(key).split(',').map(|row| Vec::from_iter(row.split_whitespace()));
        let ends = |row: &[&str]| (row[0].parse().unwrap(), row[1].parse().unwrap());
        Case {
            name: text("name").to_owned(),
            grammar: text("grammar").parse().unwrap(),
            edges: rows("edges")
                .map(|row| (ends(&row).0, ends(&row).1, row[2].to_owned()))
                .collect(),
            expected: rows("pairs").filter(|row| !row.is_empty()).map(|row| ends(&row)).collect(),
        }
    };
    table["case"].as_array().unwrap().iter().map(read).collect()
}

#[test]
fn each_engine_gives_the_pairs() {
    for case in cases() {
        let graph = case.graph();
        for engine in FAST.into_iter().chain([Engine::Naive]) {
            for tuning in (0..32).map(Tuning::eager).chain([Tuning::default()]) {
                let query =
                    Query::new(&graph, &case.grammar).with_engine(engine).with_tuning(tuning);
                assert_eq!(pairs(query), case.expected, "{}: {engine}", case.name);
            }
        }
    }
}

#[test]
fn each_single_question_agrees() {
    for case in cases() {
        let (graph, Case { name, grammar, expected, .. }) = (case.graph(), &case);
        let mut solver = Solver::new(&graph, grammar);
        let vertices = 0..graph.vertex_count() as u32;
        for (from, to) in
            vertices.clone().flat_map(|from| vertices.clone().map(move |to| (from, to)))
        {
            let query = Query::new(&graph, grammar);
            let witnesses = [query.witness(from, to), query.shortest_witness(from, to)]
                .map(|found| found.unwrap().is_some());
            let backwards =
                pairs(Query::new(&graph, grammar).with_targets([to])).contains(&(from, to));
            let answers =
                [witnesses[0], witnesses[1], backwards, solver.reaches(from, to).unwrap()];
            assert_eq!(answers, [expected.contains(&(from, to)); 4], "{name}: {from} {to}");
        }
    }
}

#[test]
fn adding_the_edges_one_by_one_agrees() {
    for Case { name, grammar, edges, expected } in cases() {
        let first = edges[..1].iter().cloned().collect();
        let mut solution = Solution::new(first, grammar, Budget::new()).unwrap();
        for (from, to, label) in &edges[1..] {
            solution.add_edge(*from, *to, label, None).unwrap();
        }
        assert_eq!(solution.relation().iter().collect::<Pairs>(), expected, "{name}");
    }
}
