//! Which crate may depend on which, and that no modules import each other.

use anyhow::{Context, Result, ensure};

use crate::cycles;
use crate::workspace::{cargo, output, published_packages, root};

/// The page whose table of crates says what each may use.
const MAP: &str = "docs/architecture.md";
/// What no library may pull in unless a feature asks for it.
const HEAVY: [&str; 5] = ["clap", "oxrdf", "oxrdfio", "rayon", "petgraph"];
/// Crates that may pull in at most five packages.
const LIGHT: [&str; 2] = ["fastset", "semiring"];

pub(crate) fn check() -> Result<()> {
    let short = |name: &str| name.strip_prefix("cflreach-").unwrap_or(name).to_owned();
    let map = std::fs::read_to_string(root().join(MAP))?;
    let layers = layers(&map);
    for package in published_packages()? {
        let name = package["name"].as_str().context("a package has no name")?;
        let layer = layers.iter().find(|layer| layer.name == short(name));
        let layer = layer.with_context(|| format!("{name} has no row in {MAP}"))?;
        let dependencies = package["dependencies"].as_array().into_iter().flatten();
        for dependency in dependencies
            .filter(|dependency| dependency["kind"].is_null() && dependency["path"].is_string())
        {
            let used = short(dependency["name"].as_str().unwrap_or_default());
            ensure!(layer.may_use.contains(&&*used), "{MAP} does not let {name} depend on {used}");
        }
        if !["cli", "frontend"].contains(&layer.name) {
            let tree = output(cargo().args([
                "tree",
                "--edges",
                "normal,build",
                "--prefix",
                "none",
                "--package",
                name,
            ]))?;
            let pulled: std::collections::BTreeSet<_> =
                tree.lines().skip(1).filter_map(|line| line.split(' ').next()).collect();
            ensure!(
                !HEAVY.iter().any(|heavy| pulled.contains(heavy)),
                "{name} pulls in one of {HEAVY:?} by default"
            );
            ensure!(
                !LIGHT.contains(&layer.name) || pulled.len() <= 5,
                "{name} pulls in {pulled:?}"
            );
        }
    }
    let mut tangles = Vec::new();
    for entry in std::fs::read_dir(root().join("crates"))? {
        let folder = entry?.path();
        let name = folder.file_name().unwrap_or_default().display();
        let groups = cycles::groups(&folder.join("src"))?;
        tangles.extend(groups.iter().map(|group| format!("{name}: {group}")));
    }
    ensure!(tangles.is_empty(), "these modules import each other:\n{}", tangles.join("\n"));
    println!("the layers hold");
    Ok(())
}

struct Layer<'a> {
    name: &'a str,
    may_use: Vec<&'a str>,
}

/// The rows ``| `NAME` | job | may use | must not know |`` of `map`.
fn layers(map: &str) -> Vec<Layer<'_>> {
    let mut layers = Vec::<Layer<'_>>::new();
    for line in map.lines() {
        if let ["", name, _, may_use, _, ""] = Vec::from_iter(line.split('|').map(str::trim))[..]
            && name.starts_with('`')
        {
            let may_use = match may_use {
                "All above" => layers.iter().map(|layer| layer.name).collect(),
                listed => listed.split(", ").map(|name| name.trim_matches('`')).collect(),
            };
            layers.push(Layer { name: name.trim_matches('`'), may_use });
        }
    }
    layers
}
