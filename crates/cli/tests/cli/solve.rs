//! `cflreach solve`.

use crate::run::{Run, cflreach};

const DIAMOND: &str = "s a 0.5\ns b 0.25\na t 0.5\nb t 1\nb t 0.75\nx s 1\n";

fn solve(graph: &str, algebra: &str, more: &str) -> Run {
    let command = format!("solve - --from s --algebra {algebra} {more}");
    cflreach(&command.split_whitespace().collect::<Vec<_>>(), graph)
}

#[test]
fn every_algebra_by_every_method() {
    let answers = [
        ("shortest", ["0", "0.5", "0.25", "1"]),
        ("longest", ["0", "0.5", "0.25", "1.25"]),
        ("widest", ["inf", "0.5", "0.25", "0.5"]),
        ("reliable", ["1", "0.5", "0.25", "0.25"]),
        ("count", ["1", "1", "1", "3"]),
        ("dominators", ["s", "s", "s", "s"]),
        ("visits", ["1", "0.5", "0.25", "0.6875"]),
        ("linear", ["1", "0.5", "0.25", "0.6875"]),
    ];
    for (algebra, [s, a, b, t]) in answers {
        for method in ["auto", "eliminate", "components", "dominators"] {
            let run = solve(DIAMOND, algebra, &format!("--method {method}"));
            assert_eq!(run.stdout, format!("s\t{s}\na\t{a}\nb\t{b}\nt\t{t}\n"), "{algebra}");
            assert_eq!((run.status, &*run.stderr), (0, ""));
        }
        assert_eq!(solve(DIAMOND, algebra, "--to t").stdout, format!("t\t{t}\n"));
        let unreached = solve(DIAMOND, algebra, "--to x");
        assert_eq!((unreached.status, &*unreached.stdout), (1, ""));
    }
}

#[test]
fn a_negative_cycle_is_named_where_it_matters() {
    let graph = "s a 1\na b -2\nb a 1\nb c 5\ns d 3\ns e 1\ne e -1\n";
    let behind = solve(graph, "shortest", "--to c");
    assert_eq!((behind.status, &*behind.stdout), (0, "c\t-inf\n"));
    assert!(behind.stderr.contains("negative cycle a -> b -> a"), "{behind:?}");
    let beside = solve(graph, "shortest", "--to d");
    assert_eq!((&*beside.stdout, &*beside.stderr), ("d\t3\n", ""));
}

#[test]
fn decimal_lengths_add_up_exactly() {
    for (algebra, method) in [("shortest", "auto"), ("longest", "auto"), ("shortest", "eliminate")]
    {
        let run = solve("s a -0.1\na b -0.2\nb s 0.3\n", algebra, &format!("--method {method}"));
        assert_eq!((&*run.stdout, &*run.stderr), ("s\t0\na\t-0.1\nb\t-0.3\n", ""));
    }
    assert_eq!(solve("s a 1e-30\ns b 1e30\n", "shortest", "").stdout, "s\t0\na\t1e-30\nb\t1e30\n");
}

#[test]
fn counts_do_not_overflow() {
    let doubling: String = (0..200).map(|k| format!("{k} {}\n", k + 1).repeat(2)).collect();
    let run = solve(&format!("s 0\n{doubling}"), "count", "--to 200");
    assert_eq!(run.stdout, format!("200\t{}\n", num_bigint::BigUint::from(1_u8) << 200));
}

#[test]
fn expressions_use_labels_or_else_name_the_edges() {
    let graph = "s a go\na a f(x)\na t\n";
    assert_eq!(solve(graph, "regex", "--to t").stdout, "t\tgo \"f(x)\"* a->t\n");
    assert_eq!(solve(graph, "regex", "--to t --name-edges").stdout, "t\ts->a a->a* a->t\n");
}

#[test]
fn json_is_valid_for_any_name_and_value() {
    let run = solve("s \"a \"\"\\\" 1e-9\ns b\nb b\n", "visits", "--json");
    let expected = serde_json::json!({"values": [["s", 1], ["a \"\\", 1e-9], ["b", "inf"]]});
    assert_eq!(serde_json::from_str::<serde_json::Value>(&run.stdout).unwrap(), expected);
}

#[test]
fn bad_input_is_explained() {
    let cases = [
        ("s a 1\na b NaN\n", "shortest", "<stdin>:2:"),
        ("s a 1\n\na b 1.2.3\n", "visits", "<stdin>:3:"),
        ("s a -1\n", "visits", "<stdin>:1: the edge s -> a has weight -1"),
        ("s a 2\n", "reliable", "between 0 and 1"),
        ("s a inf\n", "linear", "must be finite"),
        ("s a 1e200\na b 1e200\n", "linear", "overflows"),
        ("s a\na a\n", "linear", "singular pivot at vertex `a`"),
        ("a b\n", "count", "no vertex `s`"),
    ];
    for (graph, algebra, message) in cases {
        let run = solve(graph, algebra, "");
        assert!(
            run.status == 2 && run.stdout.is_empty() && run.stderr.contains(message),
            "{run:?}"
        );
    }
    assert_eq!(solve(DIAMOND, "visits", "--timeout 0").status, 3);
}

#[test]
fn a_small_or_zero_pivot_is_exchanged() {
    for method in ["auto", "eliminate", "components", "dominators"] {
        let more = format!("--method {method}");
        let run = solve("s s 1\na a 1\ns a 4\na s 1\n", "linear", &more);
        assert_eq!((&*run.stdout, &*run.stderr), ("s\t0\na\t-1\n", ""));
        let run = solve("s s 0.99999999997\ns a 0.7\na s 0.3\na a 0.1\n", "linear", &more);
        let exact = 0.7 / (0.9 * 3e-11 - 0.21);
        assert!((value(&run) - exact).abs() < 1e-14 && run.stderr.is_empty(), "{run:?}");
    }
}

#[test]
fn constants_take_the_place_of_a_start() {
    let solve = |algebra: &str, constants: &str| {
        let command = format!("solve examples/gambler.tra --algebra {algebra} --constants -");
        cflreach(&command.split(' ').collect::<Vec<_>>(), constants)
    };
    for constants in ["0 1\n4 3\n", "State,Weight\r\n0,1\r\n\r\n4,3\r\n", "0;0,5\n4;1,5\n"] {
        let run = solve("stationary", constants);
        assert_eq!((&*run.stdout, &*run.stderr), ("0\t0.25\n4\t0.75\n", ""));
    }
    let refusals = [
        ("visits", "1 1\n7 1\n", "<stdin>:2: the graph has no vertex `7`"),
        ("visits", "1 1\n1 2\n", "already has a value"),
        ("visits", "1 much\n", "`much` is not a finite number"),
        ("visits", "1 -1\n", "negative"),
        ("visits", "", "expected lines"),
        ("linear", "1 -1\n", "no unique solution"),
        ("shortest", "1 1\n", "take constants"),
    ];
    for (algebra, constants, message) in refusals {
        let run = solve(algebra, constants);
        assert!(run.status == 2 && run.stderr.contains(message), "{run:?}");
    }
}

#[test]
fn a_steady_state_needs_a_start_only_if_it_depends_on_one() {
    let solve = |chain| cflreach(&["solve", "-", "--algebra", "stationary"], chain);
    assert_eq!(solve("s a\na b\nb a\n").stdout, "s\t0\na\t0.5\nb\t0.5\n");
    for (chain, message) in [("s a .5\ns b .5\n", "with --from"), ("s a .5\n", "add up to 0.5")] {
        let run = solve(chain);
        assert!(run.status == 2 && run.stderr.contains(message), "{run:?}");
    }
}

fn value(run: &Run) -> f64 {
    run.stdout.trim_end().rsplit('\t').next().unwrap().parse().unwrap()
}

#[test]
fn a_chain_that_is_hardly_ever_left_is_still_left_once() {
    let cases = [
        ("s b 0.999999999999\nb s 1\ns c 0.000000000001\n", 1.0),
        // The edge to d does not lead to c, but its weight is part of the pivot.
        ("s b 1\nb s 1\ns c 1e-20\ns d 3e-20\n", 0.25),
        // The other half is lost, in weights that lack 10⁻¹² of adding up to 1.
        ("s b 0.999999999998\nb s 1\ns c 0.000000000001\n", 0.5),
        ("s s 0.9999999999999\ns c 0.0000000000001\n", 1.0),
    ];
    for ((graph, expected), algebra) in cases.iter().flat_map(|c| [(c, "visits"), (c, "linear")]) {
        for method in ["auto", "eliminate", "components", "dominators"] {
            let run = solve(graph, algebra, &format!("--to c --method {method}"));
            assert!((value(&run) - expected).abs() < 1e-15 && run.stderr.is_empty(), "{run:?}");
        }
    }
}

/// A ring of states with random chords, each edge with `weight` of a random sign, entered from `s`.
fn well_mixed(count: u32, weight: impl Fn(bool) -> f64) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut graph = "s 0 1\n".to_owned();
    for tail in 0..count {
        for head in [(tail + 1) % count, random.u32(..count), random.u32(..count)] {
            graph += &format!("{tail} {head} {}\n", weight(random.bool()));
        }
        graph += &format!("{tail} end 0.001\n");
    }
    graph
}

#[test]
fn a_large_chain_is_iterated_to_a_bound_without_a_warning() {
    let chain = well_mixed(20_000, |_| 0.333);
    for algebra in ["visits", "linear"] {
        let run = solve(&chain, algebra, "--to end --stats");
        assert!((value(&run) - 1.0).abs() < 1e-12, "{run:?}");
        assert!(run.stderr.contains("iterated vertices\t20000\n"), "{run:?}");
        assert!(run.stderr.contains("error bound\t") && !run.stderr.contains("warning"), "{run:?}");
    }
}

#[test]
fn a_value_without_a_bound_gets_a_warning() {
    let system = well_mixed(20_000, |is_negative| if is_negative { -0.43 } else { 0.43 });
    let run = solve(&system, "linear", "--to end");
    assert!(run.status == 0 && run.stderr.contains("no bound for the error of `end`"), "{run:?}");
}
