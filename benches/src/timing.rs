//! Timing within this process.

use std::hint::black_box;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

static RUNS_ONCE: AtomicBool = AtomicBool::new(false);

/// From now on, nothing is repeated for the sake of a better figure.
pub(crate) fn run_only_once() {
    RUNS_ONCE.store(true, Ordering::Relaxed);
}

/// How often to run what is `usually` run so often.
pub(crate) fn runs(usually: usize) -> usize {
    if RUNS_ONCE.load(Ordering::Relaxed) { 1 } else { usually }
}

/// The result of `work`, and the seconds that it took.
pub(crate) fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let began = Instant::now();
    let result = black_box(work());
    (result, began.elapsed().as_secs_f64())
}

/// The result of `work`, and its least time in seconds over as many runs as fit in about a
/// second: at least one, at most nine.
pub(crate) fn fastest<T>(mut work: impl FnMut() -> T) -> (T, f64) {
    let began = Instant::now();
    let (result, mut least) = timed(&mut work);
    for _ in (1..runs(9)).take_while(|_| began.elapsed().as_secs_f64() < 1.0) {
        least = least.min(timed(&mut work).1);
    }
    (result, least)
}

pub(crate) fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}
