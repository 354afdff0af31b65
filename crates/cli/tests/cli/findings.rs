//! Avoided vertices, counts for each end, saved files and SARIF.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use cflreach_testing::check_seeds;
use serde_json::Value;

use crate::run::{cflreach, cflreach_in};

const TAINT: &str = "--preset taint";

/// Edges among the vertices below 7. Loops that no grammar walks keep all vertices there.
fn random_edges(random: &mut fastrand::Rng) -> Vec<(u32, u32, &'static str)> {
    let labels = ["a", "a", "call_1", "ret_1", "call_2", "ret_2"];
    let mut edges = Vec::from_iter((0..7).map(|vertex| (vertex, vertex, "a")));
    edges.extend((0..11).map(|_| (random.u32(..7), random.u32(..7), labels[random.usize(..6)])));
    edges
}

fn text<'a>(edges: impl Iterator<Item = &'a (u32, u32, &'static str)>) -> String {
    edges.map(|(from, to, label)| format!("v{from} v{to} {label}\n")).collect()
}

fn lines(command: &str, stdin: &str) -> Vec<String> {
    let run = cflreach(&Vec::from_iter(command.split_whitespace()), stdin);
    assert!(run.status <= 1, "{command}: {run:?}");
    let mut lines = Vec::from_iter(run.stdout.lines().map(String::from));
    lines.sort();
    lines
}

#[test]
fn avoiding_a_vertex_is_deleting_it() {
    check_seeds(6, |seed| {
        let edges = random_edges(&mut fastrand::Rng::with_seed(seed));
        let (whole, rest) =
            (text(edges.iter()), text(edges.iter().filter(|edge| edge.0 != 3 && edge.1 != 3)));
        for command in [
            "query - --preset taint",
            "query - --preset taint --count",
            "query - --preset value-flow --to v1 --to v3 --unknown skip",
            "path - --preset taint --from v0 --from v3 --unknown skip --first 3 --length",
            "slice - --preset taint",
            "circuit - --preset value-flow",
            "intersect - --preset taint --preset value-flow",
            "closure -",
            "closure - --count",
            "solve - --algebra count --from v0",
        ] {
            assert_eq!(
                lines(&format!("{command} --avoid v3"), &whole),
                lines(command, &rest),
                "{command}"
            );
        }
    });
}

#[test]
fn a_saved_file_answers_as_its_graph_does_and_counts_are_those_of_the_pairs() {
    check_seeds(4, |seed| {
        let (graph, folder) = (
            text(random_edges(&mut fastrand::Rng::with_seed(seed)).iter()),
            tempfile::tempdir().unwrap(),
        );
        let saved = folder.path().join("saved").display().to_string();
        lines(&format!("save - {TAINT} -o {saved}"), &graph);
        for options in [
            "",
            "--from v1 --from v4 --distinct",
            "--from v0 --to v2",
            "--to v5",
            "--avoid v2",
            "--start Step",
        ] {
            let pairs = lines(&format!("query - {TAINT} {options}"), &graph);
            assert_eq!(lines(&format!("query {saved} {options}"), ""), pairs, "{options}");
            for (column, end) in ["source", "target"].into_iter().enumerate() {
                let mut counts = BTreeMap::<_, usize>::new();
                pairs.iter().for_each(|pair| {
                    *counts.entry(pair.split('\t').nth(column).unwrap()).or_default() += 1
                });
                let counts = Vec::from_iter(
                    counts.iter().map(|(vertex, count)| format!("{vertex}\t{count}")),
                );
                assert_eq!(
                    lines(&format!("query {saved} {options} --count --per {end}"), ""),
                    counts
                );
            }
        }
    });
}

#[test]
fn a_saved_file_keeps_the_weights() {
    let folder = tempfile::tempdir().unwrap();
    let saved = folder.path().join("saved").display().to_string();
    lines(
        &format!("save - --path a+ -o {saved}"),
        "from,to,label,cost\ny,z,a,4\nx,y,a,2\ny,z,a,3\nx,z,b,1\n",
    );
    assert_eq!(lines(&format!("solve {saved} --algebra shortest --from x"), ""), ["y\t2", "z\t5"]);
}

/// The results of a report on a chain of `length` edges whose lines begin at `first_line`, and standard error.
fn report(length: u32, first_line: u32, options: &str) -> (Vec<Value>, String) {
    let folder = tempfile::tempdir().unwrap();
    let rows: String =
        (0..=length).map(|at| format!("{at},a b[1].c,{},f\n", first_line + at)).collect();
    fs::write(folder.path().join("places.csv"), format!("vertex,file,line,function\n{rows}"))
        .unwrap();
    let graph: String = (0..length).map(|at| format!("{at} {} a\n", at + 1)).collect();
    let command = format!("path - --vertex-data places.csv --sarif {options}");
    let run = cflreach_in(folder.path(), &Vec::from_iter(command.split(' ')), graph);
    let whole: Value = serde_json::from_str(&run.stdout).unwrap();
    let notes =
        whole["runs"][0]["invocations"][0]["toolExecutionNotifications"].as_array().unwrap();
    assert_eq!(notes.len(), run.stderr.lines().count());
    (whole["runs"][0]["results"].as_array().unwrap().clone(), run.stderr)
}

#[test]
fn fingerprints_tell_results_apart_and_outlast_a_shift_of_lines() {
    let [before, after] = [1, 50].map(|line| report(3, line, "--from 0").0);
    let prints = |results: &[Value]| {
        Vec::from_iter(results.iter().map(|it| it["partialFingerprints"].to_string()))
    };
    assert!(prints(&before) == prints(&after) && BTreeSet::from_iter(prints(&before)).len() == 4);
    let place = &after[3]["locations"][0]["physicalLocation"];
    assert_eq!(
        (&place["artifactLocation"]["uri"], &place["region"]["startLine"]),
        (&"a%20b%5B1%5D.c".into(), &53.into())
    );
    assert_eq!(
        after[3]["message"]["text"],
        r"'0' in f at a b\[1\].c:50 reaches '3' in f at a b\[1\].c:53."
    );
}

#[test]
fn a_report_stays_within_the_limits_of_github_and_says_what_it_lacks() {
    let (results, said) = report(1200, 1, "--from 0 --to 1200");
    let steps = results[0]["codeFlows"][0]["threadFlows"][0]["locations"].as_array().unwrap();
    assert!(
        steps.len() == 1000
            && steps[999]["location"]["message"]["text"] == "1200"
            && said.contains("left out")
    );

    let star: String = (1..=5001).map(|leaf| format!("0 {leaf} a\n")).collect();
    let run = cflreach(&["path", "-", "-e", "S -> a", "--from", "0", "--sarif"], star);
    assert!(
        run.stdout.matches("\"ruleId\"").count() == 5000
            && run.stderr.contains("only the first 5000")
    );
}
