//! A thread that ends the program at its limits, and shows progress.
//!
//! The libraries check a budget, but they count only their large structures, and look at the
//! clock only between steps. This watches the whole process.

use std::io::{self, IsTerminal};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use cflreach::Budget;
use cflreach::fastset::Progress;
use cflreach_frontend::{LimitReached, memory};

use crate::{messages, status};

/// No process fills memory faster, so no limit is passed by much between two looks.
const BYTES_PER_SECOND: f64 = 16e9;
const SHORTEST_SLEEP: Duration = Duration::from_micros(500);
const LONGEST_SLEEP: Duration = Duration::from_millis(50);
const QUIET_AT_FIRST: Duration = Duration::from_secs(1);
const BETWEEN_DRAWINGS: Duration = Duration::from_millis(200);

#[derive(Clone, Debug)]
pub(crate) struct Watchdog {
    began: Instant,
    timeout: Option<Duration>,
    max_memory: Option<usize>,
    progress: Arc<Mutex<Option<Progress>>>,
}

impl Watchdog {
    pub(crate) fn start(timeout: Option<Duration>, max_memory: Option<usize>) -> io::Result<Self> {
        let max_memory = max_memory.or_else(memory::available);
        let watchdog =
            Self { began: Instant::now(), timeout, max_memory, progress: Arc::default() };
        let watching = watchdog.clone();
        thread::Builder::new().stack_size(1 << 16).spawn(move || watching.watch())?;
        Ok(watchdog)
    }

    /// What is left of the limits, for the libraries.
    pub(crate) fn budget(&self) -> Budget {
        let mut budget = Budget::new();
        let held = memory::held().unwrap_or(0);
        let left = self.max_memory.map(|limit| limit.saturating_sub(held));
        if let Some(bytes) = memory::for_budget(left) {
            budget = budget.with_memory(bytes + held).with_memory_in_use(held);
        }
        if let Some(timeout) = self.timeout {
            budget = budget.with_timeout(timeout.saturating_sub(self.began.elapsed()));
        }
        let latest = Arc::clone(&self.progress);
        budget.with_progress(move |progress| {
            if let Ok(mut latest) = latest.try_lock() {
                *latest = Some(progress);
            }
        })
    }

    /// For how long no limit can be reached.
    pub(crate) fn check(&self) -> Result<Duration, LimitReached> {
        let mut safe = LONGEST_SLEEP;
        if let Some(timeout) = self.timeout {
            let is_up = || LimitReached("the time limit was reached".into());
            safe = safe.min(timeout.checked_sub(self.began.elapsed()).ok_or_else(is_up)?);
        }
        if let Some((limit, peak)) = self.max_memory.zip(memory::peak()) {
            let room = limit.checked_sub(peak).ok_or_else(|| {
                let needed = peak.div_ceil(1 << 20);
                LimitReached(
                    format!("the memory limit was reached: at least {needed} MiB are needed")
                        .into(),
                )
            })?;
            safe = safe.min(Duration::from_secs_f64(room as f64 / BYTES_PER_SECOND));
        }
        Ok(safe)
    }

    fn watch(&self) {
        let mut next_drawing = io::stderr().is_terminal().then_some(QUIET_AT_FIRST);
        loop {
            let safe = self.check().unwrap_or_else(|limit| status::stop_at(&limit));
            let elapsed = self.began.elapsed();
            if next_drawing.is_some_and(|due| due <= elapsed) {
                next_drawing = Some(elapsed + BETWEEN_DRAWINGS);
                messages::progress(&self.describe(elapsed));
            }
            thread::sleep(safe.max(SHORTEST_SLEEP));
        }
    }

    fn describe(&self, elapsed: Duration) -> String {
        let progress = *self.progress.lock().unwrap_or_else(PoisonError::into_inner);
        let work = progress.map_or("working".into(), |now| format!("{}: {}", now.phase, now.steps));
        let memory = memory::peak().map_or(String::new(), |peak| format!(", {} MiB", peak >> 20));
        format!("[{} s{memory}] {work}", elapsed.as_secs())
    }
}
