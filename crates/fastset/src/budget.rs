//! Limits on a long computation, shared by every crate that builds on this one.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// How much memory and time a computation may take, how to cancel it, and whom it tells
/// of its progress. The default has no limits. Clones share the flag and the callback.
///
/// ```
/// use cflreach_fastset::{Budget, Limit};
///
/// let budget = Budget::new().with_memory(1 << 20);
/// assert!(budget.check(1000).is_ok());
/// assert_eq!(budget.check(2 << 20).unwrap_err().limit(), Limit::Memory);
/// ```
#[derive(Clone, Default)]
pub struct Budget {
    memory: Option<usize>,
    /// What was taken off the limit.
    in_use: usize,
    deadline: Option<Instant>,
    cancel: Option<Arc<AtomicBool>>,
    progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    share: Option<Arc<Share>>,
}

/// The bytes that one of several computations last reported, and the sum for them all.
struct Share {
    own: AtomicUsize,
    all: Arc<Mutex<usize>>,
}

impl Share {
    /// Returns the new sum.
    fn report(&self, bytes: usize) -> usize {
        let mut all = self.all.lock().unwrap_or_else(PoisonError::into_inner);
        *all = all.saturating_sub(self.own.swap(bytes, Ordering::Relaxed)).saturating_add(bytes);
        *all
    }
}

impl Budget {
    /// A budget without limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Limits the bytes held by the computation's large structures. Its inputs are not counted.
    #[must_use]
    pub fn with_memory(mut self, bytes: usize) -> Self {
        (self.memory, self.in_use) = (Some(bytes), 0);
        self
    }

    /// Takes `bytes` that are held already off the limit on memory. An error counts them in what is needed.
    ///
    /// ```
    /// let budget = cflreach_fastset::Budget::new().with_memory(50 << 20).with_memory_in_use(30 << 20);
    /// assert!(budget.check(23 << 20).unwrap_err().to_string().ends_with("at least 53 MiB are needed"));
    /// ```
    #[must_use]
    pub fn with_memory_in_use(mut self, bytes: usize) -> Self {
        self.memory = self.memory.map(|allowed| allowed.saturating_sub(bytes));
        self.in_use = self.in_use.saturating_add(bytes);
        self
    }

    /// Limits the time, counted from this call.
    #[must_use]
    pub fn with_timeout(mut self, timeout: Duration) -> Self {
        self.deadline = Instant::now().checked_add(timeout);
        self
    }

    /// Stops the computation soon after `flag` becomes true.
    #[must_use]
    pub fn with_cancel_flag(mut self, flag: Arc<AtomicBool>) -> Self {
        self.cancel = Some(flag);
        self
    }

    /// Calls `callback` now and then, from any thread that the computation uses.
    #[must_use]
    pub fn with_progress(mut self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.progress = Some(Arc::new(callback));
        self
    }

    /// Budgets for computations that run side by side. The memory limit holds for the sum of
    /// what each last passed to [`check`](Self::check).
    ///
    /// ```
    /// let shares: Vec<_> = cflreach_fastset::Budget::new().with_memory(100).shares().take(2).collect();
    /// assert!(shares[0].check(60).is_ok() && shares[1].check(60).is_err());
    /// assert!(shares[0].check(30).is_ok());
    /// ```
    pub fn shares(&self) -> impl Iterator<Item = Self> + '_ {
        let all = self.share.as_ref().map_or_else(Arc::default, |share| Arc::clone(&share.all));
        std::iter::repeat_with(move || {
            let share = Share { own: AtomicUsize::new(0), all: Arc::clone(&all) };
            Self { share: Some(Arc::new(share)), ..self.clone() }
        })
    }

    /// The memory limit in bytes, if there is one.
    pub fn memory(&self) -> Option<usize> {
        self.memory
    }

    /// Asks whether a computation that holds, or is about to hold, `bytes` may go on.
    /// It reads the clock, so call it once per few thousand steps.
    ///
    /// # Errors
    /// A limit has been reached.
    pub fn check(&self, bytes: usize) -> Result<(), Exhausted> {
        let bytes = self.share.as_ref().map_or(bytes, |share| share.report(bytes));
        let cancelled = |flag: &Arc<AtomicBool>| flag.load(Ordering::Relaxed);
        let limit = if self.cancel.as_ref().is_some_and(cancelled) {
            Limit::Cancelled
        } else if self.memory.is_some_and(|allowed| bytes > allowed) {
            Limit::Memory
        } else if self.deadline.is_some_and(|end| Instant::now() >= end) {
            Limit::Time
        } else {
            return Ok(());
        };
        Err(Exhausted { limit, bytes: bytes.saturating_add(self.in_use) })
    }

    /// Tells the progress callback, if there is one, that `phase` has done `steps` of work.
    pub fn report(&self, phase: &'static str, steps: u64) {
        if let Some(callback) = &self.progress {
            callback(Progress { phase, steps });
        }
    }
}

impl fmt::Debug for Budget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Budget")
            .field("memory", &self.memory)
            .field("deadline", &self.deadline)
            .field("cancel", &self.cancel)
            .finish_non_exhaustive()
    }
}

/// How far a computation has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, in a few words for people.
    pub phase: &'static str,
    /// Steps done in this phase. What a step is depends on the phase.
    pub steps: u64,
}

/// The part of a [`Budget`] that ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// More memory was needed.
    Memory,
    /// The time was up.
    Time,
    /// The cancel flag was set.
    Cancelled,
    /// A limit on the amount of work, which the caller had set on the computation itself.
    Work,
}

/// The error of a computation that its [`Budget`] stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exhausted {
    limit: Limit,
    bytes: usize,
}

impl Exhausted {
    pub(crate) const WORK: Self = Self { limit: Limit::Work, bytes: 0 };

    /// Which limit was reached.
    pub fn limit(&self) -> Limit {
        self.limit
    }
}

impl fmt::Display for Exhausted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.limit {
            // Predictions saturate, so such a figure says nothing.
            Limit::Memory if isize::try_from(self.bytes).is_err() => {
                f.write_str("the memory limit was reached: more is needed than can be addressed")
            }
            Limit::Memory => {
                let needed = self.bytes.div_ceil(1 << 20);
                write!(f, "the memory limit was reached: at least {needed} MiB are needed")
            }
            Limit::Time => f.write_str("the time limit was reached"),
            Limit::Cancelled => f.write_str("cancelled"),
            Limit::Work => f.write_str("the limit on work was reached"),
        }
    }
}

impl std::error::Error for Exhausted {}
