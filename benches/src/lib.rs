//! What the benchmark programs share: timing, tables and the corpus.

use std::fs::File;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result};
use cflreach_formats::Text;

/// The result of `work`, and the seconds that it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let began = Instant::now();
    let result = black_box(work());
    (result, began.elapsed().as_secs_f64())
}

/// The result of `work`, and its least time in seconds over as many runs as fit in about a
/// second: at least one, at most nine.
pub fn fastest<T>(mut work: impl FnMut() -> T) -> (T, f64) {
    let began = Instant::now();
    let (result, mut least) = timed(&mut work);
    for _ in (1..9).take_while(|_| began.elapsed().as_secs_f64() < 1.0) {
        least = least.min(timed(&mut work).1);
    }
    (result, least)
}

/// Prints the head of a Markdown table.
pub fn table(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

/// A file of the corpus, which is `$CFLREACH_SHARED/corpus` or else `../shared/corpus`.
///
/// # Errors
/// The file cannot be read.
pub fn corpus(file: &str) -> Result<Text> {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared");
    let shared = std::env::var_os("CFLREACH_SHARED").map_or_else(beside, PathBuf::from);
    let path = shared.join("corpus").join(file);
    let reader = File::open(&path).with_context(|| format!("cannot open {}", path.display()))?;
    Ok(Text::read(file, reader, &Default::default())?)
}
