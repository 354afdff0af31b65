//! From bytes to text.

use std::io::{self, Read, Write};

use cflreach_fastset::Budget;
use cflreach_formats::{Encoding, Error, GraphReader, Source, Text, Weights};
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::show::{assert_refused, list};

const CLEAN: &str = "Köln Bonn\nBonn 東京\n";

fn read(bytes: impl Read) -> Result<Text, Error> {
    Text::read("file", bytes, &Budget::new())
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_way_to_save_a_text_gives_the_same() {
    let marked = format!("\u{feff}{CLEAN}");
    let utf_16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    for bytes in [
        marked.clone().into_bytes(),
        utf_16(&marked, u16::to_le_bytes),
        utf_16(&marked, u16::to_be_bytes),
        utf_16(CLEAN, u16::to_le_bytes),
        utf_16(CLEAN, u16::to_be_bytes),
        gzip(&utf_16(&marked, u16::to_le_bytes)),
        [gzip(&CLEAN.as_bytes()[..2]), gzip(&CLEAN.as_bytes()[2..])].concat(),
    ] {
        assert_eq!(read(&bytes[..]).unwrap().as_str(), CLEAN);
    }
}

#[test]
fn a_code_page_is_asked_for_unless_only_comments_need_it() {
    let bytes = &b"a b\nK\xf6ln Bonn\n"[..];
    assert_refused(read(bytes), Some(2), "--encoding");
    let text = Text::read_encoded("file", bytes, Encoding::for_label("latin1"), &Budget::new());
    assert_eq!(text.unwrap().as_str(), "a b\nKöln Bonn\n");
    assert!(read(&b"# K\xf6ln\na b\n"[..]).is_ok());
    assert_refused(read(&b"#1,K\xf6ln\n"[..]), Some(1), "--encoding");
}

#[test]
fn bytes_that_the_encoding_lacks_are_refused() {
    let japanese = Encoding::for_label("shift_jis");
    let damaged =
        Text::read_encoded("file", &b"\x93\x8c a\n\xa0 b\n"[..], japanese, &Budget::new());
    assert_refused(damaged, Some(2), "not Shift_JIS");
    assert_refused(read(&b"\xff\xfea\0\n\0b"[..]), Some(2), "not UTF-16LE");
}

#[test]
fn what_is_not_text_is_named() {
    assert_refused(read(&b"PK\x03\x04..."[..]), None, "zip");
    assert_refused(read(&b"a b\nc\0d\n"[..]), Some(2), "zero byte");
    let whole = gzip(CLEAN.as_bytes());
    assert!(read(&whole[..whole.len() - 4]).is_err());
}

#[test]
fn endless_input_is_stopped() {
    let error = read(io::repeat(b'a')).unwrap_err();
    assert!(error.is_limit() && error.to_string().contains("a line is longer"));
    let budget = Budget::new().with_memory(1 << 20);
    assert!(Text::read("file", io::repeat(b'\n'), &budget).unwrap_err().is_limit());
}

#[test]
fn a_matrix_may_not_claim_any_number_of_rows() {
    let header = "%%MatrixMarket matrix coordinate pattern general\n1000000000000 1 0\n";
    assert!(list("", header, Weights::Ignore).unwrap_err().is_limit());
}

#[test]
fn a_source_guesses_the_code_page_aloud_wherever_it_first_shows() {
    let ascii = "a b\n".repeat(100_000);
    let read = |bytes: &[&[u8]]| {
        GraphReader::new().read_edge_list(Source::new("f", &bytes.concat()[..]), Weights::Ignore)
    };
    let list = read(&[ascii.as_bytes(), b"b K\xf6ln\n", ascii.as_bytes(), b"b \x80\n"]).unwrap();
    assert!(list.vertices.iter().eq(["a", "b", "Köln", "€"]) && list.edges.len() == 200_002);
    assert!(
        matches!(&list.warnings[..], [warning] if warning.starts_with("f:100001: this is not UTF-8"))
    );
    // Beside UTF-8, such a byte is damage.
    assert_refused(read(&[CLEAN.as_bytes(), b"b K\xf6ln\n"]), Some(3), "not UTF-8");
    assert_refused(
        read(&[CLEAN.as_bytes(), ascii.as_bytes(), b"b K\xf6ln\n"]),
        Some(100_003),
        "not UTF-8",
    );
}

#[test]
fn only_zeros_may_follow_a_compressed_file() {
    let whole = gzip(CLEAN.as_bytes());
    assert_eq!(
        read(&[&whole[..], &[0; 70_000], &whole].concat()[..]).unwrap().as_str(),
        CLEAN.repeat(2)
    );
    assert!(read(&[&whole[..], b"\0\0more"].concat()[..]).is_err());
}

/// An endless list of one edge.
struct Repeated(usize);

impl Read for Repeated {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let line = format!("{:<999}\n", "a b");
        let length = line.as_bytes()[self.0 % 1000..].as_ref().read(buffer)?;
        self.0 += length;
        Ok(length)
    }
}

#[test]
fn a_source_is_not_held_in_memory_and_still_keeps_to_the_limits() {
    let reader = GraphReader::new().with_budget(Budget::new().with_memory(1 << 20));
    let read = |bytes: Box<dyn Read + Send>| {
        reader.read_edge_list(Source::new("f", bytes), Weights::Ignore)
    };
    assert_eq!(read(Box::new(Repeated(0).take(20_000_000))).unwrap().edges.len(), 20_000);
    assert!(read(Box::new(Repeated(0))).unwrap_err().is_limit());
    let endless_line = Source::new("f", io::repeat(b'a'));
    assert!(
        GraphReader::new().read_edge_list(endless_line, Weights::Ignore).unwrap_err().is_limit()
    );
}
