use crate::run::{Run, cflreach};

const BRACKETS: &str = "S -> a S b | a b";

fn on_two_cycles(options: &[&str]) -> Run {
    cflreach(&[&["circuit", "examples/two-cycles.g", "-e", BRACKETS], options].concat(), "")
}

#[test]
fn rules_and_gates_print_the_same_pairs() {
    let (rules, gates) = (on_two_cycles(&["--stats"]), on_two_cycles(&["--gates"]));
    assert_eq!(rules.stdout, "0\t0\n0\t3\n1\t0\n1\t3\n2\t0\n2\t3\n");
    assert_eq!(gates.stdout, rules.stdout);
    assert!(rules.stderr.contains("rounds\t3\n") && gates.stderr.starts_with("inputs\t32\n"));
    assert_eq!(on_two_cycles(&["--count", "--json"]).stdout, "{\"count\":6}\n");
}

#[test]
fn indexes_and_names_are_those_of_query() {
    let sorted = |command| {
        let run = cflreach(&[command, "examples/calls.g", "examples/calls.grammar"], "");
        let mut lines: Vec<_> = run.stdout.lines().map(String::from).collect();
        lines.sort();
        lines
    };
    assert!(sorted("circuit").contains(&"input\tquery".to_owned()));
    assert_eq!(sorted("circuit"), sorted("query"));
}

#[test]
fn the_name_of_the_file_chooses_the_kind_of_aiger() {
    let folder = tempfile::tempdir().unwrap();
    for (name, magic) in [("c.aig", b"aig "), ("c.aag", b"aag ")] {
        let path = folder.path().join(name);
        assert_eq!(on_two_cycles(&["--count", "--aiger", path.to_str().unwrap()]).stdout, "6\n");
        assert!(std::fs::read(path).unwrap().starts_with(magic));
    }
    let piped = cflreach(&["circuit", "-", "-e", "S -> a ^b", "--aiger", "-"], "v v a");
    assert_eq!(piped.stdout, "aag 3 2 0 1 1\n2\n4\n6\n6 4 2\ni0 a(v,v)\ni1 b(v,v)\no0 S(v,v)\n");
}

#[test]
fn a_large_graph_is_refused_with_a_pointer_to_query() {
    let graph: String = (0..2000).map(|v| format!("{v} {0} a\n{v} {0} b\n", v + 1)).collect();
    for option in ["--count", "--gates"] {
        let run = cflreach(&["circuit", "-", "-e", BRACKETS, option], &graph);
        assert_eq!((run.status, &*run.stdout), (3, ""));
        assert!(run.stderr.contains("`cflreach query`"), "{}", run.stderr);
    }
}
