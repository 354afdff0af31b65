//! The README and the docs tell the truth: their commands run, and their links lead somewhere.

use std::fs;
use std::path::{Path, PathBuf};

use cflreach_testing::manual::{examples, pages};

use crate::run::cflreach;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

#[test]
fn each_command_prints_what_the_manual_shows() {
    let examples = examples(&root());
    assert!(examples.len() >= 20, "only {} commands were found", examples.len());
    for example in examples {
        let run = cflreach(&Vec::from_iter(example.arguments.iter().map(String::as_str)), "");
        let (page, arguments) = (&example.page, &example.arguments);
        assert_eq!(
            example.as_shown(&run.stdout, &run.stderr),
            example.shown,
            "{page:?}: {arguments:?}"
        );
    }
}

#[test]
fn each_link_leads_to_a_file() {
    for (path, text) in pages(&root()) {
        let prose: String = text.split('`').step_by(2).collect();
        for link in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            let exists = path.parent().unwrap().join(link).exists();
            assert!(exists || link.contains("://"), "{path:?} links to {link}");
        }
    }
}

#[test]
fn the_page_on_the_papers_names_files_and_tests_that_exist() {
    let crates = root().join("crates");
    let page = fs::read_to_string(root().join("docs/papers.md")).unwrap();
    for file in page.split([' ', ',', '\n']).filter(|word| word.ends_with(".rs")) {
        assert!(crates.join(file).is_file(), "{file}");
    }
    let (mut tests, mut waiting) = (String::new(), Vec::new());
    waiting.extend(fs::read_dir(&crates).unwrap().map(|it| it.unwrap().path().join("tests")));
    while let Some(path) = waiting.pop() {
        match fs::read_dir(&path) {
            Ok(entries) => waiting.extend(entries.map(|it| it.unwrap().path())),
            Err(_) => tests += &fs::read_to_string(path).unwrap_or_default(),
        }
    }
    for name in page.split('`').skip(1).step_by(2).filter(|name| name.contains('_')) {
        assert!(tests.contains(&format!("fn {name}(")), "{name}");
    }
}
