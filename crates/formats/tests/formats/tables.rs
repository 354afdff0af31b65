//! Edge lists, CSV and TSV.

use cflreach_formats::{Columns, DecimalMark, GraphReader, Text, Weights, quote};

use crate::show::{assert_refused, edges, list, query};

#[test]
fn every_spelling_of_a_weighted_table_gives_the_same_edges() {
    for content in [
        "\"New York\" Köln 1200.5\nKöln x#1 3\n",
        "# roads\r\n\r\n  \"New York\"   Köln\t1200.5  \r\n% more\r\nKöln x#1 3 # last",
        "New York\tKöln\t1200.5\rKöln\tx#1\t3\r",
        "\u{feff}New York,Köln,1200.5\n\u{feff}Köln,x#1,3\n",
        "New York, Köln, \"1,200.5\"\nKöln, x#1, 3\n",
        "New York;Köln;1.200,5\nKöln;x#1;3\n",
        "sep=|\nNew York|Köln|1200.5\nKöln|x#1|3\n",
        "Roads of 2024,,\n,,\n\"Source\",\"Target\",\"Weight\"\nNew York,Köln,1200.5\nKöln,x#1,3\n",
        ",km,to,from\n0,1200.5,Köln,New York\n1,3,x#1,Köln\n",
        "Source,Target,Type,Id,Weight\nNew York,Köln,Directed,0,1200.5\nKöln,x#1,Directed,1,3\n",
    ] {
        let read = list("roads", content, Weights::Read).unwrap();
        assert_eq!(edges(&read), "New York>Köln:1200.5|Köln>x#1:3", "{content}");
        assert_eq!(read.warnings, [""; 0], "{content}");
    }
}

#[test]
fn ids_are_names() {
    let read = list("", "9223372036854775808 007\n7 20000000\n007 7\n", Weights::Ignore).unwrap();
    assert!(read.vertices.iter().eq(["9223372036854775808", "007", "7", "20000000"]));
}

#[test]
fn labels_are_in_the_column_that_has_those_of_the_grammar() {
    for content in [
        "0 1 call 7\n1 2 ret 7\n1 3 ret 8\n",
        "0 call_7 1 \n1 ret_7 2 \n1 ret_8 3 \n",
        "label,to,from,index\ncall,1,0,7\nret,2,1,7\nret,3,1,8\n",
        "subject\tpredicate\tobject\n0\tcall--7\t1\n1\tret--7\t2\n1\tret--8\t3\n",
    ] {
        assert_eq!(query("", content, "S -> call_i ret_i").unwrap(), "0>2", "{content}");
    }
    assert_eq!(query("", "x a a\na a y\n", "S -> a a").unwrap(), "x>y");
}

#[test]
fn an_ambiguity_names_the_option_that_settles_it() {
    assert_refused(query("", "x a b\ny b a\n", "S -> a b"), None, "--columns uvl");
    assert_refused(list("", "0 a 1\n1 b 2\n", Weights::Ignore), Some(1), "--columns ulv");
    assert_refused(list("", "a b,c d\ne f,g h\n", Weights::Ignore), Some(1), "--format csv");
    assert_refused(list("", "from,to,km,hours\na,b,1,2\n", Weights::Read), Some(1), "--columns");
    assert_refused(list("", "a b 2\nb c 1,234\n", Weights::Read), Some(2), "--decimal comma");

    let read = |reader: GraphReader, content| {
        edges(&reader.edge_list(&Text::new("", content), Weights::Read).unwrap())
    };
    let reader = GraphReader::new;
    assert_eq!(read(reader().with_decimal_mark(DecimalMark::Comma), "b c 1,234"), "b>c:1.234");
    assert_eq!(read(reader().with_decimal_mark(DecimalMark::Point), "b c 1,234"), "b>c:1234");
    assert_eq!(read(reader().with_header(false), "from,to\na,b\n"), "from>to:1|a>b:1");
    assert_eq!(read(reader().with_header(true), "2 1\n0 1 5\n"), "0>1:5");
    let columns = Columns::Named(["from", "to", "hours"].map(String::from).into());
    assert_eq!(read(reader().with_columns(columns), "from,to,km,hours\na,b,1,2\n"), "a>b:2");
}

#[test]
fn a_doubtful_line_gets_a_warning() {
    for (content, line, words) in [
        ("von,nach\n1,2\n2,3\n", 1, "taken as a header"),
        ("von,nach\na,b\nb,c\n", 1, "taken as an edge"),
        ("3 4\n0 1\n1 2\n2 0\n0 2\n", 1, "may count"),
        ("a b\n#1 a\n", 2, "taken as a comment"),
        ("a b\nb c\nNew York a\n", 3, "double quotes"),
    ] {
        let warnings = list("f", content, Weights::Ignore).unwrap().warnings.concat();
        assert!(
            warnings.starts_with(&format!("f:{line}:")) && warnings.contains(words),
            "{warnings}"
        );
    }
}

#[test]
fn a_label_out_of_its_place_gets_a_warning() {
    let warnings = |content| {
        let file = GraphReader::new().labelled(Text::new("f", content), &"S -> a".parse().unwrap());
        file.unwrap().warnings.concat()
    };
    assert!(warnings("x y a\nx New York a\n").contains("`York` is read as a label"));
    assert!(warnings("0 A 1\n1 A 2\n").contains("--columns ulv"));
    assert_eq!(warnings("0 a 1\n1 b 2\n") + &warnings("x y load a_field\n"), "");
}

#[test]
fn a_broken_line_is_refused_with_its_number() {
    for (content, words) in [
        ("a b 1\nc\n", "found 1 field"),
        ("a b 1\nb c 1 2\n", "found 4 fields"),
        ("a b 1\r\nb c NaN\r\n", "not a number"),
        ("a,b,1\nb,c,\n", "the weight is empty"),
        ("a b 1\n\"b c 1\n", "not closed"),
    ] {
        assert_refused(list("", content, Weights::Read), Some(2), words);
    }
}

#[test]
fn quoted_pairs_read_back_as_the_same_names() {
    const PIECES: [&str; 16] =
        ["a", "b", "1", "27", " ", "\t", "\n", "\"", ",", ";", "#", "é", "\u{a0}", "->", "<", "\\"];
    fn property(picks: Vec<(Vec<u8>, Vec<u8>)>) {
        let name =
            |picks: &[u8]| picks.iter().map(|&pick| PIECES[pick as usize % 16]).collect::<String>();
        let pairs = picks.iter().map(|(from, to)| [name(from), name(to)]);
        let pairs: Vec<_> = pairs.filter(|pair| !pair.contains(&String::new())).collect();
        let printed: String =
            pairs.iter().map(|[from, to]| format!("{}\t{}\n", quote(from), quote(to))).collect();
        let expected: Vec<_> = pairs.iter().map(|pair| pair.join(">")).collect();
        for name in ["pairs", "pairs.tsv"] {
            let read = GraphReader::new()
                .with_header(false)
                .edge_list(&Text::new(name, &printed), Weights::Ignore);
            assert_eq!(edges(&read.unwrap()), expected.join("|"), "{printed:?}");
        }
    }
    cflreach_testing::check_sized(20_000, 4, property as fn(_));
}
