//! Telling a format from the content, and the readers of tables and DOT.
#![no_main]

use cflreach::formats::Format;

const FILES: [(&str, Option<Format>); 8] = [
    ("a", None),
    ("a", None),
    ("a.csv", None),
    ("a.tsv", None),
    ("a.facts", None),
    ("a.dot", None),
    ("a", Some(Format::Edges)),
    ("a", Some(Format::Svf)),
];

libfuzzer_sys::fuzz_target!(|data: &[u8]| cflreach_fuzz::readers::check(data, &FILES));
