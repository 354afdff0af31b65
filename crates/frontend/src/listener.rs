//! What a question says beside its answer.

use std::fmt::Display;
use std::time::Instant;

use cflreach::Budget;
use cflreach::formats::advice::Advice;

/// Whoever asks a question: it sets the limits, and shows warnings and statistics to the user.
pub trait Listener {
    /// What the work that begins now may spend.
    fn budget_left(&self) -> Budget {
        Budget::new()
    }

    /// Something may not be as the user meant it.
    fn warn(&self, message: &dyn Display);

    /// The same, where these options would tell. By default they are spelled as the command's.
    fn advise(&self, advice: &Advice) {
        self.warn(advice);
    }

    /// So many pairs are about to be written.
    fn expect_pairs(&self, _count: &dyn Fn() -> u64) {}

    /// What to add for each vertex that is written.
    fn shown(&self) -> Option<&crate::shown::Shown> {
        None
    }

    /// A fact about the work.
    fn stat(&self, name: &str, value: &dyn Display);
}

/// Runs one phase, and tells `listener` its time.
pub fn timed<T>(listener: &dyn Listener, phase: &str, work: impl FnOnce() -> T) -> T {
    let began = Instant::now();
    let result = work();
    let seconds = began.elapsed().as_secs_f64();
    listener.stat(&format!("{phase} seconds"), &format_args!("{seconds:.4}"));
    result
}
