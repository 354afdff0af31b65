//! The archive that users download.

use std::env::consts::{ARCH, OS};
use std::fs;
use std::process::Command;

use anyhow::{Context, Result};

use crate::workspace::{output, product, root, target};

const COMPLETIONS: [(&str, &str); 5] = [
    ("bash", "cflreach.bash"),
    ("zsh", "_cflreach"),
    ("fish", "cflreach.fish"),
    ("powershell", "_cflreach.ps1"),
    ("elvish", "cflreach.elv"),
];

pub(crate) fn build() -> Result<()> {
    let product = product()?;
    let name = format!("cflreach-{}-{ARCH}-{OS}", env!("CARGO_PKG_VERSION"));
    let staging = tempfile::tempdir()?;
    let folder = staging.path().join(&name);
    for inner in ["completions", "man"] {
        fs::create_dir_all(folder.join(inner))?;
    }
    fs::copy(&product, folder.join(product.file_name().context("the binary has no name")?))?;
    let copied = ["README.md", "LICENSE-MIT", "LICENSE-APACHE", "docs", "examples"];
    output(Command::new("cp").current_dir(root()).arg("-R").args(copied).arg(&folder))?;
    for (shell, file) in COMPLETIONS {
        fs::write(
            folder.join("completions").join(file),
            output(Command::new(&product).args(["completions", shell]))?,
        )?;
    }
    output(Command::new(&product).arg("man").arg(folder.join("man")))?;

    fs::create_dir_all(target().join("dist"))?;
    let archive = target().join("dist").join(format!("{name}.tar.gz"));
    output(Command::new("tar").arg("-czf").arg(&archive).arg("-C").arg(staging.path()).arg(&name))?;
    println!("{}", archive.display());
    Ok(())
}
