//! Where things are, and how to run them.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

pub fn root() -> PathBuf {
    let own = Path::new(env!("CARGO_MANIFEST_DIR"));
    own.parent().unwrap_or(own).to_owned()
}

pub fn target() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

/// The folder with the corpus: `$CFLREACH_SHARED`, or else `../shared`.
pub fn shared() -> PathBuf {
    std::env::var_os("CFLREACH_SHARED").map_or_else(|| root().join("../shared"), PathBuf::from)
}

pub fn cargo() -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(root());
    cargo
}

/// The standard output of `command`, which must succeed.
pub fn output(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(
        output.status.success(),
        "{command:?}: {}\n{}",
        output.status,
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(String::from_utf8(output.stdout)?)
}

/// What `cargo metadata` says of each package that is published.
pub fn published_packages() -> Result<Vec<Value>> {
    packages_in(&root())
}

/// The same for the workspace in `folder`.
pub fn packages_in(folder: &Path) -> Result<Vec<Value>> {
    let text = output(cargo().current_dir(folder).args([
        "metadata",
        "--no-deps",
        "--format-version",
        "1",
    ]))?;
    let metadata: Value = serde_json::from_str(&text)?;
    let packages = metadata["packages"].as_array().context("no packages")?;
    Ok(packages.iter().filter(|package| package["publish"].is_null()).cloned().collect())
}

/// Builds the command for release, and returns its path. `$CFLREACH` names another one.
pub fn product() -> Result<PathBuf> {
    if let Some(path) = std::env::var_os("CFLREACH") {
        return Ok(path.into());
    }
    output(cargo().args(["build", "--release", "--locked", "--package", "cflreach-cli"]))?;
    Ok(target().join("release").join(format!("cflreach{}", std::env::consts::EXE_SUFFIX)))
}
