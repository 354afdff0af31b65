//! Keeps the threads of rayon's pool awake between loops that follow each other closely.
//!
//! Left to themselves they sleep after some 30 µs without work. An engine often needs longer than
//! that to prepare its next loop, which may be over before they have woken.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

/// How long a thread looks for work before it may sleep: about ten times what it takes to wake one in
/// a virtual machine. With it, two threads gain 1.4 and not 1.2 on the network fe_body.
const PATIENCE: Duration = Duration::from_micros(500);

/// How many threads are looking for work, or have been told to.
static LOOKING: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// Whether this thread waits for a loop of its own. It must then go on as soon as that is done.
    static HAS_OWN_LOOP: Cell<bool> = const { Cell::new(false) };
}

/// Runs a parallel loop, after which the other threads stay awake for the next.
pub(super) fn with_others_awake<T>(run_loop: impl FnOnce() -> T) -> T {
    let others = rayon::current_num_threads() - 1;
    if let Some(caller) = rayon::current_thread_index()
        && LOOKING.compare_exchange(0, others, Ordering::Relaxed, Ordering::Relaxed).is_ok()
    {
        rayon::spawn_broadcast(move |thread| {
            if thread.index() != caller {
                look_for_work();
                LOOKING.fetch_sub(1, Ordering::Relaxed);
            }
        });
    }
    let had_own_loop = HAS_OWN_LOOP.replace(true);
    let result = run_loop();
    HAS_OWN_LOOP.set(had_own_loop);
    result
}

fn look_for_work() {
    let mut last_work = Instant::now();
    while !HAS_OWN_LOOP.get() && last_work.elapsed() < PATIENCE {
        match rayon::yield_now() {
            Some(rayon::Yield::Executed) => last_work = Instant::now(),
            _ => std::thread::yield_now(),
        }
    }
}
