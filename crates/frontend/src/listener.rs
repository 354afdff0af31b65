//! What a question says beside its answer.

use std::fmt::Display;
use std::time::Instant;

use cflreach::Budget;
use cflreach::formats::advice::Advice;

/// Whoever asks a question: it sets the limits, and shows warnings and statistics to the user.
pub trait Listener {
    /// What the work that begins now may spend.
    fn budget_left(&self) -> Budget;

    /// Something may not be as the user meant it, and these options would tell.
    fn advise(&self, advice: &Advice);

    /// The same without options.
    fn warn(&self, message: &dyn Display) {
        self.advise(&message.to_string().into());
    }

    /// So many pairs are about to be written.
    fn expect_pairs(&self, _count: &dyn Fn() -> u64) {}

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
