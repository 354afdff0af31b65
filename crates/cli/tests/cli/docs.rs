//! The README and the docs tell the truth: their commands run, and their links lead somewhere.

use std::fs;
use std::path::{Path, PathBuf};

use crate::run::cflreach;

const CARGO_RUN: [&str; 6] = ["cargo", "run", "-q", "--bin", "cflreach", "--"];

/// Each page, with its text.
fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut waiting = Vec::from(["README.md", "docs", "crates"].map(|name| root.join(name)));
    let mut pages = Vec::new();
    while let Some(path) = waiting.pop() {
        if path.is_dir() {
            waiting.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "md") {
            let text = fs::read_to_string(&path).unwrap();
            pages.push((path, text));
        }
    }
    pages
}

#[test]
fn each_command_prints_what_the_manual_shows() {
    let mut commands = 0;
    for (path, text) in pages() {
        let blocks =
            text.split("```console").skip(1).map(|rest| rest.split_once("\n```").unwrap().0);
        for example in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let (line, expected) = example.split_once('\n').unwrap_or((example, ""));
            let words = shlex::split(line).expect("balanced quotes");
            let words: Vec<_> = words.iter().map(String::as_str).collect();
            let arguments = words.strip_prefix(&["cflreach"]).or(words.strip_prefix(&CARGO_RUN));
            let run = cflreach(arguments.unwrap_or_else(|| panic!("{path:?}: {line}")), "");
            // A page may leave out standard error.
            let shows_both = expected.starts_with(run.stderr.trim_end());
            let printed = if shows_both { run.stderr + &run.stdout } else { run.stdout };
            assert_eq!(printed.trim_end(), expected.trim_end(), "{path:?}: {line}");
            commands += 1;
        }
    }
    assert!(commands >= 20, "only {commands} commands were found");
}

#[test]
fn each_link_leads_to_a_file() {
    for (path, text) in pages() {
        let prose: String = text.split('`').step_by(2).collect();
        for link in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            let exists = path.parent().unwrap().join(link).exists();
            assert!(exists || link.contains("://"), "{path:?} links to {link}");
        }
    }
}
