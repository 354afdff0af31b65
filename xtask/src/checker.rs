//! Runs the command, and counts the answers that are wrong.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::workspace::{output, product};

pub(crate) struct Checker {
    product: PathBuf,
    passed: usize,
    failed: usize,
}

impl Checker {
    pub(crate) fn new() -> Result<Self> {
        Ok(Self { product: product()?, passed: 0, failed: 0 })
    }

    pub(crate) fn finish(self) -> Result<()> {
        println!("corpus: {} passed, {} failed", self.passed, self.failed);
        ensure!(self.failed == 0, "the corpus check failed");
        Ok(())
    }

    /// Runs `subcommand` on `files`, and gives what it prints to `judge`.
    pub(crate) fn expect(
        &mut self,
        subcommand: &str,
        files: &[&Path],
        options: &str,
        judge: impl FnOnce(&str) -> Result<()>,
    ) {
        let mut command = Command::new(&self.product);
        command
            .arg(subcommand)
            .args(files)
            .args(options.split_whitespace())
            .args(["--timeout", "120"]);
        match output(&mut command).and_then(|printed| judge(&printed)) {
            Ok(()) => self.passed += 1,
            Err(error) => {
                println!("FAILED {subcommand} {files:?} {options}: {error:#}");
                self.failed += 1;
            }
        }
    }
}

pub(crate) fn same(found: &str, expected: &str) -> Result<()> {
    ensure!(found == expected, "expected {expected}, found {found}");
    Ok(())
}
