//! Datalog and property paths on the networks, and the analyses of the corpus, against known counts.

use std::fs;
use std::process::Command;

use anyhow::{Result, ensure};
use xtask::corpus;

use crate::checker::{Checker, same};

const CLOSURE: &str = "
    .decl e, reaches(x: number, y: number)
    .input e
    .printsize reaches
    reaches(x, y) :- e(x, y).
    reaches(x, y) :- reaches(x, z), e(z, y).";

/// Same generation as Datalog papers write it, where no vertex is its own sibling.
const GENERATION: &str = "
    .decl e, same(x: number, y: number)
    .input e
    .printsize same
    same(x, y) :- e(a, x), e(a, y), x != y.
    same(x, y) :- e(a, x), same(a, b), e(b, y).";

pub(crate) fn check(checker: &mut Checker) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let [closure, generation] =
        ["closure.dl", "generation.dl"].map(|name| folder.path().join(name));
    fs::write(&closure, CLOSURE)?;
    fs::write(&generation, GENERATION)?;
    let counts = |count: u64| move |printed: &str| same(printed.trim(), &count.to_string());
    for network in corpus::networks()? {
        let graph = corpus::file(&network.graph);
        checker.expect("query", &[&graph, &generation], "--count", counts(network.distinct));
        checker.expect("query", &[&graph, &closure], "--count", counts(network.closure));
        checker.expect("query", &[&graph], "--path e+ --count", counts(network.closure));
    }
    for [program, facts, sizes, _] in corpus::table("datalog.tsv")? {
        let mut facts = corpus::file(&facts);
        if facts.is_file() {
            let script = corpus::file("../cfg_facts.py");
            let status = Command::new("python3").args([&script, &facts, folder.path()]).status()?;
            ensure!(status.success(), "{} failed", script.display());
            facts = folder.path().to_owned();
        }
        let program = corpus::file(&format!("datalog/{program}"));
        let judge =
            |printed: &str| same(&printed.trim().replace('\t', "=").replace('\n', " "), &sizes);
        checker.expect("datalog", &[&program, "-F".as_ref(), &facts], "", judge);
    }
    Ok(())
}
