//! A file for each label.

use cflreach_formats::{GraphReader, Text};

use crate::show::{answer, assert_refused};

#[test]
fn files_of_each_kind_share_their_vertices() {
    let files = [
        ("in/a.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n"),
        ("in/call.facts.gz", "\"2\"\t\"a b\"\t7\n"),
        ("in/nodes.csv", "id\n1\nlone\n"),
        ("in/notes.csv", "1,2,3,4,5\n"),
        ("in/ret.csv", "to,from,index\nend,a b,7\nother,a b,8\n"),
    ]
    .map(|(name, content)| Text::new(name, content));
    let grammar = "S -> a call_i ret_i".parse().unwrap();
    let file = GraphReader::new().labelled_folder(&files, &grammar).unwrap();
    assert_eq!(answer(&file, &grammar), "1>end");
    assert!(file.vertices.id("lone").is_some() && file.vertices.id("id").is_none());
    assert!(matches!(&file.warnings[..], [warning] if warning.starts_with("in/notes.csv:1:")));

    let needs_notes = "S -> notes".parse().unwrap();
    assert_refused(GraphReader::new().labelled_folder(&files, &needs_notes), Some(1), "5 fields");
}
