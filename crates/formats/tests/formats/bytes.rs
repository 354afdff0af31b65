//! From bytes to text.

use std::io::{self, Read, Write};

use cflreach_fastset::Budget;
use cflreach_formats::{Encoding, Error, Text, Weights};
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
