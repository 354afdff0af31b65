//! The promise to users: what was written against the release still works.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use cflreach_testing::manual;
use serde_json::Value;

use crate::workspace::{cargo, output, packages_in, product, root, target};

/// The commit of the latest release.
const RELEASE: &str = "0635d5a";
const SEMVER_CHECKS: &str = "0.51.0";
/// `explain` says in this line which engine it would choose. That is prose for people, and changes
/// with the engines.
const PROSE: &str = "  engine: ";

pub(crate) fn check(commands_only: bool) -> Result<()> {
    let Some(release) = unpack_release()? else {
        println!(
            "notice: this checkout has no commit {RELEASE}, so the check against it is skipped"
        );
        return Ok(());
    };
    let mut failures = check_commands(&release)?;
    if !commands_only {
        failures.extend(check_libraries(&release)?);
    }
    failures.iter().for_each(|failure| println!("FAILED {failure}"));
    ensure!(failures.is_empty(), "something that release {RELEASE} promised no longer holds");
    let libraries = if commands_only { "" } else { "the libraries and " };
    println!("{libraries}the documented commands of release {RELEASE} still work");
    Ok(())
}

/// The release's files, unless the history lacks them, as that of a source archive does.
fn unpack_release() -> Result<Option<PathBuf>> {
    let folder = target().join("compat").join(RELEASE);
    if !folder.join("Cargo.toml").exists() {
        fs::create_dir_all(&folder)?;
        let archive = folder.with_extension("tar");
        let mut git = Command::new("git");
        git.current_dir(root()).args(["archive", RELEASE, "--output"]).arg(&archive);
        if !git.output().is_ok_and(|done| done.status.success()) {
            return Ok(None);
        }
        output(Command::new("tar").arg("-xf").arg(&archive).arg("-C").arg(&folder))?;
    }
    Ok(Some(folder))
}

fn check_libraries(release: &Path) -> Result<Vec<String>> {
    let is_library = |package: &Value| package["targets"][0]["kind"][0] == "lib";
    let old: Vec<Value> = packages_in(release)?.into_iter().filter(is_library).collect();
    let names: Vec<&str> = old.iter().filter_map(|package| package["name"].as_str()).collect();
    ensure!(!names.is_empty(), "the release has no libraries");
    let (checker, new) = (semver_checks()?, packages_in(&root())?);
    let [old_docs, new_docs] =
        [(release, "old"), (&root(), "new")].map(|(at, name)| rustdoc(at, &names, name));
    let (old_docs, new_docs) = (old_docs?, new_docs?);

    let mut failures = Vec::new();
    for (package, name) in old.iter().zip(names) {
        let file = format!("{}.json", name.replace('-', "_"));
        let mut command = Command::new(&checker);
        command.args(["semver-checks", "--release-type", "minor"]);
        command.arg("--baseline-rustdoc").arg(old_docs.join(&file));
        command.arg("--current-rustdoc").arg(new_docs.join(&file));
        let done = command.output()?;
        if !done.status.success() {
            let [stdout, stderr] =
                [&done.stdout, &done.stderr].map(|text| String::from_utf8_lossy(text));
            failures.push(format!("{name}:\n{stdout}{stderr}"));
        }
        // rustdoc does not know the features.
        let now = new.iter().find(|package| package["name"] == name).context("a crate is gone")?;
        let features = package["features"].as_object().into_iter().flatten();
        let lost = features.filter(|(feature, _)| now["features"].get(feature).is_none());
        failures
            .extend(lost.map(|(feature, _)| format!("{name} has lost its feature `{feature}`")));
    }
    Ok(failures)
}

/// cargo-semver-checks, which is built under target/ unless `$CFLREACH_SEMVER_CHECKS` names it.
fn semver_checks() -> Result<PathBuf> {
    if let Some(path) = std::env::var_os("CFLREACH_SEMVER_CHECKS") {
        return Ok(path.into());
    }
    let tools = target().join("tools");
    // Optimising it would take longer than all of its runs, and it asks for optimised dependencies.
    let mut install = cargo();
    install.args([
        "install",
        "--quiet",
        "--locked",
        "--debug",
        "cargo-semver-checks",
        "--version",
        SEMVER_CHECKS,
    ]);
    install.args(["--config", r#"profile.dev.package."*".opt-level=0"#]);
    output(install.arg("--root").arg(&tools).env("CARGO_PROFILE_DEV_DEBUG", "false"))?;
    Ok(tools.join("bin").join("cargo-semver-checks"))
}

/// Describes the API of `packages` as JSON, and returns the folder of those files. Left to itself,
/// cargo-semver-checks would build the dependencies again for each package.
fn rustdoc(workspace: &Path, packages: &[&str], name: &str) -> Result<PathBuf> {
    const AS_JSON: &str = "-Z unstable-options --output-format json --document-private-items --document-hidden-items --cap-lints allow";
    // Both workspaces are built in one folder, where they share their dependencies.
    let [build, folder] = ["build", name].map(|name| target().join("compat").join(name));
    let mut doc = cargo();
    doc.current_dir(workspace).args([
        "doc",
        "--quiet",
        "--locked",
        "--no-deps",
        "--all-features",
        "--lib",
    ]);
    packages.iter().for_each(|package| _ = doc.args(["--package", package]));
    output(
        doc.arg("--target-dir")
            .arg(&build)
            .env("RUSTC_BOOTSTRAP", "1")
            .env("RUSTDOCFLAGS", AS_JSON),
    )?;
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    fs::rename(build.join("doc"), &folder)?;
    Ok(folder)
}

/// Today's command must print what the release's manual shows, and take the options that it names.
fn check_commands(release: &Path) -> Result<Vec<String>> {
    let (product, examples, mut failures) = (product()?, manual::examples(release), Vec::new());
    ensure!(!examples.is_empty(), "the release's manual shows no commands");
    for example in examples {
        let done = Command::new(&product).args(&example.arguments).current_dir(release).output()?;
        let [stdout, stderr] =
            [&done.stdout, &done.stderr].map(|text| String::from_utf8_lossy(text));
        let printed = example.as_shown(&stdout, &stderr);
        let fixed = |text: &str| {
            Vec::from_iter(text.lines().filter(|line| !line.starts_with(PROSE)).map(String::from))
        };
        if fixed(&printed) != fixed(&example.shown) {
            failures.push(format!(
                "{:?} now prints\n{printed}\nand not\n{}",
                example.arguments, example.shown
            ));
        }
    }
    for (page, text) in manual::pages(release) {
        let name = page.file_stem().and_then(|stem| stem.to_str()).unwrap_or_default();
        if page.parent().is_some_and(|folder| folder.ends_with("docs/commands")) {
            let command = if name == "README" { "query" } else { name };
            let help = output(Command::new(&product).args([command, "--help"]))?;
            let lost = options_in_tables(&text)
                .into_iter()
                .filter(|option| !options(&help).contains(option));
            failures.extend(lost.map(|option| format!("`{command}` has lost its option {option}")));
        }
    }
    Ok(failures)
}

/// The options that the first column of a page's tables names.
fn options_in_tables(page: &str) -> BTreeSet<&str> {
    page.lines()
        .filter_map(|line| line.strip_prefix("| ")?.split(" | ").next())
        .flat_map(options)
        .collect()
}

fn options(text: &str) -> BTreeSet<&str> {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
    words.filter(|word| word.starts_with("--") && word.len() > 2).collect()
}
