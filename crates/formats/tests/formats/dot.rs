//! Graphviz's language.

use cflreach_formats::Weights;

use crate::show::{assert_refused, edges, list};

#[test]
fn statements_become_edges() {
    for (content, expected) in [
        ("0 -> 1 [label=\"a\"]\n1->2[label=b]\n", "0>1:a|1>2:b"),
        ("/* x */ DiGraph g { rankdir=LR; a:n -> b -> \"c\\\"\" + \"d\" }", "a>b|b>c\"d"),
        (
            "digraph { node [label=n]; a [label=x]; a -> {b; c} [label=<<i>l</i>>] }",
            "a>b:<i>l</i>|a>c:<i>l</i>",
        ),
        ("digraph { edge [label=x]; { edge [label=y]; a -> b } b -> c }", "a>b:y|b>c:x"),
        ("digraph { \"\" -> start }", "\"\">start"),
        ("graph { a -- b; c -- c }", "a>b|b>a|c>c"),
        ("strict digraph { a -> b [label=x]; a -> b [label=y] }", "a>b:y"),
        ("p->a[0] q assign\n", "p->a[0]>q:assign"),
    ] {
        assert_eq!(edges(&list("", content, Weights::AsLabels).unwrap()), expected);
    }
}

#[test]
fn a_weight_is_the_attribute_or_else_a_numeric_label() {
    let content = "digraph { lone; a -> b [weight=2, label=9]; b -> c [label=-0.5]; c -> a }";
    let read = list("", content, Weights::Read).unwrap();
    assert_eq!((edges(&read).as_str(), read.vertices.len()), ("a>b:2|b>c:-0.5|c>a:1", 4));
}

#[test]
fn faults_have_their_line() {
    for (second_line, words) in [
        ("a -- b }", "`->` in a digraph"),
        ("a -> ; }", "expected a vertex"),
        ("a -> \"b }", "not closed"),
        ("a -> b", "expected `}`"),
        ("} strict digraph { }", "one graph"),
        (&"{".repeat(100_000), "may nest"),
    ] {
        assert_refused(
            list("", &format!("digraph {{\n{second_line}"), Weights::Ignore),
            Some(2),
            words,
        );
    }
}
