//! Limits end a command with status 3, and leave files alone.

use std::fs;
use std::process::{Command, Stdio};

use crate::run::cflreach;

/// A grammar whose one word has 2^60 letters, so that its witness never ends.
fn endless_path<'a>(rules: &'a mut String, options: &[&'a str]) -> Vec<&'a str> {
    rules.extend((0..60).map(|at| format!("A{at} -> A{0} A{0};", at + 1)));
    *rules += "A60 -> assign | ^assign";
    [&["path", "examples/calls.g", "-e", rules, "--from", "raw", "--to", "raw"], options].concat()
}

#[test]
fn the_timeout_ends_a_command_that_waits_for_input() {
    let mut child = Command::new(env!("CARGO_BIN_EXE_cflreach"))
        .args(["closure", "-", "--timeout", "0.05"])
        .stdin(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let _open = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

#[test]
fn a_stopped_command_leaves_the_old_file_and_no_other() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("path.tsv");
    fs::write(&file, "old").unwrap();
    let options = ["--timeout", "0.3", "-o", file.to_str().unwrap()];
    let run = cflreach(&endless_path(&mut String::new(), &options), "");
    assert!(run.status == 3 && run.stderr.contains("time limit"), "{run:?}");
    assert_eq!(fs::read_to_string(&file).unwrap(), "old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);

    cflreach(&["closure", "-", "--count", "-o", file.to_str().unwrap()], "a b");
    assert_eq!(fs::read_to_string(&file).unwrap(), "3\n");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[cfg(target_os = "linux")]
#[test]
fn memory_that_no_budget_counts_is_limited_too() {
    // Vertex n has 2^n paths, so the counts take 150 MB.
    let graph: String =
        (0..100_000).map(|edge| format!("{} {}\n", edge / 2, edge / 2 + 1)).collect();
    let solve = |algebra| {
        let options = ["--from", "0", "--to", "50000", "--max-memory", "60M"];
        cflreach(&[&["solve", "-", "--algebra", algebra][..], &options].concat(), &graph)
    };
    assert_eq!(solve("shortest").stdout, "50000\t50000\n");
    let run = solve("count");
    assert!(run.status == 3 && run.stderr.contains("memory limit"), "{run:?}");
}

#[test]
fn extreme_grammars_are_refused_or_answered() {
    let nested = format!("S -> {}a{}", "(".repeat(100_000), ")".repeat(100_000));
    let run = cflreach(&["query", "examples/flow.g", "-"], nested);
    assert!(run.status == 3 && run.stderr.contains("may nest"), "{run:?}");

    let fortieth_from_last = format!("S -> (a | b)* a{}", " (a | b)".repeat(39));
    let run = cflreach(&["query", "-", "-e", &fortieth_from_last, "--from", "0"], "0 1 a\n1 0 b\n");
    assert_eq!(run.stdout, "0\t0\n");
}

/// A random acyclic graph whose closure takes about 25 MB.
fn wide_graph() -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..100_000).map(|edge| format!("{} {} e\n", edge / 4, edge / 4 + rng.u32(1..4000))).collect()
}

#[cfg(target_os = "linux")]
#[test]
fn an_answer_that_does_not_fit_comes_in_blocks_and_in_the_same_order() {
    let graph = wide_graph();
    let sources = tempfile::NamedTempFile::new().unwrap();
    fs::write(&sources, (17_000..17_600).map(|vertex| format!("{vertex}\n")).collect::<String>())
        .unwrap();
    let some = ["--from-file", sources.path().to_str().unwrap()];
    for command in [&["closure", "-", "--distinct"][..], &["query", "-", "-e", "S -> e+"]] {
        for options in [&["--count"][..], &some] {
            let whole = cflreach(&[command, options].concat(), &graph);
            let tight =
                cflreach(&[command, options, &["--max-memory", "48M", "--stats"]].concat(), &graph);
            assert!(tight.status == 0 && tight.stdout == whole.stdout, "{}", tight.stderr);
            // A query may count without any rows.
            let needs_rows = command[0] == "closure" && options != some;
            assert!(!needs_rows || tight.stderr.contains("condense"), "{}", tight.stderr);
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_limit_on_addresses_is_kept_like_any_other() {
    let graph = tempfile::NamedTempFile::new().unwrap();
    fs::write(&graph, wide_graph()).unwrap();
    let limited = |option: &str| {
        let line =
            format!("ulimit -d 50000; exec \"$0\" closure \"$1\" --threads 1 --count {option}");
        let mut shell = Command::new("sh");
        shell
            .args(["-c", &line, env!("CARGO_BIN_EXE_cflreach")])
            .arg(graph.path())
            .output()
            .unwrap()
    };
    assert_eq!(limited("").status.code(), Some(0));
    let refused = limited("--reduction");
    assert_eq!(refused.status.code(), Some(3));
    assert!(String::from_utf8(refused.stderr).unwrap().contains("the memory limit was reached"));
}

#[test]
fn what_is_said_to_be_needed_is_more_than_the_limit() {
    let graph: String =
        (0..300_000u64).map(|at| format!("{at} {} e\n", at * 7919 % 300_000)).collect();
    for limit in [24, 28, 32] {
        let size = format!("{limit}M");
        let run = cflreach(
            &["query", "-", "-e", "S -> (e S ^e)*", "--count", "--max-memory", &size],
            &graph,
        );
        let needed = run.stderr.split_whitespace().find_map(|word| word.parse::<u32>().ok());
        assert!(run.status == 3 && needed > Some(limit), "{run:?}");
    }
}
