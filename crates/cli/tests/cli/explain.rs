use serde_json::{Value, json};

use crate::run::cflreach;

fn explain(arguments: &[&str], stdin: &str) -> Value {
    let run = cflreach(&[&["explain", "--json"], arguments].concat(), stdin);
    serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("{run:?}"))
}

#[test]
fn a_grammar_alone_is_explained() {
    let told = explain(&["-"], "S -> p_i S q_i | ^a | Loop\nLoop -> b Loop\nSpare -> c");
    assert_eq!(told["grammar"]["indexed"], json!(["p_i", "q_i"]));
    assert_eq!(told["grammar"]["shortest_words"][1], "p_i ^a q_i");
    let useless = json!([
        {"rule": "S -> Loop", "reason": "derives no word"},
        {"rule": "Loop -> b Loop", "reason": "derives no word"},
        {"rule": "Spare -> c", "reason": "never used"},
    ]);
    assert_eq!(told["grammar"]["useless"], useless);
    assert_eq!((&told["class"]["name"], &told["graph"]), (&json!("linear"), &Value::Null));
}

#[test]
fn a_graph_adds_its_labels_its_engine_and_numbers() {
    let told = explain(&["-e", "S -> a S b | a b | c", "-", "--measure"], "x y a\ny z b\nz x d");
    let graph = &told["graph"];
    assert_eq!(graph["labels_only_in_grammar"], json!(["c"]));
    assert_eq!(graph["labels_only_in_graph"], json!(["d"]));
    assert_eq!(graph["class"]["name"], "any grammar on an acyclic graph");
    assert_eq!(graph["witness_bound_of_pairs"], 2);
    assert_eq!(graph["measured"], json!({"length": 2, "symbol": "S", "from": "x", "to": "z"}));
}

#[test]
fn the_engine_foretold_is_the_one_that_query_starts_with() {
    for (graph, engine) in [("0 1 op_1\n1 0 cp_1", "union-find"), ("0 1 op_1\n1 2 cp_1", "closure")]
    {
        let told = explain(&["--preset", "dyck", "-"], graph);
        assert!(told["graph"]["engine"].as_str().unwrap().starts_with(engine));
        let run = cflreach(&["query", "-", "--preset", "dyck", "--stats"], graph);
        assert!(run.stderr.contains(&format!("engine\t{engine}")), "{}", run.stderr);
    }
}

#[test]
fn the_drawing_quotes_its_labels() {
    let run = cflreach(&["explain", "-e", r#"S -> "say \"a\"""#, "--dot"], "");
    assert!(run.stdout.contains(r#"0 -> 1 [label="say \"a\""];"#), "{run:?}");
}

#[test]
fn wrong_usage_is_status_2() {
    for arguments in [
        &[][..],
        &["--preset", "dyck", "--measure"],
        &["--preset", "dyck", "-e", "S -> a"],
        &["--preset", "dyck", "examples/calls.grammar", "examples/calls.g"],
        &["-", "-"],
    ] {
        assert_eq!(cflreach(&[&["explain"], arguments].concat(), "S -> a").status, 2);
    }
}
