use serde_json::{Value, json};

use crate::run::{Run, cflreach};

fn pushdown(options: &[&str], file: impl AsRef<[u8]>) -> Run {
    cflreach(&[&["pushdown", "-"], options].concat(), file)
}

const MACHINE: &str = include_str!("../../../../examples/recursion.rsm");
const RULES: &str = include_str!("../../../../examples/calls.pds");
const INSTANCE: &str = include_str!("../../../../examples/unwind.json");

#[test]
fn every_algorithm_lists_the_same_heads() {
    for algorithm in ["auto", "general", "bounded-stack", "hierarchical"] {
        let run = pushdown(&["--algorithm", algorithm], RULES.replace('\n', "\r\n"));
        assert_eq!(run.stdout, "p\tmain\np\twork\nq\tagain\nr\twork\nr\tdone\n");
    }
    assert_eq!(pushdown(&[], "(p <#>)\np <#> --> q <>").stdout.lines().last(), Some("q"));
}

#[test]
fn a_forced_algorithm_names_the_cycle() {
    let run = pushdown(&["--algorithm", "bounded-stack"], MACHINE);
    assert_eq!(run.status, 2);
    assert!(run.stderr.contains("not bounded-stack: `walk` calls `walk` at `deeper`"), "{run:?}");
}

#[test]
fn an_unreachable_target_is_status_1() {
    for (file, target) in [(MACHINE, "main/abort"), (RULES, "q wrong"), (INSTANCE, "caught frame")]
    {
        let run = pushdown(&["--to", target, "--trace"], file);
        assert_eq!((run.status, &*run.stdout), (1, "unreachable\n"));
    }
}

#[test]
fn json_has_the_weight_and_the_run() {
    let answer: Value =
        serde_json::from_str(&pushdown(&["--trace", "--json"], INSTANCE).stdout).unwrap();
    let trace =
        json!([["run", "main"], ["run", "frame", "main"], ["throw", "main"], ["caught", "main"]]);
    assert_eq!(answer, json!({"reachable": true, "weight": 7, "trace": trace}));
    let listed: Value = serde_json::from_str(&pushdown(&["--json"], MACHINE).stdout).unwrap();
    assert_eq!(listed, json!({"reachable": [["start"], ["done"], ["enter"], ["ok"]]}));
}

#[test]
fn numbered_states_wildcards_and_empty_edges_are_read() {
    let states = json!([{"*": {"to": 1, "swap": "*"}}, {"a": {"to": 2, "push": "b"}}]);
    let bare = pushdown(&[], json!({"pda": {"states": states}}).to_string());
    assert_eq!(bare.stdout, "0\ta\n1\ta\n2\tb\n");
    assert!(bare.stderr.contains("no initial configuration"));

    let initial = json!({"accepting": [9], "edges": [[0, "", 7], [7, "a", 8], [8, "", 9]]});
    let target = json!({"accepting": [4], "edges": [[2, "b", 3], [3, "a", 4]]});
    let header = json!({"state-names": false, "weight-type": "none"});
    let instance = json!({"instance": [header, {"states": states}, initial, target]});
    assert_eq!(pushdown(&[], instance.to_string()).stdout, "reachable\n");
}

#[test]
fn an_exponential_run_is_refused_with_its_length() {
    let levels = (0..60).map(|n| format!("p <{n}> --> p <{0} {0}>\n", n + 1));
    let file = format!("(p 0 end)\np <60> --> p <>\n{}", levels.collect::<String>());
    assert_eq!(pushdown(&["--to", "p end"], &file).stdout, "reachable\n");
    let run = pushdown(&["--to", "p end", "--trace"], &file);
    assert_eq!(run.status, 3);
    assert!(run.stderr.contains(&format!("has {} steps", (1_u64 << 61) - 1)), "{run:?}");
}

#[test]
fn faults_are_reported_with_their_lines() {
    for (file, expected) in [
        ("(p a)\np <a b> --> p <>".into(), ":2: a rule must read exactly one symbol"),
        ("(p a)\n\np <a> -> p <>".into(), ":3: expected `STATE <TOP>"),
        ("(p a)\np <a> --> p <b".into(), ":2: expected this stack to end"),
        (String::new(), "no rules"),
        ("{}".into(), "expected just one of the keys"),
        (MACHINE.replacen("\"walk\"", "\"talk\"", 1), ":13: there is no component `talk`"),
        (MACHINE.replacen("[\"enter\"]", "[\"ok\"]", 1), ":13: `ok` is not an entry"),
        (MACHINE.replacen("\"abort\"", "\"done\"", 1), ":10: there is a node `done` already"),
        (INSTANCE.replace(": 5", ": null"), ":6: the weight null is not"),
        (INSTANCE.replace(": 5", ": -5"), ":6: the weight -5 is not"),
        (INSTANCE.replace("\"swap\"", "\"swop\""), ":10: unknown field `swop`"),
        (INSTANCE.replace("\"weight\": 5", "\"wieght\": 5"), ":6: unknown field `wieght`"),
        (INSTANCE.replace("\"swap\"", "\"pop\": \"\", \"swap\""), ":10: a rule needs just one of"),
        (INSTANCE[..100].into(), "EOF"),
    ] {
        let run = pushdown(&[], file);
        assert!(run.status == 2 && run.stderr.contains(expected), "{expected}: {run:?}");
    }
}

#[test]
fn the_pairs_are_what_each_node_reaches() {
    let ask = |more: &str| {
        let command = format!("pushdown examples/recursion.rsm {more}");
        cflreach(&command.split_whitespace().collect::<Vec<_>>(), "")
    };
    for context in ["", "--same-context"] {
        let pairs = ask(&format!("--pairs {context}")).stdout;
        let mut sources = Vec::from_iter(pairs.lines().filter_map(|line| line.split('\t').next()));
        sources.dedup();
        let row = |source: &&str| {
            let reached = ask(&format!("--from {source} {context}")).stdout;
            reached.lines().map(|target| format!("{source}\t{target}\n")).collect::<String>()
        };
        assert!(sources.len() > 4 && pairs == sources.iter().map(row).collect::<String>());
        let count = ask(&format!("--pairs --count {context}")).stdout;
        assert_eq!(count, format!("{}\n", pairs.lines().count()));
    }
    assert_eq!(ask("--from first:ok").stdout, "done\n");
    assert_eq!(ask("--to first:enter --trace").stdout, "reachable\nstart\nfirst:enter\n");
    assert_eq!(ask("--to ok --same-context").status, 1);
    assert_eq!(ask("--pairs --from done --to ok").status, 1);
    assert_eq!(cflreach(&["pushdown", "examples/calls.pds", "--pairs"], "").status, 2);
}
