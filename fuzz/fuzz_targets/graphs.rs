//! Every graph reader. The last two bytes choose the file's name and the options.
#![no_main]

use cflreach::formats::{Columns, EdgeList, Encoding, Format, GraphReader, Text, Weights, quote};
use cflreach_fuzz::{Choices, budget};

const NAMES: [&str; 10] =
    ["a", "a", "a.csv", "a.tsv", "a.facts", "a.dot", "a.mtx", "a.tra", "a.ttl", "a.rdf"];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (content, choices) = data.split_at(data.len().saturating_sub(2));
    let mut choices = Choices(choices);
    let latin = Encoding::for_label("latin1");
    let Ok(text) = Text::read_encoded(choices.pick(&NAMES), content, latin, &budget()) else {
        return;
    };
    let reader = GraphReader::new().with_budget(budget());
    let reader = match choices.below(10) {
        1 => reader.with_header(true),
        2 => reader.with_header(false),
        3 => reader.with_columns(Columns::LabelBetween),
        4 => reader.with_columns(Columns::Named(["to", "from", "a"].map(String::from).into())),
        5 => reader.with_format(Format::Edges),
        _ => reader,
    };

    let grammar = "S -> a | call_i S b_r | 1 | type".parse().unwrap();
    let files = [text];
    let read = [reader.labelled(&files[0], &grammar), reader.labelled_folder(&files, &grammar)];
    for file in read.into_iter().flatten() {
        assert_eq!(file.vertices.len(), file.graph.vertex_count());
    }
    for weights in [Weights::Ignore, Weights::Read, Weights::AsLabels] {
        let Ok(list) = reader.edge_list(&files[0], weights) else { continue };
        assert_eq!(list.weights.len(), if weights == Weights::Read { list.edges.len() } else { 0 });
        assert!(!list.weights.iter().any(|weight| weight.is_nan()));
        if weights == Weights::Ignore {
            assert_reads_back(&list);
        }
    }
});

fn named_edges(list: &EdgeList) -> Vec<[&str; 2]> {
    list.edges.iter().map(|&(from, to)| [from, to].map(|end| list.vertices.name(end))).collect()
}

/// Pairs, printed as the command prints them, are the same edges again.
fn assert_reads_back(list: &EdgeList) {
    let edges = named_edges(list);
    let line = |[from, to]: &[&str; 2]| format!("{}\t{}\n", quote(from), quote(to));
    let printed: String = edges.iter().map(line).collect();
    for name in ["pairs", "pairs.tsv"] {
        let text = Text::read(name, printed.as_bytes(), &Default::default()).unwrap();
        let read = GraphReader::new().with_header(false).edge_list(&text, Weights::Ignore);
        assert_eq!(named_edges(&read.unwrap()), edges);
    }
}
