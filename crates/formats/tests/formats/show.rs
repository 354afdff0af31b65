//! What was read, as one line that a test can compare.

use cflreach_cfl::{Grammar, Query};
use cflreach_formats::{EdgeList, Error, GraphReader, LabelledGraph, Text, Weights};

/// `U>V`, with `:VALUE` if there is a weight or a label, for each edge.
pub(crate) fn edges(list: &EdgeList) -> String {
    let show = |(edge, &(from, to)): (usize, &(u32, u32))| {
        let label = list.edge_labels.get(edge).copied().flatten().map(|id| list.labels.name(id));
        let value = list.weights.get(edge).map(f64::to_string).or(label.map(String::from));
        let value = value.map_or(String::new(), |value| format!(":{value}"));
        format!("{}>{}{value}", list.vertices.name(from), list.vertices.name(to))
    };
    list.edges.iter().enumerate().map(show).collect::<Vec<_>>().join("|")
}

pub(crate) fn list(name: &str, content: &str, weights: Weights) -> Result<EdgeList, Error> {
    EdgeList::read(&Text::new(name, content), weights)
}

/// `U>V` for each pair of the answer, sorted.
pub(crate) fn answer(file: &LabelledGraph, grammar: &Grammar) -> String {
    let relation = Query::new(&file.graph, grammar).solve().unwrap().into_relation();
    let show = |(from, to)| format!("{}>{}", file.vertices.name(from), file.vertices.name(to));
    let mut pairs: Vec<_> = relation.iter().map(show).collect();
    pairs.sort();
    pairs.join("|")
}

pub(crate) fn query(name: &str, content: &str, grammar: &str) -> Result<String, Error> {
    let grammar = grammar.parse().unwrap();
    Ok(answer(&GraphReader::new().labelled(Text::new(name, content), &grammar)?, &grammar))
}

#[track_caller]
pub(crate) fn assert_refused<T: std::fmt::Debug>(
    result: Result<T, Error>,
    line: Option<usize>,
    words: &str,
) {
    let error = result.unwrap_err();
    assert!(error.line() == line && error.to_string().contains(words), "{error}");
}
