//! The pages of the manual, and the commands that they show.

use std::fs;
use std::path::{Path, PathBuf};

/// A command in a `console` block, with the lines under it.
#[derive(Clone, Debug)]
pub struct Example {
    /// The page that shows it.
    pub page: PathBuf,
    /// What follows `cflreach`.
    pub arguments: Vec<String>,
    /// What it prints, according to the page.
    pub shown: String,
}

impl Example {
    /// What a run has printed, as the page would show it. A page may leave out standard error.
    pub fn as_shown(&self, stdout: &str, stderr: &str) -> String {
        let shows_both = self.shown.starts_with(stderr.trim_end());
        [if shows_both { stderr } else { "" }, stdout].concat().trim_end().to_owned()
    }
}

/// Each page of the repository at `root`, with its text.
pub fn pages(root: &Path) -> Vec<(PathBuf, String)> {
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
    pages.sort();
    pages
}

/// The commands of all pages of the repository at `root`.
pub fn examples(root: &Path) -> Vec<Example> {
    let mut examples = Vec::new();
    for (page, text) in pages(root) {
        let blocks =
            text.split("```console").skip(1).map(|rest| rest.split_once("\n```").unwrap().0);
        for example in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
            let words = shlex::split(line).expect("balanced quotes");
            let words: Vec<_> = words.iter().map(String::as_str).collect();
            let arguments = match &words[..] {
                ["cflreach", rest @ ..] => Some(rest),
                ["cargo", "run", rest @ ..] => rest.splitn(2, |&word| word == "--").nth(1),
                _ => None,
            };
            let arguments = arguments.unwrap_or_else(|| panic!("{page:?}: {line}"));
            examples.push(Example {
                page: page.clone(),
                arguments: arguments.iter().map(|&word| word.to_owned()).collect(),
                shown: shown.trim_end().to_owned(),
            });
        }
    }
    examples
}
