//! Each feature must build alone. A build of the workspace joins them all, and hides what is
//! missing from one.

use anyhow::{Context, Result, ensure};

use crate::workspace::{cargo, published_packages};

pub(crate) fn check() -> Result<()> {
    for package in published_packages()? {
        let name = package["name"].as_str().context("a package has no name")?;
        let features = package["features"].as_object().context("a package lists no features")?;
        let optional = features.keys().map(String::as_str).filter(|&feature| feature != "default");
        for feature in [""].into_iter().chain(optional) {
            let status = cargo()
                .args(["check", "--quiet", "--locked", "--no-default-features"])
                .args(["--package", name, "--features", feature])
                .status()?;
            ensure!(status.success(), "{name} does not build with the features [{feature}]");
        }
    }
    println!("each feature builds alone");
    Ok(())
}
