//! Help, completions and manual pages.

use std::fs;

use crate::run::cflreach;

#[test]
fn each_subcommand_has_examples_a_page_and_completions() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(cflreach(&["man", folder.path().to_str().unwrap()], "").status, 0);
    let script = cflreach(&["completions", "bash"], "").stdout;
    for name in [
        "query",
        "path",
        "slice",
        "save",
        "intersect",
        "closure",
        "inspect",
        "solve",
        "pushdown",
        "completions",
        "man",
    ] {
        let help = cflreach(&[name, "--help"], "").stdout;
        assert!(help.contains(&format!("Examples:\n  cflreach {name} ")), "{help}");
        let page = fs::read_to_string(folder.path().join(format!("cflreach-{name}.1"))).unwrap();
        assert!(page.contains("timeout") && script.contains(name));
    }
}
