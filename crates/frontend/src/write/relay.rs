//! Work that all threads prepare, and that is delivered in its order.

use std::sync::{Condvar, Mutex, PoisonError};

use anyhow::Result;

struct Delivery<F> {
    deliver: F,
    next: usize,
    outcome: Result<()>,
}

/// Each thread prepares one job after another in a buffer of its own, and delivers it when all
/// earlier ones are, while the others go on preparing. It stops at the first error.
pub(crate) fn run<J, B: Default>(
    jobs: impl Iterator<Item = J> + Send,
    prepare: impl Fn(&mut B, J) + Sync,
    deliver: impl FnMut(&B) -> Result<()> + Send,
) -> Result<()> {
    let jobs = Mutex::new(jobs.fuse().enumerate());
    let next_job = || jobs.lock().unwrap_or_else(PoisonError::into_inner).next();
    let (delivery, turn) =
        (Mutex::new(Delivery { deliver, next: 0, outcome: Ok(()) }), Condvar::new());
    rayon::broadcast(|_| {
        let mut buffer = B::default();
        while let Some((number, job)) = next_job() {
            prepare(&mut buffer, job);
            let waiting = delivery.lock().unwrap_or_else(PoisonError::into_inner);
            let mut own = turn
                .wait_while(waiting, |now| now.next != number && now.outcome.is_ok())
                .unwrap_or_else(PoisonError::into_inner);
            if own.outcome.is_err() {
                return;
            }
            (own.outcome, own.next) = ((own.deliver)(&buffer), number + 1);
            turn.notify_all();
        }
    });
    delivery.into_inner().unwrap_or_else(PoisonError::into_inner).outcome
}
