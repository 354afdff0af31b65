//! Other forms of a graph with lines `U V LABEL [INDEX]`.

use std::collections::HashMap;
use std::fmt::Write;

/// The edges, with their vertices and indexes numbered as they come.
struct Numbered<'a> {
    edges: Vec<(usize, usize, &'a str, Option<usize>)>,
    vertex_count: usize,
    index_count: usize,
}

impl<'a> Numbered<'a> {
    fn read(text: &'a str) -> Self {
        let (mut vertices, mut indexes, mut edges) = (HashMap::new(), HashMap::new(), Vec::new());
        let number = |numbers: &mut HashMap<_, _>, name| {
            let next = numbers.len();
            *numbers.entry(name).or_insert(next)
        };
        for mut fields in text.lines().map(str::split_ascii_whitespace) {
            if let [Some(from), Some(to), Some(label), index] = [(); 4].map(|()| fields.next()) {
                let [from, to] = [from, to].map(|name| number(&mut vertices, name));
                edges.push((from, to, label, index.map(|name| number(&mut indexes, name))));
            }
        }
        Self { edges, vertex_count: vertices.len(), index_count: indexes.len() }
    }

    fn write(&self, text: &mut String, name: impl Fn(usize) -> usize, first_index: usize) {
        for &(from, to, label, index) in &self.edges {
            _ = write!(text, "{}\t{}\t{label}", name(from), name(to));
            _ = match index {
                Some(index) => writeln!(text, "\t{}", first_index + index),
                None => writeln!(text),
            };
        }
    }
}

/// The same graph, with its lines and its names in a random order.
pub(crate) fn shuffled(text: &str) -> String {
    let (mut random, mut graph) = (fastrand::Rng::with_seed(1), Numbered::read(text));
    let (mut names, mut text) = (Vec::from_iter(0..graph.vertex_count), String::new());
    random.shuffle(&mut graph.edges);
    random.shuffle(&mut names);
    graph.write(&mut text, |vertex| names[vertex], 0);
    text
}

/// Copies with their own vertices and indexes. An edge `a` joins each to the next.
pub(crate) fn joined_copies(text: &str, count: usize) -> String {
    let (graph, mut text) = (Numbered::read(text), String::new());
    for copy in 0..count {
        let first = copy * graph.vertex_count;
        graph.write(&mut text, |vertex| first + vertex, copy * graph.index_count);
        if copy > 0
            && let Some(last) = graph.edges.last()
        {
            _ = writeln!(text, "{}\t{}\ta", first - graph.vertex_count, first + last.1);
        }
    }
    text
}
