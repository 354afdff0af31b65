//! Work that runs without the GIL, while the calling thread watches its limits and signals.

use std::any::Any;
use std::fmt::Display;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use cflreach::Budget;
use cflreach_frontend::{Advice, Listener, memory};
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyTimeoutError};
use pyo3::prelude::*;

use crate::errors::{exception, worded};
use crate::pools;

const BETWEEN_LOOKS: Duration = Duration::from_millis(20);
const BETWEEN_REPORTS: Duration = Duration::from_millis(100);
/// For how long cancelled work is waited for. After that it ends on its own, at its next check.
const GRACE: Duration = Duration::from_millis(100);
/// Budgets count only large structures, so work also stops when the machine has less than this.
const LEAST_FREE_BYTES: usize = 32 << 20;

/// What one call of the user's may spend, and what its work has to say.
#[pyclass(frozen, module = "cflreach._native")]
pub(crate) struct Job {
    timeout: Option<Duration>,
    began: Instant,
    threads: usize,
    callback: Option<Py<PyAny>>,
    cancel: Arc<AtomicBool>,
    unreported: Arc<Mutex<Option<(&'static str, u64)>>>,
    work: Work,
}

/// What the working thread has of its job.
#[derive(Clone)]
pub(crate) struct Work {
    pub(crate) budget: Budget,
    warnings: Arc<Mutex<Vec<String>>>,
}

impl Listener for Work {
    fn budget_left(&self) -> Budget {
        self.budget.clone()
    }

    fn warn(&self, message: &dyn Display) {
        self.advise(&message.to_string().into());
    }

    fn advise(&self, advice: &Advice) {
        lock(&self.warnings).push(worded(advice));
    }

    fn stat(&self, _: &str, _: &dyn Display) {}
}

#[pymethods]
impl Job {
    #[new]
    fn new(
        timeout: Option<f64>,
        max_memory: Option<usize>,
        progress: Option<Py<PyAny>>,
        threads: Option<NonZeroUsize>,
    ) -> Self {
        let (cancel, unreported) = (Arc::<AtomicBool>::default(), Arc::<Mutex<_>>::default());
        let latest = Arc::clone(&unreported);
        let budget =
            Budget::new().with_cancel_flag(Arc::clone(&cancel)).with_progress(move |now| {
                if let Ok(mut latest) = latest.try_lock() {
                    *latest = Some((now.phase, now.steps));
                }
            });
        let room = memory::for_budget(max_memory.or_else(memory::available));
        let cores = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        Self {
            timeout: timeout.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()),
            began: Instant::now(),
            threads: threads.map_or(cores, |threads| threads.min(cores)).get(),
            callback: progress,
            cancel,
            unreported,
            work: Work {
                budget: room.into_iter().fold(budget, Budget::with_memory),
                warnings: Arc::default(),
            },
        }
    }

    /// For work that the Python side does, which now holds `bytes`.
    fn check(&self, bytes: usize) -> PyResult<()> {
        self.time_left()?;
        self.work.budget.check(bytes).map_err(exception)
    }

    fn take_warnings(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.work.warnings))
    }
}

impl Job {
    fn cancel(&self) {
        self.cancel.store(true, Ordering::Relaxed);
    }

    /// Does `task` on other threads. If it is cancelled, it may outlive this call.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        phase: &'static str,
        task: impl FnOnce(&Work) -> anyhow::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        self.run_with_grace(py, phase, GRACE, task)
    }

    /// If `task` is cancelled, it is waited for as long as `grace`. A task that is given more than the
    /// usual grace changes something, so its success counts for more than a timeout.
    pub(crate) fn run_with_grace<T: Send + 'static>(
        &self,
        py: Python<'_>,
        phase: &'static str,
        grace: Duration,
        task: impl FnOnce(&Work) -> anyhow::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        *lock(&self.unreported) = Some((phase, 0));
        self.report(py).and_then(|()| self.time_left()).inspect_err(|_| self.cancel())?;
        let (pool, work) = (pools::borrow(py, self.threads)?, self.work.clone());
        let (sender, receiver) = mpsc::channel();
        pool.spawn(move || _ = sender.send(catch_unwind(AssertUnwindSafe(|| task(&work)))));
        let receiver = Mutex::new(receiver);
        let outcome = self.watch(py, &receiver).or_else(|stop| {
            self.cancel();
            match py.detach(|| lock(&receiver).recv_timeout(grace)) {
                Ok(done @ Ok(Ok(_)))
                    if grace > GRACE && stop.is_instance_of::<PyTimeoutError>(py) =>
                {
                    Ok(done)
                }
                _ => Err(stop),
            }
        })?;
        pools::give_back(py, pool);
        outcome.map_err(|panic| bug(&*panic))?.map_err(exception)
    }

    fn watch<T: Send>(&self, py: Python<'_>, receiver: &Mutex<Receiver<T>>) -> PyResult<T> {
        let mut last_report = Instant::now();
        loop {
            let wait = self.time_left()?.min(BETWEEN_LOOKS);
            if let Ok(outcome) = py.detach(|| lock(receiver).recv_timeout(wait)) {
                return Ok(outcome);
            }
            py.check_signals()?;
            if last_report.elapsed() >= BETWEEN_REPORTS {
                last_report = Instant::now();
                self.report(py)?;
                if memory::available().is_some_and(|bytes| bytes < LEAST_FREE_BYTES) {
                    return Err(PyMemoryError::new_err("the machine's memory has run out"));
                }
            }
        }
    }

    fn time_left(&self) -> PyResult<Duration> {
        let left = self.timeout.unwrap_or(Duration::MAX).checked_sub(self.began.elapsed());
        left.ok_or_else(|| PyTimeoutError::new_err("the time limit was reached"))
    }

    fn report(&self, py: Python<'_>) -> PyResult<()> {
        let latest = lock(&self.unreported).take();
        match self.callback.as_ref().zip(latest) {
            Some((callback, latest)) => callback.call1(py, latest).map(drop),
            None => Ok(()),
        }
    }
}

fn bug(panic: &(dyn Any + Send)) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let message = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
    PyRuntimeError::new_err(format!("a bug in cflreach: {message}"))
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
