//! `solve` and `path` with weights under a grammar, and `solve` from many sources.

use crate::run::{Run, cflreach};

const CALLS: &str =
    "from,to,label,weight\nx,p,call_1,0.5\np,q,a,0.25\np,q,a,1\nq,y,ret_1,0.5\nq,z,ret_2,0.5\n";

fn ask(command: &str, graph: &str, grammar: &str, more: &str) -> Run {
    let grammar = ["-e", grammar].into_iter().filter(|_| !grammar.is_empty());
    cflreach(
        &Vec::from_iter([command, "-"].into_iter().chain(grammar).chain(more.split_whitespace())),
        graph,
    )
}

fn assert_prints(run: Run, lines: &str) {
    assert_eq!((run.status, &*run.stdout.replace('\t', " "), &*run.stderr), (0, lines, ""));
}

fn assert_refuses(run: Run, message: &str) {
    assert!(run.status == 2 && run.stderr.contains(message), "{run:?}");
}

#[test]
fn each_algebra_sums_over_the_accepted_paths() {
    let answers = [
        ("shortest", "1.25", "0.25"),
        ("hops", "3", "1"),
        ("longest", "2", "1"),
        ("widest", "0.5", "1"),
        ("reliable", "0.25", "1"),
        ("count", "2", "2"),
        ("visits", "0.3125", "1.25"),
    ];
    for (algebra, whole, inner) in answers {
        let solve = |more| {
            ask("solve", CALLS, "S -> a | call_i S ret_i", &format!("--algebra {algebra} {more}"))
        };
        assert_prints(solve(""), &format!("x y {whole}\np q {inner}\n"));
        assert_prints(solve("--from x"), &format!("y {whole}\n"));
        assert_prints(solve("--from x --from y --threads 1"), &format!("x y {whole}\n"));
        assert_prints(solve("--to q"), &format!("p q {inner}\n"));
        assert_prints(solve("--avoid y"), &format!("p q {inner}\n"));
        assert_prints(
            solve("--to y --json"),
            &format!("{{\"values\":[\n[\"x\",\"y\",{whole}]\n]}}\n"),
        );
        assert_prints(
            solve("--to y --output-format csv"),
            &format!("source,target,value\nx,y,{whole}\n"),
        );
        assert_eq!(solve("--from x --to z").status, 1);
    }
    for algebra in ["regex", "dominators", "linear", "stationary"] {
        let message = format!("`{algebra}` has no meaning under a grammar");
        assert_refuses(ask("solve", CALLS, "a", &format!("--algebra {algebra}")), &message);
    }
}

#[test]
fn many_sources_give_what_each_gives_alone() {
    let graph = "s a 0.5\ns b 0\na t 0.5\nb t 1\nb t 0.75\nt t 0.5\nx s 1\nb c 1\nc b 1\n";
    let algebras = [
        "shortest",
        "hops",
        "longest",
        "widest",
        "reliable",
        "count",
        "visits",
        "dominators",
        "regex",
    ];
    for (algebra, method) in
        algebras.map(|it| (it, "auto")).into_iter().chain([("shortest", "components")])
    {
        let solve = |more: &str| {
            ask("solve", graph, "", &format!("--algebra {algebra} --method {method} {more}")).stdout
        };
        let alone = |from| {
            String::from_iter(
                solve(&format!("--from {from}")).lines().map(|line| format!("{from}\t{line}\n")),
            )
        };
        assert_eq!(solve("").lines().count(), 20, "{algebra}");
        assert_eq!(solve(""), ["s", "a", "b", "t", "x", "c"].map(alone).concat(), "{algebra}");
        assert_eq!(solve("--from x --from a"), ["a", "x"].map(alone).concat(), "{algebra}");
    }
}

#[test]
fn what_is_unbounded_is_said_and_what_diverges_is_refused() {
    let looped =
        |first, second| format!("source,target,label,cost\nv,v,end,{first}\nv,v,split,{second}\n");
    let solve = |graph: String, algebra| {
        ask("solve", &graph, "S -> end | split S S", &format!("--algebra {algebra}"))
    };
    let falling = solve(looped(1.0, -2.0), "shortest");
    assert!(
        falling.stdout == "v\tv\t-inf\n" && falling.stderr.contains("from `v` to `v`"),
        "{falling:?}"
    );
    assert_prints(solve(looped(1.0, -1.0), "shortest"), "v v 1\n");
    assert_prints(solve(looped(1.0, 1.0), "count"), "v v inf\n");
    assert_refuses(solve(looped(0.6, 0.6), "visits"), "from `v` to `v` does not converge");
    let best = ask(
        "path",
        &looped(1.0, -2.0),
        "S -> end | split S S",
        "--from v --to v --algebra shortest",
    );
    assert_refuses(best, "improves them without end");
}

#[test]
fn a_bad_weight_is_named_with_its_line() {
    for (weight, algebra, message) in [
        ("", "shortest", "the weight is empty"),
        ("far", "shortest", "`far`"),
        ("nan", "widest", "`nan`"),
        ("1.5", "reliable", "between 0 and 1"),
        ("-1", "visits", "0 or more"),
    ] {
        let graph = format!("from,to,label,weight\nx,y,a,1\ny,z,a,{weight}\n");
        for grammar in ["a+", ""] {
            let run = ask("solve", &graph, grammar, &format!("--algebra {algebra}"));
            assert!(run.stderr.contains("<stdin>:3"), "{run:?}");
            assert_refuses(run, message);
        }
    }
    let drawing = "digraph {\nx -> y [label=a, weight=2]\ny -> z [label=a]\n}";
    assert_refuses(ask("solve", drawing, "S -> a a", "--algebra shortest"), "<stdin>:3");
    assert_prints(
        ask("solve", drawing, "S -> a a", "--algebra shortest --default-weight 5"),
        "x z 7\n",
    );
    assert_refuses(ask("solve", "x y a 2\n", "a", "--algebra shortest"), "called `weight`");
}

#[test]
fn a_best_path_goes_by_the_weights() {
    let graph = "from,to,label,weight\ns,t,a,0.5\ns,m,a,0.875\nm,t,a,0.75\ns,t,b,1\n";
    for (algebra, lines) in [
        ("shortest", "s t a\n"),
        ("longest", "s m a\nm t a\n"),
        ("widest", "s m a\nm t a\n"),
        ("reliable", "s m a\nm t a\n"),
    ] {
        assert_prints(
            ask("path", graph, "a+", &format!("--from s --to t --algebra {algebra}")),
            lines,
        );
    }
    assert_prints(
        ask("path", graph, "a+", "--to t --algebra widest"),
        "1 s m a\n1 m t a\n2 m t a\n",
    );
    assert!(
        ask("path", graph, "a+", "--from s --to t --algebra longest --json")
            .stdout
            .contains("\"value\":1.625")
    );
    assert_prints(
        ask("path", "s t 9\ns m 2\nm t -1\n", "", "--from s --to t --algebra shortest"),
        "s m\nm t\n",
    );
    assert_refuses(
        ask("path", graph, "a+", "--from s --to t --algebra count"),
        "`count` has no best path",
    );
}
