use crate::run::cflreach;

fn closure(options: &[&str], graph: &str) -> (i32, String) {
    let run = cflreach(&[&["closure", "-"], options].concat(), graph);
    let mut lines: Vec<_> = run.stdout.lines().map(|line| line.replace('\t', "")).collect();
    lines.sort_unstable();
    (run.status, lines.join(" "))
}

#[test]
fn pairs_are_reflexive_unless_strict() {
    let graph = "a b 7 extra\nb c\nc b\n";
    assert_eq!(closure(&[], graph), (0, "aa ab ac bb bc cb cc".into()));
    assert_eq!(closure(&["--strict"], graph), (0, "ab ac bb bc cb cc".into()));
    assert_eq!(closure(&["--strict", "--count"], graph), (0, "6".into()));
    assert_eq!(closure(&["--count"], ""), (0, "0".into()));
}

#[test]
fn ends_narrow_the_answer_and_one_absent_pair_is_status_1() {
    let graph = "a b\nb c\na c\n";
    assert_eq!(closure(&["--to", "b", "--to", "b"], graph), (0, "ab bb".into()));
    assert_eq!(closure(&["--from", "b", "--count"], graph), (0, "2".into()));
    assert_eq!(closure(&["--from", "c", "--to", "a"], graph), (1, String::new()));
    assert_eq!(closure(&["--from", "z"], graph).0, 2);
    assert_eq!(closure(&["--reduction"], graph), (0, "ab bc".into()));
}

#[test]
fn matrix_market_has_explicit_zeros_mirror_images_and_lone_vertices() {
    let matrix = "%%MatrixMarket matrix coordinate real symmetric\n3 3 1\n2 1 0.0\n";
    assert_eq!(closure(&[], matrix), (0, "11 12 21 22 33".into()));
}

#[test]
fn a_small_memory_limit_is_status_3() {
    let graph: String = (1..9000).map(|v| format!("{v} {}\n", v / 2)).collect();
    assert_eq!(closure(&["--max-memory", "100K"], &graph).0, 3);
}

#[test]
fn components_are_numbered_along_the_edges() {
    let run = cflreach(&["closure", "-", "--components"], "c d\nb c\nc b\na b\n");
    assert_eq!(run.stdout, "c\t1\nd\t2\nb\t1\na\t0\n");
}
