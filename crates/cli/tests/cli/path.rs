use serde_json::{Value, json};

use crate::run::{Run, cflreach};

fn path(graph: &str, rules: &str, options: &str) -> Run {
    let options: Vec<_> = options.split_whitespace().collect();
    cflreach(&[&["path", "-", "-e", rules], &options[..]].concat(), graph)
}

#[test]
fn edges_print_as_in_the_file_and_backwards_ones_are_marked() {
    let graph = "x y load 7\nz y store 7\nw y store 8\n";
    for rules in ["S -> load_i ^store_i", "S -> load_i store_r_i", "S -> ^T; T -> store_i ^load_i"]
    {
        let run = path(graph, rules, "--from x --to z");
        assert_eq!((run.status, &*run.stdout), (0, "x\ty\tload\t7\nz\ty\t^store\t7\n"));
        assert_eq!(path(graph, rules, "--from x --to w").status, 1);
    }
}

#[test]
fn shortest_counts_edges_and_not_rules() {
    let graph = "s m a\nm n a\nn t a\ns k b\nk t b\n";
    let run = path(graph, "S -> a a a | T; T -> U; U -> B B; B -> b", "--from s --to t --shortest");
    assert_eq!(run.stdout, "s\tk\tb\nk\tt\tb\n");
}

#[test]
fn the_tree_has_the_symbols_that_were_written() {
    let run =
        path("x y a\nz y b\n", "S -> a+ Gap ^B; Gap -> eps; B -> b", "--from x --to z --tree");
    assert_eq!(run.stdout, "S\tx\tz\n  a\tx\ty\ta\n  Gap\ty\ty\n  ^B\ty\tz\n    ^b\tz\ty\t^b\n");
}

#[test]
fn the_drawing_has_each_edge_once() {
    let run = path("x y a\ny x a\nz y b\n", "S -> a a a ^b", "--from x --to z --dot");
    let edges: Vec<_> = run.stdout.lines().filter(|line| line.contains("->")).collect();
    let expected = [
        r#"  "x" -> "y" [label="1: a"];"#,
        r#"  "y" -> "x" [label="2: a"];"#,
        r#"  "z" -> "y" [label="3: ^b", style=dashed];"#,
    ];
    assert_eq!(edges, expected);
    assert!(run.stdout.starts_with("digraph ") && run.stdout.ends_with("}\n"));
}

#[test]
fn json_has_the_edges_and_the_tree() {
    let run = path("x y a 3\n", "S -> ^a", "--from y --to x --json --tree");
    let told: Value = serde_json::from_str(&run.stdout).unwrap();
    let edge = json!({"from": "x", "to": "y", "label": "a", "index": "3", "backwards": true});
    assert_eq!((&told["length"], &told["edges"]), (&json!(1), &json!([edge])));
    assert_eq!((&told["tree"][0]["symbol"], &told["tree"][1]["edge"]), (&json!("S"), &edge));
}

#[test]
fn the_status_tells_an_empty_path_from_none_and_from_a_mistake() {
    let outcome = |options| {
        let run = path("x y a\n", "S -> a*", options);
        (run.status, run.stdout)
    };
    assert_eq!(outcome("--from x --to x"), (0, String::new()));
    assert_eq!(outcome("--from y --to x"), (1, String::new()));
    assert_eq!(outcome("--from y --to x --shortest --json"), (1, "null\n".into()));
    assert_eq!(outcome("--from x --to nowhere").0, 2);
    assert_eq!(outcome("--from x --to y --tree --dot").0, 2);
}

#[test]
fn an_exponential_witness_is_measured_drawn_and_stopped() {
    let run = |doublings: u32, options: &str| {
        let rules: String =
            (0..doublings).map(|at| format!("N{at} -> N{0} N{0};", at + 1)).collect();
        path(
            "v v a\n",
            &format!("{rules} N{doublings} -> a"),
            &format!("--from v --to v {options}"),
        )
    };
    assert_eq!(run(12, "").stdout, "v\tv\ta\n".repeat(1 << 12));
    assert_eq!(run(60, "--length").stdout, format!("{}\n", 1u64 << 60));
    assert_eq!(run(70, "--shortest --length").stdout, format!(">={}\n", u64::MAX));
    assert_eq!(run(70, "--dot").stdout.matches("->").count(), 1);
    assert_eq!(run(70, "--timeout 0.1").status, 3);
}
